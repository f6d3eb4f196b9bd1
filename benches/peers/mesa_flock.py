"""`flocking-linear` on Mesa. Usage: mesa_flock.py BIRDS.csv SIDE STEPS.

It prints the seconds spent stepping and the polarization at the end, or NaNs if it runs out of patience.
"""

import sys
import time

import numpy as np
from mesa import Model
from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent
from numpy.typing import NDArray

RADIUS: float = 15.0
COHESION: float = 0.03
ALIGNMENT: float = 0.05
SEPARATION: float = 0.015
PATIENCE_SECONDS: float = 30.0


class Bird(ContinuousSpaceAgent):
    def __init__(self, sky: "Sky", row: NDArray[np.float64]) -> None:
        super().__init__(sky.space, sky)
        self.position = row[1:3]
        self.velocity: NDArray[np.float64] = row[3:5]
        self.next_velocity: NDArray[np.float64] = self.velocity

    def look(self) -> None:
        if time.perf_counter() > self.model.deadline:
            raise TimeoutError
        others, distances = self.get_neighbors_in_radius(RADIUS)
        velocity = self.velocity
        if others:
            offsets = self.space.calculate_difference_vector(self.position, agents=others)
            pulls = np.where(distances < 1.0, COHESION - SEPARATION, COHESION)
            heading = np.sum([other.velocity for other in others], axis=0)
            velocity = velocity + (pulls @ offsets + ALIGNMENT * heading) / len(others)
        self.next_velocity = velocity / np.hypot(*velocity)

    def fly(self) -> None:
        self.velocity = self.next_velocity
        self.position = self.position + self.velocity


class Sky(Model):
    def __init__(self, rows: NDArray[np.float64], side: float) -> None:
        super().__init__(seed=1)
        self.space = ContinuousSpace([[0, side]] * 2, torus=True, random=self.random, n_agents=len(rows))
        for row in rows:
            Bird(self, row)
        self.deadline: float = time.perf_counter() + PATIENCE_SECONDS

    def step(self) -> None:
        self.agents.do("look")
        self.agents.do("fly")


def main(file: str, side: str, steps: str) -> None:
    sky = Sky(np.loadtxt(file, delimiter=",", skiprows=1), float(side))
    began = time.perf_counter()
    try:
        for _ in range(int(steps)):
            sky.step()
    except TimeoutError:
        print("NaN NaN")
        return
    print(time.perf_counter() - began, np.hypot(*np.mean([bird.velocity for bird in sky.agents], axis=0)))


if __name__ == "__main__":
    main(*sys.argv[1:])
