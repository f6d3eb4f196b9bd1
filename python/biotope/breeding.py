"""Replacing a class by its next generation."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from .genes import crossed, mutated
from .members import Agent, Member, spawn
from .randomness import Stream
from .reductions import mean
from .variation import narrow, new_stream

Bred = TypeVar("Bred", bound=Agent)

DEFAULTS: dict[str, Any] = {
    "crossover": "point",
    "mutation_rate": 0.05,
    "mutation_size": 0.1,
    "elites": 1,
    "selection": "tournament",
    "tournament_size": 6,
    "survivors": 0.25,
    "scaling": "linear",
    "doublings": 10.0,
}
DEFAULTS_FOR_BRAINS = {"mutation_rate": 0.1, "mutation_size": 0.3}


@dataclass
class Generation:
    """How far a class has evolved. The fields are its metrics."""

    generation: int = 0
    best_fitness: float | None = None
    mean_fitness: float | None = None
    fitness_spread: float | None = None


class Breeding:
    """What `breed` knows of the run."""

    names: ClassVar[dict[str, Any]] = {}
    """The model's global names."""
    variables: ClassVar[set[str]] = set()
    """The names that some function declares global."""
    sliders: ClassVar[dict[str, Any]] = {}
    """The settings that the run has been given."""
    generations: ClassVar[dict[type, Generation]] = {}

    @classmethod
    def settings(cls) -> dict[str, Any]:
        """The value of each setting: the model's own of that name, or else its slider's."""
        kinds = (field.kind for kind in Member.classes for field in kind.declared_fields)
        values = DEFAULTS | (DEFAULTS_FOR_BRAINS if "Brain" in kinds else {}) | cls.sliders
        for name in values:
            may_be_own = name not in cls.variables or name.startswith("mutation_")
            if may_be_own and isinstance(cls.names.get(name), int | float | str):
                values[name] = cls.names[name]
        return values


def breed(kind: type[Bred], fitness: Callable[[Bred], float], genes: Iterable[str]) -> None:
    """Replaces a class by its next generation, which inherits the fields that `genes` names."""
    parents, settings = (
        [member for member in kind.members if not member.is_dead],
        Breeding.settings(),
    )
    if not parents and not kind.starting_count:
        return
    scores = [float(fitness(parent)) for parent in parents]
    average = mean(scores)
    spread = math.sqrt(mean((score - average) * (score - average) for score in scores))
    number = Breeding.generations.get(kind, Generation()).generation + 1
    Breeding.generations[kind] = Generation(number, max(scores), average, spread)

    ranking = sorted(range(len(scores)), key=lambda index: -scores[index])
    pick, elites = _selector(scores, ranking, settings, new_stream()), ranking[: settings["elites"]]
    for parent in parents:
        parent.die()
    for child in range(kind.starting_count):
        if child < len(elites):
            pair, method, rate = [elites[child]] * 2, "none", 0.0
        else:
            pair = sorted([pick(), pick()], key=lambda index: -scores[index])
            method, rate = settings["crossover"], settings["mutation_rate"]
        fields = {}
        for name in dict.fromkeys([genes] if isinstance(genes, str) else genes):
            first, second = (getattr(parents[index], name) for index in pair)
            fields[name] = mutated(crossed(first, second, method), rate, settings["mutation_size"])
        spawn(kind, **fields)


def _selector(
    scores: list[float], ranking: list[int], settings: dict[str, Any], stream: Stream
) -> Callable[[], int]:
    """A function that gives the index of a random parent."""
    count, method = len(scores), settings["selection"]
    if method == "tournament":
        size = settings["tournament_size"]
        return lambda: max((stream.below(count) for _ in range(size)), key=scores.__getitem__)
    if method == "rank":
        shares = _shares_by_place(scores, ranking, lambda place: count - place)
    elif method == "truncation":
        kept = max(math.floor(narrow(narrow(settings["survivors"]) * count) + 0.5), 1)
        shares = _shares_by_place(scores, ranking, lambda place: place < kept)
    else:
        shares = _shares_by_fitness(scores, settings["scaling"], narrow(settings["doublings"]))
    if method == "rejection":
        draws = (stream.below(count) for _ in itertools.count())
        return lambda: next(drawn for drawn in draws if stream.share() < shares[drawn])
    wheel = list(itertools.accumulate(shares))
    return lambda: min(bisect.bisect_right(wheel, stream.share() * wheel[-1]), count - 1)


def _shares_by_place(
    scores: list[float], ranking: list[int], share_of: Callable[[int], float]
) -> list[float]:
    """Equals split the shares of the places that they fill."""
    places: dict[float, list[float]] = {}
    for place, index in enumerate(ranking):
        places.setdefault(scores[index], []).append(share_of(place))
    return [sum(places[score]) / len(places[score]) for score in scores]


def _shares_by_fitness(scores: list[float], scaling: str, doublings: float) -> list[float]:
    best, floor = max(scores), min(scores if scaling == "exponential" else [*scores, 0])
    heights = [1.0 if score == best else (score - floor) / (best - floor) for score in scores]
    if scaling == "exponential":
        return [2 ** (doublings * (height - 1)) for height in heights]
    return [height * height for height in heights] if scaling == "squared" else heights
