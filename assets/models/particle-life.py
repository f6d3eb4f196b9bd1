"""Particle life. Kinds that attract and repel unequally seem to be alive.

All particles push apart when they touch. Farther off, each kind likes its own kind, the
next and the one before by different amounts. Where liking is not returned, bodies crawl.
Try: Go through the presets. Make the two likings equal, and everything comes to rest.
Credit: After Jeffrey Ventrella's Clusters, with Tom Mohr's force.
"""

from biotope import *

world = World(1200, 700, wrap=True)
own = slider(0.8, -1.0, 1.0, "How a particle likes its own kind.")
after = slider(0.5, -1.0, 1.0, "How it likes the next kind.")
before = slider(-0.2, -1.0, 1.0, "How it likes the kind before.")
kinds = slider(5, 2, 6, "How many kinds there are.", restart=True)
reach = slider(60.0, 20.0, 150.0, "How far the forces reach.")
preset("crawl", "Each kind follows the next, as worms.", own=1, after=0.5, before=0, kinds=6)
preset("divide", "Blobs grow until they are torn in two.", own=0.6, after=0.6, before=-0.7, kinds=3)
preset("crystals", "Equal likings settle.", own=-0.3, after=0.5, before=0.5, kinds=3)

TOUCH = 0.3  # As a share of the reach.


class Particle(Agent, count=2000):
    kind: int

    def setup(self) -> None:
        self.kind = self.id % kinds

    def liking(self, kind: int) -> float:
        gap = (kind - self.kind) % kinds
        if gap == 0:
            return own
        if gap == 1:
            return after
        if gap == kinds - 1:
            return before
        return -0.1

    def step(self) -> None:
        force = Vec(0, 0)
        for other in self.near(Particle, reach):
            apart = self.distance_to(other) / reach
            if apart < TOUCH:
                pull = apart / TOUCH - 1
            else:
                # The pull is strongest halfway between touching and the end of the reach.
                strength = 1 - abs(2 * apart - 1 - TOUCH) / (1 - TOUCH)
                pull = self.liking(other.kind) * strength
            force += self.offset_to(other).unit() * pull
        self.velocity = self.velocity * 0.75 + force * 0.12

    def draw(self) -> None:
        colour = (BLUE, GREEN, YELLOW, ORANGE, PINK, RED)[self.kind]
        disc(self.position, 7, fade(colour, 0.12))
        disc(self.position, 2.5, colour)


@metric
def speed() -> float:
    """How fast the particles move, on average."""
    return mean(particle.velocity.length() for particle in Particle)
