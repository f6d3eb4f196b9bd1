"""The two kinds of network in a brain, with the neural plugin's arithmetic of 32 bits."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace

from .randomness import Stream
from .variation import happens, mixed, narrow, seeded, spread_evenly, standard_normal

MAX_WEIGHT = 1000
MAX_HIDDEN = 500
LINK_ATTEMPTS = 20

# The chances of a new neuron and of a new link, as multiples of the rate of mutation.
NEURON_GROWTH = narrow(0.3)
LINK_GROWTH = 0.5

# The chances that crossover averages all weights, and that it leaves a disabled link so.
AVERAGING = 0.4
STAYS_DISABLED = 0.75


def _exp(power: float) -> float:
    """e to a power from -30 to 30, by a power of 2 and a Taylor polynomial."""
    power = min(max(power, -30), 30)
    doublings = round(narrow(power * narrow(math.log2(math.e))))
    rest = narrow(power - narrow(doublings * 355 / 512))
    rest = narrow(rest - narrow(doublings * narrow(-2.1219444e-4)))
    series = 0.0
    for order in reversed(range(7)):
        series = narrow(narrow(series * rest) + narrow(1 / math.factorial(order)))
    return math.ldexp(series, doublings)


def _tanh(total: float) -> float:
    return narrow(1 - narrow(2 / narrow(_exp(2 * total) + 1)))


def _shifted(weight: float, rate: float, size: float, stream: Stream) -> float:
    if not happens(rate, stream):
        return weight
    weight = narrow(weight + narrow(narrow(min(size, MAX_WEIGHT)) * standard_normal(stream)))
    return float(min(max(weight, -MAX_WEIGHT), MAX_WEIGHT))


@dataclass(frozen=True)
class Layered:
    """Fixed layers. For each, `weights` has those from each earlier neuron, then its biases."""

    sizes: list[int]
    weights: list[float]

    @classmethod
    def random(cls, sizes: list[int], stream: Stream) -> Layered:
        """A network whose signals neither fade nor swell from layer to layer."""
        weights = []
        for before, size in itertools.pairwise(sizes):
            reach = narrow(math.sqrt(narrow(3 / before)))
            weights += [spread_evenly(reach, stream) for _ in range((before + 1) * size)]
        return cls(sizes, weights)

    @property
    def hidden_count(self) -> int:
        """The number of hidden neurons."""
        return sum(self.sizes[1:-1])

    def run(self, values: list[float]) -> list[float]:
        """The outputs for some inputs."""
        weights = iter(self.weights)
        for size in self.sizes[1:]:
            rows = [list(itertools.islice(weights, size)) for _ in values]
            totals = list(itertools.islice(weights, size))
            for value, row in zip(values, rows, strict=True):
                pairs = zip(totals, row, strict=True)
                totals = [narrow(total + narrow(value * weight)) for total, weight in pairs]
            values = [_tanh(total) for total in totals]
        return values

    def crossed(self, other: Layered | Growing, method: str, stream: Stream) -> Layered:
        """A child of two networks of one shape."""
        return Layered(self.sizes, mixed(self.weights, other.weights, method, stream))

    def mutated(self, rate: float, size: float, stream: Stream) -> Layered:
        """A copy with some weights shifted."""
        return Layered(self.sizes, [_shifted(own, rate, size, stream) for own in self.weights])


@dataclass(frozen=True)
class Growing:
    """A NEAT genome. Its nodes are the inputs, the bias, the outputs, and then hidden ones."""

    inputs: int
    outputs: int
    hidden: list[int]
    """The hidden nodes, in the order in which they are updated."""
    links: dict[tuple[int, int], tuple[float, bool]]
    """For the nodes that a link leads to and from, its weight and whether it is enabled."""

    @classmethod
    def random(cls, inputs: int, outputs: int, stream: Stream) -> Growing:
        """A genome in which every input and the bias have a link to every output."""
        ends = itertools.product(range(inputs + 1, inputs + 1 + outputs), range(inputs + 1))
        return cls(inputs, outputs, [], {own: (spread_evenly(1, stream), True) for own in ends})

    @property
    def hidden_count(self) -> int:
        """The number of hidden neurons."""
        return len(self.hidden)

    @property
    def weights(self) -> list[float]:
        """The weights of the enabled links."""
        return [weight for _, (weight, is_enabled) in sorted(self.links.items()) if is_enabled]

    def _output_nodes(self) -> range:
        return range(self.inputs + 1, self.inputs + 1 + self.outputs)

    def _order(self) -> list[int]:
        """All nodes in the order in which they get their values, from the bias on."""
        return [self.inputs, *range(self.inputs), *self.hidden, *self._output_nodes()]

    def run(self, inputs: list[float]) -> list[float]:
        """The outputs for some inputs."""
        values = dict(zip(self._order(), [1.0, *inputs], strict=False))
        for node in self._order()[len(values) :]:
            total = 0.0
            for source, value in values.items():
                weight, is_enabled = self.links.get((node, source), (0, False))
                total = narrow(total + narrow(weight * value)) if is_enabled else total
            values[node] = min(max(total, -1.0), 1.0)
        return [values[node] for node in self._output_nodes()]

    def crossed(self, other: Layered | Growing, method: str, stream: Stream) -> Growing:
        """A child with this genome's structure, and weights from both."""
        if method == "none" or isinstance(other, Layered):
            return self
        is_averaged, links = happens(AVERAGING, stream), dict(self.links)
        for ends in sorted(self.links.keys() & other.links.keys()):
            weights, flags = zip(self.links[ends], other.links[ends], strict=True)
            weight = narrow(sum(weights) / 2) if is_averaged else weights[stream.below(2)]
            links[ends] = weight, all(flags) or not happens(STAYS_DISABLED, stream)
        return replace(self, links=links)

    def mutated(self, rate: float, size: float, stream: Stream) -> Growing:
        """A copy with some weights shifted, and perhaps a new neuron or a new link."""
        links = {
            ends: (_shifted(weight, rate, size, stream), is_enabled)
            for ends, (weight, is_enabled) in sorted(self.links.items())
        }
        child = replace(self, hidden=list(self.hidden), links=links)
        if happens(NEURON_GROWTH * narrow(rate), stream):
            child._add_neuron(stream)
        if happens(LINK_GROWTH * narrow(rate), stream):
            child._add_link(stream)
        return child

    def _add_neuron(self, stream: Stream) -> None:
        enabled = (ends for ends, (_, is_enabled) in self.links.items() if is_enabled)
        splittable = [ends for ends in enabled if ends[1] != self.inputs]
        if not splittable or len(self.hidden) >= MAX_HIDDEN:
            return
        target, source = splittable[stream.below(len(splittable))]
        node = seeded(target << 32 | source).bits() >> 32 | 1 << 31
        if node not in self.hidden:
            weight, _ = self.links[target, source]
            self.links[target, source] = weight, False
            self.links[node, source], self.links[target, node] = (1.0, True), (weight, True)
            self.hidden.insert([*self.hidden, target].index(target), node)

    def _add_link(self, stream: Stream) -> None:
        targets = [*self._output_nodes(), *self.hidden]
        sources, order, allowed = [*range(self.inputs + 1), *targets], self._order(), []
        for _ in range(LINK_ATTEMPTS):
            source = sources[stream.below(len(sources))]
            target = targets[stream.below(len(targets))]
            is_forward = order.index(source) < order.index(target)
            if is_forward and source not in self._output_nodes():
                allowed += [] if (target, source) in self.links else [(target, source)]
        if allowed:
            ends = min(allowed, key=lambda own: own[1] == self.inputs)
            self.links[ends] = spread_evenly(1, stream), True
