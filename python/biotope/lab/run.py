"""One run of a scene or a model."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast

from .. import _native
from .arguments import Path, Scalar, assignments, flags, listed, text
from .errors import InputError
from .frames import Frame, frame_of
from .model import Model
from .reporting import Progress, note

if TYPE_CHECKING:
    from .widget import RunWidget

Target: TypeAlias = "Path | Model | Run"
"""A scene's id, a link, the path of a model, recipe, saved run or input, a `Model`, or a `Run`."""

MAX_STEPS = 10**15


def source_of(target: Target) -> bytes | tuple[str, str] | str:
    """A target as the native part takes it."""
    if isinstance(target, Run):
        return target._native.state()[0]
    return (target.name, target.source) if isinstance(target, Model) else os.fspath(target)


def load(
    target: Target,
    /,
    *,
    seed: int | None = None,
    preset: str | None = None,
    input: Path | None = None,
    threads: int | None = None,
    params: Mapping[str, Any] | None = None,
    **settings: Any,
) -> "Run":
    """Starts a run, or resumes a saved one.

    Args:
        target: A scene's id, a link, a file that the command line opens, or a `Model`.
        seed: The seed, which is 1 unless the target has one.
        preset: The name of a preset to start from.
        input: The scene's data, such as a CSV of agents.
        threads: How many threads to use. It never changes the result.
        params: Parameters' values, for those whose names are among these keywords.
        **settings: Parameters' values, as in `regrowth=10`.
    """
    arguments = flags(seed=seed, preset=preset, input=input, threads=threads)
    arguments += flags(set=assignments({**(params or {}), **settings}))
    source = source_of(target)
    name = f"./{source}" if isinstance(source, str) and source.startswith("-") else source
    label = name if isinstance(name, str) else "the run"
    return Run(_native.Run(source, ["open", label, *arguments]), threads)


class _Serialised:
    """A native run whose calls wait for each other. A widget may use it from another thread."""

    def __init__(self, native: _native.Run) -> None:
        self._run, self._lock = native, threading.RLock()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            with self._lock:
                return getattr(self._run, name)(*arguments)

        return call


class Run:
    """A run of a scene or a model, which `biotope.load` starts.

    It gives the command line's results, bit for bit. It can be pickled. In a notebook it shows as a
    live picture with its sliders.
    """

    def __init__(self, native: _native.Run, threads: int | None) -> None:
        self._native, self._threads = cast(_native.Run, _Serialised(native)), threads
        self._pass_on_output()

    def step(self, steps: int = 1, *, until: str | Iterable[str] | None = None) -> None:
        """Takes steps, or fewer if the model calls `stop()` or a condition holds.

        Ctrl-C ends it between two steps, and the run can go on. So can a run whose model has raised
        a `ModelError`, which leaves it as it was before that step.

        Args:
            steps: The most steps to take.
            until: One or more conditions, such as `"infected<=0"`.
        """
        if not 0 <= steps <= MAX_STEPS or steps % 1:
            raise InputError(f"steps is {steps}; it must be a whole number from 0 to 10**15")
        try:
            with Progress() as progress:
                self._native.step(int(steps), listed(until), progress)
        finally:
            self._pass_on_output()

    def set(self, params: Mapping[str, Any] | None = None, /, **settings: Any) -> None:
        """Changes live parameters, as in `run.set(regrowth=5)`. If any is refused, none changes.

        A text such as `"sine:0:2:500"` drives a number from step to step.
        """
        pairs = [(name, text(value)) for name, value in {**(params or {}), **settings}.items()]
        self._native.check_settings(pairs)
        texts = {name for name, value in self.params.items() if isinstance(value, str)}
        for name, value in pairs:
            is_driver = name not in texts and value.startswith(("sine:", "noise:"))
            self.do(f"{'drive' if is_driver else 'set'} {name}={value}")

    def do(self, *commands: str) -> None:
        """Gives commands now, as `--do` spells them, such as `"act BUTTON"`."""
        try:
            self._native.command(list(commands))
        finally:
            self._pass_on_output()

    @property
    def scene(self) -> str:
        """The id of the scene, or the name of the model."""
        return self._native.status()[0]

    @property
    def seed(self) -> int:
        """The seed."""
        return self._native.status()[1]

    @property
    def steps(self) -> int:
        """The number of steps that have been completed."""
        return self._native.status()[2]

    @property
    def has_stopped(self) -> bool:
        """Whether the model has called `stop()`, so that it takes no more steps."""
        return self._native.status()[3]

    @property
    def metrics(self) -> dict[str, float]:
        """Each metric's present value. A count is an `int`, and a missing value is NaN."""
        return dict(self._native.metrics())

    @property
    def params(self) -> dict[str, Scalar]:
        """Each parameter's present value. To change one, use `set`."""
        return dict(self._native.params())

    @property
    def digest(self) -> str:
        """The hash of the state, as the command line prints it."""
        return self._native.digest()

    @property
    def history(self) -> "Frame":
        """A row for each step since the run was loaded, with `step` and every metric.

        Its first use replays the run to measure it. From then on each step is measured as it is
        taken, so using it once before a long run saves that replay.
        """
        with Progress() as progress:
            return frame_of(self._native.history(progress))

    def table(self, class_name: str | None = None) -> "Frame":
        """A row for each agent, or for each member of a model's class. The default is its first."""
        return frame_of(self._native.table(class_name))

    def picture(
        self,
        path: Path | None = None,
        *,
        size: int = 1600,
        theme: Literal["dark", "light"] = "dark",
    ) -> bytes:
        """Draws the run as a PNG, and returns its bytes.

        Args:
            path: A file to write it to. One that ends in `.svg` makes it an SVG.
            size: The pixels along its longer side.
            theme: Its colours.
        """
        if theme not in ("dark", "light"):
            raise InputError(f"theme is {theme!r}; it must be 'dark' or 'light'")
        name = "picture.png" if path is None else os.fspath(path)
        content = self._native.picture(name, size, theme == "light")
        if path is not None:
            self._native.write(name, content)
        return content

    def save(self, path: Path) -> None:
        """Writes the whole run to a file, which `load`, the command line and the window open."""
        self._native.write(os.fspath(path), None)

    def fork(self) -> "Run":
        """An independent copy, which goes on as this run would."""
        return Run(self._native.fork(), self._threads)

    def widget(self) -> "RunWidget":
        """The live picture that a notebook shows for the run, to put among other widgets."""
        from .widget import RunWidget

        return RunWidget(self)

    def _pass_on_output(self) -> None:
        lines, notes = self._native.take_output()
        for line in lines:
            print(line)
        for remark in notes:
            note(remark)

    def __repr__(self) -> str:
        return f"<Run of {self.scene} with seed {self.seed}, at step {self.steps}>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        """The widget, with a still picture for wherever widgets cannot run."""
        return self.widget().bundle_with_still(repr(self))

    def __getstate__(self) -> dict[str, Any]:
        saved, origin = self._native.state()
        return {"version": 1, "saved": saved, "origin": origin, "threads": self._threads}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != 1:
            raise InputError("this run was pickled by a later version of Biotope")
        native = _native.Run.from_state(state["saved"], state["origin"], state["threads"])
        Run.__init__(self, native, state["threads"])
