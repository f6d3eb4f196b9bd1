from biotope import *

class A(Agent, count=1):
    r: float
    n: int

    def step(self):
        self.r = [1, 2] == (1, 2)
@metric
def r():
    return sum(a.r for a in A)
