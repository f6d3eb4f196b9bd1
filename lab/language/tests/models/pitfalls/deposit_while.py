"""Deposit while."""
from biotope import *

class Patch(Cell, columns=1, rows=1):
    food: int = 3
class Ant(Agent, count=1):
    taken: int
    def step(self):
        here = Patch.at(self.position)
        while here.food > 0 and self.taken < 10:
            here.food -= 1
            self.taken += 1
@metric
def taken(): return sum(a.taken for a in Ant)
@metric
def left(): return sum(p.food for p in Patch)
