"""Rare chance."""
from biotope import *

class A(Agent, count=10000):
    hits: int
    zero: int
    def step(self):
        for i in range(1000):
            self.hits += chance(1e-9)
            self.zero += uniform(0, 1) < 1e-12
@metric
def hits(): return sum(a.hits for a in A)
@metric
def tiny(): return sum(a.zero for a in A)
