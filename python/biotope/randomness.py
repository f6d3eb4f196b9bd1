"""Random numbers, the same as the compiled model draws."""

from __future__ import annotations

import itertools
import math
from enum import IntEnum

WORD, LONG = 2**32, 2**64
EMPTY_XXH3 = 0x2D06800538D394C2


class Purpose(IntEnum):
    """What a stream is for."""

    STEP, SETUP, PLACING, DRAWING, METRIC, NOISE, CONTROL, VARIABLE = range(8)


class Stream:
    """SplitMix64, keyed by seed, step, pass and id."""

    def __init__(self, seed: int, step: int, purpose: Purpose, number: int, id: int) -> None:
        self.state = seed
        for key in (EMPTY_XXH3, step, (purpose * 256 + number) * WORD + id):
            self.state = self.bits() ^ key
        self.state = self.bits()

    def bits(self) -> int:
        """64 random bits."""
        self.state = bits = (self.state + 0x9E3779B97F4A7C15) % LONG
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % LONG
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % LONG
        return bits ^ bits >> 31

    def share(self) -> float:
        """A float from 0 up to 1, with 53 random bits."""
        return math.ldexp(self.bits() >> 11, -53)

    def below(self, count: int) -> int:
        """An int from 0 up to count."""
        return self.bits() * count // LONG


class Dice:
    """The random state of the run, and the stream of the member that is acting."""

    seed = 0
    step = 0
    stream = Stream(0, 0, Purpose.STEP, 0, 0)

    @classmethod
    def stream_for(cls, purpose: Purpose, number: int, id: int) -> Stream:
        """A new stream for the present step. `number` is the index of a pass, class or metric."""
        return Stream(cls.seed, cls.step, purpose, number, id)


def uniform(low: float, high: float) -> float:
    """A random float between the two."""
    return low + (high - low) * Dice.stream.share()


def normal(mean: float, sd: float) -> float:
    """A random float on the bell curve."""
    radius = math.sqrt(-2 * math.log(1 - Dice.stream.share()))
    return mean + sd * radius * math.cos(uniform(0, math.tau))


def randint(low: int, high: int) -> int:
    """A random int from low to high, both included."""
    if high < low:
        raise ValueError(f"there is no number from {low} to {high}")
    return low + Dice.stream.below(high - low + 1)


def chance(p: float) -> bool:
    """True with this probability."""
    return Dice.stream.share() < p


def noise(x: float, y: float = 0, z: float = 0) -> float:
    """Smooth noise from -1 to 1, with hills about 1 apart."""
    point, total = (x + 0.37, y + 0.61, z + 0.43), 0.0
    key = Stream(Dice.seed, 0, Purpose.NOISE, 0, 0).bits() % WORD
    for corner in itertools.product(*((math.floor(at), math.floor(at) + 1) for at in point)):
        bits = key
        for whole in corner:
            bits = _scramble(bits ^ whole % WORD)
        offsets = [at - whole for at, whole in zip(point, corner, strict=True)]
        weight = math.prod(6 * t**5 - 15 * t**4 + 10 * t**3 for t in (1 - abs(o) for o in offsets))
        gradient = [(bits >> shift) % 1024 / 511.5 - 1 for shift in (0, 10, 20)]
        total += weight * sum(g * o for g, o in zip(gradient, offsets, strict=True))
    return min(max(1.6 * total, -1), 1)


def _scramble(bits: int) -> int:
    bits = (bits ^ bits >> 16) * 0x85EBCA6B % WORD
    bits = (bits ^ bits >> 13) * 0xC2B2AE35 % WORD
    return bits ^ bits >> 16
