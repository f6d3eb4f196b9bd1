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
    energy: float

    def setup(self) -> None:
        # A lamb keeps the energy that spawn gives it.
        self.energy = uniform(0, 2 * sheep_gain)

    @in_turn
    def step(self) -> None:
        patch = wander(self)
        self.energy -= 1
        if patch.wait == 0:
            self.energy += sheep_gain
            patch.wait = regrowth
        if self.energy < 0:
            self.die()
        if chance(sheep_breeding):
            self.energy /= 2
            spawn(Sheep, position=self.position, energy=self.energy)


class Wolf(Agent, count=200):
    energy: float

    def setup(self) -> None:
        self.energy = uniform(0, 2 * wolf_gain)

    @in_turn
    def step(self) -> None:
        patch = wander(self)
        self.energy -= 1
        prey = pick(patch.agents(Sheep))
        if prey is not None:
            prey.die()
            self.energy += wolf_gain
        if self.energy < 0:
            self.die()
        if chance(wolf_breeding):
            self.energy /= 2
            spawn(Wolf, position=self.position, energy=self.energy)


class Grass(Cell, columns=100, rows=100):
    wait: int  # The steps until it has grown.

    def setup(self) -> None:
        if chance(0.5):
            self.wait = randint(1, regrowth)

    def step(self) -> None:
        self.wait = max(self.wait - 1, 0)

    def draw(self) -> None:
        if self.wait == 0:
            greenness = 0.35
        else:
            greenness = 0.15 * (1 - self.wait / regrowth)
        fill(mix(BACKGROUND, GREEN, greenness))


def wander(animal: Agent) -> Grass:
    """Moves an animal to one of the patches around it, and returns that patch."""
    here = Grass.at(animal.position)
    patch = pick(here.around()) or here
    animal.position = patch.position
    return patch
