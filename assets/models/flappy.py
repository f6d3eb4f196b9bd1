"""Flappy birds. Birds with small brains evolve a way through the pipes.

Each bird sees its own speed and the next gap, and decides whether to flap. When all have crashed,
or the round is over, those that flew furthest breed. Click a bird to watch its brain.
Try: Narrow the gaps, or add grows=True to the brain in the place of its hidden neurons.
Credit: After Dong Nguyen's Flappy Bird (2013), as in Daniel Shiffman's The Nature of Code.
"""

from biotope import *

world = World(900, 520, edges="open")
gap = slider(120.0, 50.0, 250.0, "The height of the gaps.")
gravity = slider(0.4, 0.1, 1.0, "How much faster a bird falls with each step.")
round_length = slider(600, 100, 5000, "The most steps that a generation lasts.")
inheritance = toggle(True, "Without it, each generation gets random brains.")

BIRD_X = 150
BIRD_RADIUS = 9
FLAP_SPEED = 6
PIPE_SPEED = 4
PIPE_SPACING = 300
PIPE_WIDTH = 50

round_steps = 0


class Bird(Agent, count=100):
    brain: Brain = Brain(inputs=4, hidden=6, outputs=1)
    has_crashed: bool
    score: int  # The steps that it has flown.

    def setup(self) -> None:
        self.position = Vec(BIRD_X + uniform(-30, 30), world.height / 2)

    def step(self) -> None:
        if self.has_crashed:
            return
        ahead = [pipe for pipe in Pipe if pipe.right() > self.position.x - BIRD_RADIUS]
        pipe = min(ahead, key=lambda pipe: pipe.position.x, default=None)
        # Brains learn best from inputs between about -1 and 1.
        offset = Vec(PIPE_SPACING, 0) if pipe is None else pipe.position - self.position
        height = self.position.y / world.height
        senses = [offset.x / PIPE_SPACING, offset.y / 200, self.velocity.y / 10, height]
        if self.brain.think(senses)[0] > 0:
            self.velocity = Vec(0, FLAP_SPEED)
        else:
            self.velocity -= Vec(0, gravity)

        is_at_pipe = abs(offset.x) < PIPE_WIDTH / 2 + BIRD_RADIUS
        misses_gap = abs(offset.y) > gap / 2 - BIRD_RADIUS
        if (is_at_pipe and misses_gap) or not 0 < height < 1:
            self.has_crashed = True
            self.velocity = Vec(-PIPE_SPEED, 0)
        else:
            self.score += 1

    def draw(self) -> None:
        if not self.has_crashed:
            disc(self.position, BIRD_RADIUS, fade(YELLOW, 0.7))
            dart(self.position + Vec(BIRD_RADIUS, 0), Vec(1, 0), 8, ORANGE)
        elif self.position.x > 0:
            disc(self.position, BIRD_RADIUS / 2, fade(MUTED, 0.5))


class Pipe(Agent, count=0):
    """A pair of pipes. Its position is the middle of their gap."""

    def right(self) -> float:
        return self.position.x + PIPE_WIDTH / 2

    def step(self) -> None:
        if self.right() < 0:
            self.die()

    def draw(self) -> None:
        left = clamp(self.position.x - PIPE_WIDTH / 2, 0, world.width)
        right = clamp(self.right(), 0, world.width)
        floor_of_gap, roof_of_gap = self.position.y - gap / 2, self.position.y + gap / 2
        for end, edge in ((floor_of_gap, 0), (roof_of_gap, world.height)):
            corners = [Vec(left, edge), Vec(right, edge), Vec(right, end), Vec(left, end)]
            polygon(corners, fade(GREEN, 0.6))


def add_pipe(x: float) -> None:
    middle = Vec(x, uniform(0.22, 0.78) * world.height)
    spawn(Pipe, position=middle, velocity=Vec(-PIPE_SPEED, 0))


def start_round() -> None:
    global round_steps
    round_steps = 0
    for pipe in Pipe:
        pipe.die()
    add_pipe(BIRD_X + PIPE_SPACING)


def setup() -> None:
    start_round()


def step() -> None:
    global round_steps
    round_steps += 1
    if round_steps >= round_length or all(bird.has_crashed for bird in Bird):
        if inheritance:
            breed(Bird, fitness=lambda bird: bird.score, genes=("brain",))
        else:
            breed(Bird, fitness=lambda bird: bird.score, genes=())
        start_round()
    last = max((pipe.position.x for pipe in Pipe), default=0)
    if last + PIPE_SPACING < world.width + PIPE_WIDTH:
        add_pipe(last + PIPE_SPACING)


@metric
def flying() -> int:
    """How many birds have not crashed yet."""
    return sum(not bird.has_crashed for bird in Bird)
