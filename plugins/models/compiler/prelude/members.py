"""The births, moves and deaths of agents.

A record never moves, so its address is a stable reference. The records of the dead stay in place
until their pass has ended, and are then reused.
"""

from chance import *
from entries import *
from grid_index import *
from intrinsics import *
from links import cut_links
from memory import *
from sequences import class_by_id
from tree import *

MAX_BIRTH_DEPTH = 100
MAX_ID = 0x7FFFFFFF


def member_in_order(population: Population, place: int) -> int:
    """The address of the member at this place in the order of ids."""
    return load32(population.order.address + 4 * place)


def is_dead(agent: Member) -> bool:
    """Whether an agent has died in this pass."""
    return load32(address_of(agent), IS_DEAD) != 0


def agent_id(self: Member) -> int:
    """`Agent.id`."""
    return load32(address_of(self), ID)


def require_alive(agent: Member) -> None:
    """Faults before a dead agent is changed."""
    require(not is_dead(agent), "this agent has died earlier in this pass, and cannot be changed")


def note_move(agent: Member) -> None:
    """Updates the indexes after an agent's position has been set while members act in turn."""
    population = population_of(kind_of(agent))
    if rarely(population.grid.is_valid | population.tree.is_valid):
        update_indexes(population, address_of(agent), 0)


@outlined
def update_indexes(population: Population, agent: int, is_new: int) -> None:
    """Gives each valid index an agent's position."""
    population.is_stale = 1
    if is_searched("grid") and population.grid.is_valid:
        update_grid(population, agent, is_new)
    if is_searched("tree") and population.tree.is_valid:
        update_tree(population.tree, agent, is_new)


def agent_die(self: Member) -> None:
    """`Agent.die`. While all act at once, nothing sees the death until the pass has ended."""
    note("kills", kind_of(self))
    population, agent = population_of(kind_of(self)), address_of(self)
    if mode() == "serial":
        require(not is_dead(self), "this agent has died already, earlier in this pass")
        population.living -= 1
        if has_addresses():
            shared.deaths += 1
        if population.grid.is_valid:
            store_float(load32(agent, GRID_ENTRY), ENTRY_X, VACATED)
        if population.tree.is_valid:
            store_float(load32(agent, TREE_ENTRY), ENTRY_X, VACATED)
    elif not is_own(self):
        refuse_unless_in_turn(
            "while all act at once, an agent can only remove itself; "
            "to remove another, write @in_turn above the pass"
        )
    store32(agent, IS_DEAD, 1)
    if not population.has_deaths:
        population.has_deaths = 1
    cut_links(self)
    end_turn(self)


def end_turn_if_dead(agent: Member) -> None:
    """Ends the turn of the acting agent, if it has died in a recursive function."""
    if is_dead(agent):
        end_turn(agent)


def word_type(member: Any) -> Kind:
    """`type`."""
    if type_of(member) not in ("agent", "cell"):
        refuse("type gives the class of an agent, a cell or a link")
    return kind_of(member)


def check_room(population: Population) -> None:
    """Faults if there is no room for another agent."""
    require_room(
        (shared.agents < shared.max_agents)
        & (shared.words + population.record_bytes // 8 <= shared.max_words),
        "the population has outgrown the limit on agents or on the numbers in their fields",
    )
    require(shared.next_id < MAX_ID, "the population has used up all 2,147,483,647 ids")


@outlined
def create_agent(population: Population) -> int:
    """Appends an agent with the next id and default fields, and returns its address."""
    size = population.record_bytes
    if population.reusable_count:
        population.reusable_count -= 1
        population.free_count -= 1
        slot = population.free_records.address + 4 * population.reusable_count
        agent = load32(slot)
        store32(slot, 0, load32(population.free_records.address + 4 * population.free_count))
    else:
        if rarely(population.block + size > population.block_end):
            block_bytes = (population.count // 2 + 256) * size
            population.block = allocate(block_bytes)
            population.block_end = population.block + block_bytes
        agent = population.block
        population.block = agent + size
    for offset in range(0, size, 8):
        store(agent + offset, 0, load(population.template + offset))
    store32(agent, ID, shared.next_id)
    used = 4 * population.count
    store32(reserve(population.order, used + 4, used) + used, 0, agent)
    population.count += 1
    population.living += 1
    shared.next_id += 1
    shared.agents += 1
    shared.words += size // 8
    return agent


def place_at_random(agent: int, heading_offset: int) -> None:
    """Gives a newborn a random position and any heading, from a stream of its own."""
    outer_state = enter_own_stream(PLACING_STREAM, agent)
    store_float(agent, X, random_share() * shared.width)
    store_float(agent, Y, random_share() * shared.height)
    if heading_offset:
        store_float(agent, heading_offset, random_share() * (2 * word_pi()))
    leave_own_stream(outer_state)


def welcome(kind: Kind, agent: int, setup: Turn | None) -> None:
    """Indexes a newborn, and runs its class's `setup` as a turn within the present one."""
    population = population_of(kind)
    if population.grid.is_valid | population.tree.is_valid:
        update_indexes(population, agent, 1)
    charge(60)
    if setup is not None:
        require(
            registers.birth_depth < MAX_BIRTH_DEPTH,
            "100 agents in a row were each born in the setup of the one before; does that end?",
        )
        outer = registers.random_state, registers.actor, registers.actor_class
        registers.birth_depth += 1
        registers.actor, registers.actor_class = agent, number_of(kind)
        start_stream(SETUP_STREAMS + number_of(kind), load32(agent, ID))
        setup(agent)
        registers.birth_depth -= 1
        registers.random_state, registers.actor, registers.actor_class = outer


def enter_own_stream(stream: int, agent: int) -> int:
    """Starts one of a newborn's streams, and returns the state for `leave_own_stream`."""
    outer_state = registers.random_state
    start_stream(stream, load32(agent, ID))
    return outer_state


def leave_own_stream(outer_state: int) -> None:
    """Goes back to the stream that `enter_own_stream` has left."""
    registers.random_state = outer_state


def remove_requested(kind: Kind) -> None:
    """Kills the agent whose id a game has given in the place of a tool's x, if it is alive."""
    agent = class_by_id(kind, truncate(shared.tool_x))
    if agent is not None:
        agent_die(member_at(kind, address_of(agent)))


def bury(population: Population) -> None:
    """Takes the dead out of the order, and frees their records.

    Each agent is written to both lists, and only one of them advances, which takes no branch.
    """
    order, count, used = population.order.address, population.count, 4 * population.free_count
    free_end = reserve(population.free_records, used + 4 * count, used) + used
    kept_end = order
    for slot in range(order, order + 4 * count, 4):
        agent = load32(slot)
        freed_bytes = 4 * load32(agent, IS_DEAD)
        store32(kept_end, 0, agent)
        store32(free_end, 0, agent)
        kept_end, free_end = kept_end + 4 - freed_bytes, free_end + freed_bytes
    kept = (kept_end - order) >> 2
    population.free_count += count - kept
    if has_addresses():
        shared.deaths += 1
    else:
        population.reusable_count = population.free_count
    shared.agents -= population.count - kept
    shared.words -= (population.count - kept) * (population.record_bytes // 8)
    population.count = population.living = kept
    population.has_deaths, population.is_stale = 0, 1
