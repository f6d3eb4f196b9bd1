"""Lists and dictionaries in the state: who owns them, and how the dead drop out of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar


@dataclass(eq=False)
class Cursor:
    """The place of a running loop in a list."""

    running: ClassVar[list[Cursor]] = []

    items: list[Any]
    index: int = 0


kept: dict[int, object] = {}
"""Every container that has been in a field or a model variable, by its identity."""


def keep(value: Any) -> Any:
    """A value as the state holds it. A container that has been kept before is copied."""
    if type(value) is tuple:
        return tuple(keep(item) for item in value)
    if not isinstance(value, list | dict):
        return value
    own: Any = value.copy() if id(value) in kept else value
    kept[id(own)] = own
    for key in list(own) if isinstance(own, dict) else range(len(own)):
        if id(value) != id(own) and isinstance(own[key], list | dict):
            kept[id(own[key])] = own[key]
        own[key] = keep(own[key])
    return own


def loop_over(items: Iterable[Any]) -> Iterator[Any]:
    """Like `iter`, but an agent that drops out of a list makes the loop miss no other."""
    if not isinstance(items, list):
        yield from items
        return
    cursor = Cursor(items)
    Cursor.running.append(cursor)
    try:
        while cursor.index < len(items):
            cursor.index += 1
            yield items[cursor.index - 1]
    finally:
        Cursor.running.remove(cursor)


def _has_dead(value: Any) -> bool:
    if type(value) is tuple:
        return any(_has_dead(item) for item in value)
    return bool(getattr(value, "__dict__", {}).get("is_dead"))


def without_the_dead(value: Any, holds_none: bool) -> Any:
    """A value in which the dead are None. They drop out of containers, unless those hold None."""
    if type(value) is tuple:
        return tuple(without_the_dead(item, holds_none) for item in value)
    if isinstance(value, list):
        stays = [holds_none or not _has_dead(item) for item in value]
        for cursor in (own for own in Cursor.running if own.items is value):
            cursor.index = sum(stays[: cursor.index])
        pairs = zip(value, stays, strict=True)
        value[:] = [without_the_dead(item, holds_none) for item, is_kept in pairs if is_kept]
    elif isinstance(value, dict):
        for key, item in list(value.items()):
            if _has_dead(key) or (_has_dead(item) and not holds_none):
                del value[key]
            else:
                value[key] = without_the_dead(item, holds_none)
    return None if _has_dead(value) else value
