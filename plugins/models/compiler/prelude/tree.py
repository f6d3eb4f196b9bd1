"""The index behind `nearest`: a k-d tree, whose cost does not depend on how members cluster.

Node n covers a run of entries, and its children 2n and 2n + 1 cover the halves of that run. Each
node holds its bounding box and its least pair. A search skips a node that can hold nothing better
than the worst of its candidates, by distance and then by id.

While members act in turn, an agent that moves keeps its entry, and the boxes above it grow. The
newborn are appended unsorted. Searches then slow down, and the tree is rebuilt once they have cost
about as much as that does.
"""

from typing import Any

from entries import *
from intrinsics import *
from memory import *
from space import *

LEAF_BYTES = 8 * ENTRY_BYTES
CANDIDATE_BYTES = 16


class Node(Record):
    """The bounds of a run of entries."""

    left: float
    bottom: float
    right: float
    top: float
    least_pair: int


class Search(Record):
    """A search in progress. Its candidates follow it, each a squared distance and a pair."""

    x: float
    y: float
    origin: int
    wanted: int
    count: int
    worst: float
    worst_pair: int
    visits: int


def node_at(tree: Tree, number: int) -> Node:
    """A node. The root has the number 1."""
    return Node(tree.nodes.address + 40 * number)


def middle_of(start: int, end: int) -> int:
    """The entry at which a run is split."""
    return start + (end - start) // (2 * ENTRY_BYTES) * ENTRY_BYTES


def precedes(value: float, pair: int, other_value: float, other_pair: int) -> Any:
    """Whether one number comes before another, with ties broken by id."""
    return (value < other_value) | (value == other_value) & (pair < other_pair)


@outlined
def select_median(start: int, end: int, axis: int) -> None:
    """Moves the lower half of a run along an axis before its middle, by Hoare's quickselect."""
    middle, last = middle_of(start, end), end - ENTRY_BYTES
    while start < last:
        pivot, pair = load_float(middle + axis), load(middle, PAIR)
        low, high = start, last
        while low <= high:
            while precedes(load_float(low + axis), load(low, PAIR), pivot, pair):
                low += ENTRY_BYTES
            while precedes(pivot, pair, load_float(high + axis), load(high, PAIR)):
                high -= ENTRY_BYTES
            if low <= high:
                for offset in (ENTRY_X, ENTRY_Y, PAIR):
                    word = load(low, offset)
                    store(low, offset, load(high, offset))
                    store(high, offset, word)
                low, high = low + ENTRY_BYTES, high - ENTRY_BYTES
        start, last = choose(high < middle, low, start), choose(low > middle, high, last)


@outlined
def build_node(tree: Tree, number: int, start: int, end: int) -> None:
    """Builds the subtree for a run of entries."""
    node = node_at(tree, number)
    node.left, node.bottom, node.right, node.top = bounds_of(start, end)
    if end - start <= LEAF_BYTES:
        node.least_pair = (1 << 63) - 1
        for entry in range(start, end, ENTRY_BYTES):
            node.least_pair = least(node.least_pair, load(entry, PAIR))
        return
    is_wide = node.right - node.left >= node.top - node.bottom
    select_median(start, end, choose(is_wide, ENTRY_X, ENTRY_Y))
    build_node(tree, 2 * number, start, middle_of(start, end))
    build_node(tree, 2 * number + 1, middle_of(start, end), end)
    low, high = node_at(tree, 2 * number), node_at(tree, 2 * number + 1)
    node.least_pair = least(low.least_pair, high.least_pair)


