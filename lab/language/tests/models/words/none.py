"""Numbers and other values that may be None."""

from enum import Enum

from biotope import *

peak = None
log: list[float | None] = []


class Mood(Enum):
    CALM = 1
    CROSS = 2


class Fish(Agent, count=6):
    fed_at: int | None
    size: float | None = None
    mood: Mood | None
    home: Vec | None
    is_odd: bool | None

    def step(self):
        if self.fed_at is None and self.id % 3 == step_number:
            self.fed_at = step_number
            self.size, self.is_odd = self.id, self.id % 2 == 1
            self.home = Vec(self.id, 0)
        elif self.fed_at is not None and self.id > 3:
            self.fed_at += 10
            self.size = None
        self.mood = Mood.CROSS if any(other.fed_at == self.id for other in Fish) else None


def first_above(numbers, limit):
    for number in numbers:
        if number > limit:
            return number


def path_to(goal: int):
    if goal < 0:
        return None
    return [0] if goal == 0 else path_to(goal - 1) + [goal]


def step():
    global peak
    best = None
    for fish in Fish:
        if fish.size is not None and (best is None or fish.size > best[0]):
            best = (fish.size, fish)
    print(best, peak)
    if best:
        peak = max(peak or 0, best[1].id)
    found, lacking = first_above([1, 5, 9], 4 + step_number % 5), first_above([1], 4)
    print(found, lacking, found == 5, found != lacking, lacking == None, found + 1, f"{found:3d}")  # noqa: E711
    prices = {"tea": 2}
    print(prices.get("tea"), prices.get("jam"), prices.pop("jam", None), prices.get("jam") or -1)
    print(min([], default=None), max((n for n in range(step_number)), default=None))
    cache = [None] * 3
    cache[step_number % 3] = 0.5
    log.append(cache[1])
    print(cache, log, None in cache, cache.count(None), path_to(2 - 2 * step_number))
    print([fish.home.x for fish in Fish if fish.home], [fish.mood is Mood.CROSS for fish in Fish])
    print({fish.fed_at for fish in Fish})


@metric
def last_size() -> float | None:
    return Fish[5].size


@metric
def first_size():
    return Fish[0].size
