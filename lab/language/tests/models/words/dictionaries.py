"""Dictionaries, text, enumerations, recursion and formats, as plain Python has them."""

import math
import statistics
from enum import Enum, auto
from math import floor as down

from biotope import *


class Health(Enum):
    WELL = auto()
    SICK = auto()
    IMMUNE = 9


PAYOFFS = {("share", "share"): 3, ("share", "take"): 0, ("take", "share"): 5}
visits = {}
groups: dict[str, list[int]] = {}
mood = "calm"
phase = Health.WELL


class Nobody(Agent, count=0):
    pass


def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def is_even(n):
    return True if n == 0 else is_odd(n - 1)


def is_odd(n):
    return False if n == 0 else is_even(n - 1)


def subsets(items):
    if not items:
        return [items]
    rest = subsets(items[1:])
    return rest + [[items[0]] + subset for subset in rest]


def halved(x, times):
    return x if times == 0 else halved(x / 2, times - 1)


def step():
    global mood, phase
    for n in range(60):
        key = (n * n + step_number) % 37
        visits[key] = visits.get(key, 0) + 1
        groups.setdefault("odd" if n % 2 else "even", []).append(n)
    del visits[step_number]
    print(visits.pop(1 + step_number), visits.pop(99, -1), 4 in visits, len(visits), visits)
    print(max(visits, key=visits.get), sorted(visits.items(), key=lambda item: -item[1])[:3])
    print({name: len(members) for name, members in groups.items()}, list(groups), sum(visits.values()))
    copy = visits.copy()
    copy.update({100: 1, 4: 0})
    copy[100] += 2
    print(list(copy.keys())[-1], copy[100], copy[4], PAYOFFS["take", "share"], dict(zip((1, 2), (0.5, 1.5))))
    copy.clear()
    print(copy, len(visits) > 0)

    mood = "angry" if mood == "calm" else "calm"
    phase = Health.SICK if phase is Health.WELL else Health.IMMUNE
    counts = {state: 0 for state in Health}
    counts[phase] += 1
    print(mood, mood in ("angry", "sad"), phase, phase.name, phase.value, len(Health), list(counts.values()))

    print(fibonacci(15 + step_number), is_even(301), subsets(list(range(3))), halved(3, 4))
    x = 1234567.891 * (step_number - 1)
    print(f"{x} {x:.2f} {x:,.0f} {x:+.3e} {x:>16.1f}|{x:<14}|{0.125:.1%} {step_number:03d} {-7:05d} {mood:^9}|")
    print("n=" + str(step_number), 1e16, 1e-7, 0.1 + 0.2, -0.0, True, None, (1,), sep="; ")
    print([round(x, 2) for x in (1.115, 2.675, 0.125, -0.375, 1e300)], divmod(-7, 2), down(-0.5))
    print(math.log2(8), math.log10(1000), math.copysign(2, -0.0), math.degrees(math.pi), float("inf") > 1e308)
    print(statistics.median([4.0, 1.0, 3.0, 2.0]), statistics.pvariance([1.0, 3.0]), statistics.stdev([1.0, 3.0, 5.0]))
    assert len(groups) == 2, "there are two groups"
