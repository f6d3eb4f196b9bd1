"""Near lattice rounding."""
from biotope import *

world = World(100, 100)
class Patch(Cell, columns=30, rows=30):
    pass
@metric
def fewest(): return min(len(p.near(Patch, world.width / Patch.columns)) for p in Patch)
@metric
def most(): return max(len(p.near(Patch, world.width / Patch.columns)) for p in Patch)
