"""A model's sets, whose order is the same in every run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


class Set(dict[Any, None]):
    """A set in order of insertion. When an item is taken out, the last one takes its place.

    It is a dictionary of its items, so that the state treats it as it does those.
    """

    def __init__(self, items: Iterable[Any] = ()) -> None:
        super().__init__(dict.fromkeys(items))

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, self)) + "}" if self else "set()"

    def add(self, item: Any) -> None:
        """Adds an item, unless it is there already."""
        self[item] = None

    def update(self, items: Iterable[Any]) -> None:  # type: ignore[override]
        """Adds all these items."""
        super().update(dict.fromkeys(items))

    def replace(self, items: Iterable[Any]) -> Set:
        """Takes these items in place of its own, and returns itself."""
        self.clear()
        self.update(items)
        return self

    def discard(self, item: Any) -> None:
        """Takes out an item, if it is there."""
        if item in self:
            *others, last = self
            self.replace(last if own == item else own for own in others)

    def remove(self, item: Any) -> None:
        """Takes out an item, which must be there unless it has died."""
        if item not in self and not getattr(item, "is_dead", False):
            raise KeyError(item)
        self.discard(item)

    def pop(self) -> Any:  # type: ignore[override]
        """Takes out the last item, and gives it."""
        return self.popitem()[0]

    def copy(self) -> Set:
        """A new set of its items."""
        return Set(self)

    def union(self, other: Iterable[Any]) -> Set:
        """A new set of the items that are in either."""
        return Set([*self, *other])

    def intersection(self, other: Iterable[Any]) -> Set:
        """A new set of the items that are in both."""
        others = Set(other)
        return Set(item for item in self if item in others)

    def difference(self, other: Iterable[Any]) -> Set:
        """A new set of its items that are not in the other."""
        others = Set(other)
        return Set(item for item in self if item not in others)

    def symmetric_difference(self, other: Iterable[Any]) -> Set:
        """A new set of the items that are in only one of the two."""
        others = Set(other)
        return self.difference(others).union(others.difference(self))

    def issubset(self, other: Iterable[Any]) -> bool:
        """Whether the other has all of its items."""
        return not self.difference(other)

    def issuperset(self, other: Iterable[Any]) -> bool:
        """Whether it has all of the other's items."""
        return Set(other).issubset(self)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Whether the two have no item in common."""
        return not self.intersection(other)

    def __lt__(self, other: Set) -> bool:
        return self != other and self.issubset(other)

    def __ior__(self, other: Any) -> Set:  # type: ignore[override,misc]
        return self.replace(self | other)

    def __iand__(self, other: Iterable[Any]) -> Set:  # type: ignore[misc]
        return self.replace(self.intersection(other))

    def __isub__(self, other: Iterable[Any]) -> Set:  # type: ignore[misc]
        return self.replace(self.difference(other))

    def __ixor__(self, other: Iterable[Any]) -> Set:  # type: ignore[misc]
        return self.replace(self.symmetric_difference(other))

    __or__: Any = union
    __and__: Any = intersection
    __sub__: Any = difference
    __xor__: Any = symmetric_difference
    __le__ = issubset
