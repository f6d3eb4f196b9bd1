"""Typo local."""
from biotope import *

class A(Agent, count=1):
    energy: float = 10.0
    def step(self):
        energy = self.energy - 1
@metric
def e(): return min(A, key=lambda a: a.id).energy
