from biotope import *

class A(Agent, count=1):
    r: float
    n: int

    def step(self):
        self.r = min(5, exp(100) / exp(99))
@metric
def r():
    return sum(a.r for a in A)
