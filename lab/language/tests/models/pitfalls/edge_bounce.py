"""Edge bounce."""
from biotope import *

world = World(100, 100, wrap=False)
class A(Agent, count=100):
    def setup(self):
        self.velocity = Vec(1, 0)
    def step(self):
        if self.position.x > world.width or self.position.x < 0:
            self.velocity = -self.velocity
@metric
def stuck(): return sum(a.position.x > 99.9 for a in A)
