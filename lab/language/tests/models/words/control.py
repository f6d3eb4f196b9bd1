"""`match`, `else` after loops, functions as values, properties, and base classes as wholes."""

from enum import Enum

from biotope import *


class Kind(Enum):
    ROCK = 1
    PAPER = 2
    SCISSORS = 3


class Animal(Agent):
    energy: int

    @property
    def reserve(self) -> int:
        return 2 * self.energy

    def worth(self):
        return self.reserve - self.id


class Keeper(Agent, count=1):
    total: int

    def setup(self):
        self.total = sum(animal.energy for animal in Animal)


class Sheep(Animal, count=4):
    def setup(self):
        self.energy = self.id


class Wolf(Animal, count=2):
    def setup(self):
        self.energy = 10

    def worth(self):
        return -1


def describe(kind, count):
    match kind, count:
        case Kind.ROCK, 0:
            return "none"
        case (Kind.ROCK | Kind.PAPER), n if n > 1:
            return "many"
        case _, 1:
            return "one"
    return "other"


def twice(function, value):
    return function(function(value))


def step():
    print([number for number in range(step_number) if 0 in [1, 4]])
    print([describe(kind, count) for kind in Kind for count in range(3)])
    match step_number:
        case 0 | 1 as early:
            print("early", early)
        case _:
            print("late")
    for number in range(2, 8 + step_number):
        for divisor in range(2, number):
            if number % divisor == 0:
                break
        else:
            print(number, "is prime")
    left = 3
    while left > 0:
        left -= 1
        if left == step_number - 1:
            break
    else:
        print("ran out")

    scale = 2

    def scaled(value):
        left = value * scale
        return left + 1

    scale += step_number
    halve = lambda value: value / 2  # noqa: E731
    print(scaled(4), left, twice(scaled, 1), twice(halve, 10), twice(lambda n: n * n, 3))
    print(list(map(scaled, range(3))), sum(map(len, [[1], [2, 3]])), list(filter(None, [0, 4, 0])))
    print([sheep.id for sheep in filter(lambda own: own.energy % 2, Sheep)])
    print(any(map(chance, [0.9, 0.9, 0.9])), randint(0, 99), next((n for n in range(9) if n > 5)))
    print(next((sheep for sheep in Sheep if sheep.energy > 9), None), max(Sheep, key=Sheep.worth))
    x, y = Vec(3, 4) * 2.0
    print(x, y, len(Animal), [animal.worth() for animal in Animal], world.width)
    for animal in Animal:
        animal.energy += 1
        if animal.reserve > 23:
            animal.die()
