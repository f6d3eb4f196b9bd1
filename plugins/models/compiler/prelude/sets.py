"""Sets, which are dictionaries whose values are None. Their loops are metered."""

from typing import Any

from containers import *
from dictionaries import *
from intrinsics import *
from reductions import *


def word_set(items: Any = ()) -> Any:
    """`set`."""
    copy = new_container("set", new_header())
    set_update(copy, items)
    return copy


def as_set(items: Any) -> Any:
    """Items as something in which `in` is quick."""
    return items if type_of(items) == "dict" else word_set(items)


def set_add(self: Any, item: Any) -> None:
    """`set.add`."""
    set_entry(self, item, None)


def set_update(self: Any, items: Any) -> None:
    """`set.update`."""
    for item in items:
        set_add(self, item)


def replace_items(self: Any, items: Any) -> None:
    """Gives a set the items of another, as `&=` does."""
    clear_items(self)
    set_update(self, items)


def set_discard(self: Any, item: Any) -> None:
    """`set.discard`."""
    index = find_key(self, item)
    if index >= 0:
        remove_entry(self, index)


def set_remove(self: Any, item: Any) -> None:
    """`set.remove`. An agent that has died has dropped out already."""
    if not (mode() == "serial" and is_mortal(item) and has_dead(item)):
        require(has_key(self, item), "this is not in the set; write discard if it need not be")
    set_discard(self, item)


def set_pop(self: Any) -> Any:
    """`set.pop`, which takes the last item."""
    view = contents(self)
    require(len(view) > 0, "this set is empty")
    item = item_at(view, len(view) - 1)[0]
    remove_entry(self, len(view) - 1)
    return item


def set_clear(self: Any) -> None:
    """`set.clear`."""
    clear_items(self)


def set_copy(self: Any) -> Any:
    """`set.copy`."""
    return word_set(self)


def set_union(self: Any, other: Any) -> Any:
    """`set.union`."""
    both = word_set(self)
    set_update(both, other)
    return both


def set_intersection(self: Any, other: Any) -> Any:
    """`set.intersection`."""
    other = as_set(other)
    return word_set(item for item in self if item in other)


def set_difference(self: Any, other: Any) -> Any:
    """`set.difference`."""
    other = as_set(other)
    return word_set(item for item in self if item not in other)


def set_symmetric_difference(self: Any, other: Any) -> Any:
    """`set.symmetric_difference`."""
    other = as_set(other)
    only = set_difference(self, other)
    set_update(only, (item for item in other if item not in self))
    return only


def set_issubset(self: Any, other: Any) -> bool:
    """`set.issubset`."""
    other = as_set(other)
    return word_all(item in other for item in self)


def is_proper_subset(self: Any, other: Any) -> bool:
    """`self < other`."""
    return len(self) < len(other) and set_issubset(self, other)


def set_issuperset(self: Any, other: Any) -> bool:
    """`set.issuperset`."""
    return word_all(item in self for item in other)


def set_isdisjoint(self: Any, other: Any) -> bool:
    """`set.isdisjoint`."""
    return not word_any(item in self for item in other)
