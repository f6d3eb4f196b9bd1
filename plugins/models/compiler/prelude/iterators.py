"""Loops over lists that may change meanwhile, and over `enumerate`, `zip` and `reversed`.

As in Python, such a loop goes by index, and sees the changes. Its cursor is that index, with the
container's number of purges and the address of its items. The index is corrected after a purge, so
that a death never makes a loop miss a living agent.
"""

from typing import Any

from containers import *
from intrinsics import *
from memory import *
from sequences import *


def may_lose_items(items: Any) -> bool:
    """Static: whether agents may drop out of a list while this code runs."""
    return type_of(items) == "changeable list" and mode() == "serial" and holds(items, "mortals")


def indexable(items: Any) -> Any:
    """Items as something whose indices stay right when agents die."""
    if type_of(items) == "class" or may_lose_items(items):
        return [item for item in items]
    return items if type_of(items) == "changeable list" else as_list(items)


def word_enumerate(items: Any, start: int = 0) -> Any:
    """`enumerate`."""
    return wrap("enumerate", (indexable(items), start))


def word_zip(first: Any, second: Any, third: Any = None, fourth: Any = None) -> Any:
    """`zip`."""
    if third is None:
        return wrap("zip", (indexable(first), indexable(second)))
    if fourth is None:
        return wrap("zip", (indexable(first), indexable(second), indexable(third)))
    return wrap("zip", (indexable(first), indexable(second), indexable(third), indexable(fourth)))


def word_reversed(items: Any) -> Any:
    """`reversed`."""
    items = indexable(items)
    return wrap("reversed", (items, len(items)))


def first_cursor(items: Any) -> tuple[int, int, int]:
    """The cursor before the first item."""
    if may_lose_items(items):
        header = header_of(items)
        header.purges |= 1
        return 0, header.purges, header.address
    return 0, 0, 0


def settled_cursor(items: Any, cursor: Any) -> tuple[int, int, int]:
    """The cursor at the next item that is still there."""
    if not may_lose_items(items):
        return cursor
    index, purges, address = cursor
    header = raw_header(items)
    if rarely(header.purges != purges) and header.is_kept:
        header_of(items).purges |= 1
        charge(8 * index)
        for item in view_of(items, address, index):
            index -= is_gone(items, item)
    while index < header.count and header.is_kept:
        if not is_gone(items, item_at(view_in(items, header), index)):
            break
        index += 1
    return index, header.purges, header.address


def next_cursor(cursor: Any) -> tuple[int, int, int]:
    """The cursor after an item."""
    return cursor[0] + 1, cursor[1], cursor[2]


def has_item(items: Any, cursor: Any) -> bool:
    """Whether the loop goes on."""
    index, parts = cursor[0], unwrap(items)
    if type_of(items) == "changeable list":
        return index < raw_header(items).count
    if type_of(items) == "reversed":
        return is_below(parts[1] - 1 - index, len(parts[0]))
    goes_on = index < len(parts[0])
    if type_of(items) == "zip":
        for part in parts:
            goes_on &= index < len(part)
    return goes_on


def current_item(items: Any, cursor: Any) -> Any:
    """The item at a cursor."""
    index, parts = cursor[0], unwrap(items)
    if type_of(items) == "changeable list":
        item = item_at(view_in(items, raw_header(items)), index)
        if holds(items, "none") and may_lose_items(items) and raw_header(items).is_kept:
            return without_the_dead(item)
        return item
    if type_of(items) == "reversed":
        return parts[0][parts[1] - 1 - index]
    if type_of(items) == "enumerate":
        return int_add(parts[1], index), parts[0][index]
    item = ()
    for part in parts:
        item = item + (part[index],)
    return item
