"""The methods of `Vec`. Arithmetic in this file is checked, as it is in a model."""

from arithmetic import *
from intrinsics import *
from trigonometry import *


def word_Vec(x: float = 0.0, y: float = 0.0) -> Vec:
    """`Vec`."""
    return assemble("vec", x, y)


def word_direction(angle: float) -> Vec:
    """`direction`."""
    cosine, sine = cosine_and_sine(angle)
    return word_Vec(cosine, sine)


def vec_x(self: Vec) -> float:
    """`Vec.x`."""
    return words_of(self)[0]


def vec_y(self: Vec) -> float:
    """`Vec.y`."""
    return words_of(self)[1]


def vec_dot(self: Vec, other: Vec) -> float:
    """`Vec.dot`."""
    return self.x * other.x + self.y * other.y


def vec_length(self: Vec) -> float:
    """`Vec.length`."""
    return square_root(self.dot(self))


def vec_unit(self: Vec) -> Vec:
    """`Vec.unit`."""
    return self / (self.length() or 1.0)


def vec_limit(self: Vec, length: float) -> Vec:
    """`Vec.limit`."""
    present = self.length()
    return self / (present or 1.0) * word_clamp(length, 0.0, present) if present > length else self


def vec_angle(self: Vec) -> float:
    """`Vec.angle`."""
    return word_atan2(self.y, self.x)


def vec_rotate(self: Vec, angle: float) -> Vec:
    """`Vec.rotate`."""
    turn = word_direction(angle)
    return word_Vec(self.x * turn.x - self.y * turn.y, self.x * turn.y + self.y * turn.x)
