"""Python's values as the command line's arguments, which the native part reads."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from .errors import InputError

Scalar: TypeAlias = bool | int | float | str
Path: TypeAlias = str | os.PathLike[str]


def scalar(value: Any, default: str | None = None) -> Scalar:
    """A value as one of Python's own types, also if it is NumPy's or a path."""
    if getattr(value, "ndim", None) == 0:
        # A 32-bit 0.1 stands for 0.1, and not for 0.10000000149.
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, Scalar):
        return value
    if default is None:
        raise InputError(f"{value!r} is no number, truth value or text")
    return default


def text(value: Any) -> str:
    """A value as the command line spells it. A float keeps all its bits."""
    value = scalar(value)
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def listed(values: Any) -> list[Any]:
    """One value, several, or None, as a list."""
    if values is None:
        return []
    is_several = isinstance(values, Iterable) and not isinstance(values, str)
    return list(values) if is_several and getattr(values, "ndim", None) != 0 else [values]


def flags(**values: Any) -> list[str]:
    """A flag for each value of each keyword. None gives no flag, and True one without a value."""
    words = []
    for name, given in values.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(given, bool):
            words += [flag] * given
        else:
            words += [f"{flag}={text(value)}" for value in listed(given)]
    return words


def assignments(values: Mapping[str, Any] | None) -> list[str]:
    """KEY=VALUE for each item."""
    return [f"{name}={text(value)}" for name, value in (values or {}).items()]


def axes(vary: Mapping[str, Any] | None) -> list[str]:
    """The values of `--vary`. A text stands as it is, so that it can be FROM:TO:STEP."""

    def quoted(value: Any) -> str:
        return '"' + text(value).replace('"', '""') + '"' if isinstance(value, str) else text(value)

    return [
        f"{name}={values if isinstance(values, str) else ','.join(map(quoted, listed(values)))}"
        for name, values in (vary or {}).items()
    ]


def spans(ranges: Mapping[str, Any] | None) -> list[str]:
    """The values of `--range`, from (low, high) or (low, high, "log")."""
    return [f"{name}={':'.join(map(text, listed(ends)))}" for name, ends in (ranges or {}).items()]
