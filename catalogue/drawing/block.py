"""The curves of one block, which is a piece of a graph that no single vertex cuts apart."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalogue.drawing.curves import STEPS, Points, arc
from catalogue.drawing.rim import Skeleton, best_drawing
from catalogue.graphs import nauty
from catalogue.graphs.adjacency import Ends, adjacency_of, incidences_of

_MOST_POLES = 6

_Chain = list[tuple[int, int]]
"""Edges in a row, each with +1 if it points along the row."""


class Load(NamedTuple):
    """What hangs on a vertex."""

    weight: float = 0
    has_legs: bool = False


def in_unit_disc(ends: Ends, loads: Mapping[int, Load], ranks: Sequence[float]) -> Points:
    """A curve for each edge. Isomorphic blocks get the same drawing, however they are numbered."""
    if len(ends) == 1:
        return np.array([np.exp(2j * np.pi * STEPS)])
    vertices = sorted({vertex for pair in ends for vertex in pair})
    size = len(vertices)
    halves = [(vertices.index(v), size + edge) for edge, pair in enumerate(ends) for v in pair]
    kinds = [(0, *loads.get(v, Load())) for v in vertices] + [(1, rank, False) for rank in ranks]
    colours = [sorted(set(kinds)).index(kind) for kind in kinds]
    order = nauty.canonical_order(adjacency_of(halves), colours)
    number = {vertices[n]: new for new, n in enumerate(n for n in order if n < size)}
    edges = [n - size for n in order if n >= size]
    renumbered = [(number[a], number[b]) for a, b in ends]
    drawn = _canonical(
        tuple((min(renumbered[edge]), max(renumbered[edge])) for edge in edges),
        tuple(loads.get(vertex, Load()) for vertex in number),
        tuple(ranks[edge] for edge in edges),
    )
    curves = dict(zip(edges, drawn, strict=True))
    return np.array([curves[n][:: 1 if a < b else -1] for n, (a, b) in enumerate(renumbered)])


@lru_cache(maxsize=5000)
def _canonical(ends: Ends, loads: Sequence[Load], ranks: Sequence[float]) -> Points:
    curves = np.zeros((len(ends), len(STEPS)), dtype=complex)
    chains = _chains(ends, _poles(loads))
    for chain, points in zip(chains, _drawn(chains, ends, loads, ranks), strict=True):
        for (edge, sign), curve in zip(chain, points, strict=True):
            curves[edge] = curve[::sign]
    return curves


def _drawn(
    chains: list[_Chain], ends: Ends, loads: Sequence[Load], ranks: Sequence[float]
) -> list[Points]:
    steps = [(np.arange(len(chain))[:, None] + STEPS) / len(chain) for chain in chains]
    if len(chains) == 1:
        return [np.exp(2j * np.pi * steps[0])]
    paths = [[ends[c[0][0]][c[0][1] < 0], *(ends[e][sign > 0] for e, sign in c)] for c in chains]
    branches = sorted({path[end] for path in paths for end in (0, -1)})
    disc, vertices, edges = best_drawing(
        Skeleton(
            [(branches.index(path[0]), branches.index(path[-1])) for path in paths],
            [loads[vertex].weight for vertex in branches],
            [branches.index(vertex) for vertex in _poles(loads)],
            [[loads[vertex].weight for vertex in path[1:-1]] for path in paths],
            [sum(ranks[edge] for edge, _ in chain) / len(chain) for chain in chains],
        )
    )
    drawn = []
    for n, path in enumerate(paths):
        tail, head = disc.ends[edges.index(n)]
        t = steps[n] if branches[vertices[tail]] == path[0] else 1 - steps[n]
        drawn.append(arc(disc.points[tail], disc.points[head], disc.bulges[edges.index(n)], t))
    return drawn


def _poles(loads: Sequence[Load]) -> list[int]:
    poles = [vertex for vertex, load in enumerate(loads) if load.has_legs]
    return poles if 2 <= len(poles) <= _MOST_POLES else []


def _chains(ends: Ends, poles: list[int]) -> list[_Chain]:
    """The paths between poles and vertices of degree 3 or more. A plain ring is one path."""
    exits = incidences_of(ends)
    branches = [v for v, ways in enumerate(exits) if len(ways) > 2 or v in poles] or [0]
    chains, used = [], set()
    for edge, sign, vertex in (way for branch in branches for way in exits[branch]):
        if edge not in used:
            chain = [(edge, sign)]
            while vertex not in branches:
                edge, sign, vertex = next(way for way in exits[vertex] if way[0] != edge)
                chain.append((edge, sign))
            used.add(edge)
            chains.append(chain)
    return chains
