"""Prey eaten twice."""
from biotope import *

world = World(10, 10)
class Wolf(Agent, count=5):
    meals: int
    def step(self):
        prey = self.nearest(Sheep)
        if prey is not None and prey.health > 0:
            prey.health -= 1
            self.meals += 1
class Sheep(Agent, count=1):
    health: int = 1
    def step(self):
        if self.health <= 0:
            self.die()
@metric
def meals(): return sum(w.meals for w in Wolf)
