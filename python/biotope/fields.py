"""Members' fields, and who sees a change to one, and when."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import EnumType
from typing import Any, ClassVar

from .containers import keep
from .sets import Set
from .vectors import Vec


@dataclass
class Turn:
    """One member's part in a pass.

    In a simultaneous pass, its effects wait here until all members have had their turns.
    """

    current: ClassVar[Turn]

    actor: object = None
    is_simultaneous: bool = False
    kept: frozenset[str] = frozenset()
    """The fields that `spawn` has given a newborn actor, which its `setup` cannot change."""
    own: dict[str, Any] = field(default_factory=dict)
    deposits: list[tuple[object, str, Any]] = field(default_factory=list)
    births: list[tuple[type, dict[str, Any]]] = field(default_factory=list)


Turn.current = Turn()


class Field:
    """A descriptor that gives a field its declared type, and applies the rules of the pass."""

    def __init__(self, name: str, kind: str, default: Any = None, names: Any = None) -> None:
        """`kind` is the text of the annotation, and `names` are the model's global names."""
        self.name, self.kind = name, kind.replace("'", "").replace('"', "")
        self.plain_kind = (
            self.kind.removesuffix(" | None").removeprefix("Optional[").removesuffix("]")
        )
        self.default = self.convert(_zero(self.kind, names or {}) if default is None else default)

    def convert(self, value: Any) -> Any:
        """The value as it is stored."""
        kind = self.plain_kind
        if self.kind == "list[float]" and any(isinstance(item, int) for item in value):
            value = [float(item) for item in value]
        if value is None or kind not in ("Vec", "float", "int", "bool"):
            return keep(list(value) if kind.startswith("list") and type(value) is tuple else value)
        if kind == "Vec":
            return Vec(_to_float(value.x), _to_float(value.y))
        if kind == "float":
            return _to_float(value)
        if kind == "int" and not -(2**63) <= value < 2**63:
            raise OverflowError(f"{value} is too large for an int")
        return int(value) if kind == "int" else bool(value)

    def __get__(self, member: object, owner: type) -> Any:
        if member is None:
            return self
        turn = Turn.current
        if turn.actor is member and self.name in turn.own:
            return turn.own[self.name]
        if self.name not in vars(member):
            vars(member)[self.name] = keep(self.default)
        value = vars(member)[self.name]
        # The acting member changes a copy of a list that others still read, or that spawn gave.
        if turn.actor is member and isinstance(value, list | dict):
            if turn.is_simultaneous:
                value = turn.own[self.name] = keep(value)
            elif self.name in turn.kept:
                value = keep(value)
        return value

    def __set__(self, member: object, value: Any) -> None:
        turn = Turn.current
        if turn.actor is member and self.name in turn.kept:
            return
        if isinstance(value, list | dict) and value is self.__get__(member, object):
            return
        if vars(member).get("is_dead"):
            raise RuntimeError("this agent has died, and cannot be changed")
        if not turn.is_simultaneous:
            vars(member)[self.name] = self.convert(value)
        elif turn.actor is member:
            turn.own[self.name] = self.convert(value)
        else:
            raise RuntimeError("while all act at once, another's field can only be added to")


def adding_to(member: object, name: str, sign: int) -> Callable[[Any], None]:
    """Reads a field, and returns a function that completes `member.name += sign * amount`.

    In a simultaneous pass, what is added to another member's field is a deposit.
    """
    before = getattr(member, name)

    def add(amount: Any) -> None:
        turn = Turn.current
        if isinstance(before, list):
            before.extend(amount)
        elif isinstance(before, Set):
            before.replace(before - amount)
        elif turn.is_simultaneous and turn.actor is not member:
            turn.deposits.append((member, name, sign * amount))
        else:
            setattr(member, name, before + sign * amount)

    return add


def _zero(kind: str, names: dict[str, Any]) -> Any:
    """The value that a field of this type starts with."""
    head, _, rest = kind.partition("[")
    if kind.endswith("| None"):
        return None
    if head.lower() == "tuple":
        return tuple(_zero(part.strip(), names) for part in rest[:-1].split(","))
    if isinstance(names.get(head), EnumType):
        return next(iter(names[head]))
    plain = {"Vec": Vec(), "float": 0.0, "int": 0, "bool": False, "str": ""}
    containers: dict[str, Any] = {"list": [], "dict": {}, "set": Set()}
    return plain.get(head, containers.get(head.lower()))


def _to_float(number: float) -> float:
    if math.isnan(number):
        raise ValueError("this is not a number")
    return float(number)
