"""The `%%biotope` cell of a notebook."""

from typing import Any

from .errors import InputError, ModelError
from .model import Model
from .run import Run, load


def load_ipython_extension(shell: Any) -> None:
    """Adds `%%biotope` to IPython. Importing `biotope` there calls this."""

    def biotope(line: str, cell: str) -> Run:
        """A model. `%%biotope NAME` keeps it as the `biotope.Model` NAME, and shows a run of it."""
        name = line.strip() or "model"
        if not name.isidentifier():
            raise InputError(f"write %%biotope NAME; {name!r} cannot be the name of a variable")
        try:
            # The blank line stands for this one, so that the model's lines have the cell's numbers.
            model = Model("\n" + cell, name)
            run = load(model)
        except ModelError as error:
            # The calls that led to the compiler say nothing about the mistake.
            lines = [f"ModelError: {error}", *_excerpt("\n" + cell, error)]
            error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]
            raise
        shell.user_ns[name] = model
        return run

    shell.register_magic_function(biotope, magic_kind="cell")


def _excerpt(source: str, error: ModelError) -> list[str]:
    """The line of a mistake, with a mark below its column."""
    if error.line is None or error.column is None:
        return []
    line = source.split("\n")[error.line - 1]
    return [f"{error.line:>4} | {line}", " " * (error.column + 6) + "^"]
