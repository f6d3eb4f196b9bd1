"""Pond. Minnows school, and scatter from an otter.

The otter is the pointer, so this runs in the lab too. In the game it is the player.
Try: Save a change while the game runs. Take the # from a line below, or make a mistake.
"""

from biotope import *

world = World(1280, 720, edges="bounce")
cruising_speed = slider(1.6, 0.2, 6.0, "How fast a calm minnow swims.")
fleeing_speed = slider(4.5, 0.2, 10.0, "How fast a frightened one does.")
wariness = slider(110.0, 0.0, 300.0, "The distance at which a minnow notices the otter.")
schooling = slider(0.05, 0.0, 0.2, "How strongly they swim with their neighbours.")

SIGHT = 45
PERSONAL_SPACE = 16
SHORE = 60

# The game sets this. A lurking otter is noticed only from near by.
otter_is_lurking = False


class Minnow(Agent, count=250):
    fear: float  # From 0 to 1. The game colours a minnow by it.

    def setup(self) -> None:
        self.velocity = direction(uniform(-pi, pi)) * cruising_speed

    def step(self) -> None:
        steering = self.away_from_shore()
        self.fear *= 0.97
        neighbours = self.near(Minnow, SIGHT)
        for other in neighbours:
            offset = self.offset_to(other)
            if offset.length() < PERSONAL_SPACE:
                steering -= offset.unit() * 0.15
            pull = other.velocity - self.velocity + offset * 0.03
            steering += pull * schooling / len(neighbours)
            # Fear spreads through the school.
            self.fear = max(self.fear, other.fear * 0.75)

        notice = wariness / 4 if otter_is_lurking else wariness
        if pointer.is_present and self.distance_to(pointer.position) < notice:
            self.fear = 1
            steering -= self.offset_to(pointer.position).unit() * 0.5
        # Curious minnows:
        # steering += self.offset_to(pointer.position).unit() * 0.08

        speed = cruising_speed + (fleeing_speed - cruising_speed) * self.fear
        self.velocity = (self.velocity + steering).unit() * speed

    def away_from_shore(self) -> Vec:
        x = clamp(self.position.x, SHORE, world.width - SHORE)
        y = clamp(self.position.y, SHORE, world.height - SHORE)
        return self.offset_to(Vec(x, y)) * 0.01

    def draw(self) -> None:
        dart(self.position, self.velocity, 14, mix(BLUE, ORANGE, self.fear))


@button
def lurk_or_swim() -> None:
    """Makes the otter hard to notice, or easy again."""
    global otter_is_lurking
    otter_is_lurking = not otter_is_lurking


@tool
def splash(position: Vec) -> None:
    """Frightens the minnows round a place."""
    for minnow in Minnow:
        if minnow.distance_to(position) < 2 * wariness:
            minnow.fear = 1
            minnow.velocity = -minnow.offset_to(position).unit() * fleeing_speed
