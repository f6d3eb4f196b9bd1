"""Step prefix."""
from biotope import *

class A(Agent, count=1):
    x: int
    def stepping_stone(self):
        self.x += 1
@metric
def x(): return min(A, key=lambda a: a.id).x
