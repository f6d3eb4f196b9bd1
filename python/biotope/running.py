"""Loading a model's file, and stepping it."""

from __future__ import annotations

import __future__
import ast
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import drawing
from .declarations import World, pointer
from .fields import Turn, adding_to
from .members import Agent, Cell, Member, create, spawn, take_turn
from .randomness import WORD, Dice, Purpose
from .reductions import NoValue
from .source import ADDING_TO, DepositMarker, setup_order
from .space import meet_edges
from .vectors import Vec


class Run:
    """A model at some step. Only the newest run can be used."""

    def __init__(self, path: Path, seed: int = 1, settings: dict[str, Any] | None = None) -> None:
        self.steps = 0
        Dice.seed, Dice.step = seed, 0
        self.names: dict[str, Any] = {"__name__": path.stem, ADDING_TO: adding_to}
        module = ast.parse(path.read_bytes(), path)
        order = setup_order(module)
        # An annotation may name a class that comes later.
        flags = __future__.annotations.compiler_flag
        code = compile(DepositMarker().visit(module), path, "exec", flags, dont_inherit=True)
        exec(code, self.names)
        values = list(self.names.values())
        self.classes: list[type[Member]] = [
            value for value in values if {Agent, Cell} & set(getattr(value, "__bases__", ()))
        ]
        Member.world = next((v for v in values if isinstance(v, World)), World(1200, 700))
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
        self._move(0)

    def step(self) -> None:
        """Runs each pass, and then moves the agents."""
        passes = [
            (kind, method)
            for kind in self.classes
            for name, method in vars(kind).items()
            if callable(method) and (name == "step" or name.startswith("step_"))
        ]
        for number, (kind, method) in enumerate(passes):
            self._perform(kind.members, method, Purpose.STEP, number)
        self._move(1)
        self.steps = Dice.step = self.names["step_number"] = self.steps + 1

    def metrics(self) -> dict[str, float | None]:
        """The model's metrics, then the size of each class of agents. None is a missing value."""
        readings: dict[str, float | None] = {}
        own = [item for item in self.names.items() if hasattr(item[1], "is_metric")]
        for number, (name, function) in enumerate(own):
            Dice.stream = Dice.stream_for(Purpose.METRIC, number, 0)
            try:
                readings[name] = float(function())
            except NoValue:
                readings[name] = None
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
                self._perform(kind.members, vars(kind)["draw"], Purpose.DRAWING, number)
        return list(drawing.shapes)

    def _set(self, name: str, value: Any) -> None:
        sizes = {"count": "starting_count", "columns": "columns", "rows": "rows"}
        for kind in self.classes:
            for suffix, attribute in sizes.items():
                if name == f"{_snake_case(kind)}_{suffix}":
                    return setattr(kind, attribute, value)
        if name in ("width", "height"):
            return setattr(Member.world, name, float(value))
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
                kind.members.append(cell)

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
        for kind in self.classes:
            kind.members = [member for member in kind.members if not member.is_dead]

    def _move(self, steps: int) -> None:
        for kind in self.classes:
            for agent in kind.members if issubclass(kind, Agent) else ():
                moved = agent.position + agent.velocity * steps
                agent.position, agent.velocity = meet_edges(Member.world, moved, agent.velocity)


def _numbers(value: Any) -> list[float]:
    return [value.x, value.y] if isinstance(value, Vec) else [float(value)]


def _snake_case(kind: type) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower()
