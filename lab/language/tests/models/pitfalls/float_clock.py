"""Float clock."""
from biotope import *

class A(Agent, count=1):
    t: float
    balance: float = 20000000.0
    mass: float = 1.0
    def step(self):
        self.t += 0.01
        self.balance += 1
        self.mass *= 1 - 1e-8
@metric
def t(): return sum(a.t for a in A)
@metric
def balance(): return sum(a.balance for a in A)
@metric
def decayed(): return sum(a.mass for a in A)
