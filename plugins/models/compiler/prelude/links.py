"""Links, and the adjacency lists through which agents find theirs.

An agent has a word for each class of links that it can be an end of. That leads to a block on the
heap with the agents at the other ends, and then the links themselves, both in order of id. `linked`
and `links` are views of those. A block is replaced when it is full or when links in it have died,
so a view never changes. A word of 0 reads as an empty block.
"""

from typing import Any

from chance import *
from intrinsics import *
from members import *
from memory import *

SOURCE = 8
TARGET = 16
FIRST_NEIGHBOUR = 12


class Adjacency(Record):
    """The head of a block."""

    count: Small
    capacity: Small
    deaths: Small
    """The low bits of `shared.deaths` when the dead were last taken out."""


def neighbours_in(block: Adjacency) -> int:
    """The address of a block's agents."""
    return address_of(block) + FIRST_NEIGHBOUR


def links_in(block: Adjacency) -> int:
    """The address of a block's links."""
    return neighbours_in(block) + 4 * block.capacity


@outlined
def replace_block(slot: int, capacity: int) -> None:
    """Moves the living links of the block that `slot` leads to into a new one."""
    old, count = Adjacency(load32(slot)), 0
    new = Adjacency(take_from_heap(FIRST_NEIGHBOUR + 8 * capacity))
    new.capacity, new.deaths = capacity, shared.deaths
    is_purged = old.deaths == shared.deaths & LOW_HALF
    for offset in range(0, 4 * old.count, 4):
        link = load32(links_in(old) + offset)
        if is_purged or not load32(link, IS_DEAD):
            store32(neighbours_in(new) + 4 * count, 0, load32(neighbours_in(old) + offset))
            store32(links_in(new) + 4 * count, 0, link)
            count += 1
    new.count = count
    store(slot, 0, address_of(new))


@outlined
def purge_block(slot: int) -> None:
    """Takes the dead links out of the block that `slot` leads to."""
    block = Adjacency(load32(slot))
    for at in range(links_in(block), links_in(block) + 4 * block.count, 4):
        if load32(load32(at), IS_DEAD):
            replace_block(slot, block.count)
            return
    if address_of(block):
        block.deaths = shared.deaths


def block_at(slot: int) -> Adjacency:
    """The block that `slot` leads to, with only living links."""
    if mode() == "serial" and can_die():
        if rarely(Adjacency(load32(slot)).deaths != shared.deaths & LOW_HALF):
            purge_block(slot)
    return Adjacency(load32(slot))


def add_neighbour(slot: int, other: int, link: int) -> None:
    """Appends a link to the block that `slot` leads to."""
    block = Adjacency(load32(slot))
    if block.count == block.capacity:
        replace_block(slot, greatest(block.count + (block.count >> 1), 6))
        block = Adjacency(load32(slot))
    store32(neighbours_in(block) + 4 * block.count, 0, other)
    store32(links_in(block) + 4 * block.count, 0, link)
    block.count += 1


def attach(kind: Kind, link: int) -> None:
    """Enters a new link with both of its ends."""
    source, target = load(link, SOURCE), load(link, TARGET)
    add_neighbour(source + ends_of(kind)[0][1], target, link)
    add_neighbour(target + ends_of(kind)[1][1], source, link)


def existing_link(kind: Kind, source: Member, target: Member) -> int:
    """The address of the link from one agent to another, or 0. It searches the shorter block."""
    first, second = address_of(source), address_of(target)
    require(first != second, "an agent cannot be linked to itself")
    require(not is_dead(source) and not is_dead(target), "an agent that has died cannot be linked")
    block, other = block_at(first + ends_of(kind)[0][1]), block_at(second + ends_of(kind)[1][1])
    if other.count < block.count:
        block, second = other, first
    charge(100 + 4 * block.count)
    for offset in range(0, 4 * block.count, 4):
        if load32(neighbours_in(block) + offset) == second:
            return load32(links_in(block) + offset)
    return 0


def adjacent(agent: Member, kind: Kind, incoming: Any, gives_links: bool) -> Any:
    """An agent's links of a class, or the agents at their other ends."""
    if not is_link(kind):
        refuse("this needs a class that is made from Link, as in self.linked(Road)")
    if not is_constant(incoming):
        refuse("incoming must be written as True or False")
    (sources, source_slot), (targets, target_slot) = ends_of(kind)
    if kind_of(agent) is not sources and kind_of(agent) is not targets:
        if is_made(kind):
            refuse("no link of this class has such an agent as an end")
        return []
    if kind_of(agent) is not sources or (incoming and kind_of(agent) is targets):
        others, slot = sources, target_slot
    else:
        others, slot = targets, source_slot
    if is_own(agent):
        note_own_links(others, slot)
    block = block_at(address_of(agent) + slot)
    if gives_links:
        return member_view(kind, agent, links_in(block), block.count)
    return member_view(others, agent, neighbours_in(block), block.count)


def agent_links(self: Member, kind: Kind, incoming: bool = False) -> Any:
    """`Agent.links`."""
    return adjacent(self, kind, incoming, True)


def agent_linked(self: Member, kind: Kind, incoming: bool = False) -> Any:
    """`Agent.linked`."""
    return adjacent(self, kind, incoming, False)


def link_id(self: Member) -> int:
    """`Link.id`."""
    return agent_id(self)


def link_die(self: Member) -> None:
    """`Link.die`."""
    agent_die(self)


def link_other(self: Member, end: Member) -> Member:
    """`Link.other`."""
    if type_of(end) != "agent":
        refuse("this must be one of the link's ends")
    require(end is self.source or end is self.target, "this is no end of the link")
    if kind_of(self.source) is not kind_of(self.target):
        return self.target if kind_of(end) is kind_of(self.source) else self.source
    return self.target if end is self.source else self.source


def cut_links(agent: Member) -> None:
    """Lets the links of a dying agent die. In a simultaneous pass, `cut_loose_links` does."""
    for kind in link_kinds():
        for end, slot in ends_of(kind):
            if end is kind_of(agent):
                note("kills", kind)
                if mode() == "serial":
                    cut_block(population_of(kind), Adjacency(load32(address_of(agent) + slot)))


@outlined
def cut_block(links: Population, block: Adjacency) -> None:
    """Lets all the living links in a block die."""
    for at in range(links_in(block), links_in(block) + 4 * block.count, 4):
        if not load32(load32(at), IS_DEAD):
            store32(load32(at), IS_DEAD, 1)
            links.living, links.has_deaths = links.living - 1, 1


def cut_loose_links(kind: Kind) -> None:
    """Lets the links die whose ends have died in this pass."""
    links, (sources, _), (targets, _) = population_of(kind), ends_of(kind)[0], ends_of(kind)[1]
    if population_of(sources).has_deaths | population_of(targets).has_deaths:
        for place in range(links.count):
            link = member_in_order(links, place)
            if load32(load(link, SOURCE), IS_DEAD) | load32(load(link, TARGET), IS_DEAD):
                store32(link, IS_DEAD, 1)
                links.has_deaths = 1


def tidy_links(kind: Kind, is_loading: int) -> None:
    """Takes the dead links out of all blocks, or builds the blocks after loading."""
    links = population_of(kind)
    if is_loading:
        for place in range(links.count):
            attach(kind, member_in_order(links, place))
    elif links.free_count > links.reusable_count:
        for end, slot in ends_of(kind):
            for place in range(population_of(end).count):
                purge_block(member_in_order(population_of(end), place) + slot)
