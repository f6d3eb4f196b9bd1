"""Progress bars and notes."""

import sys
import time
from typing import Any

from .errors import in_python_terms
from .settings import options

BAR_DELAY_SECONDS = 1.0


def note(text: str) -> None:
    """Shows a remark, such as what was guessed in reading a file."""
    print(f"note: {in_python_terms(text)}", file=sys.stderr)


class Progress:
    """A progress bar that appears only once the work has proved long. It is a context manager."""

    __slots__ = ("_bar", "_began")

    def __init__(self) -> None:
        self._bar: Any = None
        self._began = time.monotonic()

    def __call__(self, done: int, total: int, unit: str) -> None:
        if self._bar is not None:
            self._bar.update(done - self._bar.n)
        elif options.progress and total and time.monotonic() - self._began > BAR_DELAY_SECONDS:
            from tqdm.auto import tqdm

            self._bar = tqdm(total=total, initial=done, unit=f" {unit}", leave=False)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
