"""The entries of the spatial indexes, and the sorting of search results into order of id.

An entry holds a member's position, brought into the world if that wraps, and a pair: the member's
address in the low 32 bits, and its id or index in the high ones. Pairs therefore sort by id.
"""

from cells import *
from chance import *
from intrinsics import *
from memory import *
from space import *

ENTRY_X = 0
ENTRY_Y = 8
PAIR = 16
ENTRY_BYTES = 24

VACATED = 1e308 * 10
"""The x of an entry whose member has died or moved away. No search accepts it."""

MAX_RANK_SORT = 96
"""The longest result that is sorted by counting, in quadratic time. It is a multiple of 12."""


def write_entry(entry: int, agent: int) -> None:
    """Fills an entry from an agent's record."""
    store_float(entry, ENTRY_X, wrapped(load_float(agent, X), shared.width))
    store_float(entry, ENTRY_Y, wrapped(load_float(agent, Y), shared.height))
    store(entry, PAIR, agent + (load32(agent, ID) << 32))


def copy_entry(target: int, source: int) -> None:
    """Copies an entry."""
    for offset in (ENTRY_X, ENTRY_Y, PAIR):
        store(target, offset, load(source, offset))


@outlined
def write_entries(population: Population, entry: int) -> int:
    """Writes an entry for each living member, in order of id, and returns the end."""
    for index in range(population.count):
        member = load32(population.order.address + 4 * index)
        if population.is_grid:
            centre = centre_of(population, member)
            store_float(entry, ENTRY_X, centre.x)
            store_float(entry, ENTRY_Y, centre.y)
            store(entry, PAIR, member + (index << 32))
            entry += ENTRY_BYTES
        elif population.living == population.count or not load32(member, IS_DEAD):
            write_entry(entry, member)
            entry += ENTRY_BYTES
    return entry


@outlined
def bounds_of(start: int, end: int) -> tuple[float, float, float, float]:
    """The left, bottom, right and top of some entries."""
    left, bottom, right, top = VACATED, VACATED, -VACATED, -VACATED
    for entry in range(start, end, ENTRY_BYTES):
        x, y = load_float(entry, ENTRY_X), load_float(entry, ENTRY_Y)
        left, right = least(left, x), greatest(right, x)
        bottom, top = least(bottom, y), greatest(top, y)
    return left, bottom, right, top


def gap(first: float, second: float, size: float) -> float:
    """The distance between two coordinates of entries, the shortest way round."""
    distance = magnitude(first - second)
    return least(distance, size - distance) if edges() == "wrap" else distance


@outlined
def list_found(count: int) -> int:
    """Lists the members of this thread's `count` found pairs in the arena, in order of id."""
    members, pairs = take_from_arena(4 * count), this_thread().found.address
    if count <= 1:
        if count == 1:
            store32(members, 0, load32(pairs))
        return members
    if rarely(count > MAX_RANK_SORT):
        pairs = radix_sort(pairs, count)
        for index in range(count):
            store32(members + 4 * index, 0, load32(pairs + 8 * index))
        return members
    keys = reserve(this_thread().sorting, 8 * MAX_RANK_SORT)
    ranks = keys + 4 * MAX_RANK_SORT
    for index in range(count):
        store32(keys + 4 * index, 0, load32(pairs + 8 * index, 4))
        # This fetches all the records at once. The model's loop would wait for each in turn.
        load(load32(pairs + 8 * index), Y)
    for offset in range(0, 4 * count, 48):
        rank_twelve(keys, keys + 4 * count, keys + offset, ranks + offset)
    for index in range(count):
        store32(members + 4 * load32(ranks + 4 * index), 0, load32(pairs + 8 * index))
    return members


@outlined
def radix_sort(pairs: int, count: int) -> int:
    """Sorts pairs by id, a byte at a time from the lowest, and returns where they now are."""
    starts = reserve(this_thread().sorting, 1032 + 8 * count)
    spare, used_bits, shift = starts + 1032, 0, 32
    for index in range(count):
        used_bits |= load(pairs + 8 * index)
    while shift < 64 and used_bits >> shift:
        clear_bytes(starts, 1032)
        for pair in range(pairs, pairs + 8 * count, 8):
            slot = starts + 4 * (load(pair) >> shift & 255)
            store32(slot, 4, load32(slot, 4) + 8)
        for slot in range(starts, starts + 1024, 4):
            store32(slot, 4, load32(slot, 4) + load32(slot))
        for pair in range(pairs, pairs + 8 * count, 8):
            slot = starts + 4 * (load(pair) >> shift & 255)
            store(spare + load32(slot), 0, load(pair))
            store32(slot, 0, load32(slot) + 8)
        pairs, spare, shift = spare, pairs, shift + 8
    return pairs
