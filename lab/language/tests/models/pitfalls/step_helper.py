"""Step helper."""
from biotope import *

class A(Agent, count=1):
    x: int
    def step_forward(self):
        self.x += 1
    def step(self):
        self.step_forward()
@metric
def x(): return min(A, key=lambda a: a.id).x
