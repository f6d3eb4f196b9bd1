"""Totals and extremes that give 0 over nothing."""

from __future__ import annotations

import builtins
import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any, TypeVar

from .vectors import Vec

Quantity = TypeVar("Quantity", int, float, Vec)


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


def mean(items: Iterable[Any]) -> Any:
    """The mean of numbers or of Vecs; 0 for none."""
    listed = list(items)
    return sum(listed) / (len(listed) or 1)


def min(*items: Any, key: Callable[[Any], Any] | None = None, **default: Any) -> Any:
    """The least of some numbers, or the item with the least key."""
    return _extreme(builtins.min, items, key, default)


def max(*items: Any, key: Callable[[Any], Any] | None = None, **default: Any) -> Any:
    """The greatest of some numbers, or the item with the greatest key."""
    return _extreme(builtins.max, items, key, default)


def _extreme(choose: Any, items: tuple[Any, ...], key: Any, given: dict[str, Any]) -> Any:
    default = given.get("default", None if key else 0)
    return choose(items[0] if len(items) == 1 else items, key=key, default=default)


def clamp(x: float, low: float, high: float) -> float:
    """x, kept from low to high."""
    return builtins.min(builtins.max(x, low), high)
