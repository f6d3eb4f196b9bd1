"""The index behind `near` and `agents`: a class's entries, counting-sorted into a uniform grid.

The grid covers the members' bounding box, with about one member in each bucket. The buckets of a
row lie side by side in memory, so a search scans one run of entries for each row. In a model that
never uses `near`, the buckets are the first grid's cells, unless those far outnumber the members.

While members act in turn, the index is kept up to date. An agent that leaves its bucket, or is
born, gets an entry in a linked overflow list of its new bucket. Once those lists hold as many
entries as the class has members, the index is rebuilt at the next search.
"""

from typing import Any

from cells import *
from entries import *
from intrinsics import *
from memory import *
from space import *

NEXT = 24
OVERFLOW_BYTES = 32

RIM = 1.000000001
"""The factor on a squared radius that lets the rim count, whatever the rounding."""


def column_of(index: GridIndex, x: float) -> int:
    """The column of buckets at `x`, or the nearest."""
    return lane_at(x - index.left, index.width, index.columns)


def row_of(index: GridIndex, y: float) -> int:
    """The row of buckets at `y`, or the nearest."""
    return lane_at(y - index.bottom, index.height, index.rows)


def bucket_of(index: GridIndex, entry: int) -> int:
    """The bucket in which an entry belongs."""
    row = row_of(index, load_float(entry, ENTRY_Y))
    return row * index.columns + column_of(index, load_float(entry, ENTRY_X))


def choose_buckets(index: GridIndex, start: int, end: int) -> None:
    """Sets the extent and the number of the buckets for these entries."""
    count, cells = (end - start) // ENTRY_BYTES, Population(shared.first_grid)
    if not is_searched("radius") and shared.first_grid and cells.count <= 16 * count + 4096:
        index.cells, index.columns, index.rows = shared.first_grid, cells.columns, cells.rows
        index.left, index.bottom, index.width, index.height = 0.0, 0.0, shared.width, shared.height
        return
    left, bottom, right, top = bounds_of(start, end)
    width, height = greatest(right - left, 1e-9), greatest(top - bottom, 1e-9)
    rows = greatest(least(truncate(square_root(0.4 * count * height / width)), count), 1)
    index.cells, index.columns, index.rows = 0, count // rows + 1, rows
    index.left, index.bottom, index.width, index.height = left, bottom, width, height


@outlined
def build_grid(population: Population) -> None:
    """Sorts the living members into buckets."""
    index, count = population.grid, population.living
    unsorted = reserve(population.scratch, (ENTRY_BYTES + 4) * count)
    end = write_entries(population, unsorted)
    choose_buckets(index, unsorted, end)

    # Slot b + 2 counts bucket b. After the sums, slot b + 1 is its start, and placing the entries
    # advances that to its end. So slot b is the start of bucket b in the finished index.
    size = 4 * (index.rows * index.columns + 2)
    starts, entries = reserve(index.starts, size), reserve(index.entries, ENTRY_BYTES * count)
    clear_bytes(starts, size)
    for place in range(count):
        slot = starts + 4 * bucket_of(index, unsorted + ENTRY_BYTES * place)
        store32(end + 4 * place, 0, slot)
        store32(slot, 8, load32(slot, 8) + ENTRY_BYTES)
    total = entries
    for slot in range(starts, starts + size, 4):
        total += load32(slot)
        store32(slot, 0, total)
    for place in range(count):
        slot, source = load32(end + 4 * place), unsorted + ENTRY_BYTES * place
        entry = load32(slot, 4)
        store32(slot, 4, entry + ENTRY_BYTES)
        copy_entry(entry, source)
        if not population.is_grid:
            store32(load32(source, PAIR), GRID_ENTRY, entry)
    index.is_valid, index.overflow_size = 1, 0


def ensure_grid(population: Population) -> GridIndex:
    """A population's index, built if necessary. The host builds it before a parallel pass."""
    if rarely(not population.grid.is_valid):
        build_grid(population)
    return population.grid


@outlined
def update_grid(population: Population, agent: int, is_new: int) -> None:
    """Gives a valid index the position of an agent that has moved or been born."""
    index = population.grid
    if index.overflow_size == 0:
        size = 4 * index.rows * index.columns
        clear_bytes(reserve(index.heads, size), size)
        reserve(index.overflow, OVERFLOW_BYTES * (population.living + 16))
        index.overflow_size = OVERFLOW_BYTES
    if index.overflow_size > OVERFLOW_BYTES * (index.rows * index.columns + 8) or (
        index.overflow_size + OVERFLOW_BYTES > index.overflow.capacity
    ):
        index.is_valid = 0
        return
    entry = index.overflow.address + index.overflow_size
    write_entry(entry, agent)
    bucket = bucket_of(index, entry)
    if not is_new:
        old = load32(agent, GRID_ENTRY)
        if bucket_of(index, old) == bucket:
            copy_entry(old, entry)
            return
        store_float(old, ENTRY_X, VACATED)
    head = index.heads.address + 4 * bucket
    store32(entry, NEXT, load32(head))
    store32(head, 0, entry)
    store32(agent, GRID_ENTRY, entry)
    index.overflow_size += OVERFLOW_BYTES


def begin_search(population: Population) -> GridIndex:
    """A population's index. This thread's buffer then has room for a pair for each member."""
    reserve(this_thread().found, 8 * population.count + 8)
    return ensure_grid(population)


