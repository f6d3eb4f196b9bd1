"""Five models in Numba, on one thread with 64-bit floats. Usage: numba_models.py MODEL STEPS.

It prints the seconds that the steps take, without compiling or set-up, and then a figure to compare
with Biotope's: the share of like neighbours, the wolves, the mean speed, the mean catalyst or the
share who are ill.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Prepared = tuple[Callable[..., Any], tuple[Any, ...], Callable[[], float]]
"""A function that takes some state and a number of steps, that state, and its figure."""

SIDE = 100
RADIUS = 2
WISH = 8


@njit
def run_schelling(town: Ints, homes: Ints, steps: int) -> None:
    """`town` has a margin of empty plots, so that no neighbourhood needs a bounds check."""
    order = np.arange(len(homes))
    for _ in range(steps):
        np.random.shuffle(order)
        for household in order:
            row, column = homes[household, 0], homes[household, 1]
            group, alike = town[row, column], 0
            for up in range(-RADIUS, RADIUS + 1):
                for right in range(-RADIUS, RADIUS + 1):
                    alike += town[row + up, column + right] == group
            if alike > WISH:
                continue
            new_row, new_column = row, column
            while town[new_row, new_column]:
                new_row, new_column = divmod(np.random.randint(SIDE * SIDE), SIDE)
                new_row, new_column = new_row + RADIUS, new_column + RADIUS
            town[row, column], town[new_row, new_column] = 0, group
            homes[household, 0], homes[household, 1] = new_row, new_column


def schelling(random: np.random.Generator) -> Prepared:
    """8,000 households of two groups."""
    town = np.zeros((SIDE + 2 * RADIUS, SIDE + 2 * RADIUS), np.int64)
    homes = np.column_stack(np.divmod(random.permutation(SIDE * SIDE)[:8000], SIDE)) + RADIUS
    town[homes[:, 0], homes[:, 1]] = 1 + np.arange(len(homes)) % 2

    def alike() -> float:
        squares = np.lib.stride_tricks.sliding_window_view(town, (2 * RADIUS + 1,) * 2)
        around = squares[homes[:, 0] - RADIUS, homes[:, 1] - RADIUS].reshape(len(homes), -1)
        own = town[homes[:, 0], homes[:, 1]][:, None]
        return float((((around == own).sum(1) - 1) / ((around > 0).sum(1) - 1).clip(1)).mean())

    return run_schelling, (town, homes), alike


ANIMAL = np.dtype([("patch", np.int64), ("energy", np.float64), ("next_in_patch", np.int64)])
MOVES = np.array([(right, up) for up in (-1, 0, 1) for right in (-1, 0, 1) if right or up])
ROOM = 100_000


@njit(inline="always")
def walk(animal: Any) -> None:
    """Moves an animal to one of the eight patches around it, at the cost of 1 energy."""
    move = np.random.randint(8)
    row, column = divmod(animal.patch, SIDE)
    animal.patch = (row + MOVES[move, 1]) % SIDE * SIDE + (column + MOVES[move, 0]) % SIDE
    animal.energy -= 1


@njit(inline="always")
def breed(herd: Any, parent: int, count: int, chance: float) -> int:
    """Lets a living animal breed with some chance, and returns the size of its herd."""
    if herd[parent].energy < 0 or np.random.random() >= chance:
        return count
    herd[parent].energy /= 2
    herd[count] = herd[parent]
    return count + 1


@njit
def remove_dead(herd: Any, count: int) -> int:
    """Moves the living to the front, and returns their number."""
    living = 0
    for index in range(count):
        herd[living] = herd[index]
        living += herd[index].energy >= 0
    return living


@njit
def run_wolf_sheep(wait: Ints, sheep: Any, wolves: Any, counts: Ints, steps: int) -> None:
    """The sheep of each patch are a linked list, from which a wolf unlinks its prey."""
    heads, sizes = np.empty_like(wait), np.empty_like(wait)
    for _ in range(steps):
        for index in np.random.permutation(counts[0]):
            walk(sheep[index])
            if wait[sheep[index].patch] == 0:
                wait[sheep[index].patch] = 10
                sheep[index].energy += 5
            counts[0] = breed(sheep, index, counts[0], 0.4)
        sizes[:] = 0
        for index in range(counts[0]):
            if sheep[index].energy >= 0:
                patch = sheep[index].patch
                sheep[index].next_in_patch, heads[patch] = heads[patch], index
                sizes[patch] += 1
        for index in np.random.permutation(counts[1]):
            walk(wolves[index])
            patch = wolves[index].patch
            if sizes[patch]:
                before, prey = -1, heads[patch]
                for _ in range(np.random.randint(sizes[patch])):
                    before, prey = prey, sheep[prey].next_in_patch
                if before < 0:
                    heads[patch] = sheep[prey].next_in_patch
                else:
                    sheep[before].next_in_patch = sheep[prey].next_in_patch
                sizes[patch] -= 1
                sheep[prey].energy = -1
                wolves[index].energy += 13
            counts[1] = breed(wolves, index, counts[1], 0.2)
        counts[0], counts[1] = remove_dead(sheep, counts[0]), remove_dead(wolves, counts[1])
        for patch in range(len(wait)):
            wait[patch] -= wait[patch] > 0


def wolf_sheep(random: np.random.Generator) -> Prepared:
    """1,000 sheep and 500 wolves, with the settings of ABMFrameworksComparison."""
    wait = random.integers(1, 11, SIDE * SIDE) * (random.random(SIDE * SIDE) < 0.5)
    sheep, wolves, counts = np.zeros(ROOM, ANIMAL), np.zeros(ROOM, ANIMAL), np.array([1000, 500])
    for herd, gain in ((sheep, 5), (wolves, 13)):
        herd["patch"] = random.integers(SIDE * SIDE, size=ROOM)
        herd["energy"] = random.uniform(0, 2 * gain, ROOM)
    return run_wolf_sheep, (wait, sheep, wolves, counts), lambda: float(counts[1])


SKY = 6325.0
SIGHT = 50.0
BUCKETS = int(SKY / SIGHT)


@njit(inline="always")
def clipped(vector: complex, length: float) -> complex:
    """A vector, shortened if it is longer than this."""
    squared = vector.real**2 + vector.imag**2
    return vector * (length / np.sqrt(squared)) if squared > length**2 else vector


@njit(inline="always")
def steering(way: complex, velocity: complex) -> complex:
    """Reynolds' rule: full speed along `way`, less the velocity."""
    squared = way.real**2 + way.imag**2
    return clipped(way * (3 / np.sqrt(squared)) - velocity, 0.05) if squared else 0j


