"""The world's edges, and distances across them."""

from __future__ import annotations

from .declarations import World
from .vectors import Vec


def wrapped(world: World, position: Vec) -> Vec:
    """A position, brought into the world if that wraps."""
    if world.edges != "wrap":
        return position
    return Vec(position.x % world.width, position.y % world.height)


def shortest(world: World, offset: Vec) -> Vec:
    """An offset, the shortest way round if the world wraps."""
    if world.edges != "wrap":
        return offset
    turns = Vec(round(offset.x / world.width), round(offset.y / world.height))
    return offset - turns * Vec(world.width, world.height)


def squared_distance(world: World, first: Vec, second: Vec) -> float:
    """The square of the distance that `near` and `nearest` go by."""
    offset = wrapped(world, first) - wrapped(world, second)
    x, y = abs(offset.x), abs(offset.y)
    if world.edges == "wrap":
        x, y = min(x, world.width - x), min(y, world.height - y)
    return x * x + y * y


def meet_edges(world: World, position: Vec, velocity: Vec) -> tuple[Vec, Vec]:
    """The position and velocity of an agent, once the world's edges have acted on it."""
    if world.edges in ("wrap", "open"):
        return wrapped(world, position), velocity
    bounces = world.edges == "bounce"
    x, x_speed = _meet_walls(position.x, velocity.x, world.width, bounces)
    y, y_speed = _meet_walls(position.y, velocity.y, world.height, bounces)
    return Vec(x, y), Vec(x_speed, y_speed)


def _meet_walls(at: float, speed: float, size: float, bounces: bool) -> tuple[float, float]:
    if bounces and at < 0:
        at, speed = -at, abs(speed)
    elif bounces and at > size:
        at, speed = 2 * size - at, -abs(speed)
    return min(max(at, 0), size), speed
