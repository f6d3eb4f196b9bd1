"""`read_table` and `read_grid`, for plain files. The lab reads more dialects than this."""

from __future__ import annotations

import csv
import re
from pathlib import Path
from typing import Any, ClassVar

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "?"}
TRUTHS = {"true": True, "false": False}


class Folder:
    """Where the running model's data files are."""

    path: ClassVar[Path] = Path()


class Row:
    """A row of a table. Each column is an attribute."""

    def __init__(self, index: int, cells: dict[str, Any]) -> None:
        self._index, self._cells = index, cells

    def __getitem__(self, heading: str) -> Any:
        return self._cells[_attribute_name(heading)]

    def __getattr__(self, name: str) -> Any:
        return self[name]

    def __repr__(self) -> str:
        return f"Row {self._index}"


def read_table(name: str) -> list[Row]:
    """The rows of a table beside the model. Each column is an attribute of a row."""
    header, *lines = (line for line in csv.reader(_lines(name)) if any(line))
    names = [_attribute_name(re.split(r"[(\[]", heading)[0]) for heading in header]
    columns = [_typed([cell.strip() for cell in column]) for column in zip(*lines, strict=True)]
    rows = (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))
    return [Row(index, cells) for index, cells in enumerate(rows)]


def read_grid(name: str) -> list[list[Any]]:
    """The numbers in a picture, an ESRI ASCII grid or a table, with row 0 at the bottom."""
    if Path(name).suffix.lower() in (".png", ".jpg", ".jpeg", ".pgm", ".ppm"):
        columns, values = _read_picture(name)
    else:
        columns, values = _read_numbers(name)
    return [values[start : start + columns] for start in range(0, len(values), columns)][::-1]


def _read_picture(name: str) -> tuple[int, list[Any]]:
    from PIL import Image

    picture = Image.open(Folder.path / name).convert("RGBA")
    white = Image.new("RGBA", picture.size, "white")
    levels = Image.alpha_composite(white, picture).convert("RGB").tobytes()
    totals = (sum(levels[start : start + 3]) for start in range(0, len(levels), 3))
    return picture.width, [round(total / 3) / 255 for total in totals]


def _read_numbers(name: str) -> tuple[int, list[Any]]:
    lines = [re.split(r"\s*,\s*|\s+", line.strip()) for line in _lines(name) if line.strip()]
    if lines[0][0].lower() != "ncols":
        return len(lines[0]), _typed([cell for line in lines for cell in line])
    header = {line[0].lower(): float(line[1]) for line in lines if line[0][0].isalpha()}
    cells = (cell for line in lines[len(header) :] for cell in line)
    no_data = header.get("nodata_value", -9999)
    return int(header["ncols"]), _typed(["" if float(own) == no_data else own for own in cells])


def _lines(name: str) -> list[str]:
    text = (Folder.path / name.replace("\\", "/")).read_text("utf-8-sig")
    return text.splitlines(keepends=True)


def _attribute_name(heading: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", heading)).lower()


def _typed(cells: list[str]) -> list[Any]:
    """A column as ints, floats, bools or texts. A missing number or bool is None."""
    given = {cell for cell in cells if cell.lower() not in MISSING}
    if all(cell.lower() in TRUTHS for cell in given):
        return [TRUTHS.get(cell.lower()) for cell in cells]
    try:
        numbers: dict[str, float] = {cell: float(cell) for cell in given}
    except ValueError:
        return list(cells)
    if all(number.is_integer() for number in numbers.values()):
        numbers = {cell: int(number) for cell, number in numbers.items()}
    return [numbers.get(cell) for cell in cells]
