"""Agents and cells."""

from __future__ import annotations

import inspect
import math
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, TypeVar

from .declarations import World
from .fields import Field
from .randomness import Dice, uniform
from .vectors import Vec

Item = TypeVar("Item")
Other = TypeVar("Other", bound="Member")
SameCell = TypeVar("SameCell", bound="Cell")


class Population(type):
    """Lets a class be counted and looped over."""

    members: list[Any]

    def __iter__(cls: type[Item]) -> Iterator[Item]:
        return (member for member in list(vars(cls)["members"]) if not member.is_dead)

    def __len__(cls) -> int:
        return sum(not member.is_dead for member in cls.members)


class Member(metaclass=Population):
    """What agents and cells share."""

    world: ClassVar[World]
    next_id: ClassVar[int]
    declared_fields: ClassVar[list[Field]]
    id: int
    is_dead: bool
    position: Vec

    def __init_subclass__(cls) -> None:
        cls.members, cls.declared_fields = [], []
        declared = {} if cls.__module__ == __name__ else inspect.get_annotations(cls)
        for name, kind in declared.items():
            kind = getattr(kind, "__name__", kind).strip("'")
            cls.declared_fields.append(Field(name, kind, vars(cls).get(name)))
        built_in = [Field("position", "Vec"), Field("velocity", "Vec"), Field("is_dead", "bool")]
        for field in built_in + cls.declared_fields:
            setattr(cls, field.name, field)

    def offset_to(self, other: Member | Vec) -> Vec:
        """The Vec to another or to a position, the shortest way round."""
        offset = (other.position if isinstance(other, Member) else other) - self.position
        world = Member.world
        if not world.wrap:
            return offset
        return Vec(_shortest(offset.x, world.width), _shortest(offset.y, world.height))

    def distance_to(self, other: Member | Vec) -> float:
        """How far it is to another or to a position, the shortest way round."""
        return self.offset_to(other).length()

    def near(self, kind: type[Other], radius: float) -> list[Other]:
        """The others of a class that are nearer than radius."""
        return [other for other in self._others(kind) if self.distance_to(other) < radius]

    def nearest(self, kind: type[Other], k: int | None = None) -> Any:
        """The k nearest others of a class, nearest first. Without k: the nearest, or None."""
        others = sorted(self._others(kind), key=self.distance_to)
        return next(iter(others), None) if k is None else others[: max(k, 0)]

    def _others(self, kind: type[Other]) -> list[Other]:
        return [other for other in kind.members if other is not self and not other.is_dead]


class Agent(Member):
    """Things that move: class Fish(Agent, count=600)."""

    starting_count: ClassVar[int]
    velocity: Vec

    def __init_subclass__(cls, count: int) -> None:
        super().__init_subclass__()
        cls.starting_count = count

    def die(self) -> None:
        """Removes it."""
        self.is_dead = True


class Cell(Member):
    """A grid over the world: class Patch(Cell, columns=100, rows=60)."""

    columns: ClassVar[int]
    rows: ClassVar[int]
    column: int
    row: int

    def __init_subclass__(cls, columns: int, rows: int, smooth: bool = False) -> None:
        super().__init_subclass__()
        cls.columns, cls.rows = columns, rows

    @classmethod
    def at(cls: type[SameCell], position: Vec) -> SameCell:
        """The cell at a position."""
        world, inside = Member.world, confine(position)
        column = min(int(inside.x * cls.columns / world.width), cls.columns - 1)
        row = min(int(inside.y * cls.rows / world.height), cls.rows - 1)
        cell: SameCell = cls.members[row * cls.columns + column]
        return cell

    def neighbour(self: SameCell, right: int, up: int) -> SameCell | None:
        """The cell so many columns and rows away; None beyond an edge that does not wrap."""
        column, row = self.column + right, self.row + up
        if not Member.world.wrap and not (0 <= column < self.columns and 0 <= row < self.rows):
            return None
        cell: SameCell = type(self).members[row % self.rows * self.columns + column % self.columns]
        return cell

    def around(self: SameCell, radius: int = 1) -> list[SameCell]:
        """The square of cells round it, without itself."""
        span = range(-radius, radius + 1)
        return self._distinct((right, up) for up in span for right in span)

    def beside(self: SameCell) -> list[SameCell]:
        """The four cells that share a side with it."""
        return self._distinct([(0, -1), (-1, 0), (1, 0), (0, 1)])

    def agents(self, kind: type[Other]) -> list[Other]:
        """The agents of a class that are in this cell."""
        return [agent for agent in self._others(kind) if self.at(agent.position) is self]

    def _distinct(self: SameCell, offsets: Iterable[tuple[int, int]]) -> list[SameCell]:
        cells = dict.fromkeys(self.neighbour(*offset) for offset in offsets)
        return [cell for cell in cells if cell is not None and cell is not self]


def spawn(kind: type[Agent], **fields: Any) -> None:
    """Adds an agent. Its other fields have their defaults; setup does not run."""
    if "position" not in fields:
        fields["position"] = Vec(uniform(0, Member.world.width), uniform(0, Member.world.height))
    if Field.turn:
        Field.turn.births.append((kind, fields))
        return
    agent = kind()
    agent.id, Member.next_id = Member.next_id, Member.next_id + 1
    for name, value in fields.items():
        setattr(agent, name, value)
    kind.members.append(agent)


def pick(items: Iterable[Item]) -> Item | None:
    """One of them at random, or None if there are none."""
    # Those that died in this pass keep their places until it ends, and are drawn again.
    listed: list[Item] = items.members if isinstance(items, Population) else list(items)
    while not all(getattr(item, "is_dead", False) for item in listed):
        item = listed[Dice.stream.below(len(listed))]
        if not getattr(item, "is_dead", False):
            return item
    return None


def confine(position: Vec) -> Vec:
    """A position wrapped into the world, or stopped at its edge."""
    world = Member.world
    if world.wrap:
        return Vec(position.x % world.width, position.y % world.height)
    return Vec(min(max(position.x, 0), world.width), min(max(position.y, 0), world.height))


def _shortest(offset: float, size: float) -> float:
    rest = math.fmod(offset, size)
    return rest - math.copysign(size, rest) if abs(rest) > size / 2 else rest
