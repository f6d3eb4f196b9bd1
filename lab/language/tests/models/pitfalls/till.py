"""Till."""
from biotope import *

class Till(Agent, count=1):
    total: float

class Payer(Agent, count=100000):
    def step(self):
        for till in Till:
            till.total += 0.1

@metric
def paid():
    return sum(t.total for t in Till)
