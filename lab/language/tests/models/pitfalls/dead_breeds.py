"""Dead breeds."""
from biotope import *

class Sheep(Agent, count=100):
    energy: float = -1.0
    @in_turn
    def step(self):
        if self.energy < 0:
            self.die()
        if chance(0.5):
            spawn(Sheep, energy=5)
