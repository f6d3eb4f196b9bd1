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

EMPTY = 0


class Household(Agent, count=8000):
    group: int
    content: bool
    housed: bool  # False for those who come when the town is full.

    def setup(self) -> None:
        self.group = 1 + self.id % 2
        self.housed = self.move()

    def move(self) -> bool:
        """Takes a random empty plot, and says whether it has found one."""
        for _ in range(1000):
            plot = pick(Plot)
            if plot.group == EMPTY:
                plot.group = self.group
                self.position = plot.position
                return True
        return False

    @in_turn
    def step(self) -> None:
        if not self.housed:
            return
        home = Plot.at(self.position)
        alike = sum(plot.group == self.group for plot in home.around(radius))
        self.content = alike >= wish
        if not self.content and self.move():
            home.group = EMPTY

    def draw(self) -> None:
        if self.housed:
            colour = BLUE if self.group == 1 else ORANGE
            size = 0.46 if self.content else 0.3
            disc(self.position, size, colour)


class Plot(Cell, columns=100, rows=100):
    group: int  # The group of the household that lives here, or EMPTY.

    def draw(self) -> None:
        fill(BACKGROUND)

    def has_neighbours(self) -> bool:
        return any(plot.group != EMPTY for plot in self.around(radius))

    def share_alike(self) -> float:
        groups = [plot.group for plot in self.around(radius) if plot.group != EMPTY]
        return mean(group == self.group for group in groups)


@metric
def alike() -> float:
    """The share of a household's neighbours that are of its group, on average."""
    homes = [plot for plot in Plot if plot.group != EMPTY and plot.has_neighbours()]
    return mean(home.share_alike() for home in homes)
