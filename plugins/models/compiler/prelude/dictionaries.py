"""Dictionaries: containers of (key, value) pairs in order of insertion, with a hash table.

The table has open addressing and linear probing, and is at most half full. Its first word is its
mask, and each slot holds an index plus 1. A small dictionary has none. Taking out a key moves the
later ones, and builds the table again.
"""

from typing import Any

from chance import *
from containers import *
from intrinsics import *
from memory import *

MAX_UNINDEXED = 8
NO_SUCH_KEY = "this key is not in the dictionary; test with 'in', or use get(key, default)"


def hash_of(key: Any) -> int:
    """The hash of a key."""
    bits = 0
    for part in leaves_of(key):
        if type_of(part) not in ("int", "bool", "text", "enum", "agent", "cell"):
            refuse("a key must be an int, text, a member, an Enum, or a tuple of those")
        bits = (bits + address_of(part)) * GOLDEN_GAMMA
    return bits >> 32


def enter(table: int, key: Any, index: int) -> None:
    """Puts an index in the first free slot for its key."""
    mask = load32(table)
    slot = hash_of(key) & mask
    while load32(table + 4 * slot, 4):
        slot = slot + 1 & mask
    store32(table + 4 * slot, 4, index + 1)


@outlined
def build_index(entries: Any) -> None:
    """Builds a dictionary's hash table, if it is large enough to need one."""
    header, slots = raw_header(entries), 32
    if header.count <= MAX_UNINDEXED:
        header.index = 0
        return
    while slots < 3 * header.count:
        slots *= 2
    if header.index == 0 or load32(header.index) < slots - 1:
        header.index = take_for(header, 4 * slots + 8)
    clear_bytes(header.index + 4, 4 * slots)
    store32(header.index, 0, slots - 1)
    for index in range(header.count):
        enter(header.index, item_at(view_in(entries, header), index)[0], index)


def find_key(entries: Any, key: Any) -> int:
    """The index of a key, or -1."""
    slot, header = hash_of(key), header_of(entries)
    if holds(entries, "nothing"):
        return -1
    view, table = view_in(entries, header), header.index
    if table == 0:
        for index in range(header.count):
            if item_at(view, index)[0] == key:
                return index
        return -1
    while True:
        slot &= load32(table)
        index = load32(table + 4 * slot, 4) - 1
        if index < 0 or item_at(view, index)[0] == key:
            return index
        slot += 1
        charge(12)


def value_by_index(entries: Any, index: int) -> Any:
    """The value of the entry at an index in range."""
    return item_at(view_in(entries, raw_header(entries)), index)[1]


def has_key(entries: Any, key: Any) -> bool:
    """`key in entries`."""
    return find_key(entries, key) >= 0


def value_at(entries: Any, key: Any) -> Any:
    """`entries[key]`."""
    index = find_key(entries, key)
    require(index >= 0, NO_SUCH_KEY)
    return value_by_index(entries, index)


def set_entry(entries: Any, key: Any, value: Any) -> None:
    """`entries[key] = value`."""
    index, entry = find_key(entries, key), to_store(entries, (key, value))
    header = raw_header(entries)
    if index >= 0:
        set_item(view_in(entries, header), index, entry)
        return
    insert_item(entries, None, entry)
    if header.index and 2 * header.count <= load32(header.index):
        enter(header.index, key, header.count - 1)
    elif header.count > MAX_UNINDEXED:
        build_index(entries)


def dict_get(self: Any, key: Any, default: Any = None) -> Any:
    """`dict.get`. Only a member can be None, so for other values a missing key needs a default."""
    index = find_key(self, key)
    if index >= 0:
        return value_by_index(self, index)
    if default is None and not holds(self, "members as values"):
        require(
            False,
            "this key is not in the dictionary, and a number cannot be None; give get a default",
        )
        return value_by_index(self, 0)
    return default


def dict_setdefault(self: Any, key: Any, default: Any) -> Any:
    """`dict.setdefault`."""
    if not has_key(self, key):
        set_entry(self, key, default)
    return value_at(self, key)


def dict_pop(self: Any, key: Any, default: Any = absent()) -> Any:
    """`dict.pop`."""
    index = find_key(self, key)
    if type_of(default) == "absent":
        require(index >= 0, NO_SUCH_KEY)
    elif index < 0:
        if default is None and not holds(self, "members as values"):
            return undefined()
        return default
    value = value_by_index(self, index)
    remove_item(self, index)
    charge(20 * raw_header(self).count)
    build_index(self)
    return value


def dict_clear(self: Any) -> None:
    """`dict.clear`."""
    clear_items(self)