@outlined
def build_tree(population: Population) -> None:
    """Builds the tree of the living members."""
    tree, count = population.tree, population.living
    start = reserve(tree.entries, ENTRY_BYTES * (count + 16))
    end = write_entries(population, start)
    reserve(tree.nodes, 40 * (count // 2 + 4))
    build_node(tree, 1, start, end)
    if not population.is_grid:
        for entry in range(start, end, ENTRY_BYTES):
            store32(load32(entry, PAIR), TREE_ENTRY, entry)
    tree.sorted_count = tree.count = count
    tree.is_valid, tree.is_changed, tree.visits = 1, 0, 0


def ensure_tree(population: Population) -> Tree:
    """A population's tree, built if necessary. The host builds it before a parallel pass."""
    if rarely(not population.tree.is_valid):
        build_tree(population)
    return population.tree


@outlined
def update_tree(tree: Tree, agent: int, is_new: int) -> None:
    """Gives a valid tree the position of an agent that has moved or been born."""
    tree.is_changed, start = 1, tree.entries.address
    if is_new:
        if ENTRY_BYTES * (tree.count + 1) > tree.entries.capacity:
            tree.is_valid = 0
            return
        store32(agent, TREE_ENTRY, start + ENTRY_BYTES * tree.count)
        tree.count += 1
    entry, end, number = load32(agent, TREE_ENTRY), start + ENTRY_BYTES * tree.sorted_count, 1
    write_entry(entry, agent)
    x, y = load_float(entry, ENTRY_X), load_float(entry, ENTRY_Y)
    while entry < end:
        node, middle = node_at(tree, number), middle_of(start, end)
        node.left, node.right = least(node.left, x), greatest(node.right, x)
        node.bottom, node.top = least(node.bottom, y), greatest(node.top, y)
        if end - start <= LEAF_BYTES:
            return
        number = 2 * number + (entry >= middle)
        start, end = choose(entry < middle, start, middle), choose(entry < middle, middle, end)


def gap_to_span(at: float, low: float, high: float, size: float) -> float:
    """The distance from a coordinate to an interval."""
    return least(gap(at, low, size), gap(at, high, size)) if (at < low) | (at > high) else 0.0


@outlined
def distance_to_node(search: Search, node: Node) -> float:
    """The squared distance to a node's box."""
    dx = gap_to_span(search.x, node.left, node.right, shared.width)
    dy = gap_to_span(search.y, node.bottom, node.top, shared.height)
    return dx * dx + dy * dy


@outlined
def search_entries(search: Search, start: int, end: int) -> None:
    """Inserts each entry of a run that is good enough among the sorted candidates."""
    candidates = address_of(search) + 64
    search.visits += (end - start) // LEAF_BYTES + 1
    for entry in range(start, end, ENTRY_BYTES):
        x, pair = load_float(entry, ENTRY_X), load(entry, PAIR)
        dx = gap(x, search.x, shared.width)
        dy = gap(load_float(entry, ENTRY_Y), search.y, shared.height)
        distance = dx * dx + dy * dy
        if not precedes(distance, pair, search.worst, search.worst_pair):
            continue
        if x == VACATED or load32(entry, PAIR) == search.origin:
            continue
        search.count = least(search.count + 1, search.wanted)
        last = candidates + CANDIDATE_BYTES * (search.count - 1)
        slot = last
        while slot > candidates and precedes(distance, pair, load_float(slot - 16), load(slot - 8)):
            store(slot, 0, load(slot - 16))
            store(slot, 8, load(slot - 8))
            slot -= CANDIDATE_BYTES
        store_float(slot, 0, distance)
        store(slot, 8, pair)
        charge(last - slot)
        if search.count == search.wanted:
            search.worst, search.worst_pair = load_float(last), load(last, 8)


@outlined
def search_node(tree: Tree, search: Search, number: int, start: int, end: int) -> None:
    """Searches a subtree, its more promising half first."""
    if end - start <= LEAF_BYTES:
        search_entries(search, start, end)
        return
    low, high = node_at(tree, 2 * number), node_at(tree, 2 * number + 1)
    to_low, to_high = distance_to_node(search, low), distance_to_node(search, high)
    first = precedes(to_high, high.least_pair, to_low, low.least_pair)
    middle = middle_of(start, end)
    for turn in range(2):
        half = turn ^ first
        pair = choose(half, high.least_pair, low.least_pair)
        if precedes(choose(half, to_high, to_low), pair, search.worst, search.worst_pair):
            run = choose(half, middle, start), choose(half, end, middle)
            search_node(tree, search, 2 * number + half, run[0], run[1])


@outlined
def find_nearest(population: Population, origin: int, x: float, y: float, k: int) -> Any:
    """Lists the `k` members nearest to a position in the arena. Returns the list and its length."""
    k = least(k, population.living)
    if k <= 0:
        return 0, 0
    tree = ensure_tree(population)
    search = Search(reserve(this_thread().found, 64 + CANDIDATE_BYTES * k))
    search.x, search.y = wrapped(x, shared.width), wrapped(y, shared.height)
    search.origin, search.wanted, search.count, search.visits = origin, k, 0, 0
    search.worst, search.worst_pair = VACATED, (1 << 63) - 1
    start = tree.entries.address
    search_node(tree, search, 1, start, start + ENTRY_BYTES * tree.sorted_count)
    registers.fuel -= 300 * search.visits
    if tree.is_changed:
        search_entries(
            search, start + ENTRY_BYTES * tree.sorted_count, start + ENTRY_BYTES * tree.count
        )
        tree.visits += search.visits
        tree.is_valid = tree.visits < 12 * tree.count
    members = take_from_arena(4 * search.count)
    for index in range(search.count):
        store32(members + 4 * index, 0, load32(address_of(search) + CANDIDATE_BYTES * index, 72))
    return members, search.count


def member_nearest(self: Member, kind: Kind, k: Any = None) -> Any:
    """`nearest`."""
    require_positions(kind)
    note("searches tree", kind)
    position, wanted = self.position, 1 if k is None else as_count(k)
    members, count = find_nearest(
        population_of(kind), address_of(self), position.x, position.y, wanted
    )
    charge(100)
    found = member_list(kind, self, 0, members, count)
    if k is None:
        return item_at(found, 0) if count > 0 else None
    return found


def as_count(k: int) -> int:
    """Refuses anything but an int."""
    return k
