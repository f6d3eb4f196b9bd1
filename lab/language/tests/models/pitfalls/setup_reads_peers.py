"""Setup reads peers."""
from biotope import *

class A(Agent, count=10):
    x: float
    seen: float
    def setup(self):
        self.x = 1
        self.seen = [a for a in A][self.id - 1].x if self.id > 0 else 1
@metric
def seen(): return mean(a.seen for a in A)
