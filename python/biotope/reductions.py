"""Totals, means and extremes."""

from __future__ import annotations

import builtins
import math
import operator
from collections.abc import Callable, Iterable
from functools import reduce
from types import SimpleNamespace
from typing import Any, TypeVar

from .members import Member
from .randomness import Dice
from .vectors import Vec

Quantity = TypeVar("Quantity", int, float, Vec)

ABSENT: Any = object()


class NoValue(ValueError):
    """The mean, least or greatest of nothing. In a metric, this makes the value missing."""


class Nothing(int):
    """The total of no items. Python cannot tell their type, so it is both 0 and Vec(0, 0)."""

    def __getattr__(self, name: str) -> Any:
        return getattr(Vec(), name)

    def __add__(self, other: Any) -> Any:
        return +other if isinstance(other, bool) else other

    def __sub__(self, other: Any) -> Any:
        return -other

    def __neg__(self) -> Any:
        return self

    def __mul__(self, other: Any) -> Any:
        return Vec() if isinstance(other, Vec) else self

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if other == 0:
            raise ZeroDivisionError("division by zero")
        return self * other


def sum(items: Iterable[Quantity], start: Any = None) -> Quantity:
    """The total of numbers or of Vecs."""
    first: Any = Nothing() if start is None else start
    total: Quantity = reduce(operator.add, items, first)
    return total


def mean(items: Iterable[Any], default: Any = ABSENT) -> Any:
    """The mean of numbers or of Vecs, or the default if there are none."""
    listed = list(items)
    return sum(listed) / len(listed) if listed else _default(default)


def median(items: Iterable[float], default: Any = ABSENT) -> Any:
    """The middle of some numbers, or the default if there are none."""
    ordered = sorted(map(float, items))
    middle = ordered[(len(ordered) - 1) // 2 : len(ordered) // 2 + 1]
    return mean(middle, default)


def _variance(items: Iterable[float], lost_degrees: int = 1) -> float:
    numbers = [float(item) for item in items]
    if len(numbers) <= lost_degrees:
        raise NoValue("there are too few numbers to have a spread")
    centre = mean(numbers)
    squares = sum((number - centre) * (number - centre) for number in numbers)
    return float(squares / (len(numbers) - lost_degrees))


def stdev(items: Iterable[float], default: Any = ABSENT) -> Any:
    """The sample standard deviation, or the default if there are fewer than two numbers."""
    numbers = list(items)
    return math.sqrt(_variance(numbers)) if len(numbers) > 1 else _default(default)


statistics = SimpleNamespace(
    mean=mean,
    fmean=mean,
    median=median,
    stdev=stdev,
    variance=_variance,
    pvariance=lambda items: _variance(items, 0),
    pstdev=lambda items: math.sqrt(_variance(items, 0)),
)
"""What `import statistics` gives a model: functions that add in order, as `sum` does."""


def min(*items: Any, key: Callable[[Any], Any] | None = None, default: Any = ABSENT) -> Any:
    """The least of some numbers, or the item with the least key. Members tie at random."""
    return _extreme(operator.lt, items, key, default)


def max(*items: Any, key: Callable[[Any], Any] | None = None, default: Any = ABSENT) -> Any:
    """The greatest of some numbers, or the item with the greatest key. Members tie at random."""
    return _extreme(operator.gt, items, key, default)


def _extreme(beats: Any, items: tuple[Any, ...], key: Any, default: Any) -> Any:
    best, best_rank, ties = None, None, 0
    for item in items[0] if len(items) == 1 else items:
        rank = item if key is None else key(item)
        if ties == 0 or beats(rank, best_rank):
            best, best_rank, ties = item, rank, 1
        elif isinstance(item, Member) and rank == best_rank:
            # Reservoir sampling: the n-th of equals wins with a chance of 1 in n.
            ties += 1
            if Dice.stream.below(ties) == 0:
                best = item
    return best if ties else _default(default)


def _default(default: Any) -> Any:
    if default is ABSENT:
        raise NoValue("there is no mean, least or greatest of nothing; give default=")
    return default


def clamp(x: float, low: float, high: float) -> float:
    """x, kept from low to high."""
    return builtins.min(builtins.max(x, low), high)
