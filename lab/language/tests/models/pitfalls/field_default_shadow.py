from biotope import *
speed = 2.0

class A(Agent, count=1):
    r: float
    n: int
    speed: float = 5.0
    top: float = 2 * speed

    def step(self):
        self.r = self.top
@metric
def r():
    return sum(a.r for a in A)
