"""Same cell."""
from biotope import *

world = World(20, 20)
class Patch(Cell, columns=20, rows=20):
    pass
class Person(Agent, count=200):
    def setup(self):
        self.position = Vec(self.id % 20 + 0.5, self.id // 20 * 2 + 0.5)
    def step(self):
        free = pick([c for c in Patch.at(self.position).around() if len(c.agents(Person)) == 0])
        if free is not None:
            self.position = free.position
@metric
def doubled(): return sum(len(c.agents(Person)) > 1 for c in Patch)
