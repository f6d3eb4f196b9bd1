"""The entry points that the host calls: loading a state, and the parts of a pass or a step.

Each takes up to four ints, after any arguments that the compiler supplies. One that works through
a range may return early, with the place that it has reached, so that the host can poll for an
interrupt.
"""

from typing import Any

from arithmetic import *
from cells import *
from chance import *
from containers import tidy_words
from fetching import *
from grid_index import *
from intrinsics import *
from links import cut_loose_links, tidy_links
from members import *
from memory import *
from space import *
from tree import *

SLICE_FUEL = 50_000_000
SHUFFLE_ID = 0xFFFFFFFF
GATHERED_WORDS = 4096
MOTION_BYTES = 48

# The fewest and the most cells that take scalar turns between two attempts at lockstep. The fewest
# are the two at the end of one row and the start of the next.
MIN_PAUSE = 2
MAX_PAUSE = 256

# A log entry starts with 32 bits for its size in bytes, and 32 for a tag. `output.py` has more.
INT_DEPOSIT = 0
FLOAT_DEPOSIT = 1
FIRST_BIRTH = 5


def entry_start_thread() -> None:
    """Allocates this thread's buffers."""
    registers.thread = allocate(64)


def entry_read_register(number: int) -> int:
    """The fault, the actor, its class, the log's address or its size; or else takes the work."""
    log = this_thread().log.address
    values = registers.fault, registers.actor, registers.actor_class, log, registers.log_size
    if number < 5:
        return values[number]
    spent, registers.spent = registers.spent, 0
    return spent


def entry_clear_log() -> None:
    """Empties this thread's log."""
    registers.log_size = 0


