"""Foragers. Brains evolve with no generations and no fitness: those who find food breed.

At first they blunder about. A child gets a mutated copy of its parent's brain, so lineages that
steer towards food take over, and each has its own colour. Click one to watch its brain.
Try: Switch inheritance off, and see their aim fall. Or add food with the tool.
Credit: After Daniel Shiffman's The Nature of Code. Brains grow by NEAT (Stanley and Miikkulainen).
"""

from biotope import *

world = World(1000, 600, wrap=True)
food_rate = slider(1.5, 0.0, 4.0, "How much food appears in a step, on average.")
meal = slider(25.0, 0.0, 150.0, "The energy in one piece of food.")
mutation_rate = slider(0.1, 0.0, 1.0, "The chance that a weight of a child's brain changes.")
mutation_size = slider(0.5, 0.0, 2.0, "How far such a weight changes.")
inheritance = toggle(True, "Without it, each child gets a random brain.")

SIGHT = 100
REACH = 7
MAX_SPEED = 2.5
MAX_TURN = 0.3
STARTING_ENERGY = 100
MIN_FORAGERS = 10
MAX_FOOD = 1500


class Forager(Agent, count=80):
    brain: Brain = Brain(inputs=3, outputs=2, grows=True)
    energy: float = STARTING_ENERGY
    lineage: float  # A hue, which drifts from parent to child.
    aim: float  # The cosine of the angle between its heading and the nearest food.

    def setup(self) -> None:
        self.lineage = uniform(0, 1)

    @in_turn
    def step(self) -> None:
        food = self.nearest(Food)
        bearing, nearness = Vec(0, 0), 0.0
        if food is not None and self.distance_to(food) < SIGHT:
            # As the forager sees it, x is ahead and y is to its left.
            bearing = self.offset_to(food).rotate(-self.heading).unit()
            nearness = 1 - self.distance_to(food) / SIGHT
            if self.distance_to(food) < REACH:
                food.die()
                self.energy += meal
        self.aim = bearing.x

        steering, pace = self.brain.think([bearing.x, bearing.y, nearness])
        speed = MAX_SPEED * (pace + 1) / 2
        self.turn(steering * MAX_TURN)
        self.forward(speed)

        self.energy -= 0.25 + 0.05 * speed
        if self.energy < 0:
            self.die()
        if self.energy > 2 * STARTING_ENERGY:
            self.energy -= STARTING_ENERGY
            self.give_birth()

    def give_birth(self) -> None:
        if inheritance:
            brain = mutated(self.brain, mutation_rate, mutation_size)
            lineage = (self.lineage + normal(0, 0.015)) % 1
            spawn(Forager, position=self.position, brain=brain, lineage=lineage)
        else:
            spawn(Forager, position=self.position)

    def draw(self) -> None:
        dart(self.position, self.heading, 11 + self.energy / 25, hue(self.lineage))


class Food(Agent, count=300):
    def draw(self) -> None:
        disc(self.position, 2.5, fade(GREEN, 0.8))


def step() -> None:
    if len(Food) < MAX_FOOD:
        for _ in range(poisson(food_rate)):
            spawn(Food)
    # Newcomers with random brains keep the foragers from dying out.
    if len(Forager) < MIN_FORAGERS:
        spawn(Forager)


@tool
def feed(position: Vec) -> None:
    """Click or drag to scatter food."""
    spawn(Food, position=position + Vec(normal(0, 10), normal(0, 10)))


@metric
def aim() -> float:
    """How well they head for the nearest food: 1 is straight at it, and 0 is as by chance."""
    return mean(forager.aim for forager in Forager)


@metric
def hidden_neurons() -> float:
    """The mean number of neurons that their brains have grown."""
    return mean(forager.brain.hidden for forager in Forager)
