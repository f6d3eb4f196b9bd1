"""The exceptions."""

import re

# The command line's flags whose keywords have other names.
_KEYWORDS = {
    "range": "ranges",
    "target": "targets",
    "set": "parameters",
    "do": "commands",
}

# A flag at the start of a message or after a space, as the command line's own messages have it.
_FLAG = re.compile(
    r"(?:^|(?<=[ <|])|(?<=for ')|(?<=argument ')|(?<=with '))--([a-z][a-z-]+)(?: <[^ >]+>)?"
)


class Error(Exception):
    """Anything that keeps Biotope from doing what was asked, such as a full disk."""

    file: str | None = None
    """The file that has the mistake, if one has."""

    line: int | None = None
    """The line of the mistake, from 1, if it has a place."""

    column: int | None = None
    """Its column, from 1."""


class InputError(Error, ValueError):
    """A name, a value or a file that you can correct."""


class ModelError(InputError):
    """A mistake in a model's text, or a fault while it runs. It has the `line`."""


def in_python_terms(message: str) -> str:
    """A message with keywords in place of the command line's flags."""
    return _FLAG.sub(lambda flag: _KEYWORDS.get(flag[1], flag[1].replace("-", "_")), message)


def from_native(
    message: str, is_input: bool, file: str | None, place: tuple[int, int] | None
) -> Error:
    """The exception for an error of the native part, which calls this."""
    is_in_model = place is not None and (file is None or file.endswith(".py"))
    kind = ModelError if is_in_model else InputError if is_input else Error
    error = kind(message if is_in_model else in_python_terms(message))
    error.file = file
    if place is not None:
        error.line, error.column = place
    return error
