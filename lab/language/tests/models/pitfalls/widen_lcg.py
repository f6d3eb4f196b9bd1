from biotope import *

class A(Agent, count=1):
    r: float
    n: int

    def step(self):
        s = 123456789
        bit = s % 10
        s /= 1000
        self.r = bit
@metric
def r():
    return sum(a.r for a in A)
