"""Lists and dictionaries that can change: their headers, their memory, and the dead in them.

A container is the address of a header, which leads to a run of items. It starts in the arena, and
ends with the turn. Put in a field or a model variable, it is *kept*: it moves to the heap,
and leaves a forwarding address, so that variables which hold it go on sharing it. One that is kept
already is copied, so no two fields share a container, and the state is a tree.

Nothing on the heap is freed. Once there is enough garbage, the host loads the state afresh.

An agent that dies drops out of all kept containers. That is done lazily: a header records how many
deaths there had been when it was last purged. All are purged at the end of a pass with deaths.
"""

from typing import Any

from arithmetic import *
from chance import LOW_HALF
from dictionaries import build_index
from evolution import forget_inputs
from intrinsics import *
from memory import *

HEADER_BYTES = 32
FIRST_ITEM_BYTES = 96
"""The room for items that a new header in the arena has behind it."""

MAX_SHIFTED_QUEUE = 16
"""The longest list whose items move up when the first is taken. A longer one starts further on."""


class Header(Record):
    """A container's header. The host writes the first five fields when it loads a state."""

    target: Small
    """The header to use: this one, or the one on the heap that it has moved to."""
    address: Small
    count: Small
    capacity: Small
    is_kept: Small
    deaths: Small
    """The low bits of `shared.deaths` when it was last purged."""
    purges: Small
    """Twice the number of purges that a loop must allow for, plus 1 if a loop may be running."""
    index: Small
    """The address of a dictionary's hash table, or 0 if it is searched item by item."""


def new_header() -> int:
    """The address of an empty temporary container."""
    note("allocates", None)
    header = take_from_arena(HEADER_BYTES + FIRST_ITEM_BYTES)
    store(header, 0, header + (header + HEADER_BYTES << 32))
    for offset in (8, 16, 24):
        store(header, offset, 0)
    return header


def new_kept_header() -> int:
    """The address of an empty container on the heap."""
    address = take_from_heap(HEADER_BYTES)
    header = Header(address)
    header.target, header.is_kept, header.deaths = address, 1, shared.tidied_deaths
    return address


def raw_header(items: Any) -> Header:
    """A container's present header, with any dead still among its items."""
    return Header(Header(address_of(items)).target)


def header_of(items: Any) -> Header:
    """A container's present header, after purging it if that is due."""
    header = raw_header(items)
    if mode() == "serial" and holds(items, "mortals"):
        if rarely(header.is_kept & (header.deaths != shared.deaths & LOW_HALF)):
            charge(12 * header.count)
            purge(items)
    return header


def view_in(items: Any, header: Header) -> Any:
    """The items that a container has now, as a list in memory."""
    return view_of(items, header.address, header.count)


def contents(items: Any) -> Any:
    """The living items of a container, as a list in memory."""
    return view_in(items, header_of(items))


def take_for(header: Header, size: int) -> int:
    """Allocates memory that lasts as long as a container does."""
    if header.is_kept:
        return take_from_heap(size)
    address = take_from_arena(size)
    keep_arena()
    return address


@outlined
def grow(header: Header, size: int) -> None:
    """Makes room for at least one more item of `size` bytes."""
    is_untouched = not header.is_kept and header.address == address_of(header) + HEADER_BYTES
    if is_untouched and header.capacity < FIRST_ITEM_BYTES // size:
        header.capacity = FIRST_ITEM_BYTES // size
        return
    capacity = greatest(2 * header.capacity, 4)
    address = take_for(header, capacity * size)
    copy_bytes(address, header.address, header.count * size)
    header.address, header.capacity = address, capacity


def to_store(items: Any, item: Any) -> Any:
    """A value as an item of a container, with any lists in it made to last as long as that."""
    item = as_item(items, item)
    if holds(items, "lists"):
        if raw_header(items).is_kept:
            return kept(item)
        keep_arena()
    if mode() == "serial" and holds(items, "mortals") and has_dead(item):
        raw_header(items).deaths = shared.tidied_deaths
    return item


def insert_item(items: Any, place: Any, item: Any) -> None:
    """Inserts what `to_store` has given before an index in range, or at the end for `None`."""
    header, size = raw_header(items), item_bytes(items)
    count = header.count
    if rarely(count == header.capacity):
        require_room(count < MAX_LIST_ITEMS, "a list may have at most 16,777,216 items")
        grow(header, size)
    header.count = count + 1
    if place is not None:
        start = header.address + place * size
        charge((count - place) * size >> 3)
        copy_bytes(start + size, start, (count - place) * size)
    set_item(view_in(items, header), count if place is None else place, item)