@njit(error_model="numpy")
def run_boids(positions: Any, velocities: Any, steps: int) -> None:
    """Vectors are complex numbers. The birds are counting-sorted into buckets in each step."""
    sorted_positions, sorted_velocities = positions.copy(), velocities.copy()
    buckets = np.empty(len(positions), np.int64)
    for _ in range(steps):
        starts = np.zeros(BUCKETS * BUCKETS + 1, np.int64)
        for bird, at in enumerate(positions):
            row, column = int(at.imag * (BUCKETS / SKY)), int(at.real * (BUCKETS / SKY))
            buckets[bird] = min(row, BUCKETS - 1) * BUCKETS + min(column, BUCKETS - 1)
            starts[buckets[bird]] += 1
        starts = starts.cumsum()
        for bird, bucket in enumerate(buckets):
            starts[bucket] -= 1
            sorted_positions[starts[bucket]] = positions[bird]
            sorted_velocities[starts[bucket]] = velocities[bird]
        for bucket in range(BUCKETS * BUCKETS):
            row, column = divmod(bucket, BUCKETS)
            for bird in range(starts[bucket], starts[bucket + 1]):
                at, velocity = sorted_positions[bird], sorted_velocities[bird]
                away, heading, centre = 0j, -velocity, 0j
                for near_row in range(row - 1, row + 2):
                    for near_column in range(column - 1, column + 2):
                        near = near_row % BUCKETS * BUCKETS + near_column % BUCKETS
                        origin = at - SKY * complex(near_column // BUCKETS, near_row // BUCKETS)
                        for other in range(starts[near], starts[near + 1]):
                            offset = sorted_positions[other] - origin
                            squared = offset.real**2 + offset.imag**2
                            if squared <= SIGHT**2:
                                heading += sorted_velocities[other]
                                centre += offset
                                if 0 < squared < 25.0**2:
                                    away -= offset * (1 / squared)
                force = 1.5 * steering(away, velocity) + steering(heading, velocity)
                velocities[bird] = clipped(velocity + force + steering(centre, velocity), 3.0)
                at += velocities[bird]
                positions[bird] = complex(at.real % SKY, at.imag % SKY)


def boids(random: np.random.Generator) -> Prepared:
    """100,000 birds."""
    positions = random.uniform(0, SKY, 200_000).view(np.complex128)
    velocities = random.uniform(-1, 1, 200_000).view(np.complex128)
    return run_boids, (positions, velocities), lambda: float(np.abs(velocities).mean())


@njit
def run_gray_scott(dish: Floats, steps: int) -> None:
    """`dish` has the food and the catalyst, each with a border that repeats the opposite edge."""
    old, new = dish, dish.copy()
    for _ in range(steps):
        for field in old:
            field[0], field[-1] = field[-2], field[1]
            field[:, 0], field[:, -1] = field[:, -2], field[:, 1]
        u, v = old[0], old[1]
        for y in range(1, dish.shape[1] - 1):
            for x in range(1, dish.shape[2] - 1):
                food, catalyst = u[y, x], v[y, x]
                food_flow = u[y - 1, x] + u[y, x - 1] + u[y, x + 1] + u[y + 1, x] - 4 * food
                catalyst_flow = v[y - 1, x] + v[y, x - 1] + v[y, x + 1] + v[y + 1, x] - 4 * catalyst
                reaction = food * catalyst**2
                food += 0.2 * food_flow - reaction + 0.03 * (1 - food)
                new[0, y, x] = min(max(food, 0.0), 1.0)
                new[1, y, x] = catalyst + 0.1 * catalyst_flow + reaction - 0.093 * catalyst
        old, new = new, old
    dish[:] = old


def gray_scott(random: np.random.Generator) -> Prepared:
    """The library's dish of 170 by 100, with its five seeds."""
    dish = np.zeros((2, 102, 172))
    dish[0] = 1
    centres = np.arange(-0.5, 171)[None, :] + 1j * np.arange(-0.5, 101)[:, None]
    for seed in (30 + 30j, 55 + 75j, 90 + 45j, 125 + 78j, 145 + 25j):
        is_sown = np.abs(centres - seed) < 5
        dish[0, is_sown], dish[1, is_sown] = 0.5, random.uniform(0.2, 0.3, is_sown.sum())
    return run_gray_scott, (dish,), lambda: float(dish[1, 1:-1, 1:-1].mean())


@njit
def run_virus(is_ill: NDArray[np.bool_], contacts: Ints, firsts: Ints, steps: int) -> None:
    """A node's contacts run from its entry in `firsts` up to the next node's."""
    order = np.arange(is_ill.size)
    for _ in range(steps):
        np.random.shuffle(order)
        for node in order:
            if not is_ill[node]:
                continue
            for place in range(firsts[node], firsts[node + 1]):
                if not is_ill[contacts[place]]:
                    is_ill[contacts[place]] = np.random.random() < 0.05
            is_ill[node] = np.random.random() >= 0.1


def virus(random: np.random.Generator) -> Prepared:
    """100,000 nodes with six contacts each on average, of which a tenth are ill."""
    ends = random.integers(100_000, size=600_000)
    contacts = ends[np.argsort(ends) ^ 1]
    firsts = np.concatenate(([0], np.bincount(ends, minlength=100_000).cumsum()))
    is_ill = np.arange(100_000) < 10_000
    return run_virus, (is_ill, contacts, firsts), lambda: float(is_ill.mean())


def main() -> None:
    """Compiles the model on no steps, and then times it."""
    name, steps = sys.argv[1:]
    models = {"schelling": schelling, "wolf-sheep": wolf_sheep, "boids": boids}
    models |= {"gray-scott": gray_scott, "virus": virus}
    run, state, figure = models[name](np.random.default_rng(1))
    run(*state, 0)
    began = time.perf_counter()
    run(*state, int(steps))
    print(time.perf_counter() - began, figure())


if __name__ == "__main__":
    main()
