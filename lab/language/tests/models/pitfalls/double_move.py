"""Double move."""
from biotope import *

class A(Agent, count=1):
    def setup(self):
        self.position = Vec(100, 100)
        self.velocity = Vec(1, 0)
    def step(self):
        self.position += self.velocity
@metric
def moved(): return min(A, key=lambda a: a.id).position.x - 100
