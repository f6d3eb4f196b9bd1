"""Bloops. Nobody keeps score: those who eat live, and those who live breed.

Try: Change what the gene does, or what it costs. Take the # from a line to try it.
Credit: Daniel Shiffman, The Nature of Code.
"""

from biotope import *

world = World(1500, 800, wrap=True)
max_diameter = slider(50.0, 0.0, 150.0, "The diameter of a bloop whose gene is 1.")
max_speed = slider(15.0, 0.0, 30.0, "The top speed of a bloop whose gene is 0.")
restlessness = slider(0.01, 0.0, 0.1, "Higher values make tighter turns.")
birth_rate = slider(0.0005, 0.0, 0.01, "Each bloop's chance of a child in a step.")
mutation_rate = slider(0.01, 0.0, 1.0, "The chance that a child's gene is drawn afresh.")
health = slider(200.0, 0.0, 600.0, "The health that a bloop is born with.")
hunger = slider(0.2, 0.0, 2.0, "The health that a bloop loses in a step.")
food_rate = slider(0.08, 0.0, 2.0, "How much food falls in a step, on average.")
nourishment = slider(100.0, 0.0, 400.0, "The health that one piece gives.")

MAX_BLOOPS = 2000


class Bloop(Agent, count=150):
    gene: float  # From 0 for small and quick, to 1 for large and slow.
    life: float  # Its health.
    wandered: float

    def setup(self) -> None:
        self.life = health
        # A child keeps the gene that spawn gives it.
        self.gene = uniform(0, 1)

    def radius(self) -> float:
        return self.gene * max_diameter / 2

    @in_turn
    def step(self) -> None:
        self.wandered += restlessness
        wobble = Vec(noise(self.wandered, self.id), noise(self.wandered, self.id, 7))
        self.velocity = wobble * (1 - self.gene) * max_speed
        for food in self.near(Food, self.radius()):
            food.die()
            self.life += nourishment

        self.life -= hunger
        # A large body costs more:
        # self.life -= hunger * self.gene
        if self.life <= 0:
            spawn(Food, position=self.position)
            self.die()

        if chance(birth_rate) and len(Bloop) < MAX_BLOOPS:
            gene = uniform(0, 1) if chance(mutation_rate) else self.gene
            # Small mutations in every child:
            # gene = clamp(mutated(self.gene, 1, 0.05), 0, 1)
            spawn(Bloop, position=self.position, gene=gene)

    def draw(self) -> None:
        vigour = clamp(self.life / 300, 0.15, 0.85)
        disc(self.position, max(self.radius(), 2), fade(mix(ORANGE, BLUE, self.gene), vigour))


class Food(Agent, count=200):
    def draw(self) -> None:
        square(self.position, 6, GREEN)


def step() -> None:
    for _ in range(poisson(food_rate)):
        spawn(Food)


@metric
def mean_gene() -> float:
    """The mean gene: 0 is small and quick, and 1 is large and slow."""
    return mean(bloop.gene for bloop in Bloop)


@histogram
def genes() -> list[float]:
    """Which sizes are winning."""
    return [bloop.gene for bloop in Bloop]
