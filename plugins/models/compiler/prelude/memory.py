"""The layout of a model's memory, and its allocators.

Memory is never freed. Buffers grow by doubling, records of dead agents are reused, and the lists of
a turn lie in an arena that is reset as a stack. Those in fields lie on a heap, which only grows.
Each thread has its own registers, arena, part of the heap, and log.
"""

from typing import Any

from intrinsics import *

SHARED_ADDRESS = 64
POPULATIONS_ADDRESS = 2048
POPULATION_BYTES = 512

# Byte offsets in an agent's record. The id, the flag and the two entries have 32 bits each.
ID = 0
IS_DEAD = 4
X = 8
Y = 16
VX = 24
VY = 32
GRID_ENTRY = 40
TREE_ENTRY = 44

CELL_BYTES = 8
"""The distance between the addresses of adjacent cells."""

# Byte offsets in a cell's record. The column and the row have 24 bits each. The byte after the
# column is the cell's distance from the nearest edge, and that after the row has a bit for each
# edge that the cell touches.
COLUMN = 0
ROW = 4
LANE_BITS = 24
LANE_MASK = (1 << LANE_BITS) - 1

PAGE_BYTES = 65536
MAX_LIST_ITEMS = 16_777_216
MAX_LOG_BYTES = 1_073_741_824


class Registers:
    """A thread's own variables, which are WebAssembly globals."""

    fault: int
    fuel: int
    spent: int
    random_state: int
    actor: int
    actor_class: int
    birth_depth: int
    thread: int
    arena_base: int
    arena_floor: int
    arena_kept: int
    arena_top: int
    arena_end: int
    heap_top: int
    heap_end: int
    log_size: int


class Shared(Record):
    """What all threads share. The host writes the fields up to `max_words` before it calls."""

    step_key: int
    step_number: int
    noise_key: int
    has_pointer: int
    pointer_x: float
    pointer_y: float
    width: float
    height: float
    turn_fuel: int
    max_agents: int
    max_words: int
    next_id: int
    agents: int
    words: int
    colours: int
    whole_result: int
    real_result: float
    first_grid: int
    """The address of the first population of cells, or 0."""
    deaths: int
    """A number that grows whenever agents die."""
    tidied_deaths: int
    """What `deaths` was when the dead were last forgotten everywhere."""
    heap_bytes: int
    """About how much of the heap has been used. Threads may overwrite each other's additions."""
    commands: int
    """How often buttons and tools have been used, which keys their random numbers."""
    is_stopped: int
    tool_x: float
    tool_y: float


class Buffer(Record):
    """Memory that can be replaced by a larger block."""

    address: int
    capacity: int


class Thread(Record):
    """A thread's buffers."""

    log: Buffer
    found: Buffer
    sorting: Buffer


class GridIndex(Record):
    """A class's positions, sorted into buckets; see `grid_index.py`."""

    is_valid: int
    left: float
    bottom: float
    width: float
    height: float
    columns: int
    rows: int
    cells: int
    """The address of the population whose cells are the buckets, or 0."""
    entries: Buffer
    starts: Buffer
    heads: Buffer
    overflow: Buffer
    overflow_size: int


class Tree(Record):
    """A class's positions as a k-d tree; see `tree.py`."""

    is_valid: int
    entries: Buffer
    nodes: Buffer
    sorted_count: int
    count: int
    is_changed: int
    visits: int


class Population(Record):
    """The members of one class."""

    is_grid: int
    record_bytes: int
    word_stride: int
    """The distance between the words of a record: 8 for agents, and an array's size for cells."""
    template: int
    order: Buffer
    """The 32-bit address of each record, in order of id. It includes this pass's dead."""
    count: int
    living: int
    has_deaths: int
    is_stale: int
    """Whether the indexes must be rebuilt after this pass."""
    free_records: Buffer
    """A stack of the 32-bit addresses of records that can be reused."""
    free_count: int
    reusable_count: int
    """How many of those, from the bottom, no field can still refer to."""
    block: int
    block_end: int
    columns: int
    rows: int
    cell_width: float
    cell_height: float
    offset_tables: int
    shuffled: Buffer
    scratch: Buffer
    grid: GridIndex
    tree: Tree


registers = Registers()
shared = Shared(SHARED_ADDRESS)


def population_at(number: int) -> Population:
    """The population of the class with this index."""
    return Population(POPULATIONS_ADDRESS + number * POPULATION_BYTES)


def population_of(kind: Kind) -> Population:
    """The population of a class."""
    return population_at(number_of(kind))


def distance_to_word(population: Population, offset: int) -> int:
    """The distance from a member's address to the word at this offset in its record."""
    return (offset >> 3) * population.word_stride


