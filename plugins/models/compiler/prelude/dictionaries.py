"""Dictionaries: containers of (key, value) pairs in order of insertion, with a hash table.

The table has open addressing and linear probing, and is at most half full. Its first word is its
mask, and each slot holds an index plus 1. A small dictionary has none. Taking out a key moves the
later ones up. A set has no order to keep, so its last key fills the gap instead.
"""

from typing import Any

from chance import *
from containers import *
from intrinsics import *
from memory import *

MAX_UNINDEXED = 8
NO_SUCH_KEY = "this key is not in the dictionary; test with 'in', or use get(key, default)"


def bits_to_hash(part: Any) -> int:
    """The bits of a key that is no tuple. Numbers that are equal have the same bits."""
    if type_of(part) == "vec":
        return bits_to_hash(part.x) * GOLDEN_GAMMA + bits_to_hash(part.y)
    if type_of(part) == "float":
        bits = bits_of(part)
        return choose(truncate(part) == part, truncate(part), bits ^ bits >> 32)
    if type_of(part) not in ("int", "bool", "text", "enum", "agent", "cell", "row", "none"):
        refuse("a key must be a number, a Vec, text, a member, an Enum, or a tuple of those")
    return address_of(part)


def hash_of(key: Any) -> int:
    """The hash of a key."""
    return mixed_bits(key, 0) >> 32


def mixed_bits(key: Any, bits: int) -> int:
    """`bits`, with those of each part of a key mixed in."""
    for part in leaves_of(key):
        if type_of(part) == "optional":
            bits = mixed_bits(None, bits) if part is None else mixed_bits(present(part), bits)
        else:
            bits = (bits + bits_to_hash(part)) * GOLDEN_GAMMA
    return bits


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


def home_slot(entries: Any, index: int) -> int:
    """The slot at which the search for the key of an entry starts."""
    header = raw_header(entries)
    return hash_of(item_at(view_in(entries, header), index)[0]) & load32(header.index)


def slot_of(entries: Any, index: int) -> int:
    """The slot that holds an entry's index."""
    table, slot = raw_header(entries).index, home_slot(entries, index)
    while load32(table + 4 * slot, 4) != index + 1:
        slot = slot + 1 & load32(table)
    return slot


def vacate_slot(entries: Any, gap: int) -> None:
    """Empties a slot, by backward-shift deletion: later keys that probed past it move into it."""
    table = raw_header(entries).index
    mask = load32(table)
    slot = gap + 1 & mask
    while load32(table + 4 * slot, 4):
        occupant = load32(table + 4 * slot, 4)
        if slot - home_slot(entries, occupant - 1) & mask >= slot - gap & mask:
            store32(table + 4 * gap, 4, occupant)
            gap = slot
        slot = slot + 1 & mask
    store32(table + 4 * gap, 4, 0)


@outlined
def remove_entry(entries: Any, index: int) -> None:
    """Takes out the entry at an index in range."""
    header = raw_header(entries)
    table, last, view = header.index, header.count - 1, view_in(entries, header)
    if table:
        vacate_slot(entries, slot_of(entries, index))
    if index < last and holds(entries, "only keys"):
        if table:
            store32(table + 4 * slot_of(entries, last), 4, index + 1)
        set_item(view, index, item_at(view, last))
    elif index < last:
        size = item_bytes(entries)
        start = header.address + index * size
        copy_bytes(start, start + size, (last - index) * size)
        registers.fuel -= 12 * last
        for slot in range(table + 4, table + 8 + 4 * load32(table) if table else 0, 4):
            store32(slot, 0, load32(slot) - (load32(slot) > index))
    header.count = last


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
    """`dict.get`."""
    index = find_key(self, key)
    return value_by_index(self, index) if index >= 0 else default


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
        return default
    value = value_by_index(self, index)
    remove_entry(self, index)
    return value


def dict_clear(self: Any) -> None:
    """`dict.clear`."""
    clear_items(self)
