"""Forest fire. One tree more in a hundred decides whether it all burns.

The left edge is alight, and fire spreads to the four trees beside a burning one. In a
thin forest it soon goes out. Near a density of 0.593 it suddenly finds a way across.
Try: Set the density to 0.57, and then to 0.61. Sweep it, and plot crossed.
Credit: Simon Broadbent and John Hammersley's percolation (1957), after Uri Wilensky (1997).
"""

from biotope import *

world = World(200, 200, wrap=False)
density = slider(0.61, 0.0, 1.0, "The share of the ground that has a tree.", restart=True)
dryness = slider(1.0, 0.0, 1.0, "The chance that a tree catches from one beside it.")
preset("critical", "The fire crosses about half of such forests.", density=0.593)

BARE, TREE, BURNING, BURNT = range(4)


class Ground(Cell, columns=200, rows=200):
    state: int
    heat: float

    def setup(self) -> None:
        if chance(density):
            self.state = BURNING if self.column == 0 else TREE

    def step(self) -> None:
        self.heat *= 0.97
        if self.state == BURNING:
            self.state = BURNT
            self.heat = 1
        elif self.state == TREE:
            for other in self.beside():
                if other.state == BURNING and chance(dryness):
                    self.state = BURNING

    def draw(self) -> None:
        flame = mix(RED, YELLOW, self.heat**4)
        ember = mix(fade(RED, 0.22), flame, self.heat)
        colours = (BACKGROUND, fade(GREEN, 0.6), YELLOW, ember)
        fill(colours[self.state])


@metric
def burning() -> int:
    """The trees that are alight."""
    return sum(cell.state == BURNING for cell in Ground)


@metric
def burnt() -> float:
    """The share of the trees that have burnt."""
    return mean(cell.state == BURNT for cell in Ground if cell.state != BARE)


@metric
def crossed() -> bool:
    """1 once the fire has reached the right edge."""
    last = Ground.columns - 1
    return any(cell.state in (BURNING, BURNT) for cell in Ground if cell.column == last)
