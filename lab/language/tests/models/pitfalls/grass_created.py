"""Grass created."""
from biotope import *

world = World(10, 10)
class Patch(Cell, columns=10, rows=10):
    grass: float = 1.0
class Sheep(Agent, count=300):
    energy: float
    def step(self):
        here = Patch.at(self.position)
        if here.grass >= 1:
            here.grass -= 1
            self.energy += 1
@metric
def eaten(): return sum(s.energy for s in Sheep)
@metric
def lowest(): return min(p.grass for p in Patch)
