"""Brains, crossover, mutation and breeding, on every kind of gene."""

from biotope import *

best: list[Brain] = []


class Mote(Agent, count=9):
    brain: Brain = Brain(inputs=3, hidden=(4, 2), outputs=2)
    graph: Brain = Brain(inputs=2, outputs=2, grows=True)
    forces: list[Vec]
    levels: list[float] = [0, 0, 0]
    counts: list[int] = [3, 1, 4, 1, 5]
    switches: list[bool] = [False] * 70
    size: float = 1
    rank: int
    is_bold: bool
    aim: Vec
    score: float

    def setup(self):
        self.forces = [Vec(uniform(-1, 1), self.id) for _ in range(4)]

    def step(self):
        left, right = self.brain.think([self.position.x / 1200, self.id % 3, self.is_bold])
        other = self.nearest(Mote)
        self.score = left + sum(other.graph.think(x for x in (left, right))) + self.forces[0].x
        self.graph = mutated(crossover(self.graph, other.graph), 1, 0.3)
        if chance(0.3):
            spawn(Seed, brain=crossover(self.brain, other.brain))
            spawn(Seed)


class Seed(Agent, count=0):
    brain: Brain = Brain(3, (4, 2), 2)

    def setup(self):
        print(self.id, self.brain.think((1, 2, 3)), uniform(0, 1))


class Patch(Cell, columns=2, rows=2):
    brain: Brain = Brain(inputs=1, outputs=1)

    def step(self):
        print(self.brain.weights, self.brain.think([1e30]))


def grown(brain: Brain, times: int) -> Brain:
    for _ in range(times):
        brain = mutated(crossover(brain, mutated(brain, 1, 0.2)), 1, 0.2)
    return brain


def step():
    best.append(max(Mote, key=lambda mote: mote.score).brain)
    print([brain.think([0.5, -1, 2]) for brain in best], best[0], best[0].hidden)
    giant = grown(Brain(inputs=2, outputs=1, grows=True), 40)
    print(giant.hidden, giant.think([0.1, -0.2]))
    for weight in giant.weights:
        print(weight)
    print(crossover([1, 2, 3, 4], [5, 6]), crossover(["a", "b"], ["c", "d"]), crossover(1.5, 2.5))
    print(mutated([1.0, 2.0], 0.5, 3), mutated([1, 2], 1, 0.1), mutated(Vec(1, 2), 1, 1).y)
    print(sum(mutated([0.0] * 6000, 1, 1)))
    Mote[0].die()
    genes = ("brain", "graph", "forces", "levels", "counts", "switches", "size", "rank", "is_bold", "aim")
    breed(Mote, fitness=lambda mote: round(mote.score, 1), genes=genes)
