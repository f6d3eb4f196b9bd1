"""Slow drift."""
from biotope import *

class A(Agent, count=1):
    def setup(self):
        self.position = Vec(600, 300)
        self.velocity = Vec(0.00001, 0)
@metric
def moved(): return min(A, key=lambda a: a.id).position.x - 600
