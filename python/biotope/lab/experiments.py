"""Many runs: sweeps, time series, sensitivity analysis and calibration.

Each is the command line's own, so its table is the same, and either can resume the other's.
"""

import csv
import hashlib
import io
import os
import pathlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from .. import _native
from ..command import PROGRAM
from .arguments import Path, Scalar, assignments, axes, flags, listed, spans, text
from .errors import InputError
from .frames import Columns, Frame, columns_of, frame_of
from .model import Model
from .reporting import Progress, note
from .run import Target, source_of

Ranges: TypeAlias = Mapping[str, tuple[float, float] | tuple[float, float, str]]

# The keywords that every experiment takes, as the command line's flags. Any other is a parameter.
_COMMON = frozenset((
    "seed", "preset", "input", "threads", "repeats", "steps", "until", "average_from", "out",
    "summary", "plot", "size", "theme", "shard", "slurm", "throttle", "print_script",
))  # fmt: skip


@dataclass(frozen=True)
class Sensitivity:
    """The result of `sensitivity`. It is empty for a shard, or for work that went to Slurm."""

    indices: "Frame"
    """A row for each `parameter`: `first_order` and `total`, with `_low` and `_high` (95%)."""

    runs: "Frame" = field(repr=False)
    """A row for each run, in the order that `SALib.analyze.sobol` takes without second orders."""

    def __repr__(self) -> str:
        return repr(self.indices)

    def _repr_html_(self) -> str:
        table: Any = self.indices
        return str(table._repr_html_())


@dataclass(frozen=True)
class Calibration:
    """The result of `calibrate`. It is empty for a shard, or for work that went to Slurm."""

    params: dict[str, Scalar]
    """The best values, as in `biotope.load(target, **result.params)`."""

    error: float
    """Their error in the search, as a share of the observations' root mean square."""

    validation_error: float
    """The same on seeds that the search has not seen."""

    fit: "Frame" = field(repr=False)
    """Each `observed` value, with the `mean`, `sd`, `low` and `high` of the fresh runs."""

    trials: "Frame" = field(repr=False)
    """A row for each set of values that was tried, with its `error`."""


def sweep(
    target: Target,
    /,
    *,
    vary: Mapping[str, Any] | None = None,
    points: Any = None,
    ranges: Ranges | None = None,
    lhs: int | None = None,
    sobol: int | None = None,
    series: str | Iterable[str] | None = None,
    every: int | None = None,
    series_out: Path | None = None,
    measure: str | None = None,
    **keywords: Any,
) -> "Frame":
    """Does many runs on all cores, and returns the command line's table, with a row for each.

    Args:
        target: A scene's id, a link, a file, a `Model`, or a `Run` to go on from.
        vary: Each parameter's values, of which every combination is run. A text such as
            `"0:5:0.5"` is a range with its end included.
        points: A table or a CSV file, with a run for each row. Its columns are parameters, and
            perhaps `seed`.
        ranges: Each parameter's `(low, high)` or `(low, high, "log")`, for `lhs` or `sobol`.
        lhs: The number of points of a Latin hypercube.
        sobol: The number of points of a Sobol sequence.
        series: Metrics whose time series each row gets, in columns such as `infected@10`.
        every: The steps between the samples of those.
        series_out: A CSV file for the series, with a row for each run and step.
        measure: The metric that `plot` shows.
        **keywords: Parameters' fixed values, also as a mapping under `params`; and the command
            line's flags: `seed`, `preset`, `input`, `threads`, `repeats`, `steps`, `until`,
            `average_from`; `out`, a file that lets a stopped experiment resume; `summary`, `plot`,
            `size`, `theme`; `shard`, `merge`, `slurm`, `throttle`, `sbatch` and `print_script`.
    """
    words = _sweep_words(vary, ranges, lhs, sobol, series, every, series_out, measure)
    return frame_of(_perform("sweep", target, words, ("points", points), keywords).get("runs", []))


def series(
    target: Target,
    metrics: str | Iterable[str],
    /,
    *,
    every: int = 1,
    vary: Mapping[str, Any] | None = None,
    points: Any = None,
    ranges: Ranges | None = None,
    lhs: int | None = None,
    sobol: int | None = None,
    measure: str | None = None,
    **keywords: Any,
) -> "Frame":
    """Like `sweep`, but returns some metrics' time series, with a row for each run and step.

    The columns are `run`, `seed`, the varied parameters, `step` and the metrics. A run has no rows
    after its end. With `plot`, it draws their mean and its band.
    """
    words = _sweep_words(vary, ranges, lhs, sobol, metrics, every, None, measure)
    tables = _perform("sweep", target, words, ("points", points), keywords)
    return frame_of(tables.get("series", []))


def sensitivity(
    target: Target,
    /,
    *,
    ranges: Ranges,
    samples: int | None = None,
    measure: str | None = None,
    **keywords: Any,
) -> Sensitivity:
    """Finds how much of a metric's variance each parameter accounts for, as Sobol indices.

    Args:
        target: As for `sweep`.
        ranges: Each parameter's `(low, high)` or `(low, high, "log")`.
        samples: The size of the sample, 256 by default. It takes `len(ranges) + 2` runs each.
        measure: The metric, or `"step"`. The default is the scene's first.
        **keywords: As for `sweep`.
    """
    words = flags(range=spans(ranges), samples=samples, measure=measure)
    tables = _perform("sensitivity", target, words, ("", None), keywords)
    return Sensitivity(*(frame_of(tables.get(name, [])) for name in ("indices", "runs")))


