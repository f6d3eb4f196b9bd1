"""Generators of networks, and their layout."""

from typing import Any

from chance import *
from intrinsics import *
from links import *
from lists import *
from space import *


def nodes_of(kind: Kind, nodes: Any) -> Any:
    """The agents that a network is made of, as a list."""
    if not is_link(kind):
        refuse("the first value must be a class that is made from Link")
    return [node for node in nodes]


def joins(kind: Kind, source: Member, target: Member) -> bool:
    """Links two agents, unless they are one or are linked already. Returns whether it has."""
    before = population_of(kind).count
    if source is not target:
        make_link(kind, source, target)
    return population_of(kind).count > before


def word_random_network(kind: Kind, nodes: Any, degree: float) -> None:
    """`random_network`: Erdős and Rényi's graph with a given number of links."""
    nodes = nodes_of(kind, nodes)
    count = len(nodes)
    require(
        0 <= degree <= max(count - 1, 0), "the degree must be from 0 to one less than the agents"
    )
    wanted = round(count * degree / (1 if is_directed(kind) else 2))
    while wanted > 0:
        source = nodes[random_below(count)]
        wanted -= joins(kind, source, nodes[random_below(count)])


def word_small_world(kind: Kind, nodes: Any, degree: int, rewiring: float) -> None:
    """`small_world`: Watts and Strogatz's graph."""
    nodes = nodes_of(kind, nodes)
    count = len(nodes)
    require(
        degree % 2 == 0 and 0 <= degree <= count // 2,
        "the degree must be even, and at most half of the number of agents",
    )
    for distance in range(1, degree // 2 + 1):
        for index in range(count):
            other = random_below(count) if word_chance(rewiring) else (index + distance) % count
            while not joins(kind, nodes[index], nodes[other]):
                other = random_below(count)


def word_preferential_attachment(kind: Kind, nodes: Any, links_each: int) -> None:
    """`preferential_attachment`: Barabási and Albert's graph, grown from a complete one."""
    nodes = nodes_of(kind, nodes)
    require(links_each > 0, "each agent needs at least one link")
    # An agent is in this list once for each of its links.
    ends = word_list(range(0))
    for index in range(1, len(nodes)):
        made, earlier = 0, len(ends)
        while made < min(index, links_each):
            other = made if index <= links_each else ends[random_below(earlier)]
            if joins(kind, nodes[index], nodes[other]) or index <= links_each:
                list_extend(ends, (index, other))
                made += 1


def word_spring_layout(kind: Kind) -> None:
    """`spring_layout`: one round of Fruchterman and Reingold's forces, one agent after another."""
    if not is_link(kind):
        refuse("this needs a class that is made from Link")
    require_serial("this moves every agent; call it once, in a 'def step():' outside the classes")
    sources, targets = ends_of(kind)[0][0], ends_of(kind)[1][0]
    count = len(sources) + (0 if sources is targets else len(targets))
    spacing = 0.45 * square_root(shared.width * shared.height / max(count, 1))
    relax(kind, sources, targets, spacing)
    if sources is not targets:
        relax(kind, targets, sources, spacing)


def relax(kind: Kind, nodes: Kind, others: Kind, spacing: float) -> None:
    """Moves each agent of a class towards its balance of forces."""
    size = word_Vec(shared.width, shared.height)
    for node in nodes:
        here = node.position
        force = (size / 2 - here) * 0.02 + repulsion(node, nodes, spacing)
        if others is not nodes:
            force += repulsion(node, others, spacing)
        for other in agent_linked(node, kind):
            force += attraction(other.position - here, spacing)
        if is_directed(kind) and others is nodes:
            for other in agent_linked(node, kind, True):
                force += attraction(other.position - here, spacing)
        there, margin = here + (force * 0.12).limit(spacing), size * 0.03
        node.position = word_Vec(
            word_clamp(there.x, margin.x, size.x - margin.x),
            word_clamp(there.y, margin.y, size.y - margin.y),
        )


def attraction(offset: Vec, spacing: float) -> Vec:
    """The pull of a link. It stops growing with the length, so that dense networks stay open."""
    return offset.limit(6 * spacing) * 0.35


def repulsion(node: Member, kind: Kind, spacing: float) -> Vec:
    """The push from the agents nearby, which fades out at four times the spacing."""
    force, reach = word_Vec(), 4 * spacing
    for other in member_near(node, kind, reach):
        offset = node.position - other.position
        distance = offset.length()
        if distance == 0:
            force += word_direction(node.id) * spacing
        elif distance < reach:
            force += offset * (1.5 * spacing * spacing / distance * (1 / distance - 1 / reach))
    return force
