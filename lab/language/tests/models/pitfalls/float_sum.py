"""Float sum."""
from biotope import *

class A(Agent, count=1000000):
    x: float = 0.1
    y: float
    def setup(self):
        self.y = normal(10000, 1)
@metric
def total(): return sum(a.x for a in A)
@metric
def avg(): return mean(a.x for a in A)
@metric
def loop():
    t = 0.0
    for a in A:
        t += a.x
    return t
@metric
def variance(): return mean(a.y ** 2 for a in A) - mean(a.y for a in A) ** 2
