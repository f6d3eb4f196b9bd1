"""Brains, crossover, mutation and breeding.

The host does the arithmetic and draws the random numbers, with the genetics and neural plugins.
Each request gets a seed from the acting member's stream. A brain is a container of words that only
the host looks into, but for the record `BrainHead` and the last inputs, which follow that.
"""

from typing import Any

from chance import *
from containers import *
from intrinsics import *
from lists import word_list
from members import agent_die
from memory import *
from reductions import word_max, word_mean
from sequences import as_int
from vectors import word_Vec

# The host's services, as in `layout::Service`.
FETCH = 0
NEW_BRAIN = 1
CROSS_BRAINS = 2
MUTATE_BRAIN = 3
LIST_WEIGHTS = 4
CHOOSE_ORIGINS = 5
DRAW_NOISE = 6
SELECT_PARENTS = 7

BRAIN_HEAD_BYTES = 24


class BrainHead(Record):
    """The start of a brain's words."""

    inputs: Small
    outputs: Small
    hidden: Small
    layers: Small
    """The number of layers of weights, or 0 if the brain grows."""


def ask_host(service: int, arguments: Any) -> tuple[int, int]:
    """The address and the number of the words with which the host answers a request."""
    note("allocates", None)
    request = end = take_from_arena(8 * len(words_of(arguments)))
    for word in words_of(arguments):
        store(end, 0, bits_of(word) if type_of(word) == "float" else word)
        end += 8
    serve(service, request, end - request >> 3)
    count = load(request)
    require(
        count >= 0,
        "a brain has 1 to 1,000 inputs and outputs, up to 6 hidden layers, and 100,000 weights",
    )
    charge(500 + 30 * count)
    answer = take_from_arena(8 * count)
    serve(FETCH, answer, count)
    return answer, count


def brain_from(service: int, arguments: Any) -> Any:
    """The brain with which the host answers a request."""
    header = Header(new_header())
    header.address, header.count = ask_host(service, arguments)
    return as_brain(address_of(header))


def head_of(brain: Any) -> BrainHead:
    """The start of a brain's words, with a fault if it has none."""
    header = raw_header(brain)
    require(
        header.count > 0,
        "this brain has no neurons yet; give it some, as in Brain(inputs=5, hidden=8, outputs=2)",
    )
    return BrainHead(header.address)


def word_Brain(inputs: int, hidden: Any = 0, outputs: Any = absent(), grows: bool = False) -> Any:
    """`Brain`."""
    if type_of(outputs) == "absent":
        refuse("say how many outputs it has, as in Brain(inputs=5, hidden=8, outputs=2)")
    for size in leaves_of(hidden):
        require(
            (as_int(size) == 0) | (not grows),
            "a brain that grows starts with no hidden neurons; leave out hidden=",
        )
    return brain_from(NEW_BRAIN, (random_bits(), grows, inputs, hidden, as_int(outputs)))


def brain_think(self: Any, inputs: Any) -> Any:
    """`Brain.think`. Where that changes nothing that others read, the brain keeps its inputs."""
    if type_of(inputs) not in ("tuple", "list", "changeable list", "generator"):
        refuse("think takes a list of numbers, as in think([x, y])")
    note("allocates", None)
    if type_of(inputs) != "tuple":
        inputs = as_list(inputs)
    head = head_of(self)
    require(len(inputs) == head.inputs, "think needs one number for each of the brain's inputs")
    if may_record(self):
        start = end = address_of(head) + BRAIN_HEAD_BYTES
    else:
        start = end = take_from_arena(8 * head.inputs)
    for number in inputs:
        if type_of(number) == "vec":
            refuse("a brain's inputs are numbers; give a Vec as its .x and its .y")
        store_float(end, 0, as_input(number))
        end += 8
    outputs = take_from_arena(8 * head.outputs)
    charge(300 + 6 * raw_header(self).count)
    think(address_of(head), start, outputs)
    return floats_at(outputs, head.outputs)


def as_input(input: float) -> float:
    """Converts a brain's input to a float, and refuses anything but a number."""
    return input


def forget_inputs(header: Header) -> None:
    """Clears the last inputs in a copy of a brain, as another thread may have been writing them."""
    if header.count:
        clear_bytes(header.address + BRAIN_HEAD_BYTES, 8 * BrainHead(header.address).inputs)


def floats_at(address: int, count: int) -> Any:
    """The list of floats at an address."""
    return view_of((0.0,), address, count)


def brain_weights(self: Any) -> Any:
    """`Brain.weights`."""
    address, count = ask_host(LIST_WEIGHTS, (head_of(self),))
    return floats_at(address, count)


def brain_hidden(self: Any) -> int:
    """`Brain.hidden`."""
    return head_of(self).hidden


def is_sequence(genes: Any) -> bool:
    """Static: whether some genes are a list, and not a brain or a single gene."""
    return type_of(genes) in ("tuple", "list", "changeable list")


