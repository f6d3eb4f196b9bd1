"""Loading a model's file, and stepping it."""

from __future__ import annotations

import __future__
import ast
import builtins
import itertools
import math
import re
import sys
from collections.abc import Callable
from decimal import Decimal
from enum import Enum
from pathlib import Path
from typing import Any

from . import containers, drawing
from .breeding import DEFAULTS, Breeding, Generation
from .data import Folder
from .declarations import Progress, World, pointer
from .distributions import random
from .fields import Field, Turn, adding_to
from .genes import Brain
from .links import Link
from .members import Agent, Cell, Member, create, draw_brains, forget_the_dead, spawn, take_turn
from .randomness import WORD, Dice, Purpose
from .reductions import NoValue, statistics
from .sets import Set
from .source import (
    ADDING_TO,
    KEEPER,
    LOOP_OVER,
    NEW_SET,
    Marker,
    bred_classes,
    declared_global,
    setup_order,
    steers,
)
from .space import meet_edges
from .variables import Keeper
from .vectors import Vec

MODULES = {"random": random, "statistics": statistics, "math": math}

WHOLE_MODEL = 255
"""The number of the streams of the model's own `setup` and `draw`."""


class Run:
    """A model at some step. Only the newest run can be used."""

    def __init__(self, path: Path, seed: int = 1, settings: dict[str, Any] | None = None) -> None:
        self.steps = 0
        self.console: list[str] = []
        Dice.seed, Dice.step, Progress.is_stopped = seed, 0, False
        module = ast.parse(path.read_bytes(), path)
        order, has_headings = setup_order(module), steers(module)
        bred, Breeding.variables = bred_classes(module), declared_global(module)
        self._load(module, path)
        Breeding.names, Breeding.sliders = self.names, {}
        Breeding.generations = {self.names[name]: Generation() for name in bred & set(self.names)}
        values = list(self.names.values())
        own = [kind for kind in values if isinstance(kind, type(Member))]
        Member.classes = self.classes = [
            kind for kind in own if kind not in (Agent, Cell, Link) and not kind.__subclasses__()
        ]
        kinds: list[Any] = self.classes
        grids = [World(kind.columns, kind.rows) for kind in kinds if issubclass(kind, Cell)]
        stand_in = sys.modules["biotope"].world
        worlds = (value for value in values if isinstance(value, World) and value is not stand_in)
        Member.world = next(itertools.chain(worlds, grids), World(1200, 700))
        if self.names.get("world") is stand_in:
            self.names["world"] = Member.world
        for kind in kinds if has_headings else ():
            if issubclass(kind, Agent) and all(
                own.name != "heading" for own in kind.declared_fields
            ):
                kind.has_own_heading = True
                kind.declared_fields.append(Field("heading", "float"))
                setattr(kind, kind.declared_fields[-1].name, kind.declared_fields[-1])
        for name, value in (settings or {}).items():
            self._set(name, value)
        pointer.position = Vec(Member.world.width, Member.world.height) / 2
        Member.next_id = 0
        for number, kind in enumerate(self.classes):
            kind.class_number = number
            self._populate(kind)
        # Those that are born during a setup run their own at once.
        founders = {kind: list(kind.members) for kind in self.classes}
        for kind in (self.names[name] for name in order):
            self._perform(founders[kind], kind.setup, Purpose.SETUP, kind.class_number)
        if "setup" in self.names:
            self._perform_once(self.names["setup"], Purpose.SETUP, WHOLE_MODEL)
        self._move(0)

    def _load(self, module: ast.Module, path: Path) -> None:
        """Runs the top of the model."""
        own = {"print": self._print, "__import__": _import, "set": Set, NEW_SET: Set}
        Folder.path = path.parent
        self.names: dict[str, Any] = {"__name__": path.stem, "__builtins__": vars(builtins) | own}
        keeper = Keeper(self.names)
        self.names |= {ADDING_TO: adding_to, KEEPER: keeper, LOOP_OVER: containers.loop_over}
        containers.kept.clear()
        Member.forget_in_variables = keeper.forget_the_dead
        # An annotation may name a class that comes later.
        flags = __future__.annotations.compiler_flag
        marked = ast.fix_missing_locations(Marker().visit(module))
        exec(compile(marked, path, "exec", flags, dont_inherit=True), self.names)
        keeper.keep_all()

    def _print(self, *values: object, sep: str = " ") -> None:
        self.console += sep.join(map(str, values)).split("\n")

    def has_ended(self) -> bool:
        """Whether the last step has called `stop`."""
        return Progress.is_stopped

    def _passes(self) -> list[tuple[Any, Any]]:
        """Each pass after its class or None, in the order of the file. Inherited ones lead."""
        passes: list[tuple[Any, Any]] = []
        for name, value in self.names.items():
            if any(value is kind for kind in self.classes):
                inherited = dict.fromkeys(own for kind in value.__mro__[::-1] for own in vars(kind))
                methods = (getattr(value, own) for own in inherited if _is_pass(own))
                passes += [(value, method) for method in methods if callable(method)]
            elif _is_pass(name) and callable(value) and not value.__code__.co_argcount:
                passes += [] if vars(value) else [(None, value)]
        return passes

    def step(self) -> None:
        """Runs each pass, and then moves the agents."""
        Progress.is_stopped = False
        for number, (kind, function) in enumerate(self._passes()):
            if kind is None:
                self._perform_once(function, Purpose.STEP, number)
            else:
                self._perform(kind.members, function, Purpose.STEP, number)
        self._move(1)
        self.steps = Dice.step = self.names["step_number"] = self.steps + 1

    def metrics(self) -> dict[str, float | None]:
        """The model's metrics, then the size of each class of agents. None is a missing value."""
        readings: dict[str, float | None] = {}
        own = [item for item in self.names.items() if hasattr(item[1], "is_metric")]
        for number, (name, function) in enumerate(own):
            Dice.stream = Dice.stream_for(Purpose.METRIC, number, 0)
            try:
                value = function()
                readings[name] = None if value is None else float(value)
            except (NoValue, StopIteration):
                readings[name] = None
        for kind, figures in Breeding.generations.items():
            prefix = f"{_snake_case(kind)}_" if len(Breeding.generations) > 1 else ""
            readings = {prefix + name: value for name, value in vars(figures).items()} | readings
        agents = (kind for kind in self.classes if not issubclass(kind, Cell))
        return readings | {_snake_case(kind): len(kind) for kind in agents}

    def table(self) -> list[list[float | str]]:
        """The first class, in the columns of `biotope run --table`."""
        kind = self.classes[0]
        names = ["column", "row"] if issubclass(kind, Cell) else ["id", "position", "velocity"]
        names = ["id", "source", "target"] if issubclass(kind, Link) else names
        names += [field.name for field in kind.declared_fields]
        vectors = {field.name for field in kind.declared_fields if field.plain_kind == "Vec"}
        rows = (
            [part for name in names for part in _parts(getattr(member, name), name in vectors)]
            for member in kind.members
        )
        return [[number for value in row for number in _numbers(value)] for row in rows]

    def draw(self) -> list[tuple[object, ...]]:
        """The shapes that the classes' `draw` methods make."""
        drawing.shapes.clear()
        for number, kind in enumerate(self.classes):
            if method := getattr(kind, "draw", None):
                self._perform(kind.members, method, Purpose.DRAWING, number)
        if "draw" in self.names:
            self._perform_once(self.names["draw"], Purpose.DRAWING, WHOLE_MODEL)
        return list(drawing.shapes)

    def _set(self, name: str, value: Any) -> None:
        sizes = {"count": "starting_count", "columns": "columns", "rows": "rows"}
        for kind in self.classes:
            for suffix, attribute in sizes.items():
                if name == f"{_snake_case(kind)}_{suffix}":
                    return setattr(kind, attribute, value)
        if name in ("width", "height"):
            return setattr(Member.world, name, float(value))
        if name in DEFAULTS and not isinstance(self.names.get(name), int | float | str):
            return Breeding.sliders.update({name: value})
        self.names[name] = type(self.names[name])(value)

    def _populate(self, kind: type[Member]) -> None:
        if issubclass(kind, Agent):
            for _ in range(kind.starting_count):
                create(kind, {})
        elif issubclass(kind, Cell):
            size = Vec(Member.world.width, Member.world.height) / Vec(kind.columns, kind.rows)
            for id in range(kind.columns * kind.rows):
                cell = kind()
                cell.id, (cell.row, cell.column) = id, divmod(id, kind.columns)
                cell.position = Vec(cell.column + 0.5, cell.row + 0.5) * size
                draw_brains(cell)
                kind.members.append(cell)

    def _perform_once(self, function: Callable[[], None], purpose: Purpose, number: int) -> None:
        take_turn(Turn(), Dice.stream_for(purpose, number, 0), lambda _: function())
        self._bury()

    def _perform(
        self, members: list[Member], method: Callable[[Any], None], purpose: Purpose, number: int
    ) -> None:
        """Gives each of the members a turn, and then applies the effects that have waited."""
        order, turns = list(members), []
        is_serial = purpose == Purpose.SETUP or hasattr(method, "is_in_turn")
        if is_serial and purpose == Purpose.STEP:
            stream = Dice.stream_for(purpose, number, WORD - 1)
            for last in reversed(range(1, len(order))):
                other = stream.below(last + 1)
                order[last], order[other] = order[other], order[last]
        for member in (member for member in order if not member.is_dead):
            turns.append(Turn(member, is_simultaneous=not is_serial))
            take_turn(turns[-1], Dice.stream_for(purpose, number, member.id), method)
        for turn in turns:
            vars(turn.actor).update(turn.own)
        for target, name, amount in (deposit for turn in turns for deposit in turn.deposits):
            if not vars(target).get("is_dead"):
                setattr(target, name, getattr(target, name) + amount)
        self._bury()
        for kind, fields in (birth for turn in turns for birth in turn.births):
            spawn(kind, **fields)
        self._bury()

    def _bury(self) -> None:
        if any(member.is_dead for kind in self.classes for member in kind.members):
            forget_the_dead()
        for kind in self.classes:
            kind.members = [member for member in kind.members if not member.is_dead]

    def _move(self, steps: int) -> None:
        for kind in self.classes:
            for agent in kind.members if issubclass(kind, Agent) else ():
                moved = agent.position + agent.velocity * steps
                agent.position, agent.velocity = meet_edges(Member.world, moved, agent.velocity)


