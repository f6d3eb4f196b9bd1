"""The words of Biotope's model language, in plain Python.

Editors take their completion from here, and `python -m biotope model.py` runs a model, slowly.
"""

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
