"""Deposit readback."""
from biotope import *

class Patch(Cell, columns=1, rows=1):
    scent: float
class Ant(Agent, count=1):
    seen: float
    def step(self):
        here = Patch.at(self.position)
        here.scent += 1
        self.seen = here.scent
@metric
def seen(): return mean(a.seen for a in Ant)
