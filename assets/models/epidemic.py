"""Epidemic. An infection spreads through a crowd, and stops short of everyone.

People are susceptible (blue), infected (red) or recovered (green). Among slow walkers the
wave runs out of people nearby, and infects fewer than it does when all mix.
Try: Bring r0 below 1. Switch mixing on: with r0 at 2, four in five fall ill.
Credit: William Kermack and Anderson McKendrick (1927).
"""

from biotope import *

world = World(1200, 700, wrap=True)
r0 = slider(3.0, 0.0, 8.0, "How many one case infects while all are susceptible.")
duration = slider(50.0, 1.0, 200.0, "The mean number of steps that an illness lasts.")
speed = slider(1.0, 0.0, 10.0, "How fast people walk.")
reach = slider(16.0, 1.0, 50.0, "How near an infection can jump.")
mixing = toggle(False, "Everybody is somewhere else in each step.")
preset("well-mixed", "The textbook's case.", mixing=True, r0=2)

SUSCEPTIBLE, INFECTED, RECOVERED = range(3)


class Person(Agent, count=4000):
    state: int

    def setup(self) -> None:
        self.state = INFECTED if self.id < 12 else SUSCEPTIBLE
        self.velocity = direction(uniform(-pi, pi))

    def step(self) -> None:
        contacts = len(Person) * pi * reach**2 / (world.width * world.height)
        risk = min(r0 / duration / contacts, 1)  # From one case, in one step.
        cases = sum(other.state == INFECTED for other in self.near(Person, reach))
        if self.state == INFECTED and chance(1 / duration):
            self.state = RECOVERED
        elif self.state == SUSCEPTIBLE and chance(1 - (1 - risk) ** cases):
            self.state = INFECTED
        self.velocity = direction(self.velocity.angle() + normal(0, 0.2)) * speed
        if mixing:
            self.position = Vec(uniform(0, world.width), uniform(0, world.height))

    def draw(self) -> None:
        if self.state == INFECTED:
            disc(self.position, 9, fade(RED, 0.2))
        colours = (BLUE, RED, fade(GREEN, 0.6))
        disc(self.position, 3, colours[self.state])


@metric(plot="shares")
def susceptible() -> float:
    """The share who have not had it."""
    return mean(person.state == SUSCEPTIBLE for person in Person)


@metric(plot="shares")
def infected() -> float:
    """The share who have it now."""
    return mean(person.state == INFECTED for person in Person)


@metric(plot="shares")
def recovered() -> float:
    """The share who have had it."""
    return mean(person.state == RECOVERED for person in Person)
