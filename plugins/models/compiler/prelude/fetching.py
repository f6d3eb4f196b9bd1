"""Bringing the memory that the next turns of a serial pass will need into the cache.

Agents that act in a random order miss the cache at each record, and a turn's branches keep those
misses from overlapping. WebAssembly has no prefetch, so these loops load what a batch of turns will
read, one level of references at a time, and with no branch that depends on it.
"""

from containers import Header
from intrinsics import *
from links import Adjacency, neighbours_in
from memory import *

FETCHED_BYTES = 128
"""The length of the part of a serial pass's order whose records are fetched ahead."""

MIN_LOOPING_TURNS = 8
"""The turns of a batch that must have looped, for the next one's neighbours to be fetched."""

CACHED_AGENTS = 6_000
"""About how many records stay in a core's own cache, and so need no fetching."""


def fetch_records(kind: Kind, start: int, end: int) -> None:
    """Fetches the records whose addresses are in a part of an order."""
    last_word = population_of(kind).record_bytes - 8
    for slot in range(start, end, 4):
        load(load32(slot))
        load(load32(slot) + last_word)


def neighbours_at(address: int, is_list: bool) -> tuple[int, int]:
    """The address and the number of the members in a list or a block of links."""
    if is_list:
        return Header(address).address, Header(address).count
    return neighbours_in(Adjacency(address)), Adjacency(address).count


def fetch_neighbours(others: Kind, offset: int, is_list: bool, start: int, end: int) -> None:
    """Fetches the first eight members that the word at `offset` in each record leads to."""
    for slot in range(start, end, 4):
        load32(load32(load32(slot) + offset))
    for slot in range(start, end, 4):
        first, count = neighbours_at(load32(load32(slot) + offset), is_list)
        load32(choose(count > 0, first + 4 * least(count - 1, 7), 0))
    last_word = population_of(others).record_bytes - 8 if type_of(others) == "class" else 0
    for slot in range(start, end, 4):
        first, count = neighbours_at(load32(load32(slot) + offset), is_list)
        for index in (0, 1, 2, 3, 4, 5, 6, 7):
            load32(load32(choose(index < count, first + 4 * index, 0)) + last_word)
