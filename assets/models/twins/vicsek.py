"""Vicsek model. Alignment against noise: order breaks like ice melts.

Try: Take the # from a line to try it, or change any other.
Credit: Tamás Vicsek and others (1995).
"""

from biotope import *

world = World(10, 10, wrap=True)
noise = slider(1.0, 0.0, 6.3, "The width of the range of each step's error, in radians.")
speed = slider(0.03, 0.003, 1.0, "How fast every particle moves.")
radius = slider(1.0, 0.1, 5.0, "How far it looks for others.")


class Particle(Agent, count=400):
    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * speed

    def step(self) -> None:
        others = self.near(Particle, radius)
        # Heed the nearest seven, however far, as starlings do:
        # others = self.nearest(Particle, 7)
        heading = self.velocity + sum(other.velocity for other in others)
        self.velocity = direction(heading.angle() + uniform(-noise, noise) / 2) * speed

    def draw(self) -> None:
        dart(self.position, self.velocity, 0.22, hue(self.velocity.angle() / (2 * pi)))


@metric
def polarization() -> float:
    """1 when all go one way, and near 0 in disorder."""
    return mean(particle.velocity.unit() for particle in Particle).length()
