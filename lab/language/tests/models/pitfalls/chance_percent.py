"""Chance percent."""
from biotope import *

class A(Agent, count=1000):
    hit: bool
    def step(self):
        self.hit = chance(4)
@metric
def hit(): return mean(a.hit for a in A)
