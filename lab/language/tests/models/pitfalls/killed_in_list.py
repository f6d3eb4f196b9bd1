"""Killed in list."""
from biotope import *

class Sheep(Agent, count=1):
    pass
class Wolf(Agent, count=1):
    meals: int
    @in_turn
    def step(self):
        flock = [s for s in Sheep]
        for bite in range(3):
            prey = pick(flock)
            if prey is not None:
                prey.die()
                self.meals += 1
@metric
def meals(): return pick(Wolf).meals
