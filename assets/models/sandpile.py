"""Sandpile. One more grain may do nothing, or set off an avalanche of any size.

A site with four grains topples, and gives one to each of its neighbours, which may topple in
turn. Sand that falls off the table is lost. The pile finds its own critical state, in which
sites away from the edges hold 2.125 grains on average. The latest avalanches glow.
Try: Choose Drop, and pour sand yourself. Pour it all in the middle, for a fractal.
Credit: Per Bak, Chao Tang and Kurt Wiesenfeld (1987).
"""

from biotope import *

world = World(170, 100, wrap=False, pace=30)
grains = slider(2, 0, 200, "The grains that fall in a step.")
in_middle = toggle(False, "Whether all grains fall in the middle, and not at random.")
starts_full = toggle(True, "Whether the table starts near its critical state.", restart=True)
preset(
    "fractal",
    "Sand from one spot, on an empty table.",
    in_middle=True,
    starts_full=False,
    grains=40,
)

TOPPLING_HEIGHT = 4
SIZES_KEPT = 2000
GLOW_STEPS = 14

sizes: list[int] = []  # The topplings in each of the latest avalanches.


class Site(Cell, columns=170, rows=100):
    height: int
    toppled_at: int = -GLOW_STEPS

    def setup(self) -> None:
        if starts_full:
            self.height = pick((1, 2, 3), weights=(30, 22, 48))

    def draw(self) -> None:
        glow = 0 if in_middle else max(1 - (step_number - self.toppled_at) / GLOW_STEPS, 0)
        if glow > 0:
            fill(mix(BACKGROUND, mix(RED, YELLOW, glow**3), 0.2 + glow * (0.5 + 0.1 * self.height)))
        else:
            fill(mix(BACKGROUND, BLUE, self.height * (0.3 if in_middle else 0.1)))


def add_grain(site: Site) -> None:
    """Adds a grain, and lets the avalanche run to its end."""
    site.height += 1
    unstable = [site] if site.height == TOPPLING_HEIGHT else []
    topplings = 0
    while unstable:
        site = unstable.pop()
        site.toppled_at = step_number
        while site.height >= TOPPLING_HEIGHT:
            site.height -= TOPPLING_HEIGHT
            topplings += 1
            for other in site.beside():
                other.height += 1
                if other.height == TOPPLING_HEIGHT:
                    unstable.append(other)
    if topplings > 0:
        sizes.append(topplings)
    if len(sizes) > SIZES_KEPT:
        sizes.pop(0)


def step() -> None:
    for _ in range(grains):
        add_grain(Site.at(Vec(world.width, world.height) / 2) if in_middle else pick(Site))


@tool
def drop(position: Vec) -> None:
    """Drops ten grains."""
    for _ in range(10):
        add_grain(Site.at(position))


def is_inner(site: Site) -> bool:
    """Whether a site is in the middle half of the table, each way."""
    across = abs(site.position.x / world.width - 0.5)
    up = abs(site.position.y / world.height - 0.5)
    return max(across, up) <= 0.25


@metric
def inner_height() -> float:
    """The mean number of grains on a site, away from the edges."""
    return mean(site.height for site in Site if is_inner(site))


@histogram
def avalanche_digits() -> list[float]:
    """The decimal logarithm of the topplings in each of the latest avalanches."""
    return [log(size, 10) for size in sizes]
