"""Loading a model's file, and stepping it."""

from __future__ import annotations

import __future__
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import drawing
from .declarations import World, pointer
from .fields import Field, Turn, single
from .members import Agent, Cell, Member, confine, spawn
from .randomness import WORD, Dice, Purpose, Stream
from .vectors import Vec


class Run:
    """A model at some step. Only the newest run can be used."""

    def __init__(self, path: Path, seed: int = 1, settings: dict[str, Any] | None = None) -> None:
        self.seed, self.steps = seed, 0
        self.names: dict[str, Any] = {"__name__": path.stem}
        # An annotation may name a class that comes later.
        flags = __future__.annotations.compiler_flag
        exec(compile(path.read_bytes(), path, "exec", flags, dont_inherit=True), self.names)
        values = list(self.names.values())
        self.classes: list[type[Member]] = [
            value for value in values if {Agent, Cell} & set(getattr(value, "__bases__", ()))
        ]
        Member.world = next((v for v in values if isinstance(v, World)), World(1200, 700))
        for name, value in (settings or {}).items():
            self._set(name, value)
        pointer.position = Vec(Member.world.width, Member.world.height) / 2
        Member.next_id, Dice.noise_key = 0, self._stream(Purpose.NOISE, 0, 0).bits() % WORD
        for kind in self.classes:
            self._populate(kind)
        for number, kind in enumerate(self.classes):
            if "setup" in vars(kind):
                self._perform(kind, vars(kind)["setup"], Purpose.SETUP, number)
        self._move(0)

    def step(self) -> None:
        """Runs each pass, and then moves the agents."""
        methods = [(kind, *item) for kind in self.classes for item in vars(kind).items()]
        passes = [(kind, f) for kind, name, f in methods if name.startswith("step") and callable(f)]
        for number, (kind, method) in enumerate(passes):
            self._perform(kind, method, Purpose.STEP, number)
        self._move(1)
        self.steps = self.names["step_number"] = self.steps + 1

    def metrics(self) -> dict[str, float]:
        """The model's own, and then the size of each class of agents."""
        readings = {}
        own = [item for item in self.names.items() if hasattr(item[1], "is_metric")]
        for number, (name, function) in enumerate(own):
            Dice.stream = self._stream(Purpose.METRIC, number, 0)
            readings[name] = float(function())
        agents = (kind for kind in self.classes if issubclass(kind, Agent))
        return readings | {_snake_case(kind): len(kind) for kind in agents}

    def table(self) -> list[list[float]]:
        """The first class, in the columns of `biotope run --table`."""
        kind = self.classes[0]
        names = ["column", "row"] if issubclass(kind, Cell) else ["id", "position", "velocity"]
        names += [field.name for field in kind.declared_fields]
        rows = ([getattr(member, name) for name in names] for member in kind.members)
        return [[number for value in row for number in _numbers(value)] for row in rows]

    def draw(self) -> list[tuple[object, ...]]:
        """The shapes that the classes' `draw` methods make."""
        drawing.shapes.clear()
        for number, kind in enumerate(self.classes):
            if "draw" in vars(kind):
                self._perform(kind, vars(kind)["draw"], Purpose.DRAWING, number)
        return list(drawing.shapes)

    def _set(self, name: str, value: Any) -> None:
        sizes = {"count": "starting_count", "columns": "columns", "rows": "rows"}
        for kind in self.classes:
            for suffix, attribute in sizes.items():
                if name == f"{_snake_case(kind)}_{suffix}":
                    return setattr(kind, attribute, value)
        if name in ("width", "height"):
            return setattr(Member.world, name, value)
        self.names[name] = type(self.names[name])(value)

    def _stream(self, purpose: Purpose, number: int, id: int) -> Stream:
        return Stream(self.seed, self.steps, purpose, number, id)

    def _populate(self, kind: type[Member]) -> None:
        if issubclass(kind, Agent):
            for _ in range(kind.starting_count):
                Dice.stream = self._stream(Purpose.PLACING, 0, Member.next_id)
                spawn(kind)
        elif issubclass(kind, Cell):
            size = Vec(Member.world.width, Member.world.height) / Vec(kind.columns, kind.rows)
            for id in range(kind.columns * kind.rows):
                cell = kind()
                cell.id, (cell.row, cell.column) = id, divmod(id, kind.columns)
                cell.position = Vec(cell.column + 0.5, cell.row + 0.5) * size
                kind.members.append(cell)

    def _perform(
        self, kind: type[Member], method: Callable[[Any], None], purpose: Purpose, number: int
    ) -> None:
        order, is_in_turn, turns = list(kind.members), hasattr(method, "is_in_turn"), []
        if is_in_turn:
            stream = self._stream(purpose, number, WORD - 1)
            for last in reversed(range(1, len(order))):
                other = stream.below(last + 1)
                order[last], order[other] = order[other], order[last]
        for member in (member for member in order if not member.is_dead):
            Dice.stream, turn = self._stream(purpose, number, member.id), Turn(member)
            Field.turn = None if is_in_turn else turn
            try:
                method(member)
            finally:
                Field.turn = None
            turns.append(turn)
        _take_effect(turns)
        for each in self.classes:
            each.members = [member for member in each.members if not member.is_dead]

    def _move(self, steps: int) -> None:
        for kind in self.classes:
            for agent in kind.members if issubclass(kind, Agent) else ():
                moved = agent.position + agent.velocity * steps
                agent.position = confine(Vec(single(moved.x), single(moved.y)))


def _take_effect(turns: list[Turn]) -> None:
    for turn in turns:
        vars(turn.actor).update(turn.own)
    for turn in turns:
        for member, name, amount in turn.deposits:
            setattr(member, name, getattr(member, name) + amount)
        for kind, fields in turn.births:
            spawn(kind, **fields)


def _numbers(value: Any) -> list[float]:
    return [value.x, value.y] if isinstance(value, Vec) else [float(value)]


def _snake_case(kind: type) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower()
