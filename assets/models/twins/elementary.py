"""Elementary automata. One row of cells, and eight bits that say what comes next.

The bottom row is the present, and those above it are its past.
Try: Take the # from a line to try it, or change any other.
Credit: Stephen Wolfram (1983).
"""

from biotope import *

world = World(513, 288, wrap=False)
rule = slider(90, 0, 255, "Bit n is the next state when three cells spell n in binary.")
edges = chooser("wrapped", ("wrapped", "dead", "fixed"), "What the end cells do.")
start = chooser("centre", ("centre", "random"), "The first row.", restart=True)
density = slider(0.5, 0.0, 1.0, "The share of a random row that is alive.", restart=True)


class Site(Cell, columns=513, rows=288):
    state: int

    def setup(self) -> None:
        if self.row == 0:
            is_centre = self.column == Site.columns // 2
            self.state = chance(density) if start == "random" else is_centre

    def beside_by(self, right: int) -> int:
        other = self.neighbour(right, 0)
        if other is None and edges == "wrapped":
            other = self.neighbour(-right * (Site.columns - 1), 0)
        return 0 if other is None else other.state

    def step(self) -> None:
        below = self.neighbour(0, -1)
        if below is not None:
            self.state = below.state
            return
        left = self.beside_by(-1)
        right = self.beside_by(1)
        is_edge = self.column in (0, Site.columns - 1)
        if is_edge and edges == "fixed":
            return
        pattern = 4 * left + 2 * self.state + right
        state = (rule >> pattern) & 1
        # Three states, by the total of the three cells:
        # state = (0, 1, 2, 1, 0, 0, 1)[left + self.state + right]
        # A rule of their own for the edge cells, which blink:
        # state = 1 - min(self.state, 1) if is_edge else state
        self.state = state

    def draw(self) -> None:
        fill((BACKGROUND, BLUE, ORANGE)[self.state])


@metric
def population() -> int:
    """The live cells in the newest row."""
    return sum(site.state > 0 for site in Site if site.row == 0)
