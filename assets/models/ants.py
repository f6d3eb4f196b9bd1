"""Ants. Scent trails lead a colony to its food, the nearest first.

A laden ant marks its way home. A short trail is marked more often, so it wins.
Try: Make the scent fade faster, until no trail can last.
Credit: Jean-Louis Deneubourg and others (1990), after Uri Wilensky (1997).
"""

from biotope import *

world = World(150, 90, wrap=True)
fading = slider(0.04, 0.0, 0.3, "The share of the scent that is lost in a step.")

NEST = Vec(75, 45)
NEST_RADIUS = 3
NEAR_PILE = Vec(98, 52)
MIDDLE_PILE = Vec(42, 24)
FAR_PILE = Vec(22, 72)
PILE_RADIUS = 6
FOOD_PER_PATCH = 8
FAINTEST_SCENT = 0.02


class Ant(Agent, count=250):
    laden: bool

    def setup(self) -> None:
        self.position = NEST
        self.velocity = direction(uniform(-pi, pi))

    def smell(self, turn: float) -> float:
        """The scent a little way ahead, in steps of the faintest that an ant notices."""
        ahead = self.position + self.velocity.rotate(turn) * 4
        return Patch.at(ahead).scent // FAINTEST_SCENT

    @in_turn
    def step(self) -> None:
        here = Patch.at(self.position)
        turn = uniform(-0.5, 0.5)
        if self.laden:
            here.scent += 1
            self.velocity = self.offset_to(NEST)
            if self.distance_to(NEST) <= NEST_RADIUS:
                self.laden = False
                self.velocity = -self.velocity
        elif here.food > 0:
            here.food -= 1
            self.laden = True
        else:
            # Of equal smells the first wins, so an ant with no trail goes straight on.
            turn += max((0, -0.5, 0.5), key=self.smell)
        self.velocity = direction(self.velocity.angle() + turn) * 0.7

    def draw(self) -> None:
        colour = YELLOW if self.laden else INK
        dart(self.position, self.velocity, 1.8, colour)


class Patch(Cell, columns=150, rows=90, smooth=True):
    scent: float
    food: int

    def setup(self) -> None:
        for pile in (NEAR_PILE, MIDDLE_PILE, FAR_PILE):
            if self.distance_to(pile) < PILE_RADIUS:
                self.food = FOOD_PER_PATCH

    def step(self) -> None:
        nearby = mean((other.scent for other in self.beside()), default=0)
        spread = 0.85 * self.scent + 0.15 * nearby
        self.scent = spread * (1 - fading)

    def draw(self) -> None:
        if self.distance_to(NEST) < NEST_RADIUS:
            fill(ORANGE)
        else:
            trail = mix(BLUE, PINK, self.scent / 6)
            ground = mix(BACKGROUND, trail, 0.8 * tanh(self.scent))
            fill(mix(ground, GREEN, sqrt(self.food / FOOD_PER_PATCH)))


def food_in(pile: Vec) -> int:
    return sum(patch.food for patch in Patch if patch.distance_to(pile) < PILE_RADIUS)


@metric(plot="food")
def near_food() -> int:
    """The food that is left in the pile nearest to the nest."""
    return food_in(NEAR_PILE)


@metric(plot="food")
def far_food() -> int:
    """The food that is left in the pile farthest from the nest."""
    return food_in(FAR_PILE)
