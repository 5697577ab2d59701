"""Closed fermion loops, each of which gives a factor −1."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from catalogue.feynman.parts import Edge, Leg


def closed_loops(
    edges: Sequence[Edge], legs: Sequence[Leg], anti: Callable[[str], str]
) -> int | None:
    """None where the graph does not tell: how lines pair up in a vertex depends on its coupling."""
    if any(edge.fermion is None for edge in edges):
        return None
    lines = [edge for edge in edges if edge.fermion]
    fields = {name for edge in lines if edge.field for name in (edge.field, anti(edge.field))}
    degrees = Counter(vertex for edge in lines for vertex in edge.ends)
    degrees.update(leg.vertex for leg in legs if leg.field in fields)

    leader: dict[Hashable, Hashable] = {}

    def line_of(vertex: Hashable) -> Hashable:
        while vertex in leader:
            vertex = leader[vertex]
        return vertex

    closing = []
    for edge in lines:
        tail, head = map(line_of, edge.ends)
        if tail == head:
            closing.append(tail)
        else:
            leader[tail] = head
    branched = {line_of(vertex) for vertex, degree in degrees.items() if degree > 2}
    return None if branched.intersection(map(line_of, closing)) else len(closing)
