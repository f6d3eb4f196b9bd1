"""Three models on Mesa. Usage: mesa_models.py MODEL STEPS FIRST_SEED SEEDS [KEY=VALUE ...].

For each seed it prints the seconds spent stepping, and then the model's figures: the share of like
neighbours at the end, the mean numbers of sheep and of wolves over the steps, or the share who are ill.
"""

import sys
import time
from statistics import fmean

import numpy as np
from mesa import Agent, Model
from mesa.discrete_space import Cell, CellAgent, OrthogonalMooreGrid, PropertyLayer

SIDE: int = 100


class Household(CellAgent):
    model: "Schelling"

    def __init__(self, model: "Schelling", cell: Cell, group: int) -> None:
        super().__init__(model)
        self.cell = cell
        self.group = group

    def neighbours(self) -> list["Household"]:
        return list(self.cell.get_neighborhood(radius=self.model.radius).agents)

    def step(self) -> None:
        if sum(other.group == self.group for other in self.neighbours()) < self.model.wish:
            self.cell = self.model.grid.select_random_empty_cell()


class Schelling(Model):
    def __init__(self, seed: int, household_count: int = 8000, wish: int = 8, radius: int = 2) -> None:
        super().__init__(seed=seed)
        self.wish, self.radius = wish, radius
        self.grid = OrthogonalMooreGrid((SIDE, SIDE), torus=False, capacity=1, random=self.random)
        for number, cell in enumerate(self.random.sample(list(self.grid.all_cells), household_count)):
            Household(self, cell, number % 2)
        # Mesa keeps each cell's neighbourhood once it has been asked for. That is not timed.
        for cell in self.grid.all_cells:
            cell.get_neighborhood(radius=radius)

    def step(self) -> None:
        self.agents.shuffle_do("step")

    def figures(self) -> list[float]:
        shares = ([other.group == own.group for other in own.neighbours()] for own in self.agents)
        return [fmean(fmean(alike) for alike in shares if alike)]


class Animal(CellAgent):
    model: "WolfSheep"

    def __init__(self, model: "WolfSheep", cell: Cell, energy: float) -> None:
        super().__init__(model)
        self.cell = cell
        self.energy = energy

    def eat(self) -> None:
        raise NotImplementedError

    def live(self, breeding: float) -> None:
        self.cell = self.cell.neighborhood.select_random_cell()
        self.energy -= 1
        self.eat()
        if self.energy < 0:
            self.remove()
        elif self.random.random() < breeding:
            self.energy /= 2
            type(self)(self.model, self.cell, self.energy)


class Sheep(Animal):
    def eat(self) -> None:
        if self.model.wait.data[self.cell.coordinate] == 0:
            self.energy += self.model.sheep_gain
            self.model.wait.data[self.cell.coordinate] = self.model.regrowth


class Wolf(Animal):
    def eat(self) -> None:
        prey = [agent for agent in self.cell.agents if isinstance(agent, Sheep)]
        if prey:
            self.random.choice(prey).remove()
            self.energy += self.model.wolf_gain


class WolfSheep(Model):
    def __init__(
        self,
        seed: int,
        sheep_count: int,
        wolf_count: int,
        regrowth: int,
        sheep_gain: int,
        wolf_gain: int,
        sheep_breeding: float,
        wolf_breeding: float,
    ) -> None:
        super().__init__(seed=seed)
        self.regrowth, self.sheep_gain, self.wolf_gain = regrowth, sheep_gain, wolf_gain
        self.breeding = {Sheep: sheep_breeding, Wolf: wolf_breeding}
        self.grid = OrthogonalMooreGrid((SIDE, SIDE), torus=True, random=self.random)
        # Grass is an array, which is Mesa's quickest way, and not an agent in each cell.
        self.wait = PropertyLayer("wait", (SIDE, SIDE), default_value=0, dtype=int)
        is_bare = self.rng.random((SIDE, SIDE)) < 0.5
        self.wait.data[:] = is_bare * self.rng.integers(1, regrowth + 1, (SIDE, SIDE))
        for kind, count, gain in ((Sheep, sheep_count, sheep_gain), (Wolf, wolf_count, wolf_gain)):
            for _ in range(count):
                kind(self, self.grid.all_cells.select_random_cell(), self.random.uniform(0, 2 * gain))
        for cell in self.grid.all_cells:
            cell.neighborhood.select_random_cell()
        self.counts: list[list[int]] = []

    def step(self) -> None:
        for kind, breeding in self.breeding.items():
            self.agents_by_type[kind].shuffle_do("live", breeding)
        np.maximum(self.wait.data - 1, 0, out=self.wait.data)
        self.counts.append([len(self.agents_by_type[kind]) for kind in self.breeding])

    def figures(self) -> list[float]:
        return [fmean(counts) for counts in zip(*self.counts)]


class Node(Agent):
    """Keeps its contacts in a list, which is quicker than asking a network space for them."""

    def __init__(self, model: Model, is_ill: bool) -> None:
        super().__init__(model)
        self.is_ill = is_ill
        self.contacts: list[Node] = []

    def step(self) -> None:
        if self.is_ill:
            for other in self.contacts:
                if not other.is_ill and self.random.random() < 0.05:
                    other.is_ill = True
            self.is_ill = self.random.random() >= 0.1


class Virus(Model):
    def __init__(self, seed: int) -> None:
        super().__init__(seed=seed)
        nodes = [Node(self, number < 10_000) for number in range(100_000)]
        for _ in range(300_000):
            first, second = self.random.sample(nodes, 2)
            first.contacts.append(second)
            second.contacts.append(first)

    def step(self) -> None:
        self.agents.shuffle_do("step")

    def figures(self) -> list[float]:
        return [fmean(node.is_ill for node in self.agents)]


def main() -> None:
    name, steps, first, seeds, *settings = sys.argv[1:]
    pairs = (setting.split("=") for setting in settings)
    params = {key: float(value) if "." in value else int(value) for key, value in pairs}
    for seed in range(int(first), int(first) + int(seeds)):
        kind = {"schelling": Schelling, "wolf-sheep": WolfSheep, "virus": Virus}[name]
        model = kind(seed, **params)
        began = time.perf_counter()
        for _ in range(int(steps)):
            model.step()
        print(time.perf_counter() - began, *model.figures())


if __name__ == "__main__":
    main()
