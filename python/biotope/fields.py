"""Members' fields, and who sees a change to one, and when."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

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

    def __init__(self, name: str, kind: str, default: Any = None) -> None:
        self.name, self.kind = name, kind
        zero = Vec() if kind == "Vec" else 0
        self.default = self.convert(zero if default is None else default)

    def convert(self, value: Any) -> Any:
        """The value as it is stored."""
        if self.kind == "Vec":
            return Vec(_to_float(value.x), _to_float(value.y))
        if self.kind == "float":
            return _to_float(value)
        if self.kind == "int" and not -(2**63) <= value < 2**63:
            raise OverflowError(f"{value} is too large for an int")
        return int(value) if self.kind == "int" else bool(value)

    def __get__(self, member: object, owner: type) -> Any:
        if member is None:
            return self
        if Turn.current.actor is member and self.name in Turn.current.own:
            return Turn.current.own[self.name]
        return vars(member).get(self.name, self.default)

    def __set__(self, member: object, value: Any) -> None:
        turn = Turn.current
        if turn.actor is member and self.name in turn.kept:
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
        if turn.is_simultaneous and turn.actor is not member:
            turn.deposits.append((member, name, sign * amount))
        else:
            setattr(member, name, before + sign * amount)

    return add


def _to_float(number: float) -> float:
    if math.isnan(number):
        raise ValueError("this is not a number")
    return float(number)
