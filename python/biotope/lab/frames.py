"""Tables as data frames, and data frames as tables."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from .arguments import Scalar, scalar
from .errors import InputError
from .settings import options

if TYPE_CHECKING:
    from pandas import DataFrame as Frame
else:
    Frame = Any

__all__ = ["Columns", "Frame", "columns_of", "frame_of"]

Columns: TypeAlias = list[tuple[str, object]]
"""Each column's name, and a list of its texts, or its numbers with NumPy's array interface."""


def frame_of(columns: Columns) -> "Frame":
    """A data frame that shares the memory of the columns' numbers. An empty text is missing."""
    import numpy

    data: dict[str, Any] = {
        name: [text or None for text in cells] if isinstance(cells, list) else numpy.asarray(cells)
        for name, cells in columns
    }
    if options.frames == "polars":
        import polars

        texts = {name: polars.String for name, cells in columns if isinstance(cells, list)}
        frame: Any = polars.DataFrame(data, schema_overrides=texts, nan_to_null=True)
        return frame  # type: ignore[no-any-return]
    if options.frames != "pandas":
        raise InputError(f"options.frames is {options.frames!r}; it must be 'pandas' or 'polars'")
    import pandas

    return pandas.DataFrame(data, copy=False)


def columns_of(table: Any) -> list[tuple[str, list[Scalar]]]:
    """The columns of a data frame, of a mapping of names to lists, or of a list of mappings.

    A named index of pandas, such as the step, is a column too.
    """
    if any(name is not None for name in getattr(getattr(table, "index", None), "names", ())):
        table = table.reset_index()
    if hasattr(table, "columns"):
        table = {name: table[name].to_list() for name in table.columns}
    elif isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        names = dict.fromkeys(name for row in table for name in row)
        table = {name: [row.get(name) for row in table] for name in names}
    if not isinstance(table, Mapping):
        raise InputError(
            "a table needs names for its columns, as in pandas.DataFrame(array, columns=names)"
        )
    return [(str(name), [_cell(cell) for cell in cells]) for name, cells in table.items()]


def _cell(cell: Any) -> Scalar:
    # pandas has missing values of its own types.
    is_missing = cell is None or type(cell).__name__ in ("NAType", "NaTType")
    return "" if is_missing else scalar(cell, default=str(cell))
