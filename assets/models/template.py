"""My model. Fish that keep their distance."""

from biotope import *

world = World(1200, 700, wrap=True)
speed = slider(2.0, 0.0, 6.0, "How fast they swim.")
room = slider(40.0, 0.0, 120.0, "How near is too near.")


class Fish(Agent, count=300):
    crowd: int

    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi))

    def step(self) -> None:
        others = self.near(Fish, room)
        self.crowd = len(others)
        away = -sum(self.offset_to(fish) for fish in others)
        way = self.velocity + 0.2 * away.unit()
        # way += sum(fish.velocity for fish in others)
        self.velocity = way.unit() * speed

    def draw(self) -> None:
        colour = mix(BLUE, ORANGE, self.crowd / 4)
        dart(self.position, self.velocity, 16, colour)


@metric
def crowding() -> float:
    """How many others are too near a fish, on average."""
    return mean(fish.crowd for fish in Fish)
