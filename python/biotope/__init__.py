"""A laboratory for artificial life.

`load` starts a run of a scene or a model, and `sweep`, `series`, `sensitivity` and `calibrate` do
experiments with many runs.

`from biotope import *` gives only the words of the model language, in plain Python. Editors take
their completion from those, and `python -m biotope model.py` runs a model with them, slowly.
"""

import sys as _sys
import typing as _typing
from math import ceil, cos, exp, floor, inf, log, pi, sin, sqrt, tanh

from .breeding import breed
from .data import read_grid, read_table
from .declarations import (
    World, button, chooser, histogram, in_turn, metric, pointer, preset, scatter, slider, stop,
    together, toggle, tool,
)  # fmt: skip
from .distributions import binomial, exponential, gamma, poisson, sample, shuffled
from .drawing import (
    BACKGROUND, BLACK, BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, WHITE, YELLOW,
    Colour, dart, disc, fade, fill, hue, label, line, mix, pen, polygon, rgb, ring, square,
)  # fmt: skip
from .genes import Brain, crossover, mutated
from .links import Link, link, preferential_attachment, random_network, small_world, spring_layout
from .members import Agent, Cell, diffuse, pick, spawn
from .randomness import chance, noise, normal, randint, uniform
from .reductions import clamp, max, mean, median, min, stdev, sum
from .vectors import Vec, atan2, direction

if _typing.TYPE_CHECKING:
    from .lab import *  # noqa: F403

    __version__: str

_LAB_NAMES = (
    "Calibration", "Error", "InputError", "Model", "ModelError", "Run", "Sensitivity", "calibrate",
    "describe", "load", "load_ipython_extension", "options", "scenes", "sensitivity", "series",
    "sweep",
)  # fmt: skip

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The lab is imported on first use, as the language's words need no native code."""
        if name == "__version__":
            from ._native import VERSION

            return VERSION
        if name not in _LAB_NAMES:
            raise AttributeError(f"module 'biotope' has no attribute '{name}'")
        from . import lab

        return getattr(lab, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAB_NAMES})

    # In a notebook, importing the module is enough for a `%%biotope` cell to work.
    if "IPython" in _sys.modules and (_shell := _sys.modules["IPython"].get_ipython()):
        __getattr__("load_ipython_extension")(_shell)

step_number: int = 0
"""How many steps have been completed."""

world: World = World(1200, 700)
"""The world, unless the model declares its own."""

__all__ = [
    "Agent", "BACKGROUND", "BLACK", "BLUE", "Brain", "Cell", "Colour", "GREEN", "INK", "Link",
    "MUTED", "ORANGE", "PINK", "RED", "Vec", "WHITE", "World", "YELLOW", "atan2", "binomial",
    "breed", "button", "ceil", "chance", "chooser", "clamp", "cos", "crossover", "dart", "diffuse",
    "direction", "disc", "exp", "exponential", "fade", "fill", "floor", "gamma", "histogram", "hue",
    "in_turn", "inf", "label", "line", "link", "log", "max", "mean", "median", "metric", "min",
    "mix", "mutated", "noise", "normal", "pen", "pi", "pick", "pointer", "poisson", "polygon",
    "preferential_attachment", "preset", "randint", "random_network", "read_grid", "read_table",
    "rgb", "ring", "sample", "scatter", "shuffled", "sin", "slider", "small_world", "spawn",
    "spring_layout", "sqrt", "square", "stdev", "step_number", "stop", "sum", "tanh", "together",
    "toggle", "tool", "uniform", "world",
]  # fmt: skip
