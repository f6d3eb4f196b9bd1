"""Near excludes radius."""
from biotope import *

world = World(20, 20)
class Patch(Cell, columns=20, rows=20):
    pass
@metric
def r1(): return mean(len(p.near(Patch, 1)) for p in Patch)
@metric
def r3(): return mean(len(p.near(Patch, 3)) for p in Patch)
