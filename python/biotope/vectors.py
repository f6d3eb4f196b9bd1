"""Points and arrows."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Vec:
    """A point or an arrow, with y up."""

    x: float = 0.0
    y: float = 0.0

    def __iter__(self) -> Iterator[float]:
        return iter((self.x, self.y))

    def __add__(self, other: Vec) -> Vec:
        return Vec(self.x + other.x, self.y + other.y)

    def __sub__(self, other: Vec) -> Vec:
        return Vec(self.x - other.x, self.y - other.y)

    def __neg__(self) -> Vec:
        return Vec(-self.x, -self.y)

    def __mul__(self, by: float | Vec) -> Vec:
        factor = by if isinstance(by, Vec) else Vec(by, by)
        return Vec(self.x * factor.x, self.y * factor.y)

    __rmul__ = __mul__

    def __truediv__(self, by: float | Vec) -> Vec:
        divisor = by if isinstance(by, Vec) else Vec(by, by)
        return Vec(self.x / divisor.x, self.y / divisor.y)

    def length(self) -> float:
        """How long it is."""
        return math.sqrt(self.dot(self))

    def unit(self) -> Vec:
        """The same direction with length 1. Zero stays zero."""
        return self / (self.length() or 1)

    def limit(self, length: float) -> Vec:
        """The same, shortened if it is longer than this."""
        return self.unit() * max(length, 0) if self.length() > length else self

    def dot(self, other: Vec) -> float:
        """The dot product."""
        return self.x * other.x + self.y * other.y

    def angle(self) -> float:
        """Its angle, from -pi to pi."""
        return atan2(self.y, self.x)

    def rotate(self, angle: float) -> Vec:
        """The same, turned anticlockwise."""
        turn = direction(angle)
        return Vec(self.x * turn.x - self.y * turn.y, self.x * turn.y + self.y * turn.x)


def direction(angle: float) -> Vec:
    """The Vec of length 1 at this angle, in radians anticlockwise from the x axis."""
    return Vec(math.cos(angle), math.sin(angle))


def atan2(y: float, x: float) -> float:
    """The angle of Vec(x, y), from -pi to pi. The sign of a zero does not count."""
    return math.atan2(y + 0.0, x + 0.0)
