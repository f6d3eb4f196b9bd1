"""Spawn in setup after."""
from biotope import *

class Ant(Agent, count=0):
    energy: float
    ran: bool
    def setup(self):
        self.energy = 1
        self.ran = True
class Patch(Cell, columns=2, rows=2):
    def setup(self):
        spawn(Ant, energy=5)
@metric
def energy(): return mean(a.energy for a in Ant)
@metric
def ran(): return mean(a.ran for a in Ant)
