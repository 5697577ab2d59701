"""The automorphism group of a multigraph, acting on vertices, edges and orientations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import factorial
from typing import NamedTuple

from catalogue.graphs import nauty
from catalogue.graphs.adjacency import Adjacency, Ends, bundles_of


class Automorphism(NamedTuple):
    """Vertex n goes to `vertices[n]`, and edge i to `edges[i]`, reversed if `signs[i]` is -1.

    Vertices and edges are given by their position, from 0. As text it is in cycle notation, where
    e1 is the first edge and -e1 its reverse:

    >>> print(Automorphism(vertices=(1, 0), edges=(1, 0, 2), signs=(1, 1, -1)))
    (0 1)(e1 e2)(e3 -e3)
    """

    vertices: tuple[int, ...]
    edges: tuple[int, ...]
    signs: tuple[int, ...]

    def __str__(self) -> str:
        cycles = [*self._vertex_cycles(), *self._edge_cycles()]
        return "(" + ")(".join(map(" ".join, cycles)) + ")"

    def _vertex_cycles(self) -> Iterator[list[str]]:
        seen = set()
        for start, vertex in enumerate(self.vertices):
            if vertex != start and start not in seen:
                cycle = [str(start)]
                while vertex != start:
                    seen.add(vertex)
                    cycle.append(str(vertex))
                    vertex = self.vertices[vertex]
                yield cycle

    def _edge_cycles(self) -> Iterator[list[str]]:
        seen = set()
        for start, (edge, sign) in enumerate(zip(self.edges, self.signs, strict=True)):
            if (edge != start or sign < 0) and start not in seen:
                cycle = [f"e{start + 1}"]
                while edge != start or sign < 0:
                    seen.add(edge)
                    cycle.append(f"e{edge + 1}" if sign > 0 else f"-e{edge + 1}")
                    edge, sign = self.edges[edge], sign * self.signs[edge]
                yield cycle


@dataclass(frozen=True)
class AutomorphismGroup:
    """Aut(G). Its exact order counts vertex permutations, edge permutations and flips."""

    order: int
    generators: tuple[Automorphism, ...]


def automorphism_group(ends: Ends, adjacency: Adjacency) -> AutomorphismGroup:
    """nauty's vertex permutations, extended by what leaves every vertex in place."""
    permutations, order = nauty.vertex_group(adjacency)
    bundles = bundles_of(ends)
    generators = [_lift(ends, bundles, permutation) for permutation in permutations]
    vertices, edges = tuple(range(len(adjacency))), tuple(range(len(ends)))
    for (a, b), bundle in bundles.items():
        if len(bundle) > 1:
            order *= factorial(len(bundle))
            generators.append(_rotation(ends, vertices, bundle[:2]))
        if len(bundle) > 2:
            generators.append(_rotation(ends, vertices, bundle))
        if a == b:
            order *= 2 ** len(bundle)
            signs = [1] * len(ends)
            signs[bundle[0]] = -1
            generators.append(Automorphism(vertices, edges, tuple(signs)))
    return AutomorphismGroup(order, tuple(generators))


def _lift(
    ends: Ends, bundles: dict[tuple[int, int], list[int]], vertices: Sequence[int]
) -> Automorphism:
    """The automorphism that permutes the vertices so, and keeps the order within each bundle."""
    edges, signs = [0] * len(ends), [1] * len(ends)
    for (a, b), bundle in bundles.items():
        a, b = vertices[a], vertices[b]
        for edge, image in zip(bundle, bundles[(a, b) if a <= b else (b, a)], strict=True):
            edges[edge] = image
            if vertices[ends[edge][0]] != ends[image][0]:
                signs[edge] = -1
    return Automorphism(tuple(vertices), tuple(edges), tuple(signs))


def _rotation(ends: Ends, vertices: tuple[int, ...], parallel: list[int]) -> Automorphism:
    """The automorphism that takes each of some parallel edges to the next."""
    edges, signs = list(range(len(ends))), [1] * len(ends)
    for edge, image in zip(parallel, parallel[1:] + parallel[:1], strict=True):
        edges[edge] = image
        if ends[edge] != ends[image]:
            signs[edge] = -1
    return Automorphism(vertices, tuple(edges), tuple(signs))
