"""Cluster. Specks in a disc, each of which finds its nearest neighbour."""

from biotope import *

radius = slider(10.0, 1.0, 350.0, "The size of the disc.", restart=True)


class Speck(Agent, count=20_000):
    gap: float

    def setup(self) -> None:
        distance = radius * sqrt(uniform(0, 1))
        self.position = Vec(600, 350) + direction(uniform(-pi, pi)) * distance

    def step(self) -> None:
        self.gap = self.distance_to(self.nearest(Speck))
