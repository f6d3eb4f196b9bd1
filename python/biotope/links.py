"""Links, and the generators and the layout of networks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from .fields import Field
from .members import Agent, Member, Mortal, give_birth
from .randomness import Dice, chance
from .vectors import Vec, direction

SomeLink = TypeVar("SomeLink", bound="Link")


class Link(Mortal):
    """What joins two agents: class Road(Link, directed=False)."""

    is_directed: ClassVar[bool]
    ends: ClassVar[tuple[type, type] | None]
    """The classes of the first link's source and target."""
    source: Any
    target: Any

    def __init_subclass__(cls, directed: bool = False) -> None:
        super().__init_subclass__()
        cls.is_directed, cls.ends = directed, None
        for name in ("source", "target"):
            setattr(cls, name, Field(name, "end"))

    def other(self, end: Agent) -> Any:
        """The end that is not this one."""
        return self.target if end is self.source else self.source

    def has_end(self, agent: Mortal, incoming: bool | None = None) -> bool:
        """Whether it leads from an agent, or to it if `incoming`. `None` stands for both."""
        if incoming is None or not self.is_directed or type(self.source) is not type(self.target):
            return agent is self.source or agent is self.target
        return agent is (self.target if incoming else self.source)


def link(kind: type[SomeLink], source: Agent, target: Agent, **fields: Any) -> SomeLink:
    """Joins two agents, unless they are joined already, and gives the link."""
    if source is target:
        raise ValueError("an agent cannot be linked to itself")
    kind.ends = kind.ends or (type(source), type(target))
    if type(source) is not kind.ends[0]:
        source, target = target, source
    for existing in source.links(kind):
        if existing.other(source) is target:
            return existing
    return give_birth(kind, {"source": source, "target": target} | fields)


def _joins(kind: type[Link], source: Agent, target: Agent) -> bool:
    before = len(kind.members)
    if source is not target:
        link(kind, source, target)
    return len(kind.members) > before


def random_network(kind: type[Link], nodes: Iterable[Agent], degree: float) -> None:
    """Joins random pairs of a class, until they have so many links each on average."""
    listed = list(nodes)
    wanted = round(len(listed) * degree / (1 if kind.is_directed else 2))
    while wanted > 0:
        source, target = (listed[Dice.stream.below(len(listed))] for _ in range(2))
        wanted -= _joins(kind, source, target)


def small_world(kind: type[Link], nodes: Iterable[Agent], degree: int, rewiring: float) -> None:
    """Joins each member of a class to its nearest in a ring, or by chance to any other."""
    listed = list(nodes)
    count = len(listed)
    for distance in range(1, degree // 2 + 1):
        for index, node in enumerate(listed):
            other = Dice.stream.below(count) if chance(rewiring) else (index + distance) % count
            while not _joins(kind, node, listed[other]):
                other = Dice.stream.below(count)


def preferential_attachment(kind: type[Link], nodes: Iterable[Agent], links_each: int) -> None:
    """Joins each member of a class to earlier ones, chosen in proportion to their links."""
    listed = list(nodes)
    ends: list[Agent] = []
    for index, node in enumerate(listed):
        chosen = listed[:index] if index <= links_each else []
        for other in chosen:
            link(kind, node, other)
        while len(chosen) < min(index, links_each):
            other = ends[Dice.stream.below(len(ends))]
            chosen += [other] if _joins(kind, node, other) else []
        ends += [end for other in chosen for end in (node, other)]


def spring_layout(kind: type[Link]) -> None:
    """Moves agents a little, as if these links were springs."""
    classes: list[Any] = list(dict.fromkeys(kind.ends or ()))
    size = Vec(Member.world.width, Member.world.height)
    spacing = 0.45 * math.sqrt(size.x * size.y / max(sum(len(own) for own in classes), 1))
    for own in classes:
        for node in own:
            force = (size / 2 - node.position) * 0.02
            for others in [own] + [other for other in classes if other is not own]:
                force += _repulsion(node, others, spacing)
            is_two_way = kind.is_directed and len(classes) == 1
            for other in node.linked(kind) + (node.linked(kind, True) if is_two_way else []):
                force += (other.position - node.position).limit(6 * spacing) * 0.35
            there, margin = node.position + (force * 0.12).limit(spacing), size * 0.03
            x = min(max(there.x, margin.x), size.x - margin.x)
            node.position = Vec(x, min(max(there.y, margin.y), size.y - margin.y))


def _repulsion(node: Agent, kind: type[Agent], spacing: float) -> Vec:
    force, reach = Vec(), 4 * spacing
    for other in node.near(kind, reach):
        offset = node.position - other.position
        distance = offset.length()
        if distance == 0:
            force += direction(node.id) * spacing
        elif distance < reach:
            force += offset * (1.5 * spacing * spacing / distance * (1 / distance - 1 / reach))
    return force