def word_crossover(a: Any, b: Any) -> Any:
    """`crossover`."""
    return crossed(a, b, "point")


def crossed(first: Any, second: Any, method: Any) -> Any:
    """Genes from two parents, mixed by one of the lab's methods of crossover."""
    if type_of(first) == "brain" and type_of(second) == "brain":
        one, two = head_of(first), head_of(second)
        is_alike = (one.inputs == two.inputs) & (one.outputs == two.outputs)
        is_same_size = raw_header(first).count == raw_header(second).count
        is_alike &= (one.layers == 0) | (one.hidden == two.hidden) & is_same_size
        require(is_alike & (one.layers == two.layers), "only brains of one shape can be crossed")
        return brain_from(CROSS_BRAINS, (random_bits(), one, two, method))
    if is_sequence(first) and is_sequence(second):
        first, second = as_list(first), as_list(second)
        origins, _ = ask_host(CHOOSE_ORIGINS, (random_bits(), len(first), len(second), method))
        return word_list(
            item_at(second if load(origins + 8 * index) else first, index)
            for index in range(len(first))
        )
    for genes in (first, second):
        if type_of(genes) not in ("bool", "int", "float", "vec"):
            refuse("crossover takes two brains, two lists, two numbers or two Vecs")
    return second if word_chance(0.5) & (method != "none") else first


def word_mutated(genes: Any, rate: float, size: float) -> Any:
    """`mutated`."""
    require((rate >= 0) & (rate <= 1), "the rate of mutation is a chance, from 0 to 1")
    require((size >= 0) & (size - size == 0), "the size of mutations is finite, and not negative")
    if type_of(genes) == "brain":
        return brain_from(MUTATE_BRAIN, (random_bits(), head_of(genes), rate, size))
    if not is_sequence(genes):
        noise, _ = ask_host(DRAW_NOISE, (random_bits(), 1, rate))
        return shifted(genes, noise, size)
    genes = as_list(genes)
    noise, _ = ask_host(DRAW_NOISE, (random_bits(), len(genes), rate))
    return word_list(
        shifted(item_at(genes, index), noise + 16 * index, size) for index in range(len(genes))
    )


def shifted(gene: Any, noise: int, size: float) -> Any:
    """A gene after mutation. `noise` is the address of two normal numbers, or of zeros."""
    draw = load_float(noise)
    if type_of(gene) == "vec":
        return word_Vec(shifted(gene.x, noise, size), shifted(gene.y, noise + 8, size))
    if type_of(gene) == "float":
        return finite(gene + draw * size, gene)
    if type_of(gene) == "bool":
        return gene != (draw != 0)
    if type_of(gene) != "int":
        refuse("only a brain, a number, a Vec, or a list of numbers or of Vecs can mutate")
    distance = greatest(truncate(round_even(magnitude(draw * size))), 1)
    return int_add(gene, distance * ((draw > 0) - (draw < 0)))


def replace_generation(
    kind: Kind, fitness: Any, genes: Any, count: int, settings: Any, record: int
) -> None:
    """`breed`. `record` is the address of the generation's number and its three statistics."""
    selection, variation = settings
    parents = [member for member in kind]
    require(
        len(parents) > 0 or count == 0,
        "nobody is left to breed from; let those who fail stay, with a field such as 'crashed'",
    )
    if len(parents) == 0:
        return
    scores = [as_fitness(fitness(parent)) for parent in parents]
    average = word_mean(scores)
    squares = word_mean((score - average) * (score - average) for score in scores)
    store(record, 0, load(record) + 1)
    for offset, figure in ((8, word_max(scores)), (16, average), (24, square_root(squares))):
        store_float(record, offset, figure)
    _, address, length = words_of(scores)
    pairs, _ = ask_host(SELECT_PARENTS, (random_bits(), address, length, count, selection))
    # The records of the dead stay as they are until the pass has ended.
    for member in kind:
        agent_die(member)
    for pair in range(pairs, pairs + 8 * count, 8):
        is_elite = load32(pair, 4) == LOW_HALF
        first = item_at(parents, load32(pair))
        second = item_at(parents, load32(pair if is_elite else pair + 4))
        method, rate, size = variation
        method, rate = "none" if is_elite else method, 0.0 if is_elite else rate
        bear_child(kind, genes, first, second, (method, rate, size))


def as_fitness(fitness: float) -> float:
    """Converts a fitness to a float, and refuses anything but a finite number."""
    require(fitness - fitness == 0, "a fitness must be finite")
    return fitness


def inherited(first: Any, second: Any, variation: Any) -> Any:
    """A child's value of one field."""
    method, rate, size = variation
    return word_mutated(crossed(first, second, method), rate, size)


def generation_number(record: int) -> int:
    """The metric `generation`."""
    return load(record)


def fitness_figure(record: int, offset: int) -> Any:
    """One of the metrics on fitness, which are missing before the first breeding."""
    return load_float(record, offset) if load(record) else None
