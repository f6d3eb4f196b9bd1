"""Segregation. A mild wish for like neighbours divides a whole town.

Two groups live at random. Whoever has too few of their own kind nearby moves to an empty
plot, anywhere. Nobody minds being in a minority, and yet the town sorts itself.
Try: Raise the wish one at a time. Past a point, nobody is ever content.
Credit: Thomas Schelling (1971).
"""
from biotope import *

world = World(100, 100, wrap=False, pace=10)
wish = slider(8, 0, 24, "How many alike neighbours make a household content.")
radius = slider(2, 1, 5, "How many plots away a neighbour can be.")
preset("choosy", "A stronger wish makes larger districts.", wish=11)


class Household(Agent, count=8000):
    group: int
    content: bool

    @in_turn
    def setup(self) -> None:
        self.group = 1 + self.id % 2
        self.move()

    def move(self) -> None:
        for _ in range(1000):  # In a full town, it gives up.
            plot = pick(Plot)
            if plot.group == 0:
                plot.group, self.position = self.group, plot.position
                return
        self.die()

    @in_turn
    def step(self) -> None:
        home = Plot.at(self.position)
        self.content = sum(p.group == self.group for p in home.around(radius)) >= wish
        if not self.content:
            home.group = 0
            self.move()

    def draw(self) -> None:
        colour = BLUE if self.group == 1 else ORANGE
        disc(self.position, 0.46 if self.content else 0.3, colour)


class Plot(Cell, columns=100, rows=100):
    group: int  # That of the household here, or 0.

    def draw(self) -> None:
        fill(BACKGROUND)


@metric
def alike() -> float:
    """The share of a household's neighbours that are of its group, on average."""
    homes = [plot for plot in Plot if plot.group]
    return mean(mean(p.group == h.group for p in h.around(radius) if p.group) for h in homes)
