"""The words for lists and dictionaries that go through items. Their loops are metered."""

from typing import Any

from containers import *
from dictionaries import *
from intrinsics import *
from reductions import contains
from sequences import *
from sorting import *


def word_list(items: Any = ()) -> Any:
    """`list`."""
    copy = new_container("list", new_header())
    for item in items:
        list_append(copy, item)
    return copy


def word_dict(items: Any = ()) -> Any:
    """`dict`."""
    copy = new_container("dict", new_header())
    dict_update(copy, items)
    return copy


def word_next(items: Any, default: Any = absent()) -> Any:
    """`next`."""
    if type_of(items) != "generator":
        refuse(
            "next needs a generator, as in next(x for x in items if …); write items[0] for a list"
        )
    for item in items:
        return item
    if type_of(default) == "absent":
        no_value("there is no such item; say what to give then, as in next(…, None)", "")
    return default


def list_append(self: Any, item: Any) -> None:
    """`list.append`."""
    insert_item(self, None, to_store(self, item))


def list_extend(self: Any, items: Any) -> None:
    """`list.extend`. A list that extends itself does so by the items that it had."""
    changing(self)
    if type_of(items) == "changeable list":
        items = contents(items)
    for item in items:
        list_append(self, item)


def list_insert(self: Any, index: int, item: Any) -> None:
    """`list.insert`."""
    item, count = to_store(self, item), len(self)
    insert_item(self, word_clamp(index + count if index < 0 else index, 0, count), item)


def set_item_of(items: Any, index: Any, item: Any) -> None:
    """`items[index] = item`."""
    if type_of(items) == "dict":
        set_entry(items, index, item)
    else:
        item, view = to_store(items, item), contents(items)
        set_item(view, checked_index(index, len(view)), item)


def list_pop(self: Any, index: int = -1) -> Any:
    """`list.pop`."""
    view = contents(self)
    require(len(view) > 0, "this list is empty")
    index = checked_index(index, len(view))
    item = item_at(view, index)
    remove_item(self, index)
    return item


def list_index(self: Any, item: Any) -> int:
    """`list.index`."""
    index = 0
    for own in as_list(self):
        if own == item:
            return index
        index = successor(index)
    require(False, "this is not in the list; test with 'in' first")
    return 0


def list_remove(self: Any, item: Any) -> None:
    """`list.remove`. An agent that has died has dropped out already."""
    if mode() == "serial" and is_mortal(item) and has_dead(item) and not contains(self, item):
        return
    remove_item(self, list_index(self, item))


def list_count(self: Any, item: Any) -> int:
    """`list.count`."""
    return sum((own == item for own in self), 0)


def list_copy(self: Any) -> Any:
    """`list.copy`."""
    return word_list(self)


def list_clear(self: Any) -> None:
    """`list.clear`."""
    clear_items(self)


def swap(view: Any, first: int, second: int) -> None:
    """Exchanges two items of a list in memory."""
    item = item_at(view, first)
    set_item(view, first, item_at(view, second))
    set_item(view, second, item)


def list_reverse(self: Any) -> None:
    """`list.reverse`."""
    view = contents(self)
    for index in range(len(view) >> 1):
        swap(view, index, len(view) - 1 - index)


def ranked(items: Any, key: Any, reverse: Any) -> Any:
    """Each item after its key, in order of the keys. Equal ones keep their order."""
    pairs = [(item if key is None else key(item), item) for item in items]
    if len(pairs) > 1:
        # A mistake in comparing the keys is reported here, where it has the model's line.
        _ = item_at(pairs, 0)[0] < item_at(pairs, 0)[0]
        charge(200 * len(pairs))
        merge_sort(pairs, bool(reverse))
    return pairs


def word_sorted(items: Any, key: Any = None, reverse: Any = False) -> Any:
    """`sorted`."""
    return word_list(pair[1] for pair in ranked(items, key, reverse))


def list_sort(self: Any, key: Any = None, reverse: Any = False) -> None:
    """`list.sort`."""
    view = contents(self)
    pairs = ranked(view, key, reverse)
    for index in range(len(view)):
        set_item(view, index, item_at(pairs, index)[1])


def slice_bound(bound: Any, count: int, step: int, is_start: bool) -> int:
    """One end of a slice, as Python brings it into range."""
    low, high = (0, count) if step > 0 else (-1, count - 1)
    if bound is None:
        return low if is_start == (step > 0) else high
    return word_clamp(as_int(bound) + count if bound < 0 else bound, low, high)


def slice_of(items: Any, start: Any, stop: Any, step: Any) -> Any:
    """`items[start:stop:step]`."""
    if type_of(items) not in ("list", "changeable list", "tuple", "range", "class", "grid"):
        refuse("only a list, a tuple or a range has slices")
    items, step = as_list(items), 1 if step is None else as_int(step)
    start = slice_bound(start, len(items), step, True)
    stop = slice_bound(stop, len(items), step, False)
    return word_list(item_of(items, index) for index in range(start, stop, step))


def concatenated(first: Any, second: Any) -> Any:
    """`first + second`."""
    joined = word_list(first)
    list_extend(joined, second)
    return joined


def repeated(items: Any, times: int) -> Any:
    """`items * times`."""
    return word_list(item for _ in range(times) for item in items)


def are_equal_lists(first: Any, second: Any) -> bool:
    """`first == second`."""
    first, second = as_list(first), as_list(second)
    if len(first) != len(second):
        return False
    return all(item_at(first, index) == item_at(second, index) for index in range(len(first)))


def dict_items(self: Any) -> Any:
    """`dict.items`."""
    return [entry for entry in contents(self)]


def dict_keys(self: Any) -> Any:
    """`dict.keys`."""
    return [entry[0] for entry in contents(self)]


def dict_values(self: Any) -> Any:
    """`dict.values`."""
    return [entry[1] for entry in contents(self)]


def dict_update(self: Any, other: Any) -> None:
    """`dict.update`."""
    for key, value in dict_items(other) if type_of(other) == "dict" else other:
        set_entry(self, key, value)


def dict_copy(self: Any) -> Any:
    """`dict.copy`."""
    return word_dict(self)