def _is_pass(name: str) -> bool:
    return name == "step" or name.startswith("step_")


def _import(name: str, *arguments: Any) -> Any:
    return MODULES.get(name) or __import__(name, *arguments)


def _parts(value: Any, is_vector: bool) -> list[Any]:
    """A field's value, or two missing ones for a `Vec` that is `None`."""
    return [None, None] if is_vector and value is None else [value]


def _numbers(value: Any) -> list[float | str]:
    """The cells of a table for a value. A member is its id, and a named state is its word."""
    if isinstance(value, Vec):
        return [value.x, value.y]
    if isinstance(value, int | float):
        return [float(value)]
    return ["" if value is None else _text(value)]


def _text(value: Any) -> str:
    """A value as it stands in one cell of a table."""
    if isinstance(value, Set):
        return "{" + ", ".join(map(_text, value)) + "}"
    if isinstance(value, dict):
        entries = (f"{_text(key)}: {_text(item)}" for key, item in value.items())
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, Brain):
        return _text(value.weights)
    if isinstance(value, Vec):
        return _text((value.x, value.y))
    if isinstance(value, list | tuple):
        items = ", ".join(_text(item) for item in value)
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}".removesuffix(".0")
    return str(value.name if isinstance(value, Enum) else getattr(value, "id", value))


def _snake_case(kind: type) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower()
