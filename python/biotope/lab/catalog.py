"""What there is to run."""

import json
from typing import Any

from .. import _native
from .frames import Frame, frame_of
from .run import Target, source_of


def scenes() -> "Frame":
    """A row for each built-in scene, with its `id`, `topic`, `title` and `summary`."""
    names, rows = ("id", "topic", "title", "summary"), _native.scenes()
    return frame_of([(name, [row[at] for row in rows]) for at, name in enumerate(names)])


def describe(target: Target) -> dict[str, Any]:
    """A target's `params` with their limits, its `metrics` and `presets`, and more.

    It is what `biotope describe --json` prints.
    """
    description: dict[str, Any] = json.loads(_native.describe(source_of(target)))
    return description