def remove_item(items: Any, index: int) -> None:
    """Takes out the item at an index in range."""
    header, size = raw_header(items), item_bytes(items)
    header.count -= 1
    if index == 0 and header.count > MAX_SHIFTED_QUEUE:
        header.address, header.capacity = header.address + size, header.capacity - 1
    elif index < header.count:
        start = header.address + index * size
        charge((header.count - index) * size >> 3)
        copy_bytes(start, start + size, (header.count - index) * size)


def clear_items(items: Any) -> None:
    """Takes out all items."""
    header = raw_header(items)
    header.count = header.index = 0


def keep(items: Any) -> Any:
    """A container as a field holds it."""
    copy = at_address(items, move_to_heap(items))
    charge(100)
    return copy


def keep_unless_at(items: Any, present: int) -> Any:
    """Like `keep`, for a place that may hold this very container already."""
    if address_of(raw_header(items)) == present:
        return at_address(items, present)
    return keep(items)


@outlined
def move_to_heap(items: Any) -> int:
    """Copies a container to the heap. A temporary one forwards to the copy from now on."""
    source, header = raw_header(items), Header(new_kept_header())
    size = source.count * item_bytes(items)
    header.address, header.count, header.capacity = take_from_heap(size), source.count, source.count
    copy_bytes(header.address, source.address, size)
    registers.fuel -= 100 + 4 * size
    if not source.is_kept:
        source.target = address_of(header)
    if holds(items, "lists"):
        view = view_in(items, header)
        for index in range(header.count):
            set_item(view, index, moved_to_heap(item_at(view, index)))
    if type_of(items) == "dict":
        build_index(at_address(items, address_of(header)))
    if type_of(items) == "brain":
        forget_inputs(header)
    return address_of(header)


def has_dead(item: Any) -> Any:
    """Whether an item is, or has in a tuple, an agent that has died."""
    found = 0
    for part in leaves_of(item):
        if is_mortal(part):
            found |= load32(address_of(part), IS_DEAD)
    return found


def is_gone(items: Any, item: Any) -> Any:
    """Whether an item drops out. Where the items may be `None`, the dead become that."""
    if not holds(items, "none"):
        return has_dead(item)
    return has_dead(item[0]) if type_of(items) == "dict" else 0


@outlined
def purge(items: Any) -> None:
    """Takes the dead out of a kept container. The old items stay intact for a running loop."""
    header = raw_header(items)
    header.deaths, old, dead = shared.deaths, view_in(items, header), 0
    for item in old:
        dead |= has_dead(item)
    if not dead:
        return
    if header.purges & 1:
        header.address, header.capacity = take_from_heap(len(old) * item_bytes(items)), len(old)
        header.purges += 1
    new, count = view_in(items, header), 0
    for item in old:
        if not is_gone(items, item):
            set_item(new, count, without_the_dead(item))
            count += 1
    header.count = count
    if type_of(items) == "dict":
        build_index(items)


@outlined
def tidy_container(items: Any, is_loading: int) -> None:
    """Purges a container and those within it, or builds their hash tables after loading."""
    header = raw_header(items)
    header.purges = 0
    if is_loading and type_of(items) == "dict":
        build_index(items)
    elif holds(items, "mortals"):
        purge(items)
    if holds(items, "lists"):
        for item in view_in(items, header):
            for part in leaves_of(item):
                if type_of(part) in ("changeable list", "dict"):
                    tidy_container(part, is_loading)


def tidy_words(start: int, order: int, count: int, example: Any, is_loading: int) -> None:
    """Tidies the word at `start` from each of `count` addresses in `order`, or from 0."""
    if type_of(example) in ("changeable list", "dict"):
        is_due = holds(example, "dictionaries") if is_loading else holds(example, "mortals within")
    else:
        is_due = is_mortal(example)
    for place in range(count if is_due else 0):
        address = start + (load32(order + 4 * place) if order else 0)
        value = at_address(example, load(address))
        if type_of(example) in ("changeable list", "dict"):
            tidy_container(value, is_loading)
        elif is_mortal(example) and load32(address_of(value), IS_DEAD):
            store(address, 0, 0)
