"""What a model declares at the top of its file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from .vectors import Vec

Number = TypeVar("Number", int, float)
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass
class World:
    """The world's size, how many steps it plays in a second, and what its edges do.

    `edges` is "wrap", "stop", "bounce" or "open". `wrap=False` is short for "stop".
    """

    width: float
    height: float
    wrap: bool = True
    pace: float = 60
    edges: str = ""

    def __post_init__(self) -> None:
        self.width, self.height = float(self.width), float(self.height)
        self.edges = self.edges or ("wrap" if self.wrap else "stop")


@dataclass
class Pointer:
    """The mouse or finger. While it is away, its position is the middle of the world."""

    position: Vec = Vec()
    is_present: bool = False


pointer = Pointer()


def slider(
    default: Number, low: Number, high: Number, doc: str = "", restart: bool = False
) -> Number:
    """A number that can be tuned; whole if all three are."""
    return default + 0 * (low + high)


def toggle(default: bool, doc: str = "", restart: bool = False) -> bool:
    """A switch that can be turned on and off."""
    return default


def chooser(default: str, options: tuple[str, ...], doc: str = "", restart: bool = False) -> str:
    """One of a tuple of words. Test it with ==."""
    return default


def preset(name: str, doc: str, **values: float | str) -> None:
    """Some values of the parameters that are worth a look. Only the app offers them."""


def metric(function: Callable[[], float] | None = None, *, plot: str = "") -> Any:
    """Plots a function. Those with the same plot share one."""
    if function is None:
        return metric
    vars(function)["is_metric"] = True
    return function


def button(function: Function) -> Function:
    """Offers a function as a button."""
    vars(function)["is_control"] = True
    return function


def tool(function: Function) -> Function:
    """Offers a function of a position as a tool for the pointer."""
    return button(function)


def histogram(function: Function) -> Function:
    """Charts the numbers that a function returns."""
    return button(function)


def scatter(function: Function) -> Function:
    """Charts the Vecs that a function returns."""
    return button(function)


class Progress:
    """Whether the present step is the last."""

    is_stopped = False


def stop() -> None:
    """Ends the run after this step."""
    Progress.is_stopped = True


def in_turn(method: Function) -> Function:
    """Makes members act one at a time, in a random order."""
    vars(method)["is_in_turn"] = True
    return method


def together(method: Function) -> Function:
    """Says that all members are meant to read the state as it was when the pass began."""
    return method
