"""Agents and cells."""

from __future__ import annotations

import inspect
import itertools
import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

from .containers import without_the_dead
from .declarations import World
from .fields import Field, Turn
from .genes import Brain, redrawn
from .randomness import Dice, Purpose, Stream
from .space import meet_edges, shortest, squared_distance, wrapped
from .vectors import Vec, direction

Item = TypeVar("Item")
Other = TypeVar("Other", bound="Member")
Born = TypeVar("Born", bound="Mortal")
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
        kinds: list[Any] = [kind for kind in Member.classes if issubclass(kind, cls)]
        if cls not in kinds:
            return (member for kind in kinds for member in kind)
        return (member for member in list(vars(cls)["members"]) if not member.is_dead)

    def __len__(cls) -> int:
        kinds = (kind for kind in Member.classes if issubclass(kind, cls))
        return sum(not member.is_dead for kind in kinds for member in kind.members)

    def __getitem__(cls: type[Item], index: int) -> Item:
        living: list[Item] = [member for member in vars(cls)["members"] if not member.is_dead]
        return living[index]


class Member(metaclass=Population):
    """What agents, cells and links share."""

    world: ClassVar[World]
    classes: ClassVar[list[type[Member]]] = []
    forget_in_variables: ClassVar[Callable[[], None]]
    next_id: ClassVar[int]
    class_number: ClassVar[int]
    declared_fields: ClassVar[list[Field]]
    id: int
    is_dead: bool
    position: Vec

    def __init_subclass__(cls) -> None:
        fields = {field.name: field for field in getattr(cls, "declared_fields", [])}
        is_own = cls.__module__.startswith(f"{__package__}.")
        kinds = {name: field.kind for name, field in fields.items() if name in vars(cls)}
        for name, kind in ({} if is_own else kinds | inspect.get_annotations(cls)).items():
            if name not in ("source", "target") or not hasattr(cls, "has_end"):
                fields[name] = Field(name, kind, vars(cls).get(name), _names_of_model())
        cls.members, cls.declared_fields = [], list(fields.values())
        built_in = [Field("position", "Vec"), Field("velocity", "Vec"), Field("is_dead", "bool")]
        for field in built_in + cls.declared_fields:
            setattr(cls, field.name, field)

    def __repr__(self) -> str:
        return f"{type(self).__name__} {self.id}"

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