def this_thread() -> Thread:
    """The buffers of the calling thread."""
    return Thread(registers.thread)


@outlined
def allocate(size: int) -> int:
    """Returns zeroed memory that starts on a page, above all memory that was allocated earlier."""
    page = grow_memory(least(size // PAGE_BYTES + 1, PAGE_BYTES))
    require_room(page >= 0, "the model needs more memory than the 4 GiB that it may have")
    return page * PAGE_BYTES


@outlined
def enlarge(buffer: Buffer, size: int, kept: int) -> None:
    """Gives a buffer room for `size` bytes, and keeps its first `kept` bytes."""
    capacity = greatest(size + size // 8, 2 * buffer.capacity) | (PAGE_BYTES - 1)
    address = allocate(capacity)
    copy_bytes(address, buffer.address, kept)
    buffer.address, buffer.capacity = address, capacity


def reserve(buffer: Buffer, size: int, kept: int = 0) -> int:
    """The address of a buffer that has room for `size` bytes. It keeps its first `kept` bytes."""
    if rarely(size > buffer.capacity):
        enlarge(buffer, size, kept)
    return buffer.address


@outlined
def extend_arena(size: int) -> None:
    """Moves the arena to a new block. Lists in the old block stay valid."""
    capacity = 2 * greatest(size, registers.arena_end - registers.arena_base) + PAGE_BYTES
    registers.arena_base = allocate(capacity)
    registers.arena_end = registers.arena_base + capacity
    reset_arena()


def reset_arena() -> None:
    """Frees all of this thread's lists."""
    registers.arena_top = registers.arena_floor = registers.arena_kept = registers.arena_base


def take_from_arena(size: int) -> int:
    """Allocates memory for a list."""
    if rarely(registers.arena_top + size > registers.arena_end):
        extend_arena(size)
    address = registers.arena_top
    registers.arena_top = address + size
    return address


def mark_arena() -> int:
    """A mark for `release_arena`."""
    return registers.arena_top


def release_arena(mark: int) -> None:
    """Frees the lists that were made since `mark`, except those that are pinned."""
    registers.arena_top = greatest(mark, greatest(registers.arena_floor, registers.arena_kept))


def keep_arena() -> None:
    """Keeps all present lists until the turn ends, as an older container has come to need them."""
    registers.arena_kept = registers.arena_top


def pin_arena() -> None:
    """Keeps all present lists from being released, until `unpin_arena`."""
    registers.arena_floor = registers.arena_top


def pinned_level() -> int:
    """A level for `unpin_arena`."""
    return registers.arena_floor


def unpin_arena(level: int) -> None:
    """Undoes each `pin_arena` since `pinned_level` gave `level`."""
    registers.arena_floor = greatest(level, registers.arena_base)


@outlined
def extend_heap(size: int) -> None:
    """Gives this thread a new part of the heap."""
    size = greatest(size, least(shared.heap_bytes >> 2, 1 << 24)) | (PAGE_BYTES - 1)
    registers.heap_top = allocate(size)
    registers.heap_end = registers.heap_top + size
    shared.heap_bytes += size


def take_from_heap(size: int) -> int:
    """Allocates zeroed memory that lasts."""
    if rarely(registers.heap_top + size > registers.heap_end):
        extend_heap(size)
    address = registers.heap_top
    registers.heap_top = address + (size + 7 & -8)
    return address


def make_room(address: int, count: int, capacity: int, item_bytes: int) -> tuple[int, int]:
    """The address and capacity of a growing list that has room for one more item."""
    if rarely(count == capacity):
        require(count < MAX_LIST_ITEMS, "a list may have at most 16,777,216 items")
        capacity = 2 * capacity + 8 * (capacity == 0)
        moved = take_from_arena(capacity * item_bytes)
        copy_bytes(moved, address, count * item_bytes)
        address = moved
        pin_arena()
    return address, capacity


def append_to_log(size: int) -> int:
    """Reserves `size` bytes at the end of this thread's log of deposits, births or shapes."""
    weigh(200)
    log, used = this_thread().log, registers.log_size
    if rarely(used + size > log.capacity):
        require_room(
            used < MAX_LOG_BYTES // 2,
            "this pass makes too many deposits, shapes or births; does the population run away?",
        )
        enlarge(log, used + size, used)
    registers.log_size = used + size
    return log.address + used


def least(first: Any, second: Any) -> Any:
    """The smaller of two numbers of one type, or the first if they are equal."""
    return choose(second < first, second, first)


def greatest(first: Any, second: Any) -> Any:
    """The larger of two numbers of one type, or the first if they are equal."""
    return choose(second > first, second, first)
