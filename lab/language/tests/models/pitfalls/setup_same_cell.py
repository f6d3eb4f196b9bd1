"""Setup same cell."""
from biotope import *

world = World(20, 20)
class Patch(Cell, columns=20, rows=20):
    pass
class Person(Agent, count=200):
    def setup(self):
        self.position = pick([c for c in Patch if len(c.agents(Person)) == 0]).position
@metric
def doubled(): return sum(len(c.agents(Person)) > 1 for c in Patch)