def _names_of_model() -> dict[str, Any]:
    """The global names of the model whose class is being defined."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals["__name__"].startswith(f"{__package__}."):
        frame = frame.f_back
    return frame.f_globals


def forget_the_dead() -> None:
    """Lets the links of the dead die, and takes all the dead out of fields and variables."""
    everyone = [member for kind in Member.classes for member in kind.members]
    for values in (member.__dict__ for member in everyone):
        ends = [values[end] for end in ("source", "target") if end in values]
        if "id" in values and "position" not in values and any(end.is_dead for end in ends):
            values["is_dead"] = True
    for member in everyone:
        for field in (own for own in member.declared_fields if own.name in vars(member)):
            holds_none = "None" in field.kind or "Optional" in field.kind
            values = member.__dict__
            values[field.name] = without_the_dead(values[field.name], holds_none)
    Member.forget_in_variables()


class Mortal(Member):
    """What agents and links share."""

    @classmethod
    def by_id(cls: type[Other], id: int) -> Other | None:
        """The agent with this id, or None."""
        return next((agent for agent in cls.members if agent.id == id and not agent.is_dead), None)

    def die(self) -> None:
        """Removes the agent. Its own turn ends here."""
        self.is_dead = True
        if not Turn.current.is_simultaneous:
            forget_the_dead()
        if Turn.current.actor is self:
            raise TurnEnded


class Agent(Mortal):
    """Things that move: class Fish(Agent, count=600)."""

    starting_count: ClassVar[int]
    has_own_heading: ClassVar[bool] = False
    velocity: Vec
    heading: float

    def __init_subclass__(cls, count: int = 0) -> None:
        super().__init_subclass__()
        cls.starting_count = count

    def turn(self, angle: float) -> None:
        """Turns its heading anticlockwise, in radians."""
        self.heading += angle

    def forward(self, distance: float) -> None:
        """Moves it along its heading, at once."""
        world, there = Member.world, self.position + direction(self.heading) * distance
        if world.edges == "bounce" and not 0 <= there.x <= world.width:
            self.heading = math.pi - self.heading
        if world.edges == "bounce" and not 0 <= there.y <= world.height:
            self.heading = -self.heading
        self.position, _ = meet_edges(world, there, Vec())

    def in_cone(self, kind: type[Other], radius: float, angle: float) -> list[Other]:
        """Those near it that it faces, within a cone that is angle radians wide."""
        facing, least = direction(self.heading), math.cos(angle / 2) - 1e-9
        offsets = ((other, self.offset_to(other)) for other in self.near(kind, radius))
        return [other for other, offset in offsets if offset.dot(facing) >= offset.length() * least]

    def links(self, kind: type[Other], incoming: bool = False) -> list[Other]:
        """Its links of a class. Of directed ones, those that lead from it, or else the incoming."""
        return [own for own in kind.members if not own.is_dead and own.has_end(self, incoming)]

    def linked(self, kind: Any, incoming: bool = False) -> list[Any]:
        """The agents at the other ends of those links."""
        return [own.other(self) for own in self.links(kind, incoming)]


class Cell(Member):
    """A grid over the world: class Patch(Cell, columns=100, rows=60)."""

    columns: ClassVar[int]
    rows: ClassVar[int]
    column: int
    row: int

    def __init_subclass__(cls, columns: int = 0, rows: int = 0, smooth: bool = False) -> None:
        super().__init_subclass__()
        cls.columns, cls.rows = columns, rows

    def __repr__(self) -> str:
        return f"{type(self).__name__} at {self.column, self.row}"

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


def draw_brains(member: Member) -> None:
    """Gives each field whose default is a brain its own weights, from a stream of its own."""
    outer = Dice.stream
    for index, field in enumerate(member.declared_fields, 0 if isinstance(member, Cell) else 2):
        if isinstance(field.default, Brain):
            Dice.stream = Dice.stream_for(Purpose.VARIABLE, index, member.id)
            vars(member)[field.name] = redrawn(field.default)
    Dice.stream = outer


def create(kind: type[Born], fields: dict[str, Any]) -> Born:
    """Adds a member with the next id. An agent is at a random position unless `fields` has one."""
    born = kind()
    born.id, Member.next_id = Member.next_id, Member.next_id + 1
    if isinstance(born, Agent):
        stream, world = Dice.stream_for(Purpose.PLACING, 0, born.id), Member.world
        born.position = Vec(stream.share() * world.width, stream.share() * world.height)
        if born.has_own_heading:
            born.heading = stream.share() * math.tau
    draw_brains(born)
    for name, value in fields.items():
        setattr(born, name, value)
    kind.members.append(born)
    return born


def give_birth(kind: type[Born], fields: dict[str, Any]) -> Born:
    """Adds a member, and runs its `setup`."""
    born, setup = create(kind, fields), getattr(kind, "setup", None)
    forget_the_dead()
    if setup:
        stream = Dice.stream_for(Purpose.SETUP, kind.class_number, born.id)
        take_turn(Turn(born, kept=frozenset(fields)), stream, setup)
    return born


def spawn(kind: type[Born], **fields: Any) -> Any:
    """Adds an agent. Its setup runs, and the fields that are given here keep their values."""
    if not Turn.current.is_simultaneous:
        return give_birth(kind, fields)
    copies = {name: list(own) if isinstance(own, list) else own for name, own in fields.items()}
    Turn.current.births.append((kind, copies))
    return None


def diffuse(field: Any, share: float) -> None:
    """Each cell gives this share of a field, such as Patch.scent, to the eight round it."""
    kind: Any = next(own for own in Member.classes if field in own.declared_fields)
    old = {cell: getattr(cell, field.name) for cell in kind.members}
    ways = [(right, up) for up in (-1, 0, 1) for right in (-1, 0, 1)]
    for cell, own in old.items():
        inflow = 0.0
        for other in filter(None, (cell.neighbour(*way) for way in ways)):
            inflow += old[other] - own
        setattr(cell, field.name, own + share / 8 * inflow)


def pick(items: Iterable[Item], weights: Iterable[float] | None = None) -> Item | None:
    """One of them at random, or None if there are no members."""
    if weights is not None:
        listed, totals = list(items), list(itertools.accumulate(map(float, weights)))
        goal = Dice.stream.share() * totals[-1] if listed else 0
        return next((own for own, total in zip(listed, totals, strict=True) if total > goal), None)
    if not isinstance(items, Population):
        listed = list(items)
        return listed[Dice.stream.below(len(listed))] if listed else None
    # An agent that has died in this pass is drawn again.
    while any(not member.is_dead for member in items.members):
        drawn: Item = items.members[Dice.stream.below(len(items.members))]
        if not vars(drawn).get("is_dead"):
            return drawn
    return None
