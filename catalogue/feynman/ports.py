"""Symmetries of labelled graphs, by way of plain multigraphs with coloured vertices.

Each vertex gets a port for each label that the half-edges at it have, and edges and legs run to the
ports. Edges are then parallel, and a self-loop can be flipped, exactly when their labels allow it.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from catalogue.graphs import automorphisms, nauty
from catalogue.graphs.adjacency import adjacency_of
from catalogue.graphs.automorphisms import Automorphism, AutomorphismGroup

HalfEdge = tuple[int, Hashable]
"""The position of a vertex, and a label."""


class Labelled(NamedTuple):
    """All that an isomorphism must keep."""

    vertices: Sequence[Hashable]
    edges: Sequence[tuple[HalfEdge, HalfEdge]]
    legs: Sequence[HalfEdge]


def group(graph: Labelled) -> AutomorphismGroup:
    ends, colours = _with_ports(graph, {})
    plain = automorphisms.automorphism_group(ends, adjacency_of(ends), colours)
    return AutomorphismGroup(plain.order, tuple(_without_ports(g, graph) for g in plain.generators))


def certificate(graph: Labelled, palette: dict[Hashable, int]) -> nauty.Certificate:
    """Equal for isomorphic graphs, as long as they share the palette."""
    ends, colours = _with_ports(graph, palette)
    return nauty.certificate(adjacency_of(ends), colours)


def isomorphism(first: Labelled, second: Labelled) -> Automorphism | None:
    palette: dict[Hashable, int] = {}
    plain = automorphisms.isomorphism(*_with_ports(first, palette), *_with_ports(second, palette))
    return None if plain is None else _without_ports(plain, first)


def _with_ports(
    graph: Labelled, palette: dict[Hashable, int]
) -> tuple[list[tuple[int, int]], list[int]]:
    """Vertices and edges keep their positions. Legs follow the edges, and ports the vertices."""
    ports: dict[tuple[str, int, Hashable], int] = {}

    def port(kind: str, vertex: int, label: Hashable) -> int:
        return ports.setdefault((kind, vertex, label), len(graph.vertices) + len(ports))

    ends = [(port("edge", *tail), port("edge", *head)) for tail, head in graph.edges]
    ends += [(leg[0], port("leg", *leg)) for leg in graph.legs]
    # Every vertex gets a port, since the plain form knows of no vertex without an edge.
    ends += [(vertex, port("vertex", vertex, None)) for vertex in range(len(graph.vertices))]
    ends += [(vertex, number) for (kind, vertex, _), number in ports.items() if kind == "edge"]
    labels = [("", label) for label in graph.vertices] + [(kind, label) for kind, _, label in ports]
    return ends, [palette.setdefault(label, len(palette)) for label in labels]


def _without_ports(plain: Automorphism, graph: Labelled) -> Automorphism:
    size = len(graph.edges)
    legs = tuple(image - size for image in plain.edges[size : size + len(graph.legs)])
    return Automorphism(
        plain.vertices[: len(graph.vertices)], plain.edges[:size], plain.signs[:size], legs
    )
