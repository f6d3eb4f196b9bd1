"""A stable sort, by bottom-up merging."""

from typing import Any

from intrinsics import *
from memory import *


def merge(source: Any, target: Any, start: int, width: int, is_descending: bool) -> None:
    """Merges two neighbouring runs of up to `width` pairs. The first wins among equals."""
    middle, end = least(start + width, len(source)), least(start + 2 * width, len(source))
    left, right = start, middle
    for index in range(start, end):
        takes_right = left == middle
        if (left < middle) & (right < end):
            first, second = item_at(source, left)[0], item_at(source, right)[0]
            takes_right = first < second if is_descending else second < first
        set_item(target, index, item_at(source, choose(takes_right, right, left)))
        left, right = left + 1 - takes_right, right + takes_right


@outlined
def merge_sort(pairs: Any, is_descending: bool) -> None:
    """Sorts a list in memory of pairs by their first parts."""
    count, size = len(pairs), len(pairs) * item_bytes(pairs)
    home = source = words_of(pairs)[1]
    spare, width = take_from_arena(size), 1
    while width < count:
        for start in range(0, count, 2 * width):
            lists = view_of(pairs, source, count), view_of(pairs, spare, count)
            merge(lists[0], lists[1], start, width, is_descending)
        source, spare, width = spare, source, 2 * width
    copy_bytes(home, source, size)
