"""What a model tells its host: printed text, marks of the pen, samples for charts, and the end."""

from typing import Any

from drawing import *
from intrinsics import *
from memory import *
from space import *

# The tags of log entries, as in `layout::OUTPUT_TAGS`.
PIECE_OF_TEXT = 2
MARK = 3
SAMPLE = 4


def log_entry(tag: int, size: int) -> int:
    """Starts an entry of `size` bytes in the log, and returns its address."""
    entry = append_to_log(size)
    store(entry, 0, size + (tag << 32))
    return entry


def log_piece(format_index: int, word: int) -> None:
    """Logs a piece of a printed line."""
    note("writes", None)
    entry = log_entry(PIECE_OF_TEXT, 24)
    store(entry, 8, format_index)
    store(entry, 16, word)


def word_str(x: Any) -> Any:
    """`str`."""
    return x if type_of(x) == "text" else formatted(x)


def word_pen(start: Vec, end: Vec, colour: Colour = palette(0)) -> None:
    """`pen`. A line across an edge that wraps goes the short way."""
    note("writes", None)
    entry, offset = log_entry(MARK, 48), 16
    store(entry, 8, pack_colour(colour))
    x = start.x + shortest(end.x - start.x, shared.width)
    y = start.y + shortest(end.y - start.y, shared.height)
    for number in (start.x, start.y, x, y):
        store_float(entry, offset, number)
        offset += 8


def log_sample(point: Vec) -> None:
    """Logs a point of a chart."""
    note("samples", None)
    entry = log_entry(SAMPLE, 24)
    store_float(entry, 8, point.x)
    store_float(entry, 16, point.y)


def log_numbers(items: Any) -> None:
    """Logs what a histogram's function has returned."""
    for number in items:
        log_sample(word_Vec(word_float(number)))


def log_points(items: Any) -> None:
    """Logs what a scatter plot's function has returned."""
    for point in items:
        log_sample(word_Vec(point[0], point[1]) if type_of(point) == "tuple" else point)


def tool_position() -> Vec:
    """Where a tool is being used."""
    return word_Vec(shared.tool_x, shared.tool_y)


def word_stop() -> None:
    """`stop`."""
    note("changes", None)
    shared.is_stopped = 1
