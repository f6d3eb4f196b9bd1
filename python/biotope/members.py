"""Agents and cells."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

from .declarations import World
from .fields import Field, Turn
from .randomness import Dice, Purpose, Stream
from .space import shortest, squared_distance, wrapped
from .vectors import Vec

Item = TypeVar("Item")
Other = TypeVar("Other", bound="Member")
SameCell = TypeVar("SameCell", bound="Cell")

RIM = 1.000000001
"""`near` allows a squared distance this factor over its limit, so that rounding drops no member."""


class TurnEnded(Exception):
    """Raised when the acting agent dies."""


class Population(type):
    """Lets a class be counted, indexed and looped over."""

    members: list[Any]
    """In order of id. Those that have died in this pass keep their places until it ends."""

    def __iter__(cls: type[Item]) -> Iterator[Item]:
        return (member for member in list(vars(cls)["members"]) if not member.is_dead)

    def __len__(cls) -> int:
        return sum(not member.is_dead for member in cls.members)

    def __getitem__(cls: type[Item], index: int) -> Item:
        living: list[Item] = [member for member in vars(cls)["members"] if not member.is_dead]
        return living[index]


class Member(metaclass=Population):
    """What agents and cells share."""

    world: ClassVar[World]
    next_id: ClassVar[int]
    class_number: ClassVar[int]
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
        position = other.position if isinstance(other, Member) else other
        return shortest(Member.world, position - self.position)

    def distance_to(self, other: Member | Vec) -> float:
        """How far it is to another or to a position, the shortest way round."""
        return self.offset_to(other).length()

    def near(self, kind: type[Other], radius: float) -> list[Other]:
        """The others of a class that are no further away than radius, in order of id."""
        limit = radius * abs(radius) * RIM
        return [other for other in self._others(kind) if self._squared_distance(other) <= limit]

    def nearest(self, kind: type[Other], k: int | None = None) -> Any:
        """The k nearest others of a class, nearest first. Without k: the nearest, or None."""
        others = sorted(self._others(kind), key=self._squared_distance)
        return next(iter(others), None) if k is None else others[: max(k, 0)]

    def _squared_distance(self, other: Member) -> float:
        return squared_distance(Member.world, self.position, other._found_at())

    def _found_at(self) -> Vec:
        """Where searches find this member: in a simultaneous pass, where it was at the start."""
        position: Vec = vars(self)["position"]
        return position

    def _others(self, kind: type[Other]) -> list[Other]:
        return [other for other in kind.members if other is not self and not other.is_dead]


class Agent(Member):
    """Things that move: class Fish(Agent, count=600)."""

    starting_count: ClassVar[int]
    velocity: Vec

    def __init_subclass__(cls, count: int) -> None:
        super().__init_subclass__()
        cls.starting_count = count

    @classmethod
    def by_id(cls: type[Other], id: int) -> Other | None:
        """The agent with this id, or None."""
        return next((agent for agent in cls.members if agent.id == id and not agent.is_dead), None)

    def die(self) -> None:
        """Removes the agent. Its own turn ends here."""
        self.is_dead = True
        if Turn.current.actor is self:
            raise TurnEnded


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
        world, inside = Member.world, wrapped(Member.world, position)
        column = min(max(int(inside.x * cls.columns / world.width), 0), cls.columns - 1)
        row = min(max(int(inside.y * cls.rows / world.height), 0), cls.rows - 1)
        cell: SameCell = cls.members[row * cls.columns + column]
        return cell

    def neighbour(self: SameCell, right: int, up: int) -> SameCell | None:
        """The cell so many columns and rows away; None beyond an edge that does not wrap."""
        column, row = self.column + right, self.row + up
        is_inside = 0 <= column < self.columns and 0 <= row < self.rows
        if not is_inside and Member.world.edges != "wrap":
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
        return [agent for agent in self._others(kind) if self.at(agent._found_at()) is self]

    def _distinct(self: SameCell, offsets: Iterable[tuple[int, int]]) -> list[SameCell]:
        cells = dict.fromkeys(self.neighbour(*offset) for offset in offsets)
        return [cell for cell in cells if cell is not None and cell is not self]


def take_turn(turn: Turn, stream: Stream, method: Callable[[Any], None]) -> None:
    """Runs a method for the turn's actor. A newborn's `setup` is a turn within its parent's."""
    outer = Turn.current, Dice.stream
    Turn.current, Dice.stream = turn, stream
    try:
        with suppress(TurnEnded):
            method(turn.actor)
    finally:
        Turn.current, Dice.stream = outer


def create(kind: type[Agent], fields: dict[str, Any]) -> Agent:
    """Adds an agent with the next id, at a random position unless `fields` has one."""
    agent = kind()
    agent.id, Member.next_id = Member.next_id, Member.next_id + 1
    stream = Dice.stream_for(Purpose.PLACING, 0, agent.id)
    agent.position = Vec(stream.share() * Member.world.width, stream.share() * Member.world.height)
    for name, value in fields.items():
        setattr(agent, name, value)
    kind.members.append(agent)
    return agent


def spawn(kind: type[Agent], **fields: Any) -> None:
    """Adds an agent. Its setup runs, and the fields that are given here keep their values."""
    if Turn.current.is_simultaneous:
        Turn.current.births.append((kind, fields))
        return
    agent = create(kind, fields)
    if "setup" in vars(kind):
        stream = Dice.stream_for(Purpose.SETUP, kind.class_number, agent.id)
        take_turn(Turn(agent, kept=frozenset(fields)), stream, vars(kind)["setup"])


def pick(items: Iterable[Item]) -> Item | None:
    """One of them at random, or None if there are no members."""
    if not isinstance(items, Population):
        listed = list(items)
        return listed[Dice.stream.below(len(listed))] if listed else None
    # An agent that has died in this pass is drawn again.
    while any(not member.is_dead for member in items.members):
        drawn: Item = items.members[Dice.stream.below(len(items.members))]
        if not vars(drawn).get("is_dead"):
            return drawn
    return None
