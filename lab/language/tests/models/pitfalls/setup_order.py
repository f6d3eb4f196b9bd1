"""Setup order."""
from biotope import *

class Ant(Agent, count=10):
    food: float
    def setup(self):
        self.food = Patch.at(self.position).food
class Patch(Cell, columns=10, rows=10):
    food: float
    def setup(self):
        self.food = 5
@metric
def seen(): return mean(a.food for a in Ant)
