"""Wealth. Everyone starts equal and trades fairly, and yet a few grow rich.

In each exchange someone is drawn at random to give a coin, and someone else to take it.
Nobody is cleverer than anyone else. Still, with one coin each, half end up with nothing,
and the Gini index of inequality rises to 2/3.
Try: Give everyone more coins. Press Level, and watch the histogram spread out again.
Credit: Adrian Drăgulescu and Victor Yakovenko (2000).
"""

from biotope import *

world = World(1200, 700, edges="stop", pace=10)
coins_each = slider(1, 1, 50, "The coins that everyone starts with.", restart=True)
trading = slider(0.3, 0.0, 2.0, "The exchanges in a step, for each person.")
preset(
    "plenty", "With more coins, the distribution is plainly exponential.", coins_each=12, trading=2
)

exchanges = 0


class Person(Agent, count=1008):
    coins: int

    def setup(self) -> None:
        self.coins = coins_each
        columns = ceil(sqrt(len(Person) * world.width / world.height))
        row, column = divmod(self.id, columns)
        self.position = Vec(column + 0.5, row + 0.5) * spacing()

    def draw(self) -> None:
        share = self.coins / coins_each
        if self.coins == 0:
            disc(self.position, 0.06 * spacing(), MUTED)
        else:
            colour = mix(BLUE, mix(YELLOW, ORANGE, share / 4 - 1), (share - 1) / 2)
            disc(self.position, 0.2 * spacing() * sqrt(share), colour)


def spacing() -> float:
    """The distance between neighbours in the crowd."""
    return world.width / ceil(sqrt(len(Person) * world.width / world.height))


def step() -> None:
    global exchanges
    for _ in range(round(trading * len(Person))):
        giver = pick(Person)
        taker = pick(Person)
        if giver.coins > 0:
            giver.coins -= 1
            taker.coins += 1
            exchanges += 1


@button
def level() -> None:
    """Gives everyone the same again."""
    for person in Person:
        person.coins = coins_each


@metric
def gini() -> float:
    """0 when all have the same, and near 1 when one has everything."""
    fortunes = sorted(person.coins for person in Person)
    count = len(fortunes)
    weighted = mean((2 * rank - count + 1) * coins for rank, coins in enumerate(fortunes))
    return weighted / sum(fortunes)


@metric
def coins_moved() -> int:
    """How many coins have changed hands."""
    return exchanges


@histogram
def fortunes() -> list[int]:
    """How many people have each number of coins."""
    return [person.coins for person in Person]
