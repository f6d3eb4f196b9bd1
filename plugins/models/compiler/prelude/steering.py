"""Agents that have a heading, as NetLogo's turtles do."""

from typing import Any

from grid_index import member_near
from intrinsics import *
from space import *
from vectors import *


def agent_heading(self: Member) -> float:
    """`Agent.heading`, in a class that has no such field because another class declares its own."""
    refuse("another class declares 'heading', so this one must too: 'heading: float'")


def agent_turn(self: Member, angle: float) -> None:
    """`Agent.turn`."""
    self.heading += angle


def agent_forward(self: Member, distance: float) -> None:
    """`Agent.forward`. The edges act at once, and a bounce reflects the heading."""
    there, width, height = (
        self.position + word_direction(self.heading) * distance,
        shared.width,
        shared.height,
    )
    x, y = wrapped(there.x, width), wrapped(there.y, height)
    if edges() == "bounce":
        if x < 0 or x > width:
            x, self.heading = (-x if x < 0 else 2 * width - x), word_pi() - self.heading
        if y < 0 or y > height:
            y, self.heading = (-y if y < 0 else 2 * height - y), -self.heading
    if edges() in ("stop", "bounce"):
        x, y = word_clamp(x, 0.0, width), word_clamp(y, 0.0, height)
    self.position = word_Vec(x, y)


def is_ahead(offset: Vec, facing: Vec, least_cosine: float) -> bool:
    """Whether an offset is within a cone. Its rim counts, whatever the rounding."""
    return offset.dot(facing) >= offset.length() * (least_cosine - 1e-9)


def agent_in_cone(self: Member, kind: Kind, radius: float, angle: float) -> Any:
    """`Agent.in_cone`."""
    require(
        0 <= angle <= 2 * word_pi() + 1e-9,
        "a cone's angle is in radians, up to 2 * pi; write pi / 3 for 60 degrees",
    )
    facing, least_cosine = word_direction(self.heading), word_cos(angle / 2)
    others = member_near(self, kind, radius)
    return [own for own in others if is_ahead(member_offset_to(self, own), facing, least_cosine)]
