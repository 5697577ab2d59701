"""From a reduced graph to its topology: prune dangling trees, smooth two-valent vertices."""

from typing import NamedTuple

from catalogue.graphs import nickel
from catalogue.graphs.adjacency import Ends, adjacency_of, incidences_of


class EdgeImage(NamedTuple):
    """The topology's edge on which an edge lies, from 0, and +1 if they point the same way."""

    edge: int
    sign: int


EdgeMap = tuple[EdgeImage | None, ...]
"""The image of each edge, or None for an edge of a dangling tree."""


class _Chain(NamedTuple):
    tail: int
    head: int
    steps: list[tuple[int, int]]
    """Each edge, with +1 if it points from the chain's tail to its head."""


def reduce_to_topology(ends: Ends) -> tuple[str, EdgeMap]:
    """The name of the graph's topology, and where each edge lies on it.

    >>> name, edge_map = reduce_to_topology([(0, 1), (0, 1), (1, 2)])
    >>> name, edge_map
    ('0|', (EdgeImage(edge=0, sign=1), EdgeImage(edge=0, sign=-1), None))
    """
    chains = _chains(ends)
    branches = sorted({vertex for chain in chains for vertex in chain[:2]})
    position = {vertex: n for n, vertex in enumerate(branches)}
    smoothed = [(position[chain.tail], position[chain.head]) for chain in chains]
    name, numbers = nickel.least(adjacency_of(smoothed))

    renumbered = [(numbers[tail], numbers[head]) for tail, head in smoothed]
    in_name_order = sorted(range(len(chains)), key=lambda chain: sorted(renumbered[chain]))
    images: list[EdgeImage | None] = [None] * len(ends)
    for image, chain in enumerate(in_name_order):
        tail, head = renumbered[chain]
        for edge, sign in chains[chain].steps:
            images[edge] = EdgeImage(image, sign if tail <= head else -sign)
    return name, tuple(images)


def edges_along(edge_map: EdgeMap) -> dict[int, list[tuple[int, int]]]:
    """For each edge of the topology, the graph's edges that lie on it, with their signs."""
    chains: dict[int, list[tuple[int, int]]] = {}
    for edge, image in enumerate(edge_map):
        if image:
            chains.setdefault(image.edge, []).append((edge, image.sign))
    return chains


def _chains(ends: Ends) -> list[_Chain]:
    """The paths between vertices of degree 3 or more, once the dangling trees are gone."""
    exits = _pruned_incidences(ends)
    if min(map(len, exits)) > 2:
        return [_Chain(tail, head, [(edge, 1)]) for edge, (tail, head) in enumerate(ends)]

    def follow(edge: int, sign: int) -> tuple[list[tuple[int, int]], int]:
        steps = [(edge, sign)]
        vertex = ends[edge][sign > 0]
        while len(exits[vertex]) == 2:
            last, direction = steps[-1]
            onward, sign, other = next(e for e in exits[vertex] if e[:2] != (last, -direction))
            if onward == edge:  # around a ring
                break
            steps.append((onward, sign))
            vertex = other
        return steps, vertex

    chains = []
    unused = {edge for ways in exits for edge, _, _ in ways}
    while unused:
        first = min(unused)
        steps, head = follow(first, 1)
        tail = head
        if len(exits[head]) != 2:
            behind, tail = follow(first, -1)
            steps += [(edge, -sign) for edge, sign in behind[1:]]
        chains.append(_Chain(tail, head, steps))
        unused -= {edge for edge, _ in steps}
    return chains


def _pruned_incidences(ends: Ends) -> list[list[tuple[int, int, int]]]:
    exits = incidences_of(ends)
    queue = list(range(len(exits)))
    for vertex in queue:
        if len(exits[vertex]) == 1:
            edge, sign, other = exits[vertex].pop()
            exits[other].remove((edge, -sign, vertex))
            queue.append(other)
    return exits
