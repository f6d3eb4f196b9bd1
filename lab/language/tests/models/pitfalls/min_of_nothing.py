"""Min of nothing."""
from biotope import *

class Wolf(Agent, count=0):
    pass
class Sheep(Agent, count=100):
    scared: bool
    def step(self):
        self.scared = min(self.distance_to(w) for w in Wolf) < 10
@metric
def scared(): return sum(s.scared for s in Sheep)
