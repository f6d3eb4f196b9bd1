"""Reaction and diffusion. Two chemicals make spots that grow and divide.

Food is fed in everywhere. A catalyst turns it into more catalyst, and is drained away.
The food spreads faster, so a spot starves in its middle and splits in two.
Try: Move feed and kill by a hair. Point at the dish to add catalyst.
Credit: Peter Gray and Stephen Scott (1983), as mapped by John Pearson (1993).
"""

from biotope import *

world = World(170, 100, wrap=True, pace=600)
feed = slider(0.03, 0.0, 0.1, "How fast food is fed in.")
kill = slider(0.063, 0.03, 0.08, "How fast the catalyst is drained.")
preset("coral", "Branches that fill the dish.", feed=0.055, kill=0.062)
preset("maze", "Stripes that fold.", feed=0.029, kill=0.057)
preset("waves", "Fronts that never settle.", feed=0.018, kill=0.051)

SEEDS = (Vec(30, 30), Vec(55, 75), Vec(90, 45), Vec(125, 78), Vec(145, 25))
SPOT_EDGE = 0.15  # The least catalyst that counts as part of a spot.


class Dish(Cell, columns=170, rows=100, smooth=True):
    food: float = 1.0
    catalyst: float

    def setup(self) -> None:
        if any(self.distance_to(seed) < 5 for seed in SEEDS):
            self.food = 0.5
            self.catalyst = uniform(0.2, 0.3)

    def step(self) -> None:
        food_flow = 0.0
        catalyst_flow = 0.0
        for other in self.beside():
            food_flow += other.food - self.food
            catalyst_flow += other.catalyst - self.catalyst
        reaction = self.food * self.catalyst**2
        food = self.food + 0.2 * food_flow - reaction + feed * (1 - self.food)
        self.catalyst += 0.1 * catalyst_flow + reaction - (feed + kill) * self.catalyst
        self.food = clamp(food, 0, 1)
        if pointer.is_present and self.distance_to(pointer.position) < 2:
            self.food = 0.5
            self.catalyst = 0.25

    def draw(self) -> None:
        core = mix(GREEN, YELLOW, 6 * self.catalyst - 1.4)
        colour = mix(BLUE, core, 5 * self.catalyst - 0.3)
        fill(mix(BACKGROUND, colour, 6 * self.catalyst))

    def is_in_spot(self) -> bool:
        return self.catalyst > SPOT_EDGE


@metric
def spots() -> int:
    """The separate patches of catalyst, less any holes in them."""
    # Euler's formula: count the cells, less the touching pairs, plus the full squares of four.
    total = 0
    for cell in Dish:
        if cell.is_in_spot():
            right = cell.neighbour(1, 0).is_in_spot()
            above = cell.neighbour(0, 1).is_in_spot()
            square = right and above and cell.neighbour(1, 1).is_in_spot()
            total += 1 - right - above + square
    return total
