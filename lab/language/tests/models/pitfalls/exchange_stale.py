"""Exchange stale."""
from biotope import *

class Person(Agent, count=100):
    wealth: float = 10.0
    def step(self):
        other = pick(Person)
        take = other.wealth / 2
        other.wealth -= take
        self.wealth += take
@metric
def poorest(): return min(p.wealth for p in Person)
@metric
def total(): return sum(p.wealth for p in Person)
