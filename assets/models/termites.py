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

class Termite(Agent, count=300):
    task: int
    rest: int  # The steps for which it walks on, and takes no notice of chips.

    @in_turn
    def step(self) -> None:
        here = Ground.at(self.position)
        turn = uniform(-0.8, 0.8) if step_number else uniform(-pi, pi)
        if self.rest > 0:
            self.rest -= 1
        elif self.task == SEARCHING and here.chip:
            here.chip, self.task, self.rest = False, CARRYING, 12
        elif self.task == CARRYING and here.chip:
            self.task, turn = DROPPING, pi
        elif self.task == DROPPING and not here.chip:
            here.chip, self.task, self.rest = True, SEARCHING, 12
        self.velocity = direction(self.velocity.angle() + turn)

    def draw(self) -> None:
        dart(self.position, self.velocity, 1.4, BLUE if self.task == SEARCHING else PINK)

class Ground(Cell, columns=120, rows=70):
    chip: bool

    def setup(self) -> None:
        self.chip = chance(density)

    def draw(self) -> None:
        if self.chip:
            fill(mix(ORANGE, YELLOW, mean(other.chip for other in self.around(2))))

@metric
def piles() -> int:
    """The piles, less any holes in them: chips, less touching pairs, plus full squares."""
    return sum(
        1 - c.neighbour(1, 0).chip - c.neighbour(0, 1).chip
        + (c.neighbour(1, 0).chip and c.neighbour(0, 1).chip and c.neighbour(1, 1).chip)
        for c in Ground
        if c.chip
    )

@metric
def chips() -> int:
    """Those on the ground and those being carried."""
    return sum(c.chip for c in Ground) + sum(t.task != SEARCHING for t in Termite)
