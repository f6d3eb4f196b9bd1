from biotope import *

class A(Agent, count=1):
    r: float
    n: int

    def step(self):
        self.die()
        spawn(A, r=len(A))
@metric
def r():
    return sum(a.r for a in A)
