"""Mean of nothing."""
from biotope import *

class Person(Agent, count=100):
    opinion: float = 0.8
    def step(self):
        self.opinion = mean(o.opinion for o in self.near(Person, 40))
@metric
def opinion(): return mean(p.opinion for p in Person)
