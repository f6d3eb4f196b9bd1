from biotope import *

class A(Agent, count=1):
    r: float
    n: int
    def bump(self):
        self.n += 1
        return self.n

    def step(self):
        self.r = max([self.bump() * 10 for i in range(1)], default=self.bump())
@metric
def r():
    return sum(a.r for a in A)
