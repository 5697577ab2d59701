"""Canonical forms and vertex symmetries of a multigraph: the only module that calls pynauty.

nauty takes simple graphs, and pynauty drops parallel edges and can go wrong on self-loops. So the
number of self-loops becomes part of a vertex's colour, and a bundle of parallel edges becomes an
extra vertex whose colour is the size of the bundle.
"""

from collections import Counter
from collections.abc import Sequence

import pynauty

from catalogue.graphs.adjacency import Adjacency

VERSION: str = pynauty.__version__

Certificate = tuple[tuple[tuple[int, ...], ...], bytes]


class _Graph(pynauty.Graph):  # type: ignore[misc]
    """pynauty's graph without its checks and copies, which take longer than nauty does."""

    directed = False
    adjacency_dict: dict[int, list[int]] | None = None
    vertex_coloring: list[set[int]] | None = None

    def __init__(self, size: int, neighbours: dict[int, list[int]], cells: list[set[int]]) -> None:
        self.number_of_vertices, self.adjacency_dict, self.vertex_coloring = size, neighbours, cells


def certificate(adjacency: Adjacency, colours: Sequence[int] | None = None) -> Certificate:
    """A value that is equal for two coloured multigraphs exactly when they are isomorphic.

    It depends on the version of nauty, so it must never be stored.
    """
    graph, legend = _encode(adjacency, colours or [0] * len(adjacency))
    return legend, pynauty.certificate(graph)


def canonical_order(adjacency: Adjacency, colours: Sequence[int]) -> list[int]:
    """The vertices, in an order that corresponds between graphs with equal certificates."""
    order: list[int] = pynauty.canon_label(_encode(adjacency, colours)[0])
    return order[: len(adjacency)]


def vertex_group(
    adjacency: Adjacency, colours: Sequence[int] | None = None
) -> tuple[list[list[int]], int]:
    """Generators and exact order of the group of vertex permutations that keep the multigraph.

    Colours are from 0 up.
    """
    size = len(adjacency)
    colours = list(colours or [0] * size)
    generators, order, exponent, orbits, _ = pynauty.autgrp(_encode(adjacency, colours)[0])
    # nauty's order is a float, exact only while the exponent is 0 (below 10^10). Until then, fix
    # one vertex after another: |G| = |orbit| |stabiliser|.
    index = 1
    while exponent:
        [(vertex, orbit_size)] = Counter(orbits[:size]).most_common(1)
        index *= orbit_size
        colours[vertex] = -vertex - 1
        _, order, exponent, orbits, _ = pynauty.autgrp(_encode(adjacency, colours)[0])
    return [generator[:size] for generator in generators], index * round(order)


def _encode(
    adjacency: Adjacency, colours: Sequence[int]
) -> tuple[pynauty.Graph, tuple[tuple[int, ...], ...]]:
    """The simple graph, and the meaning and size of its cells, which a certificate leaves out."""
    size = len(adjacency)
    neighbours: dict[int, list[int]] = {}
    cells: dict[tuple[int, ...], set[int]] = {}
    for vertex, links in enumerate(adjacency):
        cells.setdefault((0, colours[vertex], links.get(vertex, 0)), set()).add(vertex)
        neighbours[vertex] = single = []
        for other, count in links.items():
            if other <= vertex:
                continue
            if count == 1:
                single.append(other)
            else:
                neighbours[size] = [vertex, other]
                cells.setdefault((1, count), set()).add(size)
                size += 1
    meanings = sorted(cells)
    graph = _Graph(size, neighbours, [cells[meaning] for meaning in meanings])
    return graph, tuple([(*meaning, len(cells[meaning])) for meaning in meanings])