def scan(index: GridIndex, first: int, end: int, origin: int, accepts: Any, count: int) -> int:
    """Adds the accepted entries of a run of buckets to the `count` pairs found so far.

    Every pair is written, but the end of the list advances only past those that are accepted. That
    avoids a branch which no processor could predict.
    """
    start, stop = load32(index.starts.address + 4 * first), load32(index.starts.address + 4 * end)
    found = this_thread().found.address
    out = found + 8 * count
    registers.fuel -= stop - start
    for entry in range(start, stop, ENTRY_BYTES):
        store(out, 0, load(entry, PAIR))
        out += 8 * (accepts(entry) & (load32(entry, PAIR) != origin))
    if rarely(index.overflow_size):
        for bucket in range(first, end):
            entry = load32(index.heads.address + 4 * bucket)
            while entry:
                store(out, 0, load(entry, PAIR))
                out += 8 * (accepts(entry) & (load32(entry, PAIR) != origin))
                entry = load32(entry, NEXT)
    return (out - found) >> 3


def scan_box(index: GridIndex, box: Any, origin: int, accepts: Any) -> int:
    """Finds the accepted entries in the buckets that a box touches, and returns their number."""
    left, bottom, right, top = box
    first, end, count = column_of(index, left), column_of(index, right) + 1, 0
    for row in range(row_of(index, bottom), row_of(index, top) + 1):
        start = row * index.columns
        count = scan(index, start + first, start + end, origin, accepts, count)
    return count


def cyclic_span(centre: float, reach: float, size: float, lane_of: Any, lanes: int) -> Any:
    """The first lane of buckets within `reach` in a world that wraps, and how many there are."""
    low, high = centre - reach, centre + reach
    if 2 * reach >= size:
        return 0, lanes
    first = lane_of(low + size if low <= 0 else low)
    last = lane_of(high - size if high >= size else high)
    return first, least(last - first + 1 + lanes * ((low <= 0) | (high >= size)), lanes)


def is_within(dx: float, dy: float, limit: float) -> bool:
    """Whether an offset's squared length is at most `limit`."""
    return dx * dx + dy * dy <= limit


@outlined
def find_across_edges(index: GridIndex, origin: int, x: float, y: float, radius: float) -> int:
    """Like `find_near`, for a circle that crosses an edge of a world that wraps."""
    width, height, columns, reach = shared.width, shared.height, index.columns, radius * RIM
    left, across = cyclic_span(x, reach, width, lambda at: column_of(index, at), columns)
    row, rows = cyclic_span(y, reach, height, lambda at: row_of(index, at), index.rows)
    limit, count = least(radius * radius * RIM, 1e308), 0
    for run in range(2 * rows):
        start = (row + (run >> 1)) % index.rows * columns
        first, end = left, least(left + across, columns)
        if run & 1:
            first, end = 0, greatest(left + across - columns, 0)
        count = scan(
            index,
            start + first,
            start + end,
            origin,
            lambda entry: is_within(
                gap(load_float(entry, ENTRY_X), x, width),
                gap(load_float(entry, ENTRY_Y), y, height),
                limit,
            ),
            count,
        )
    return count


@outlined
def find_near(population: Population, origin: int, x: float, y: float, radius: float) -> int:
    """Finds the members within `radius` of a position, and returns their number."""
    if radius < 0 or population.living == 0:
        return 0
    index, reach = begin_search(population), radius * RIM
    x, y = wrapped(x, shared.width), wrapped(y, shared.height)
    if edges() == "wrap":
        margin = least(least(x, shared.width - x), least(y, shared.height - y))
        if rarely(margin <= reach):
            return find_across_edges(index, origin, x, y, radius)
    limit = least(radius * radius * RIM, 1e308)
    return scan_box(
        index,
        (x - reach, y - reach, x + reach, y + reach),
        origin,
        lambda entry: is_within(
            load_float(entry, ENTRY_X) - x, load_float(entry, ENTRY_Y) - y, limit
        ),
    )


def member_near(self: Member, kind: Kind, radius: float) -> Any:
    """`near`."""
    require_positions(kind)
    note("searches grid", kind)
    position = self.position
    count = find_near(population_of(kind), address_of(self), position.x, position.y, radius)
    charge(100 + 20 * count)
    return member_list(kind, self, 0, list_found(count), count)


def lane_span(lane: int, lanes: int, size: float) -> tuple[float, float]:
    """A little more than the coordinates in a column or row. The outer ones reach far out."""
    low = -1e300 if lane == 0 else (lane - 1e-6) * size
    return low, 1e300 if lane == lanes - 1 else (lane + 1.000001) * size


@outlined
def find_in_cell(population: Population, cells: Population, cell: int) -> int:
    """Finds the members that are in a cell, and returns their number."""
    if population.living == 0:
        return 0
    index, column, row = begin_search(population), column_at(cell), row_at(cell)
    if index.cells == address_of(cells):
        bucket = row * index.columns + column
        return scan(
            index, bucket, bucket + 1, cell, lambda entry: load_float(entry, ENTRY_X) < VACATED, 0
        )
    left, right = lane_span(column, cells.columns, cells.cell_width)
    bottom, top = lane_span(row, cells.rows, cells.cell_height)
    return scan_box(
        index,
        (left, bottom, right, top),
        cell,
        lambda entry: (
            (lane_at(load_float(entry, ENTRY_X), shared.width, cells.columns) == column)
            & (lane_at(load_float(entry, ENTRY_Y), shared.height, cells.rows) == row)
            & (load_float(entry, ENTRY_X) != VACATED)
        ),
    )


def cell_agents(self: Member, kind: Kind) -> Any:
    """`Cell.agents`."""
    require_positions(kind)
    note("searches grid", kind)
    note("asks cell", kind)
    count = find_in_cell(population_of(kind), population_of(kind_of(self)), address_of(self))
    charge(100 + 20 * count)
    return member_list(kind, self, 0, list_found(count), count)
