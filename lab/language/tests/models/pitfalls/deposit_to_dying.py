"""Deposit to dying."""
from biotope import *

class A(Agent, count=100):
    w: int = 1
    def step(self):
        if chance(0.3):
            heir = pick([a for a in A if a.id != self.id])
            heir.w += self.w
            self.die()
@metric
def total(): return sum(a.w for a in A)
