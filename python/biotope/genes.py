"""Brains, and the crossover and mutation of all that can be inherited."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any, TypeVar

from .networks import Growing, Layered
from .randomness import Stream, chance
from .variation import happens, mixed, narrow, new_stream, standard_normal
from .vectors import Vec

Genes = TypeVar("Genes")

MAX_INPUT = 1e9


class Brain:
    """A neural network with random weights. With `grows`, mutation adds neurons and links."""

    def __init__(
        self, inputs: int, hidden: int | tuple[int, ...] = 0, outputs: int = 0, grows: bool = False
    ) -> None:
        if min(inputs, outputs) < 1:
            raise ValueError("a brain needs inputs and outputs")
        layers = hidden if isinstance(hidden, tuple) else (hidden,)
        self._sizes, self._grows = [inputs, *filter(None, layers), outputs], grows
        self._network = self._random_network()

    def __repr__(self) -> str:
        return "Brain"

    def _random_network(self) -> Layered | Growing:
        if self._grows:
            return Growing.random(self._sizes[0], self._sizes[-1], new_stream())
        return Layered.random(self._sizes, new_stream())

    def _with(self, network: Layered | Growing) -> Brain:
        brain = copy.copy(self)
        brain._network = network
        return brain

    @property
    def weights(self) -> list[float]:
        """A list of the brain's weights and biases."""
        return list(self._network.weights)

    @property
    def hidden(self) -> int:
        """How many hidden neurons the brain has."""
        return self._network.hidden_count

    def think(self, inputs: Iterable[float]) -> list[float]:
        """The brain's outputs, from -1 to 1, for a list of numbers."""
        values = [narrow(min(max(value, -MAX_INPUT), MAX_INPUT)) for value in inputs]
        if len(values) != self._sizes[0]:
            raise ValueError("think needs one number for each of the brain's inputs")
        return self._network.run(values)


def redrawn(brain: Brain) -> Brain:
    """A brain of the same shape, with random weights."""
    return brain._with(brain._random_network())


def crossover(a: Genes, b: Genes) -> Genes:
    """A child's genes, from two brains or two lists."""
    child: Genes = crossed(a, b, "point")
    return child


def crossed(first: Any, second: Any, method: str) -> Any:
    """Genes from two parents, mixed by one of the lab's methods of crossover."""
    if isinstance(first, Brain):
        return first._with(first._network.crossed(second._network, method, new_stream()))
    if isinstance(first, list | tuple):
        return mixed(first, second, method, new_stream())
    return second if chance(0.5) and method != "none" else first


def mutated(genes: Genes, rate: float, size: float) -> Genes:
    """A copy in which each gene has changed with the chance `rate`, by about `size`."""
    stream = new_stream()
    child: Any
    if isinstance(genes, Brain):
        child = genes._with(genes._network.mutated(rate, size, stream))
    elif isinstance(genes, list | tuple):
        has_floats = any(isinstance(gene, float) for gene in genes)
        child = [
            _shifted(float(gene) if has_floats else gene, rate, size, stream) for gene in genes
        ]
    else:
        child = _shifted(genes, rate, size, stream)
    same_type: Genes = child
    return same_type


def _shifted(gene: Any, rate: float, size: float, stream: Stream) -> Any:
    if not happens(rate, stream):
        return gene
    draw, second_draw = standard_normal(stream), standard_normal(stream)
    if isinstance(gene, Vec):
        return gene + Vec(draw, second_draw) * size
    if isinstance(gene, bool):
        return not gene
    if isinstance(gene, int):
        return gene + max(round(abs(draw * size)), 1) * (1 if draw > 0 else -1)
    return gene + draw * size
