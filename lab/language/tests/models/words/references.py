"""Fields that hold members and lists, through births and deaths, at once and in turn."""

import random

from biotope import *

world = World(30, 30, edges="bounce")
births = 0
eaten = 0.0
oldest = None
queue = []
seats = [None] * 4


class Animal(Agent):
    energy: float = 5
    state: str = "young"
    memory: list[int] = [1, 2]

    def setup(self):
        self.energy = uniform(3, 6)

    def step_wander(self):
        self.turn(uniform(-1, 1))
        self.forward(0)
        self.memory.append(self.id)
        self.memory = self.memory[-3:]


class Sheep(Animal, count=14):
    mate: "Sheep | None"
    friends: list["Sheep"]
    home: "Patch"
    debts: dict["Sheep", int]
    last: tuple[int, "Sheep"]

    def setup(self):
        super().setup()
        self.friends = sample(Sheep, 3)
        self.home = pick(Patch)

    @together
    def step_copy(self):
        global births
        for friend in self.friends:
            self.memory[0] += friend.memory[0] % 7
        if chance(0.25):
            spawn(Sheep, mate=self, memory=self.memory, friends=self.friends + [self])
            births += 1
        if chance(0.1):
            self.die()

    @in_turn
    def step_meet(self):
        other = pick(Sheep)
        self.mate, self.state = other, "paired"
        self.last = (step_number, other)
        other.friends.append(self)
        self.debts[other] = self.debts.get(other, 0) + 1
        self.home.visitors.append(self)
        if self not in queue:
            queue.append(self)
        seats[self.id % 4] = self


class Wolf(Animal, count=2):
    energy = 9

    @in_turn
    def step_hunt(self):
        global eaten
        seen = 0
        for sheep in queue:
            seen += 1
            if chance(0.07):
                eaten += sheep.energy
                sheep.die()
                seen += 100 * len(queue)
        print(self, seen, isinstance(self, Animal), isinstance(self, Sheep))
        print([sheep.mate for sheep in Sheep], queue, seats)


class Patch(Cell, columns=3, rows=2):
    visitors: list[Sheep]
    scent: float


def setup():
    Patch[0].scent = 1


def step():
    global oldest
    oldest = oldest or min(Sheep, key=lambda sheep: sheep.id, default=None)
    diffuse(Patch.scent, 0.5)
    random.shuffle(queue)
    print(births, eaten, oldest, [len(patch.visitors) for patch in Patch], [patch.scent for patch in Patch])
    for sheep in Sheep:
        print(sheep, sheep.state, sheep.memory, sheep.friends, sheep.debts, sheep.last, sheep.home)
    print(pick(Sheep, weights=[sheep.energy for sheep in Sheep]), shuffled(range(5)), sample(range(9), 7))
    print(random.choices("ab" == "ab" and (1, 2, 3), [0, 1, 2], k=4), random.randrange(2, 20, 3), binomial(20, 0.3))
