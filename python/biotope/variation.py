"""Crossover and mutation, with the genetics plugin's random numbers and its floats of 32 bits."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from typing import TypeVar

from .randomness import Dice, Purpose, Stream

Gene = TypeVar("Gene")

# Marsaglia and Tsang's ziggurat: where its tail begins, its layers, and the area of each.
TAIL = 3.654152885361009
LAYERS = 256
LAYER_AREA = 0.00492867323399


def narrow(number: float) -> float:
    """The nearest float of 32 bits."""
    nearest: float = struct.unpack("f", struct.pack("f", number))[0]
    return nearest


def seeded(seed: int) -> Stream:
    """The stream that the plugins make from a seed alone."""
    return Stream(seed, 0, Purpose.STEP, 0, 0)


def new_stream() -> Stream:
    """A stream whose seed is drawn from the acting member's."""
    return seeded(Dice.stream.bits())


def happens(probability: float, stream: Stream) -> bool:
    """True with this probability, which the plugins hold with 32 bits."""
    return stream.share() < narrow(probability)


def spread_evenly(reach: float, stream: Stream) -> float:
    """A float of 32 bits from -reach up to reach."""
    return narrow(narrow(2 * reach * math.ldexp(stream.bits() >> 40, -24)) - reach)


def _density(x: float) -> float:
    return math.exp(-x * x / 2)


def _layer_widths() -> list[float]:
    widths = [LAYER_AREA / _density(TAIL), TAIL]
    while len(widths) < LAYERS:
        widths.append(math.sqrt(-2 * math.log(LAYER_AREA / widths[-1] + _density(widths[-1]))))
    return [narrow(width) for width in widths] + [0.0]


WIDTHS = _layer_widths()


def standard_normal(stream: Stream) -> float:
    """A normal number with mean 0 and deviation 1, from the ziggurat."""
    while True:
        bits = stream.bits()
        layer, signed = bits % LAYERS, (bits >> 32 ^ 2**31) - 2**31
        x = narrow(narrow(signed) / 2**31 * WIDTHS[layer])
        if abs(x) < WIDTHS[layer + 1]:
            return x
        edge = seeded(stream.bits())
        while layer == 0:
            beyond, height = -math.log(1 - edge.share()) / TAIL, -math.log(1 - edge.share())
            if 2 * height > beyond * beyond:
                return math.copysign(narrow(TAIL + beyond), x)
        low, high = _density(WIDTHS[layer]), _density(WIDTHS[layer + 1])
        if low + edge.share() * (high - low) < _density(x):
            return x


def mixed(first: Sequence[Gene], second: Sequence[Gene], method: str, stream: Stream) -> list[Gene]:
    """The first parent's genes, with some of the second's in their places."""
    child, length = list(first), min(len(first), len(second))
    if method == "uniform":
        for start in range(0, length, 64):
            coins = stream.bits()
            for place in range(start, min(start + 64, length)):
                if coins >> (place - start) & 1:
                    child[place] = second[place]
    elif method != "none":
        cut = length // 2 if method == "half" else 1 + stream.below(max(length - 1, 0))
        child[cut:length] = second[cut:length]
    return child
