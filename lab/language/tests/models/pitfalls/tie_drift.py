"""Tie drift."""
from biotope import *

world = World(101, 101)
class Patch(Cell, columns=101, rows=101):
    sugar: float = 1.0
class A(Agent, count=200):
    def setup(self):
        self.position = Vec(50.5, 50.5)
    def step(self):
        self.position = max(Patch.at(self.position).around(), key=lambda c: c.sugar).position
@metric
def drift_x(): return mean(a.position.x - 50.5 for a in A)
@metric
def drift_y(): return mean(a.position.y - 50.5 for a in A)
