"""Ants. Scent trails lead a colony to its food, the nearest first.

A laden ant marks its way home. A short trail is marked more often, so it wins.
Try: Make the scent fade faster, until no trail can last.
Credit: Jean-Louis Deneubourg and others (1990), after Uri Wilensky (1997).
"""
from biotope import *

world = World(150, 90, wrap=True)
fading = slider(0.04, 0.0, 0.3, "The share of the scent that is lost in a step.")
NEST, NEAR, MIDDLE, FAR = Vec(75, 45), Vec(98, 52), Vec(42, 24), Vec(22, 72)

class Ant(Agent, count=250):
    laden: bool

    def setup(self) -> None:
        self.position, self.velocity = NEST, direction(uniform(-pi, pi))

    def smell(self, turn: float) -> float:
        return Patch.at(self.position + self.velocity.rotate(turn) * 4).scent // 0.02

    @in_turn
    def step(self) -> None:
        here, turn = Patch.at(self.position), uniform(-0.5, 0.5)
        if self.laden:
            here.scent += 1
            self.laden = self.distance_to(NEST) > 3
            self.velocity = self.offset_to(NEST) * (1 if self.laden else -1)
        elif here.food > 0:
            here.food, self.laden = here.food - 1, True
        else:
            turn += max((0, -0.5, 0.5), key=self.smell)
        self.velocity = direction(self.velocity.angle() + turn) * 0.7

    def draw(self) -> None:
        dart(self.position, self.velocity, 1.8, YELLOW if self.laden else INK)

class Patch(Cell, columns=150, rows=90, smooth=True):
    scent: float
    food: int

    def setup(self) -> None:
        self.food = 8 * any(self.distance_to(pile) < 6 for pile in (NEAR, MIDDLE, FAR))

    def step(self) -> None:
        nearby = mean(other.scent for other in self.beside())
        self.scent = (0.85 * self.scent + 0.15 * nearby) * (1 - fading)

    def draw(self) -> None:
        trail = mix(BACKGROUND, mix(BLUE, PINK, self.scent / 6), 0.8 * tanh(self.scent))
        fill(ORANGE if self.distance_to(NEST) < 3 else mix(trail, GREEN, sqrt(self.food / 8)))

@metric(plot="food")
def near_food() -> int:
    return sum(patch.food for patch in Patch if patch.distance_to(NEAR) < 6)

@metric(plot="food")
def far_food() -> int:
    return sum(patch.food for patch in Patch if patch.distance_to(FAR) < 6)
