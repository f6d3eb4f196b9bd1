"""Colours and shapes. A colour is four floats from 0 to 1, until it is packed for the host."""

from typing import Any

from arithmetic import *
from cells import *
from intrinsics import *
from memory import *
from vectors import word_direction

SHAPE_BYTES = 48

# The figures, in the order of the runtime's `Figure`.
DISC = 0
RING = 1
DART = 2
LINE = 3
SQUARE = 4
CORNER = 5
POLYGON = 6
PIECE_OF_LABEL = 7
LABEL = 8


def unpack_colour(bytes_: int) -> Colour:
    """A colour from its red, green, blue and opacity bytes, the first of them lowest."""
    red, green, blue = bytes_ & 255, bytes_ >> 8 & 255, bytes_ >> 16 & 255
    scale = 1 / 255
    return assemble("colour", red * scale, green * scale, blue * scale, (bytes_ >> 24) * scale)


def pack_colour(colour: Colour) -> int:
    """The inverse of `unpack_colour`."""
    packed, shift = 0, 0
    for part in words_of(colour):
        packed, shift = packed | truncate(part * 255 + 0.5) << shift, shift + 8
    return packed


def share_of(x: float) -> float:
    """`x`, kept from 0 to 1."""
    return word_clamp(x, 0.0, 1.0)


def word_rgb(red: float, green: float, blue: float) -> Colour:
    """`rgb`."""
    return assemble("colour", share_of(red), share_of(green), share_of(blue), 1.0)


def hue_part(turn: float) -> float:
    """The strength of a primary colour that is `turn` away on the colour wheel."""
    return 0.25 + 0.7 * share_of(2 - 6 * magnitude(turn - round_even(turn)))


def word_hue(turn: float) -> Colour:
    """`hue`."""
    return word_rgb(hue_part(finite(turn)), hue_part(turn - 1 / 3), hue_part(turn - 2 / 3))


def word_mix(first: Colour, second: Colour, share: float) -> Colour:
    """`mix`."""
    a, b, t = words_of(first), words_of(second), share_of(share)
    red, green = a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t
    return assemble("colour", red, green, a[2] + (b[2] - a[2]) * t, a[3] + (b[3] - a[3]) * t)


def word_fade(colour: Colour, opacity: float) -> Colour:
    """`fade`."""
    red, green, blue, before = words_of(colour)
    return assemble("colour", red, green, blue, before * share_of(opacity))


def log_shape(figure: int, position: Vec, second: Vec, size: float, colour: Colour) -> None:
    """Logs a shape for the host to paint."""
    note("draws shape", None)
    shape = append_to_log(SHAPE_BYTES)
    store(shape, 0, figure + (pack_colour(colour) << 32))
    offset = 8
    for number in (position.x, position.y, second.x, second.y, size):
        store_float(shape, offset, number)
        offset += 8


def word_disc(position: Vec, radius: float, colour: Colour = palette(0)) -> None:
    """`disc`."""
    log_shape(DISC, position, position, radius, colour)


def word_ring(position: Vec, radius: float, colour: Colour = palette(0)) -> None:
    """`ring`."""
    log_shape(RING, position, position, radius, colour)


def word_dart(position: Vec, heading: Any, length: float, colour: Colour = palette(0)) -> None:
    """`dart`, whose heading is a vector or an angle."""
    if is_whole(heading) or type_of(heading) == "float":
        log_dart(position, word_direction(heading), length, colour)
    else:
        log_dart(position, heading, length, colour)


def log_dart(position: Vec, heading: Vec, length: float, colour: Colour) -> None:
    """Logs a dart, and has the types of its arguments checked."""
    log_shape(DART, position, heading, length, colour)


def word_line(start: Vec, end: Vec, colour: Colour = palette(0), width: float = 1.0) -> None:
    """`line`."""
    log_shape(LINE, start, end, width, colour)


def word_square(position: Vec, side: float, colour: Colour = palette(0)) -> None:
    """`square`."""
    log_shape(SQUARE, position, position, side, colour)


def log_corner(corner: Vec, colour: Colour) -> None:
    """Logs a corner of the next polygon."""
    charge(100)
    log_shape(CORNER, corner, corner, 0, colour)


def word_polygon(corners: Any, colour: Colour = palette(0)) -> None:
    """`polygon`."""
    for corner in corners:
        log_corner(corner, colour)
    log_shape(POLYGON, word_Vec(), word_Vec(), 0, colour)


def log_piece_of_label(format_index: int, word: int) -> None:
    """Logs a piece of the next label's text."""
    shape = append_to_log(SHAPE_BYTES)
    store(shape, 0, PIECE_OF_LABEL + (format_index << 32))
    store(shape, 8, word)


def word_label(position: Vec, text: Any, colour: Colour = palette(6)) -> None:
    """`label`."""
    note("draws shape", None)
    show(text)
    log_shape(LABEL, position, position, 0, colour)


def word_fill(colour: Colour) -> None:
    """`fill`."""
    note("draws shape", None)
    if type_of(actor()) == "agent" or (actor() is None and mode() != "serial"):
        refuse("only a cell can be filled; draw an agent with disc or dart")
    if type_of(actor()) == "cell":
        index = actor().row * population_of(kind_of(actor())).columns + actor().column
        store32(shared.colours + 4 * index, 0, pack_colour(colour))
