"""Totals and extremes. Arithmetic in this file is checked, as it is in a model."""

from typing import Any

from chance import *
from intrinsics import *


def word_sum(items: Any, start: Any = zero()) -> Any:
    """`sum`."""
    total = start
    for item in items:
        total += item
    return total


def word_mean(items: Any, default: Any = absent()) -> Any:
    """`mean`."""
    total, count = zero(), 0
    for item in items:
        total += item
        count = successor(count)
    if count > 0:
        return total / count
    if type_of(default) == "absent":
        no_value(
            "there is no mean of nothing; say what it is then, as in mean(…, default=0)",
            "Vec(0, 0)" if type_of(total) == "vec" else "0",
        )
    return default


def word_any(items: Any) -> bool:
    """`any`."""
    for item in items:
        if item:
            return True
    return False


def word_all(items: Any) -> bool:
    """`all`."""
    for item in items:
        if not item:
            return False
    return True


def contains(items: Any, wanted: Any) -> bool:
    """`wanted in items`."""
    return word_any(item == wanted for item in items)


def word_min(items: Any, key: Any = None, default: Any = absent()) -> Any:
    """`min`."""
    return extreme(items, key, default, False)


def word_max(items: Any, key: Any = None, default: Any = absent()) -> Any:
    """`max`."""
    return extreme(items, key, default, True)


def extreme(items: Any, key: Any, default: Any, is_max: bool) -> Any:
    """The item with the least or the greatest key.

    Ties between members are broken by reservoir sampling: the n-th of them replaces the best with
    a chance of 1 in n, which gives each the same chance.
    """
    best, best_rank, ties = undefined(), undefined(), 0
    for item in items:
        if type_of(item) in ("agent", "cell") and key is None:
            refuse("say what to compare them by, as in min(…, key=lambda other: other.id)")
        rank = item if key is None else key(item)
        if ties == 0 or (rank > best_rank if is_max else rank < best_rank):
            best, best_rank, ties = item, rank, 1
        elif type_of(item) in ("agent", "cell") and rank == best_rank:
            ties = successor(ties)
            if random_below(ties) == 0:
                best = item
    if ties > 0:
        return best
    if type_of(default) == "absent":
        no_value(
            "there is no least or greatest of nothing; say what it is then, with default=",
            old_default(type_of(best)),
        )
    return default


def old_default(item_type: str) -> str:
    """Static: what `min` and `max` gave over nothing in version 1 of the language."""
    if item_type in ("agent", "cell"):
        return "None"
    return "0" if item_type in ("bool", "int", "float") else ""
