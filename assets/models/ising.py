"""Ising magnet. Spins agree with their neighbours, until heat shakes them free.

A spin flips if that lowers its energy, and otherwise by a chance that grows with the
temperature. The squares of a checkerboard take turns, so that no two neighbours flip at
once. At 2.27 the magnet gives way, in islands of every size.
Try: Heat it past 3, and then cool it at once to 1.5, and watch the domains compete.
Credit: Wilhelm Lenz (1920), Ernst Ising (1925), and Nicholas Metropolis and others (1953).
"""

from biotope import *

world = World(240, 140, wrap=True)
temperature = slider(2.35, 0.1, 5.0, "How hard heat shakes the spins.")
field = slider(0.0, -1.0, 1.0, "An outside pull, upward or downward.")
preset("cold", "Nearly all stay up.", temperature=2.0)
preset("hot", "No order is left.", temperature=3.0)


class Site(Cell, columns=240, rows=140):
    spin: int = 1

    def try_flip(self, colour: int) -> None:
        """Applies the Metropolis rule, on the squares of one colour of the checkerboard."""
        if (self.column + self.row) % 2 != colour:
            return
        pull = sum(site.spin for site in self.beside()) + field
        cost = 2 * self.spin * pull
        if cost <= 0 or chance(exp(-cost / temperature)):
            self.spin = -self.spin

    def agreement(self) -> int:
        """The neighbours that have the same spin, less those that do not."""
        return self.spin * sum(site.spin for site in self.beside())

    def step_black(self) -> None:
        self.try_flip(0)

    def step_white(self) -> None:
        self.try_flip(1)

    def draw(self) -> None:
        fill(fade(BLUE, 0.3) if self.spin > 0 else ORANGE)


@metric
def magnetization() -> float:
    """The size of the mean spin: 1 when all agree."""
    return abs(mean(site.spin for site in Site))


@metric
def energy() -> float:
    """The energy for each spin: -2 when all agree, and 0 in full disorder."""
    return -mean(site.agreement() for site in Site) / 2
