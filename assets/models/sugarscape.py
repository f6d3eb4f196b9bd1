"""Sugarscape. Foragers on two hills of sugar grow unequal, with no trade at all.

Each looks north, south, east and west, moves to the richest free spot, and eats. Some see
further, and some need less. Those who starve or grow old are replaced by newcomers. Most stay
poor (small and blue) and a few grow rich (large and pink), so the histogram has a long tail.
Try: Turn off Replacement, and see who survives. Then slow the regrowth, and watch them wander.
Credit: Joshua Epstein and Robert Axtell (1996).
"""

from biotope import *

world = World(700, 700, pace=12)
regrowth = slider(1.0, 0.0, 4.0, "The sugar that grows back on a spot in a step.")
best_vision = slider(6, 1, 12, "How many spots the keenest newcomer can see.")
greatest_need = slider(4, 1, 8, "The most sugar that a newcomer burns in a step.")
replacement = toggle(True, "Whether foragers grow old, and newcomers replace the dead.")
preset("selection", "Nobody is replaced, so only the frugal remain.", replacement=False)
preset("famine", "Sugar is scarce, and all keep moving.", regrowth=0.125)

HILLS = read_grid("sugar-hills.asc")
RICHEST = max(max(row) for row in HILLS)
WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1))

grown = 0.0
burnt = 0.0


class Forager(Agent, count=250):
    sugar: float
    vision: int
    need: int
    dies_at: int

    def setup(self) -> None:
        self.sugar = randint(5, 25)
        self.vision = randint(1, best_vision)
        self.need = randint(1, greatest_need)
        self.dies_at = step_number + randint(60, 100)
        for _ in range(100):
            spot = pick(Spot)
            if spot.occupant is None:
                self.settle_on(spot)
                return
        self.die()

    def settle_on(self, spot: "Spot") -> None:
        spot.occupant = self
        self.position = spot.position

    @in_turn
    def step(self) -> None:
        global burnt
        here = Spot.at(self.position)
        here.occupant = None
        seen = [
            here.neighbour(right * distance, up * distance)
            for right, up in WAYS
            for distance in range(1, self.vision + 1)
        ]
        free = [spot for spot in seen if spot.occupant is None] + [here]
        best = max(free, key=lambda spot: (spot.sugar, -self.distance_to(spot)))
        self.settle_on(best)
        self.sugar += best.sugar
        best.sugar = 0
        meal = min(self.need, self.sugar)
        self.sugar -= meal
        burnt += meal
        if self.sugar == 0 or (replacement and step_number >= self.dies_at):
            if replacement:
                spawn(Forager)
            self.die()

    def draw(self) -> None:
        fortune = min(sqrt(self.sugar / 180), 1)
        radius = (0.16 + 0.4 * fortune) * world.width / Spot.columns
        disc(self.position, 1.25 * radius, fade(BACKGROUND, 0.7))
        disc(self.position, radius, mix(BLUE, PINK, 2 * fortune - 0.8))


class Spot(Cell, columns=50, rows=50):
    sugar: float
    capacity: float
    occupant: "Forager | None"

    def setup(self) -> None:
        heights = HILLS[self.row * len(HILLS) // Spot.rows]
        self.capacity = heights[self.column * len(heights) // Spot.columns]
        self.sugar = self.capacity

    def step(self) -> None:
        global grown
        growth = min(regrowth, self.capacity - self.sugar)
        if growth > 0:
            self.sugar += growth
            grown += growth

    def draw(self) -> None:
        fill(fade(YELLOW, (0.1 * self.capacity + 0.4 * self.sugar) / max(RICHEST, 1)))


@metric
def gini() -> float | None:
    """0 when all have the same, and near 1 when one has everything."""
    fortunes = sorted(forager.sugar for forager in Forager)
    count = len(fortunes)
    if count == 0:
        return None
    weighted = mean((2 * rank - count + 1) * sugar for rank, sugar in enumerate(fortunes))
    return weighted / sum(fortunes)


@metric(plot="traits")
def mean_vision() -> float:
    """How far the living see."""
    return mean(forager.vision for forager in Forager)


@metric(plot="traits")
def mean_need() -> float:
    """How much the living burn in a step."""
    return mean(forager.need for forager in Forager)


@metric
def net_growth() -> float:
    """All the sugar that has grown, less all that has been burnt."""
    return grown - burnt


@histogram
def fortunes() -> list[float]:
    """How many foragers have each amount of sugar."""
    return [forager.sugar for forager in Forager]
