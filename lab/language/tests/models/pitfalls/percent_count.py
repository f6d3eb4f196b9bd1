"""Percent count."""
from biotope import *

share = slider(0.53, 0.0, 1.0, "Share.")
other = slider(0.3, 0.0, 1.0, "Share.")
@metric
def chosen(): return int(share * 100)
@metric
def by_id(): return sum(a.id < other * len(A) for a in A)
class A(Agent, count=100):
    pass
