"""The words of Biotope's model language, in plain Python.

Editors take their completion from here, and `python -m biotope model.py` runs a model, slowly.
"""

from math import ceil, cos, exp, floor, inf, log, pi, sin, sqrt, tanh

from .declarations import World, chooser, in_turn, metric, pointer, preset, slider, together, toggle
from .drawing import (
    BACKGROUND, BLACK, BLUE, GREEN, INK, MUTED, ORANGE, PINK, RED, WHITE, YELLOW,
    Colour, dart, disc, fade, fill, hue, line, mix, rgb, ring,
)  # fmt: skip
from .members import Agent, Cell, pick, spawn
from .randomness import chance, noise, normal, randint, uniform
from .reductions import clamp, max, mean, min, sum
from .vectors import Vec, atan2, direction

step_number: int = 0
"""How many steps have been completed."""

__all__ = [
    "Agent", "BACKGROUND", "BLACK", "BLUE", "Cell", "Colour", "GREEN", "INK", "MUTED", "ORANGE",
    "PINK", "RED", "Vec", "WHITE", "World", "YELLOW", "atan2", "ceil", "chance", "chooser", "clamp",
    "cos", "dart", "direction", "disc", "exp", "fade", "fill", "floor", "hue", "in_turn", "inf",
    "line", "log", "max", "mean", "metric", "min", "mix", "noise", "normal", "pi", "pick",
    "pointer", "preset", "randint", "rgb", "ring", "sin", "slider", "spawn", "sqrt", "step_number",
    "sum", "tanh", "together", "toggle", "uniform",
]  # fmt: skip
