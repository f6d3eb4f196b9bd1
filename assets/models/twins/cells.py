"""Cells with a past. Life where cells remember, and the rules only probably apply.

Try: Take the # from a line to try it, or change any other.
Credit: Variations on Conway's Life from Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(96, 54, wrap=True, pace=15)
birth_chance = slider(1.0, 0.0, 1.0, "That a cell which is due to be born is born.")
loneliness_chance = slider(1.0, 0.0, 1.0, "That a cell with too few neighbours dies.")
overcrowding_chance = slider(0.8, 0.0, 1.0, "That a cell with too many neighbours dies.")
habit = slider(0.0, 0.0, 1.0, "How much a cell clings to the state that it is used to.")
density = slider(0.5, 0.0, 1.0, "The share of the cells that start alive.", restart=True)

BORN = (3,)
SURVIVES = (2, 3)


class Site(Cell, columns=96, rows=54):
    alive: bool
    was_alive: bool
    record: float = 0.5  # The share of its recent past for which it was alive.

    def setup(self) -> None:
        self.alive = self.was_alive = chance(density)

    def is_at_edge(self) -> bool:
        return self.column in (0, Site.columns - 1) or self.row in (0, Site.rows - 1)

    def step(self) -> None:
        neighbours = sum(other.alive for other in self.around())
        if not self.alive:
            odds = birth_chance if neighbours in BORN else 0
        elif neighbours in SURVIVES:
            odds = 0
        else:
            odds = overcrowding_chance if neighbours > min(SURVIVES) else loneliness_chance
        # Three states: a cell that has just died must rest for a step.
        # odds = 0 if self.was_alive and not self.alive else odds
        # A rule of their own for the edge cells, which never change:
        # odds = 0 if self.is_at_edge() else odds
        familiarity = self.record if self.alive else 1 - self.record
        self.was_alive = self.alive
        if chance(odds * (1 - habit * familiarity)):
            self.alive = not self.alive
        self.record += (self.alive - self.record) / 16

    def draw(self) -> None:
        if self.alive:
            fill(INK if self.was_alive else BLUE)
        elif self.was_alive:
            fill(fade(RED, 0.45))


@metric
def population() -> int:
    """The live cells."""
    return sum(site.alive for site in Site)
