"""Wolves and sheep. Grass feeds sheep, sheep feed wolves, and the numbers swing.

Sheep (blue) and wolves (orange) wander, tire, eat what is in their patch, and may breed.
Try: Slow the grass, or make a sheep a richer meal.
Credit: Uri Wilensky (1997).
"""
from biotope import *

world = World(100, 100, wrap=True, pace=15)
regrowth = slider(20, 1, 100, "The steps that grass takes to grow back.")
sheep_gain = slider(4, 1, 40, "The energy in a patch of grass.")
wolf_gain = slider(30, 1, 60, "The energy in a sheep.")
sheep_breeding = slider(0.04, 0.0, 0.5, "A sheep's chance of a lamb in a step.")
wolf_breeding = slider(0.04, 0.0, 0.5, "A wolf's chance of a cub in a step.")

class Sheep(Agent, count=600):
    energy: float = 5.0

    @in_turn
    def step(self) -> None:
        patch = wander(self)
        if patch.wait == 0:
            self.energy, patch.wait = self.energy + sheep_gain, regrowth
        live(self, Sheep, sheep_breeding)

class Wolf(Agent, count=200):
    energy: float = 15.0

    @in_turn
    def step(self) -> None:
        prey = pick(wander(self).agents(Sheep))
        if prey is not None:
            prey.die()
            self.energy += wolf_gain
        live(self, Wolf, wolf_breeding)

class Grass(Cell, columns=100, rows=100):
    wait: int  # The steps until it has grown.

    def setup(self) -> None:
        self.wait = 0 if chance(0.5) else randint(1, regrowth)

    def step(self) -> None:
        self.wait = max(self.wait - 1, 0)

    def draw(self) -> None:
        fill(mix(BACKGROUND, GREEN, 0.15 - 0.15 * self.wait / regrowth if self.wait else 0.35))

def wander(animal: Agent) -> Grass:
    patch = pick(Grass.at(animal.position).around()) or Grass.at(animal.position)
    animal.position, animal.energy = patch.position, animal.energy - 1
    return patch

def live(animal: Agent, kind, breeding: float) -> None:
    if animal.energy < 0:
        animal.die()
    elif chance(breeding):
        animal.energy /= 2
        spawn(kind, position=animal.position, energy=animal.energy)
