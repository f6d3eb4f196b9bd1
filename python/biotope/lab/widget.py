"""A run as a live picture in a notebook.

The page asks for each frame once it has shown the last, so no thread steps the run behind a cell's
back, and a slow connection only lowers the frame rate.
"""

import json
import math
import pathlib
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import anywidget
import traitlets

from .errors import Error

if TYPE_CHECKING:
    from .run import Run

PICTURE_SIDE = 720
"""The pixels along the picture's longer side."""

MAX_FRAME_SECONDS = 0.1
"""How long a frame's steps may take, and the most time that they make up for."""


class RunWidget(anywidget.AnyWidget):
    """A run's picture, with buttons to play and step it, its sliders and its metrics."""

    _esm = pathlib.Path(__file__).with_name("widget.js")
    _css = pathlib.Path(__file__).with_name("widget.css")

    picture = traitlets.Bytes().tag(sync=True)
    status: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, run: "Run") -> None:
        self._run = run
        self._owed_steps = 0.0
        super().__init__(**self._frame(""))
        self.on_msg(self._answer)

    def bundle_with_still(self, text: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """What a notebook shows: this widget, or else its first picture, or else the text."""
        data, metadata = self._repr_mimebundle_() or ({}, {})
        return {**data, "image/png": self.picture, "text/plain": text}, metadata

    def _frame(self, message: str) -> dict[str, Any]:
        run = self._run
        metrics = [(name, _shown(value)) for name, value in run.metrics.items()]
        status = {"step": run.steps, "metrics": metrics, "controls": self._controls()}
        status["message"] = message or ("The model has stopped." if run.has_stopped else "")
        return {"picture": run.picture(size=PICTURE_SIDE), "status": status}

    def _controls(self) -> list[dict[str, Any]]:
        native, values = self._run._native, self._run.params
        specs = {spec["name"]: spec for spec in json.loads(native.describe())["params"]}
        return [
            specs[name] | {"value": values[name], "slider": slider}
            for name, slider in native.controls()
            if specs[name]["kind"] != "text"
        ]

    def _answer(self, _widget: object, request: dict[str, Any], _buffers: object) -> None:
        actions: dict[str, Callable[[], None]] = {
            "step": self._run.step,
            "play": lambda: self._play(request["seconds"]),
            "set": lambda: self._run.set(request["values"]),
        }
        message = ""
        try:
            try:
                actions[request["action"]]()
            except Error as error:
                message = str(error)
            with self.hold_sync():
                for name, value in self._frame(message).items():
                    setattr(self, name, value)
        except Error as error:
            self.status = self.status | {"message": str(error)}
        finally:
            self.send({"done": request["sender"]})

    def _play(self, seconds: float) -> None:
        """Takes the steps that the scene's pace asks for in this time, or what fits a frame."""
        self._owed_steps += min(seconds, MAX_FRAME_SECONDS) * self._run._native.status()[4]
        steps, self._owed_steps = divmod(self._owed_steps, 1)
        deadline = time.monotonic() + MAX_FRAME_SECONDS
        for _ in range(int(steps)):
            self._run.step()
            if time.monotonic() > deadline:
                break


def _shown(value: float) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return "none" if math.isnan(value) else f"{value:.4g}"
