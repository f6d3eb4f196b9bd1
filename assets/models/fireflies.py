"""Fireflies. Clocks that pull on one another come to flash as one.

Each firefly has a clock with a pace of its own, and flashes as it passes zero. It hurries
when those in sight are ahead, and lingers when they are behind. Patches fall into step,
and then waves cross the meadow.
Try: Lower the coupling until the order breaks. Shorten the sight for spirals.
Credit: Yoshiki Kuramoto (1975).
"""

from biotope import *

world = World(1200, 700, wrap=True)
coupling = slider(0.05, 0.0, 0.2, "How hard the neighbours pull.")
sight = slider(120.0, 10.0, 400.0, "How far a firefly sees.")
preset("spirals", "With short sight, waves curl round.", sight=30, firefly_count=6000)


class Firefly(Agent, count=900):
    phase: float
    pace: float

    def setup(self) -> None:
        self.phase = uniform(-pi, pi)
        self.pace = uniform(0.06, 0.09)
        self.velocity = direction(uniform(-pi, pi)) * 0.15

    def step(self) -> None:
        others = self.near(Firefly, sight)
        pull = mean((sin(other.phase - self.phase) for other in others), default=0)
        self.phase = (self.phase + self.pace + coupling * pull) % (2 * pi)

    def draw(self) -> None:
        glow = max(cos(self.phase), 0) ** 2
        disc(self.position, 4 + 9 * glow, fade(YELLOW, 0.16 * glow))
        disc(self.position, 2 + 2 * glow, mix(fade(GREEN, 0.55), YELLOW, glow))


@metric
def order() -> float:
    """1 when all are in step, and near 0 when each goes its own way."""
    return mean(direction(fly.phase) for fly in Firefly).length()
