"""Members' fields, and who sees a change to one, and when."""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass, field
from typing import Any

from .vectors import Vec


@dataclass
class Turn:
    """One member's part in a pass in which all act at once. Its effects wait here."""

    actor: object
    own: dict[str, Any] = field(default_factory=dict)
    deposits: list[tuple[object, str, Any]] = field(default_factory=list)
    births: list[tuple[type, dict[str, Any]]] = field(default_factory=list)


class Field:
    """Holds a value with the precision that the compiled model has."""

    turn: Turn | None = None

    def __init__(self, name: str, kind: str, default: Any = None) -> None:
        self.name, self.kind = name, kind
        self.default = self.narrow((Vec() if kind == "Vec" else 0) if default is None else default)

    def narrow(self, value: Any) -> Any:
        """The value as it is stored."""
        if self.kind == "Vec":
            return Vec(single(value.x), single(value.y))
        if self.kind == "int" and not -(2**31) <= value < 2**31:
            raise OverflowError(f"{value} is too large for an int")
        if self.kind == "float":
            return single(value)
        return int(value) if self.kind == "int" else bool(value)

    def __get__(self, member: object, owner: type) -> Any:
        if member is None:
            return self
        if Field.turn and Field.turn.actor is member and self.name in Field.turn.own:
            return Field.turn.own[self.name]
        return vars(member).get(self.name, self.default)

    def __set__(self, member: object, value: Any) -> None:
        if Field.turn is None:
            vars(member)[self.name] = self.narrow(value)
        elif Field.turn.actor is member:
            Field.turn.own[self.name] = self.narrow(value)
        else:
            # Python has already added the deposit to the value that it read.
            Field.turn.deposits.append((member, self.name, value - getattr(member, self.name)))


def single(number: float) -> float:
    """The nearest float of 32 bits."""
    if not math.isfinite(number):
        raise OverflowError(f"{number} is not finite")
    return float(struct.unpack("f", struct.pack("f", number))[0])
