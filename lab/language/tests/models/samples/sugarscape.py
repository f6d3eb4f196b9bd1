"""Sugarscape. Foragers climb two hills of sugar, and grow unequally rich."""

from biotope import *

world = World(30, 30, wrap=True, pace=10)
regrowth = slider(1, 0, 4, "The sugar that grows in a step.")
PEAKS = (Vec(8, 8), Vec(21, 21))
WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1))


class Forager(Agent, count=120):
    wealth: int
    vision: int
    appetite: int

    def setup(self) -> None:
        self.wealth, self.vision, self.appetite = randint(5, 25), randint(1, 6), randint(1, 4)

    @in_turn
    def step(self) -> None:
        here = best = Land.at(self.position)
        for far in range(1, self.vision + 1):
            for right, up in WAYS:
                land = here.neighbour(right * far, up * far)
                if land and land.sugar > best.sugar and not land.agents(Forager):
                    best = land
        self.position = best.position
        self.wealth += best.sugar - self.appetite
        best.sugar = 0
        if self.wealth < 0:
            self.die()
        elif self.wealth > 30 and chance(0.1):
            self.wealth //= 2
            spawn(Forager, wealth=self.wealth, vision=self.vision, appetite=self.appetite)


class Land(Cell, columns=30, rows=30):
    sugar: int
    capacity: int

    def setup(self) -> None:
        self.capacity = max(0, 4 - int(min(self.distance_to(peak) for peak in PEAKS) / 3))
        self.sugar = self.capacity

    def step(self) -> None:
        self.sugar = min(self.sugar + regrowth, self.capacity)


@metric
def gini() -> float:
    """0 when all are equally rich."""
    gaps = sum(abs(a.wealth - b.wealth) for a in Forager for b in Forager)
    return gaps / max(1, 2 * len(Forager) * sum(a.wealth for a in Forager))
