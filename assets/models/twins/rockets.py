"""Smart rockets. Generation after generation finds a way round the wall.

Try: Change the fitness. Take the # from a line in it, or write your own.
Credit: Jer Thorp's Smart Rockets (2009), as taught in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(600, 325, edges="open")
max_force = slider(0.1, 0.0, 0.5, "The hardest that a rocket can push.")
lifespan = slider(250, 1, 2000, "The steps in a generation.", restart=True)
target_radius = slider(27.0, 1.0, 60.0, "How near to the target's centre counts as a hit.")
mutation_size = slider(1.0, 0.0, 2.0, "How far a push that mutates changes.")

PAD = Vec(300, 30)
TARGET = Vec(300, 250)
WALL = Vec(300, 135)
WALL_HALF_LENGTH = 55

hits = 0.0


class Rocket(Agent, count=150):
    forces: list[Vec]  # A push for every step of its life.
    state: str = "flying"
    steps: int
    closest: float  # The nearest that it has come to the target.

    def setup(self) -> None:
        self.position = PAD
        self.closest = self.distance_to(TARGET)
        # A child keeps the forces that breed gives it.
        self.forces = [direction(uniform(-pi, pi)) * uniform(0, 1) for _ in range(lifespan)]

    def step(self) -> None:
        if self.state != "flying":
            return
        self.velocity += self.forces[self.steps % len(self.forces)].limit(1) * max_force
        self.steps += 1
        self.closest = min(self.closest, self.distance_to(TARGET))
        end = self.position + self.velocity
        crosses = (self.position.y < WALL.y) != (end.y < WALL.y)
        if self.closest <= target_radius:
            self.state = "arrived"
        elif crosses and abs(end.x - WALL.x) < WALL_HALF_LENGTH:
            self.state = "crashed"
        if self.state != "flying":
            self.velocity = Vec(0, 0)

    def draw(self) -> None:
        if self.state == "flying":
            dart(self.position, self.velocity, 10, fade(BLUE, 0.8))
        else:
            disc(self.position, 2, GREEN if self.state == "arrived" else RED)


def fitness(rocket: Rocket) -> float:
    """Those with the highest have the most children."""
    steps = rocket.steps if rocket.state == "arrived" else lifespan
    distance = max(rocket.closest, target_radius)
    # Where it ends, and not where it came closest:
    # distance = max(rocket.distance_to(TARGET), target_radius)
    score = 1 / (steps * distance) ** 2
    if rocket.state == "arrived":
        score *= 2
    if rocket.state == "crashed":
        score *= 0.1
    # Saving fuel:
    # score /= sum(force.length() for force in rocket.forces[: rocket.steps])
    return score


def step() -> None:
    global hits
    if (step_number + 1) % lifespan == 0:
        hits = mean((rocket.state == "arrived" for rocket in Rocket), default=0)
        breed(Rocket, fitness=fitness, genes=("forces",))


def draw() -> None:
    half = Vec(WALL_HALF_LENGTH, 0)
    line(WALL - half, WALL + half, MUTED, 6)
    ring(TARGET, target_radius, ORANGE)


@metric
def hit_rate() -> float:
    """The share of the last whole generation that reached the target."""
    return hits
