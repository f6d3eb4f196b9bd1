"""The world's size and edges, offsets across them, and the pointer."""

from typing import Any

from arithmetic import *
from intrinsics import *
from memory import *
from vectors import *


def require_positions(kind: Kind) -> None:
    """Refuses to search a class of links."""
    if is_link(kind):
        refuse("links have no position; write self.links(Road) for an agent's own")


def word_step_number() -> int:
    """`step_number`."""
    return shared.step_number


def word_pointer() -> Any:
    """`pointer`."""
    return assemble("pointer")


def pointer_position(self: Any) -> Vec:
    """`pointer.position`."""
    note("senses pointer", None)
    return word_Vec(shared.pointer_x, shared.pointer_y)


def pointer_is_present(self: Any) -> bool:
    """`pointer.is_present`."""
    note("senses pointer", None)
    return shared.has_pointer != 0


def world_width(self: Any) -> float:
    """`world.width`."""
    return parameter(0)


def world_height(self: Any) -> float:
    """`world.height`."""
    return parameter(1)


def wrapped(coordinate: float, size: float) -> float:
    """A coordinate, brought into the world if that wraps."""
    if edges() == "wrap":
        # Floats that are not negative are ordered as their bits are.
        if rarely(not is_below(bits_of(coordinate), bits_of(size))):
            return wrap_around(coordinate, size)
    return coordinate


@outlined
def wrap_around(coordinate: float, size: float) -> float:
    """`coordinate % size`, or 0 for a coordinate that is not finite."""
    if coordinate < 0 and coordinate > -size:
        return coordinate + size
    return float_modulo(coordinate, size) if coordinate - coordinate == 0 else 0.0


def shortest(offset: float, size: float) -> float:
    """An offset along one axis, the shortest way round if the world wraps."""
    if edges() == "wrap":
        if rarely(magnitude(offset) > 0.5 * size):
            return finite(offset - size * round_even(offset / size))
        return offset
    return finite(offset)


def member_offset_to(self: Member, other: Any) -> Vec:
    """`offset_to`."""
    if type_of(other) not in ("agent", "cell", "vec"):
        refuse("this must be an agent, a cell or a position")
    offset = (other if type_of(other) == "vec" else other.position) - self.position
    return word_Vec(shortest(offset.x, shared.width), shortest(offset.y, shared.height))


def member_distance_to(self: Member, other: Any) -> float:
    """`distance_to`."""
    return member_offset_to(self, other).length()
