"""Colours and shapes. Shapes are listed here, and not painted."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .reductions import clamp
from .vectors import Vec, direction


class Colour(NamedTuple):
    """Each part is from 0 to 1."""

    red: float
    green: float
    blue: float
    opacity: float = 1.0


def _hex(digits: str) -> Colour:
    return Colour(*(part / 255 for part in bytes.fromhex(digits)))


BLUE, ORANGE, GREEN = _hex("56b4e9"), _hex("f2a91c"), _hex("2fcfa0")
PINK, YELLOW, RED = _hex("e08abb"), _hex("f0e442"), _hex("f26b2b")
INK, MUTED, BACKGROUND = _hex("e8edf4"), _hex("7d8a9e"), _hex("0d1117")
WHITE, BLACK = _hex("ffffff"), _hex("000000")

shapes: list[tuple[object, ...]] = []
"""What has been drawn: each shape's name, and then its arguments."""


def rgb(red: float, green: float, blue: float) -> Colour:
    """A colour from three numbers of 0 to 1."""
    return Colour(*(clamp(part, 0, 1) for part in (red, green, blue)))


def hue(turn: float) -> Colour:
    """A colour of the rainbow; 0 and 1 are both red."""
    distances = (abs((turn - third / 3 + 0.5) % 1 - 0.5) for third in range(3))
    return rgb(*(0.25 + 0.7 * clamp(2 - 6 * distance, 0, 1) for distance in distances))


def mix(first: Colour, second: Colour, share: float) -> Colour:
    """The colour that is this share of the way from the first to the second."""
    return Colour(*(a + (b - a) * clamp(share, 0, 1) for a, b in zip(first, second, strict=True)))


def fade(colour: Colour, opacity: float) -> Colour:
    """A colour that is see-through: 0 is clear and 1 is solid."""
    return colour._replace(opacity=colour.opacity * clamp(opacity, 0, 1))


def disc(position: Vec, radius: float, colour: Colour = BLUE) -> None:
    """In draw: a filled circle."""
    shapes.append(("disc", position, radius, colour))


def ring(position: Vec, radius: float, colour: Colour = BLUE) -> None:
    """In draw: a circle's outline."""
    shapes.append(("ring", position, radius, colour))


def dart(position: Vec, heading: Vec | float, length: float, colour: Colour = BLUE) -> None:
    """In draw: a triangle that points along heading, a Vec or an angle."""
    heading = heading if isinstance(heading, Vec) else direction(heading)
    shapes.append(("dart", position, heading, length, colour))


def line(start: Vec, end: Vec, colour: Colour = BLUE, width: float = 1) -> None:
    """In draw: a line, with its width in points on the screen."""
    shapes.append(("line", start, end, colour, width))


def fill(colour: Colour) -> None:
    """In a cell's draw: colours the cell."""
    shapes.append(("fill", colour))


def square(position: Vec, side: float, colour: Colour = BLUE) -> None:
    """A filled square, by its middle."""
    shapes.append(("square", position, side, colour))


def polygon(corners: Iterable[Vec], colour: Colour = BLUE) -> None:
    """A filled shape with these corners."""
    shapes.append(("polygon", list(corners), colour))


def label(position: Vec, text: object, colour: Colour = INK) -> None:
    """Some text, or any value."""
    shapes.append(("label", position, str(text), colour))


def pen(start: Vec, end: Vec, colour: Colour = BLUE) -> None:
    """A line that stays. Only the app shows it."""