def calibrate(
    target: Target,
    /,
    *,
    ranges: Ranges,
    targets: Mapping[str, float] | None = None,
    observed: Any = None,
    trials: int | None = None,
    searches: int | None = None,
    validate: int | None = None,
    **keywords: Any,
) -> Calibration:
    """Finds the parameters whose metrics best match some values, and tries them on fresh seeds.

    Args:
        target: As for `sweep`, but not a run that is under way.
        ranges: Each parameter's `(low, high)` or `(low, high, "log")`.
        targets: Metrics' values at the end of a run.
        observed: A table or a CSV file, with the column `step` and one for each observed metric.
        trials: The most sets of values that a search tries, 200 by default.
        searches: The number of independent searches, 1 by default.
        validate: The number of fresh seeds, 20 by default.
        **keywords: As for `sweep`. Each trial has 5 `repeats` by default.
    """
    words = flags(range=spans(ranges), target=assignments(targets))
    words += flags(trials=trials, searches=searches, validate=validate)
    tables = _perform("calibrate", target, words, ("observed", observed), keywords)
    errors = _only_row(tables.get("errors", []))
    return Calibration(
        _only_row(tables.get("params", [])),
        errors.get("error", float("nan")),
        errors.get("validation_error", float("nan")),
        frame_of(tables.get("fit", [])),
        frame_of(tables.get("trials", [])),
    )


def _only_row(columns: Columns) -> dict[str, Any]:
    import numpy

    return {name: numpy.asarray(cells).item() for name, cells in columns}


def _sweep_words(
    vary: Mapping[str, Any] | None,
    ranges: Ranges | None,
    lhs: int | None,
    sobol: int | None,
    series: str | Iterable[str] | None,
    every: int | None,
    series_out: Path | None,
    measure: str | None,
) -> list[str]:
    words = flags(vary=axes(vary), range=spans(ranges), lhs=lhs, sobol=sobol)
    return words + flags(series=series, every=every, series_out=series_out, measure=measure)


def _perform(
    verb: str, target: Target, words: list[str], given: tuple[str, Any], keywords: dict[str, Any]
) -> dict[str, Columns]:
    """Does an experiment, and returns its tables. `given` is a flag with its table or file."""
    flag, table = given
    merged = [os.fspath(path) for path in listed(keywords.pop("merge", None))]
    sbatch = [text(option) for option in listed(keywords.pop("sbatch", None))]
    params = dict(keywords.pop("params", None) or {})
    common = {name: value for name, value in keywords.items() if name in _COMMON}
    params |= {name: value for name, value in keywords.items() if name not in _COMMON}
    if isinstance(common.get("size"), tuple | list):
        common["size"] = "x".join(map(text, common["size"]))

    source = source_of(target)
    columns = None if table is None or isinstance(table, str | os.PathLike) else columns_of(table)
    is_submitted = common.get("slurm") is not None
    if is_submitted and common.get("out") is not None:
        folder = pathlib.Path(f"{os.fspath(common['out'])}.shards")
        if not isinstance(source, str):
            source = _stored_target(folder, target, source)
        if columns is not None:
            table, columns = _store(folder, "table.txt", _as_csv(columns)), None
    if table is not None and columns is None:
        words = words + flags(**{flag: table})

    name = source if isinstance(source, str) else "the target"
    arguments = [verb, f"./{name}" if name.startswith("-") else name, *words]
    arguments += flags(**common, set=assignments(params), merge=merged)
    arguments += ["--", *sbatch] if sbatch else []
    with Progress() as progress:
        in_memory = None if isinstance(source, str) and is_submitted else source
        printed, tables = _native.experiment(arguments, in_memory, columns, PROGRAM, progress, note)
    if is_submitted:
        print(printed)
    return dict(tables)


def _stored_target(folder: pathlib.Path, target: Target, source: bytes | tuple[str, str]) -> str:
    if isinstance(source, bytes):
        return _store(folder, "run.biotope", source)
    assert isinstance(target, Model)
    if not target.name.replace("-", "_").isidentifier():
        raise InputError(f"slurm: {target.name!r} cannot be the name of a model's file")
    return _store(folder, f"{target.name}.py", target.source.encode())


def _store(folder: pathlib.Path, name: str, content: bytes) -> str:
    """Writes a file for a cluster's jobs to read, where no other content can replace it."""
    path = folder / hashlib.sha256(content).hexdigest()[:12] / name
    if not (path.is_file() and path.read_bytes() == content):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return os.fspath(path)


def _as_csv(columns: list[tuple[str, list[Scalar]]]) -> bytes:
    out = io.StringIO()
    rows = zip(*([name, *map(text, cells)] for name, cells in columns), strict=True)
    csv.writer(out).writerows(rows)
    return out.getvalue().encode()
