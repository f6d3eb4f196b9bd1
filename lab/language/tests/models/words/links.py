"""Links of each kind, through births and deaths."""

from biotope import *


class Town(Agent, count=16):
    size: int

    @together
    def step_grow(self):
        self.size += len(self.linked(Road)) + sum(other.size % 3 for other in self.linked(Debt))
        if chance(0.04):
            self.die()

    @in_turn
    def step_build(self):
        other = pick(Town)
        if other is not self:
            link(Debt, self, other, amount=self.size).amount += 1
        for road in self.links(Road):
            if chance(0.05):
                road.die()
            elif chance(0.02):
                road.other(self).die()
                break
        if chance(0.15):
            link(Road, spawn(Town), self)
        print(self, self.linked(Road), self.links(Debt), self.linked(Debt, incoming=True), self.linked(Route))
        print(len(Road), len(Debt), len(Route))


class Port(Agent, count=3):
    def setup(self):
        for town in sample(Town, 4):
            link(Route, self, town)
        link(Route, Town[0], self)


class Road(Link):
    wear: int = 1

    def setup(self):
        self.wear += self.source.id

    def step(self):
        self.target.size += self.wear
        if chance(0.03):
            self.die()


class Debt(Link, directed=True):
    amount: int


class Route(Link):
    pass


def setup():
    preferential_attachment(Road, Town, 2)
    small_world(Road, Town, 2, 0.3)
    random_network(Debt, Town, 1)


def step():
    for road in Road:
        print(road.source, road.target, road.wear)
    print([debt.amount for debt in Debt])
    print([(port.linked(Route), len(port.links(Route))) for port in Port], [town.size for town in Town])
