"""Preferences for the whole process."""

from dataclasses import dataclass
from typing import Literal


@dataclass(slots=True)
class Options:
    """Preferences, which change no result."""

    frames: Literal["pandas", "polars"] = "pandas"
    """The library whose `DataFrame` tables come as."""

    progress: bool = True
    """Whether a call that takes over a second shows a progress bar."""


options: Options = Options()
"""The preferences, as in `biotope.options.frames = "polars"`."""
