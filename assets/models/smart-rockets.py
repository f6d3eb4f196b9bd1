"""Rockets with genes. A page of Python evolves a way through the gap.

A rocket's genes are a push for each moment of its flight. Those that end nearest to the target,
and soonest, have the most children.
Try: Rewrite the fitness, or move the target with its tool. Without inheritance nothing improves.
Credit: Jer Thorp's Smart Rockets (2009), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 520, edges="open")
thrust = slider(0.2, 0.0, 0.5, "The hardest that a rocket can push.")
gap = slider(130.0, 20.0, 400.0, "The width of the gap in the wall.")
inheritance = toggle(True, "Without it, each generation gets random genes.")
mutation_size = slider(0.5, 0.0, 2.0, "How far a push that mutates changes.")

PUSHES = 25  # The genes of a rocket.
PUSH_STEPS = 6  # How long each push lasts.
LIFESPAN = PUSHES * PUSH_STEPS
PAD = Vec(250, 30)
WALL_HEIGHT = 250
GAP_CENTRE = 520
TARGET_RADIUS = 22

target = Vec(330, 450)
hits = 0.0


def random_forces() -> list[Vec]:
    return [direction(uniform(-pi, pi)) for _ in range(PUSHES)]


def is_blocked(start: Vec, end: Vec) -> bool:
    """Whether a move leaves the world or meets the wall."""
    is_inside = 0 < end.x < world.width and 0 < end.y < world.height
    crosses = (start.y < WALL_HEIGHT) != (end.y < WALL_HEIGHT)
    return not is_inside or (crosses and abs(end.x - GAP_CENTRE) > gap / 2)


class Rocket(Agent, count=200):
    forces: list[Vec]
    state: str = "flying"
    age: int

    def setup(self) -> None:
        self.position = PAD
        # A child keeps the forces that breed gives it.
        self.forces = random_forces()

    def step(self) -> None:
        if self.state != "flying":
            return
        push = self.forces[self.age // PUSH_STEPS % PUSHES]
        self.velocity += push.limit(1) * thrust
        self.age += 1
        if self.distance_to(target) < TARGET_RADIUS:
            self.state = "arrived"
        elif is_blocked(self.position, self.position + self.velocity):
            self.state = "crashed"
        if self.state != "flying":
            self.velocity = Vec(0, 0)

    def fitness(self) -> float:
        """From 0 to 1 for nearness to the target, and up to 1 more for arriving early."""
        if self.state == "arrived":
            return 2 - self.age / LIFESPAN
        nearness = TARGET_RADIUS / max(self.distance_to(target), TARGET_RADIUS)
        # Being close to the target is worth little on the wrong side of the wall.
        is_across = (self.position.y < WALL_HEIGHT) == (target.y < WALL_HEIGHT)
        return nearness if is_across else nearness / 4

    def draw(self) -> None:
        if self.state == "flying":
            dart(self.position, self.velocity, 14, fade(BLUE, 0.8))
        else:
            disc(self.position, 3, GREEN if self.state == "arrived" else fade(RED, 0.6))


def step() -> None:
    global hits
    if (step_number + 1) % LIFESPAN == 0:
        hits = mean((rocket.state == "arrived" for rocket in Rocket), default=0)
        if inheritance:
            breed(Rocket, fitness=lambda rocket: rocket.fitness(), genes=("forces",))
        else:
            breed(Rocket, fitness=lambda rocket: rocket.fitness(), genes=())


def draw() -> None:
    line(Vec(0, WALL_HEIGHT), Vec(GAP_CENTRE - gap / 2, WALL_HEIGHT), MUTED, 5)
    line(Vec(GAP_CENTRE + gap / 2, WALL_HEIGHT), Vec(world.width, WALL_HEIGHT), MUTED, 5)
    ring(target, TARGET_RADIUS, ORANGE)
    disc(target, 5, ORANGE)


@tool
def move_target(position: Vec) -> None:
    """Click or drag to move the target."""
    global target
    target = position


@metric
def hit_rate() -> float:
    """The share of the last generation that reached the target."""
    return hits