def entry_create(number: int, count: int, columns: int) -> None:
    """Creates a class's members, whose fields the host then sets. `columns` is 0 for agents."""
    population = population_at(number)
    if columns:
        create_cells(population, columns, count // columns)
        if not shared.first_grid:
            shared.first_grid = address_of(population)
        return
    population.block = allocate(count * population.record_bytes)
    population.block_end = population.block + count * population.record_bytes
    for _ in range(count):
        create_agent(population)


def entry_allocate(size: int) -> int:
    """The address of `size` bytes of new memory, for the containers of a state that is loaded."""
    return allocate(size)


def entry_column(number: int) -> int:
    """The address of a buffer with 8 bytes for each member of a class."""
    population = population_at(number)
    return reserve(population.scratch, 8 * population.count)


def entry_gather(number: int, offset: int, start: int, refers_to_agent: int) -> int:
    """Copies one word of each of a chunk of records to a buffer, and returns its address.

    A reference to an agent becomes 1 more than its id.
    """
    population = population_at(number)
    chunk, distance = (
        reserve(population.scratch, 8 * GATHERED_WORDS),
        distance_to_word(population, offset),
    )
    for place in range(least(population.count - start, GATHERED_WORDS)):
        word = load(member_in_order(population, start + place) + distance)
        store(chunk + 8 * place, 0, load32(word, ID) + 1 if refers_to_agent and word else word)
    return chunk


def entry_gather_motions(number: int, start: int, heading_offset: int) -> int:
    """Like `entry_gather`, for the id, position, velocity and any heading of each agent."""
    population = population_at(number)
    chunk = reserve(population.scratch, MOTION_BYTES * GATHERED_WORDS)
    for place in range(least(population.count - start, GATHERED_WORDS)):
        agent, motion = member_in_order(population, start + place), chunk + MOTION_BYTES * place
        for offset in (ID, X, Y, VX, VY):
            store(motion, offset, load(agent, offset))
        store(motion, VY + 8, load(agent + heading_offset) if heading_offset else 0)
    return chunk


def entry_scatter(number: int, offset: int) -> None:
    """Copies the class's column buffer to one word of each record."""
    population, column = population_at(number), entry_column(number)
    distance = distance_to_word(population, offset)
    for place in range(population.count):
        store(member_in_order(population, place) + distance, 0, load(column + 8 * place))


def entry_shuffle(number: int, stream: int) -> int:
    """The address of a class's members in a random order, by the Fisher–Yates shuffle."""
    population = population_at(number)
    order = reserve(population.shuffled, 4 * population.count)
    copy_bytes(order, population.order.address, 4 * population.count)
    start_stream(stream, SHUFFLE_ID)
    last = population.count - 1
    while last > 0:
        own, other = order + 4 * last, order + 4 * random_below(last + 1)
        member = load32(own)
        store32(own, 0, load32(other))
        store32(other, 0, member)
        last -= 1
    return order


def entry_prepare_grid(number: int) -> int:
    """Builds a class's grid index, and returns the address of the first member's address in it."""
    return ensure_grid(population_at(number)).entries.address + PAIR


def entry_prepare_tree(number: int) -> int:
    """Builds a class's tree, and returns the address of the first member's address in it."""
    return ensure_tree(population_at(number)).entries.address + PAIR


def entry_prepare_colours(number: int) -> int:
    """Clears a buffer for the colours of a grid's cells, and returns its address."""
    population = population_at(number)
    shared.colours = reserve(population.shuffled, 4 * population.count)
    clear_bytes(shared.colours, 4 * population.count)
    return shared.colours


def entry_turns(
    kind: Kind, turn: Turn, plan: Any, start: int, stop: int, order: int, stride: int
) -> int:
    """Gives turns to a range of the members whose addresses are `stride` bytes apart in `order`."""
    stream, is_serial, uses_fuel, uses_arena, neighbourhoods = plan
    registers.actor_class, spent, looping = number_of(kind), 0, 0
    fetching_mask = choose(population_of(kind).count > CACHED_AGENTS, FETCHED_BYTES - 1, -1)
    for slot in range(order + stride * start, order + stride * stop, stride):
        member = load32(slot)
        if is_serial and type_of(kind) == "class":
            load(load32(least(slot + 8, order + stride * (stop - 1))), Y)
            if rarely(slot & fetching_mask == 0):
                end = least(slot + FETCHED_BYTES, order + stride * stop)
                fetch_records(kind, slot, end)
                for offset, others, is_list in neighbourhoods:
                    if looping >= MIN_LOOPING_TURNS:
                        fetch_neighbours(others, offset, is_list, slot, end)
                looping = 0
        if is_serial and type_of(kind) == "class" and load32(member, IS_DEAD):
            continue
        registers.actor = member
        if stream >= 0:
            id = load32(member, ID)
            if type_of(kind) == "grid":
                id = row_at(member) * population_of(kind).columns + column_at(member)
            start_stream(stream, id)
        if uses_arena:
            reset_arena()
        if uses_fuel:
            registers.fuel = shared.turn_fuel
        turn(member)
        if uses_fuel:
            spent += shared.turn_fuel - registers.fuel
            if len(neighbourhoods) > 0:
                looping += registers.fuel < shared.turn_fuel
            if rarely(spent > SLICE_FUEL):
                registers.spent += spent
                return (slot - order) // stride + 1
    registers.spent += spent
    return stop


def entry_once(function: Any, stream: int, is_command: bool, start: int, stop: int) -> int:
    """Runs a pass that belongs to no class."""
    registers.actor, registers.fuel = 0, shared.turn_fuel
    start_stream(stream, shared.commands & LOW_HALF if is_command else 0)
    reset_arena()
    function()
    registers.spent += shared.turn_fuel - registers.fuel
    return stop


def entry_lockstep_turns(
    kind: Kind, turn: Turn, plan: Any, attempt: Turn, start: int, stop: int
) -> int:
    """Gives turns to a range of cells, to two of them at once wherever `attempt` succeeds.

    After a failed attempt, some cells take scalar turns. That pause doubles while attempts keep
    failing, so a model whose cells seldom agree loses little.
    """
    cells, pause, uses_fuel = population_of(kind), MIN_PAUSE, plan[2]
    while start < stop and not (uses_fuel and registers.spent > SLICE_FUEL):
        first = cell = cell_with_index(cells, start)
        last = cell_with_index(cells, stop - 2)
        while cell <= last:
            if uses_fuel:
                registers.fuel = shared.turn_fuel
            if not attempt(cell):
                break
            cell += 2 * CELL_BYTES
            if uses_fuel:
                registers.spent += 2 * (shared.turn_fuel - registers.fuel)
                if rarely(registers.spent > SLICE_FUEL):
                    return start + (cell - first) // CELL_BYTES
        start += (cell - first) // CELL_BYTES
        pause = choose(cell > first + 2 * CELL_BYTES, MIN_PAUSE, least(2 * pause, MAX_PAUSE))
        end = least(start + pause, stop)
        start = entry_turns(kind, turn, plan, start, end, cells.order.address, 4)
    return start


def entry_commit(kind: Kind, shadows: Any, start: int, stop: int) -> None:
    """Makes the changes that a range of members made to their own fields visible to others."""
    population = population_of(kind)
    if type_of(kind) == "grid":
        first = cell_with_index(population, start)
        for field, shadow in shadows:
            source = first + distance_to_word(population, shadow)
            target = first + distance_to_word(population, field)
            copy_bytes(target, source, CELL_BYTES * (stop - start))
        return
    order = population.order.address
    for slot in range(order + 4 * start, order + 4 * stop, 4):
        member = load32(slot)
        for field, shadow in shadows:
            store(member, field, load(member, shadow))


def entry_measure(metric: Any, stream: int) -> None:
    """Evaluates a metric, and leaves its value in `shared`."""
    registers.actor, registers.fuel = 0, shared.turn_fuel
    start_stream(stream, 0)
    reset_arena()
    value = metric()
    if type_of(value) == "float":
        shared.real_result = value
    else:
        shared.whole_result = value


def address_of_word(member: Member, offset: int) -> int:
    """The address of the word at this offset in a member's record."""
    if type_of(member) == "cell":
        offset = distance_to_word(population_of(kind_of(member)), offset)
    return address_of(member) + offset


def log_deposit(address: int, amount: Any, site: int) -> None:
    """Logs an amount that is to be added to the word at `address` after the pass."""
    entry = append_to_log(24)
    store(entry, 8, address + (site << 32))
    if type_of(amount) == "float":
        store(entry, 0, 24 + (FLOAT_DEPOSIT << 32))
        store_float(entry, 16, amount)
    else:
        store(entry, 0, 24 + (INT_DEPOSIT << 32))
        store(entry, 16, amount)


def log_birth(variant: int, words: int) -> int:
    """Logs a birth, and returns where the given fields' words go."""
    entry = append_to_log(8 + 8 * words)
    store(entry, 0, 8 + 8 * words + (FIRST_BIRTH + variant << 32))
    return entry + 8


def entry_deposit(entry: int, end: int) -> int:
    """Adds the deposits in a part of a log. Returns the fault site of one that overflows, or 0."""
    while entry < end:
        tag, address = load32(entry, 4), load32(entry, 8)
        if tag == FLOAT_DEPOSIT:
            before, amount = load_float(address), load_float(entry, 16)
            total = before + amount
            # An infinite total is allowed if a term was infinite, which needs `inf` in the model.
            if rarely(total - total != 0):
                if before - before == amount - amount or total != total:
                    return load32(entry, 12)
            store_float(address, 0, total)
        elif tag == INT_DEPOSIT:
            whole, added = load(address), load(entry, 16)
            if (whole ^ whole + added) & (added ^ whole + added) < 0:
                return load32(entry, 12)
            store(address, 0, whole + added)
        entry += load32(entry)
    return 0


def entry_give_birth(births: Any, entry: int, end: int) -> int:
    """Creates the newborn in a part of a log. `births` has a function for each variant."""
    spent, registers.actor = 0, 0
    while entry < end and spent < SLICE_FUEL:
        registers.fuel, tag = shared.turn_fuel, FIRST_BIRTH
        reset_arena()
        for birth in births:
            if load32(entry, 4) == tag:
                birth(entry + 8)
            tag += 1
        spent += shared.turn_fuel - registers.fuel
        entry += load32(entry)
    registers.spent += spent
    return entry


def entry_settle(classes: int, moved: int) -> None:
    """Ends a pass: buries the dead, and drops stale indexes. `moved` has a bit for each class."""
    for kind in link_kinds():
        cut_loose_links(kind)
    for number in range(classes):
        population = population_at(number)
        if population.has_deaths:
            bury(population)
        if population.is_stale | moved >> number & 1:
            population.grid.is_valid = population.tree.is_valid = population.is_stale = 0


def entry_tidy(words: Any, classes: int, is_loading: int) -> None:
    """Forgets the dead in all fields, after which their records may be reused.

    After a state has been loaded, it builds what that does not hold. Each of `words` is a class or
    None, an offset in its records or an address, and a value of the word's type.
    """
    if shared.deaths == shared.tidied_deaths and not is_loading:
        return
    for kind, offset, example in words:
        if kind is None:
            tidy_words(offset, 0, 1, example, is_loading)
        else:
            members = population_of(kind)
            distance = distance_to_word(members, offset)
            tidy_words(distance, members.order.address, members.count, example, is_loading)
    for kind in link_kinds():
        tidy_links(kind, is_loading)
    for number in range(classes):
        population_at(number).reusable_count = population_at(number).free_count
    shared.tidied_deaths = shared.deaths


def meet_edges(agent: int, axis: int, at: float, size: float) -> None:
    """Puts an agent at a coordinate that may be beyond the edges, once they have acted on it."""
    require(at - at == 0, "its position is no longer finite")
    if edges() in ("stop", "bounce") and (at < 0 or at > size):
        if edges() == "bounce":
            speed = magnitude(load_float(agent, VX + axis))
            store_float(agent, VX + axis, choose(at < 0, speed, -speed))
            at = choose(at < 0, -at, 2 * size - at)
        at = word_clamp(at, 0.0, size)
    store_float(agent, X + axis, wrapped(at, size))


def entry_move(number: int, start: int, stop: int, steps: int) -> None:
    """Moves a range of agents by `steps` times their velocity, and applies the edges."""
    population, has_moved = population_at(number), 0
    order, width, height = population.order.address, shared.width, shared.height
    registers.actor_class = number
    right, top = bits_of(width), bits_of(height)
    for slot in range(order + 4 * start, order + 4 * stop, 4):
        agent = load32(slot)
        is_moving = load(agent, VX) | load(agent, VY)
        # Floats that are not negative are ordered as their bits are.
        is_inside = is_below(load(agent, X), right) & is_below(load(agent, Y), top)
        if (is_moving == 0) & is_inside:
            continue
        has_moved |= is_moving
        for axis, size in ((0, width), (8, height)):
            at = load_float(agent, X + axis) + load_float(agent, VX + axis) * steps
            store_float(agent, X + axis, at)
            if rarely(not (at >= 0) & (at < size)):
                registers.actor, has_moved = agent, 1
                meet_edges(agent, axis, at, size)
    if has_moved:
        population.is_stale = 1
