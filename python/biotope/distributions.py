"""Random samples and distributions, and the part of the module `random` that models may use."""

from __future__ import annotations

import math
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, TypeVar

from .members import pick
from .randomness import Dice, chance, normal, randint, uniform

Item = TypeVar("Item")

MAX_DIRECT = 32
"""The largest sample or count that is drawn one by one."""


def _shuffle(items: list[Any]) -> None:
    for last in reversed(range(1, len(items))):
        other = Dice.stream.below(last + 1)
        items[last], items[other] = items[other], items[last]


def shuffled(items: Iterable[Item]) -> list[Item]:
    """A list of them in a random order."""
    listed = list(items)
    _shuffle(listed)
    return listed


def sample(items: Iterable[Item], k: int) -> list[Item]:
    """A list of k different ones, at random."""
    listed = list(items)
    if not 0 <= k <= len(listed):
        raise ValueError(f"there is no sample of {k} from {len(listed)}")
    if k > MAX_DIRECT or 2 * k > len(listed):
        return shuffled(listed)[:k]
    indices: dict[int, None] = {}
    while len(indices) < k:
        indices[Dice.stream.below(len(listed))] = None
    return [listed[index] for index in indices]


def exponential(mean: float) -> float:
    """A random waiting time with this mean."""
    return mean * (0 - math.log(1 - Dice.stream.share()))


def gamma(shape: float, scale: float) -> float:
    """A random float from the gamma distribution, by Marsaglia and Tsang's method."""
    boost = 1.0
    if shape < 1:
        boost, shape = (1 - Dice.stream.share()) ** (1 / shape), shape + 1
    d = shape - 1 / 3
    while True:
        x = normal(0, 1)
        cube = (1 + x / math.sqrt(9 * d)) ** 3
        if cube > 0 and -exponential(1) < x * x / 2 + d * (1 - cube + math.log(cube)):
            return d * cube * boost * scale


def _beta(alpha: float, beta: float) -> float:
    first = gamma(alpha, 1)
    return first / (first + gamma(beta, 1))


def binomial(n: int, p: float) -> int:
    """How many of n trials succeed, each with the chance p."""
    if n <= MAX_DIRECT:
        return sum(chance(p) for _ in range(n))
    rank = 1 + n // 2
    middle = _beta(rank, n + 1 - rank)
    if middle >= p:
        return binomial(rank - 1, p / middle)
    return rank + binomial(n - rank, (p - middle) / (1 - middle))


def poisson(mean: float) -> int:
    """A random count of rare events with this mean."""
    if mean > MAX_DIRECT:
        skipped = int(mean * 0.875)
        time = gamma(skipped, 1)
        return skipped + poisson(mean - time) if time < mean else binomial(skipped - 1, mean / time)
    events, product = 0, 1 - Dice.stream.share()
    while product > math.exp(-mean):
        events, product = events + 1, product * (1 - Dice.stream.share())
    return events


def _choice(items: Iterable[Item]) -> Item:
    listed = list(items)
    return listed[Dice.stream.below(len(listed))]


def _choices(items: Iterable[Item], weights: Any = None, k: int = 1) -> list[Item | None]:
    listed, shares = list(items), weights and list(weights)
    return [pick(listed, shares) for _ in range(k)]


def _gauss(mu: float = 0, sigma: float = 1) -> float:
    return normal(mu, sigma)


random = SimpleNamespace(
    random=lambda: Dice.stream.share(),
    uniform=uniform,
    randint=randint,
    randrange=lambda *bounds: _choice(range(*bounds)),
    choice=_choice,
    choices=_choices,
    sample=sample,
    shuffle=_shuffle,
    gauss=_gauss,
    normalvariate=_gauss,
    lognormvariate=lambda mu, sigma: math.exp(normal(mu, sigma)),
    expovariate=lambda lambd: exponential(1) / lambd,
    gammavariate=gamma,
    betavariate=_beta,
)
"""What `import random` gives a model: functions that draw from the run's own streams."""
