"""Move then look."""
from biotope import *

world = World(10, 10)
class Patch(Cell, columns=10, rows=10):
    pass
class A(Agent, count=1):
    seen: int
    def setup(self):
        self.position = Vec(0.5, 0.5)
    def step(self):
        self.position = Vec(5.5, 5.5)
        self.seen = len(Patch.at(self.position).agents(A))
@metric
def seen(): return pick(A).seen
