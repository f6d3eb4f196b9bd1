"""Ants. Scent trails lead a colony to its food, the nearest first.

An ant with food heads home and marks its way. Others follow the scent outward. A short
trail is marked more often than it fades, so it wins the colony's attention.

Try: Make the scent fade faster, until no trail can last.

Credit: Jean-Louis Deneubourg and others (1990), after Uri Wilensky (1997).
"""

from biotope import *

world = World(150, 90, wrap=False)
fading = slider(0.02, 0.0, 0.3, "The share of the scent that is lost in a step.")
spreading = slider(0.15, 0.0, 1.0, "The share that spreads to the patches beside.")

NEST = Vec(75, 45)
PILES = (Vec(98, 52), Vec(42, 24), Vec(22, 72))


class Ant(Agent, count=250):
    heading: float
    laden: bool

    def setup(self) -> None:
        self.position, self.heading = NEST, uniform(-pi, pi)

    def smell(self, turn: float) -> float:
        return Patch.at(self.position + direction(self.heading + turn) * 3).scent

    @in_turn
    def step(self) -> None:
        here = Patch.at(self.position)
        if self.laden:
            here.scent += 1
            self.laden, self.heading = self.distance_to(NEST) > 3, self.offset_to(NEST).angle()
            self.heading += 0 if self.laden else pi
        elif here.food > 0:
            here.food, self.laden = here.food - 1, True
        elif self.smell(0) > 0.02:
            self.heading += max((0, -0.5, 0.5), key=self.smell)
        if len(here.beside()) < 4:  # At the edge.
            self.heading = self.offset_to(NEST).angle()
        self.heading += uniform(-0.3, 0.3)
        self.velocity = direction(self.heading) * 0.7

    def draw(self) -> None:
        dart(self.position, self.velocity, 1.8, YELLOW if self.laden else INK)


class Patch(Cell, columns=150, rows=90, smooth=True):
    scent: float
    food: int

    def setup(self) -> None:
        self.food = 8 * any(self.distance_to(pile) < 6 for pile in PILES)

    def step(self) -> None:
        flow = mean(other.scent for other in self.beside()) - self.scent
        self.scent = (self.scent + spreading * flow) * (1 - fading)

    def draw(self) -> None:
        trail = mix(BACKGROUND, mix(BLUE, PINK, self.scent / 6), 0.8 * tanh(self.scent))
        fill(ORANGE if self.distance_to(NEST) < 3 else mix(trail, GREEN, sqrt(self.food / 8)))


def left_at(pile: Vec) -> int:
    return sum(patch.food for patch in Patch if patch.distance_to(pile) < 6)


@metric(plot="food")
def near_food() -> int:
    """What is left of the nearest pile."""
    return left_at(PILES[0])


@metric(plot="food")
def middle_food() -> int:
    """What is left of the second."""
    return left_at(PILES[1])


@metric(plot="food")
def far_food() -> int:
    """What is left of the farthest."""
    return left_at(PILES[2])
