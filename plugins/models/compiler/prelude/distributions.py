"""Random samples and distributions, and Python's module `random`."""

from typing import Any

from chance import *
from intrinsics import *
from lists import *
from sequences import *

MAX_REDRAWN_SAMPLE = 32
"""The largest sample whose items are drawn one by one, and drawn again if they repeat."""

MAX_TRIALS = 32
"""The largest count that is simulated event by event. Larger ones are split, after Knuth."""


def random_shuffle(items: Any) -> None:
    """`random.shuffle`, by the Fisher–Yates method."""
    changing(items)
    view = contents(items)
    for last in range(len(view) - 1, 0, -1):
        swap(view, last, random_below(last + 1))


def word_shuffled(items: Any) -> Any:
    """`shuffled`."""
    copy = word_list(items)
    random_shuffle(copy)
    return copy


def word_sample(items: Any, k: int) -> Any:
    """`sample`."""
    items = as_list(items)
    count, indices = len(items), word_list(range(0))
    require(0 <= k <= count, "a sample cannot have more items than there are; write min(k, len(…))")
    if k <= MAX_REDRAWN_SAMPLE and 2 * k <= count:
        while len(indices) < k:
            index = random_below(count)
            if index not in indices:
                list_append(indices, index)
    else:
        list_extend(indices, range(count))
        random_shuffle(indices)
    return word_list(items[indices[number]] for number in range(k))


def pick_by_weight(items: Any, weights: Any) -> Any:
    """One of some items, each with a chance in proportion to its weight."""
    require(len(weights) == len(items), "there must be as many weights as items")
    require(all(weight >= 0 for weight in weights), "a weight cannot be negative")
    total = sum(weights, 0.0)
    require(total > 0, "at least one weight must be above zero")
    # The running total ends at exactly `total`, and so passes any share of that.
    goal, running, index = random_share() * total, 0.0, 0
    for weight in weights:
        running += weight
        if running > goal:
            break
        index = successor(index)
    return items[least(index, len(items) - 1)]


def random_random() -> float:
    """`random.random`."""
    return random_share()


def random_randrange(start: int, stop: Any = None, step: int = 1) -> int:
    """`random.randrange`."""
    return word_pick(word_range(start, stop, step))


def random_choice(items: Any) -> Any:
    """`random.choice`."""
    items = as_list(items)
    require(len(items) > 0, "there is nothing to choose from")
    return items[random_below(len(items))]


def random_choices(items: Any, weights: Any = None, k: int = 1) -> Any:
    """`random.choices`."""
    items, weights = as_list(items), as_list(weights)
    if weights is None:
        return word_list(random_choice(items) for _ in range(k))
    return word_list(pick_by_weight(items, weights) for _ in range(k))


def random_gauss(mu: float = 0.0, sigma: float = 1.0) -> float:
    """`random.gauss`."""
    return word_normal(mu, sigma)


def random_normalvariate(mu: float = 0.0, sigma: float = 1.0) -> float:
    """`random.normalvariate`."""
    return word_normal(mu, sigma)


def random_lognormvariate(mu: float, sigma: float) -> float:
    """`random.lognormvariate`."""
    return word_exp(word_normal(mu, sigma))


def word_exponential(mean: float) -> float:
    """`exponential`."""
    return mean * (0 - libm("log", 1 - random_share()))


def random_expovariate(lambd: float) -> float:
    """`random.expovariate`."""
    return word_exponential(1) / lambd


@outlined
def standard_gamma(shape: float) -> float:
    """A gamma variate with scale 1, by Marsaglia and Tsang's method."""
    boost = 1.0
    if shape < 1:
        boost, shape = libm("pow", 1 - random_share(), 1 / shape), shape + 1
    d = shape - 1 / 3
    while True:
        x = word_normal(0, 1)
        root = 1 + x / square_root(9 * d)
        if root > 0:
            cube = root * root * root
            if libm("log", 1 - random_share()) < x * x / 2 + d * (1 - cube + libm("log", cube)):
                return d * cube * boost


def word_gamma(shape: float, scale: float) -> float:
    """`gamma`."""
    require(1e-9 <= shape <= 1e15, "a gamma distribution's shape must be above zero")
    charge(400)
    return standard_gamma(shape) * scale


def random_gammavariate(shape: float, scale: float) -> float:
    """`random.gammavariate`."""
    return word_gamma(shape, scale)


def random_betavariate(alpha: float, beta: float) -> float:
    """`random.betavariate`."""
    first = word_gamma(alpha, 1)
    total = first + word_gamma(beta, 1)
    return first / total if total else 0.0


def word_binomial(n: int, p: float) -> int:
    """`binomial`. The middle of n uniform numbers is beta-distributed, which halves the task."""
    require(0 <= n <= 10**15 and 0 <= p <= 1, "binomial needs a count, and a chance from 0 to 1")
    successes = 0
    while n > MAX_TRIALS:
        rank = 1 + n // 2
        middle = random_betavariate(rank, n + 1 - rank)
        if middle >= p:
            n, p = rank - 1, p / middle
        else:
            successes, n, p = successes + rank, n - rank, (p - middle) / (1 - middle)
    return successes + sum((word_chance(p) for _ in range(n)), 0)


def word_poisson(mean: float) -> int:
    """`poisson`. The time of the k-th event has a gamma distribution, which skips most of them."""
    require(0 <= mean <= 1e15, "the mean of a count must be from 0 to 1e15")
    events = 0
    while mean > MAX_TRIALS:
        skipped = int(mean * 0.875)
        time = word_gamma(skipped, 1)
        if time >= mean:
            return events + word_binomial(skipped - 1, mean / time)
        events, mean = events + skipped, mean - time
    limit, product = libm("exp", -mean), 1 - random_share()
    while product > limit:
        events, product = events + 1, product * (1 - random_share())
    return events
