"""Model variables: the names at the top of a model that are part of its state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .containers import keep, without_the_dead
from .fields import Turn
from .sets import Set


class Variables:
    """A model's global names, as an object whose attributes take deposits."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.__dict__ = names


class Keeper:
    """Applies the rules for containers and for the dead to a model's variables."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names = names
        self.seen: dict[str, Any] = {}
        self.holding_none: set[str] = set()

    def own_names(self) -> list[str]:
        """The names that the model may have given a value."""
        return [name for name in self.names if not name.startswith("__")]

    def keep_all(self) -> None:
        """Takes over each container that has been assigned since the last call."""
        for name in self.own_names():
            value = self.names[name]
            if isinstance(value, list | dict | tuple) and self.seen.get(name) is not value:
                self.seen[name] = self.names[name] = keep(value)
                items = value.values() if isinstance(value, dict) else value
                annotation = str(self.names.get("__annotations__", {}).get(name))
                if any(item is None for item in items) or "| None" in annotation:
                    self.holding_none.add(name)

    def forget_the_dead(self) -> None:
        """Takes the agents that have died out of all variables."""
        for name in self.own_names():
            if not isinstance(self.names[name], type):
                self.names[name] = without_the_dead(self.names[name], name in self.holding_none)

    def adding_to(self, name: str, sign: int) -> Callable[[Any], None]:
        """Reads a variable, and returns a function that completes `name += sign * amount`."""
        before = self.names[name]

        def add(amount: Any) -> None:
            if isinstance(before, list):
                before.extend(amount)
            elif isinstance(before, Set):
                before.replace(before - amount)
            elif Turn.current.is_simultaneous:
                Turn.current.deposits.append((Variables(self.names), name, sign * amount))
            else:
                self.names[name] = before + sign * amount

        return add
