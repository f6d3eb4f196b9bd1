"""Lengths, indexing and random picks, for ranges, lists and classes."""

from typing import Any

from arithmetic import *
from chance import *
from containers import header_of
from distributions import pick_by_weight
from intrinsics import *
from members import *
from memory import *


def word_range(start: int, stop: Any = None, step: int = 1) -> Any:
    """`range`."""
    require(step != 0, "a range's step cannot be zero")
    if stop is None:
        return assemble("range", 0, start, step)
    return assemble("range", start, as_int(stop), step)


def as_int(stop: int) -> int:
    """Refuses anything but an int."""
    return stop


def range_length(start: int, stop: int, step: int) -> int:
    """How many numbers a range has."""
    low, high = choose(step > 0, start, stop), choose(step > 0, stop, start)
    return (int_subtract(high, low) - 1) // word_abs(step) + 1 if high > low else 0


def word_len(items: Any) -> int:
    """`len`."""
    if type_of(items) == "range":
        start, stop, step = words_of(items)
        return range_length(start, stop, step)
    if type_of(items) in ("class", "grid"):
        note("counts", items)
        return population_of(items).living
    if type_of(items) == "base":
        total = 0
        for kind in subclasses(items):
            total += word_len(kind)
        return total
    if type_of(items) == "tuple":
        return tuple_length(items)
    if type_of(items) in ("changeable list", "dict"):
        return header_of(items).count
    if type_of(items) != "list":
        refuse("len needs a class, a range, a tuple, a list, a dictionary or a set")
    return words_of(items)[2]


def checked_index(index: int, count: int) -> int:
    """An index counted from the start. A negative one counts from the end."""
    index += choose(index < 0, count, 0)
    require(is_below(index, count), "this index is out of range")
    return index


def item_of(items: Any, index: int) -> Any:
    """`items[index]`, for a range, a class or a list in memory."""
    count = population_of(items).living if type_of(items) in ("class", "grid") else word_len(items)
    index = checked_index(index, count)
    if type_of(items) == "range":
        return words_of(items)[0] + index * words_of(items)[2]
    if type_of(items) == "list":
        return item_at(items, index)
    return member_at(items, living_member(population_of(items), index))


def living_member(population: Population, index: int) -> int:
    """The address of the living member with this index, in order of id."""
    place = index
    if rarely(population.living < population.count):
        charge(8 * population.count)
        place = 0
        while index > 0 or load32(member_in_order(population, place), IS_DEAD):
            index -= 1 - load32(member_in_order(population, place), IS_DEAD)
            place += 1
    return member_in_order(population, place)


def class_by_id(self: Kind, id: int) -> Member:
    """`Class.by_id`, by binary search."""
    population = population_of(self)
    low, high = 0, population.count
    while low < high:
        middle = (low + high) >> 1
        agent = member_in_order(population, middle)
        if load32(agent, ID) == id:
            is_dead = mode() == "serial" and load32(agent, IS_DEAD) != 0
            return member_at(self, choose(is_dead, 0, agent), True)
        if load32(agent, ID) < id:
            low = middle + 1
        else:
            high = middle
    return None


def word_pick(items: Any, weights: Any = None) -> Any:
    """`pick`."""
    if weights is not None:
        items, weights = as_list(items), as_list(weights)
        if type_of(items) in ("class", "list") and holds_members(items) and len(items) == 0:
            return None
        return pick_by_weight(items, weights)
    if type_of(items) == "grid":
        cells = population_of(items)
        return member_at(items, cell_with_index(cells, random_below(cells.count)))
    if type_of(items) == "class":
        return pick_agent(items)
    items = as_list(items)
    if type_of(items) not in ("list", "range"):
        refuse("pick needs a class, a range, a tuple or a list")
    count = word_len(items)
    if type_of(items) == "list" and holds_members(items):
        if count == 0:
            return None
    else:
        require(count > 0, "there is nothing to pick from")
    return item_of(items, random_below(count))


def pick_agent(kind: Kind) -> Member:
    """A random living agent. One that has died in this pass is drawn again."""
    population = population_of(kind)
    if population.living == 0:
        return None
    while True:
        agent = member_in_order(population, random_below(population.count))
        if mode() != "serial" or not load32(agent, IS_DEAD):
            return member_at(kind, agent)
        charge(40)
