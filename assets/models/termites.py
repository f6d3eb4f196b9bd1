"""Termites. With no plan and no leader, they heap chips into piles.

A termite picks up a chip that it walks into, and drops it beside the next that it meets.
A pile that is carried off never comes back, so they grow fewer.
Try: Run it at full speed. Start with more chips, or with a single termite.
Credit: Mitchel Resnick (1994).
"""

from biotope import *

world = World(120, 70, wrap=True, pace=240)
density = slider(0.2, 0.0, 0.6, "The share of the ground that has a chip.", restart=True)

SEARCHING, CARRYING, DROPPING = range(3)
REST = 12


class Termite(Agent, count=300):
    task: int
    rest: int  # The steps for which it walks on, and takes no notice of chips.

    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi))

    @in_turn
    def step(self) -> None:
        here = Ground.at(self.position)
        turn = uniform(-0.8, 0.8)
        if self.rest > 0:
            self.rest -= 1
        elif self.task == SEARCHING and here.chip:
            here.chip = False
            self.task = CARRYING
            self.rest = REST
        elif self.task == CARRYING and here.chip:
            self.task = DROPPING
            turn = pi
        elif self.task == DROPPING and not here.chip:
            here.chip = True
            self.task = SEARCHING
            self.rest = REST
        self.velocity = direction(self.velocity.angle() + turn)

    def draw(self) -> None:
        colour = BLUE if self.task == SEARCHING else PINK
        dart(self.position, self.velocity, 1.4, colour)


class Ground(Cell, columns=120, rows=70):
    chip: bool

    def setup(self) -> None:
        self.chip = chance(density)

    def draw(self) -> None:
        if self.chip:
            depth = mean((other.chip for other in self.around(2)), default=0)
            fill(mix(ORANGE, YELLOW, depth))


@metric
def piles() -> int:
    """The piles, less any holes in them."""
    # Euler's formula: count the chips, less the touching pairs, plus the full squares of four.
    total = 0
    for cell in Ground:
        if cell.chip:
            right = cell.neighbour(1, 0).chip
            above = cell.neighbour(0, 1).chip
            square = right and above and cell.neighbour(1, 1).chip
            total += 1 - right - above + square
    return total


@metric
def chips() -> int:
    """The chips on the ground and those being carried."""
    on_ground = sum(cell.chip for cell in Ground)
    carried = sum(termite.task != SEARCHING for termite in Termite)
    return on_ground + carried
