"""Checking the edges and vertices that a user gives, and putting the vertices in order."""

import operator
from collections.abc import Hashable, Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

from catalogue import limits
from catalogue.errors import InputError, quoted

_NO_PAIRS = (str, bytes, Mapping, Set)


def as_edges(edges: Any) -> list[Any]:
    if isinstance(edges, str | bytes | dict) or not isinstance(edges, Iterable):
        raise InputError(f"a graph is made from a list of edges, not from {quoted(edges)}")
    given = list(edges)
    limits.enforce(len(given), limits.GRAPH_EDGES, "the graph has", "edges")
    return given


def in_order(vertices: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """Ascending if all are integers, else by first appearance."""
    order: list[Any] = list(dict.fromkeys(vertices))
    if not order:
        raise InputError("the graph is empty: it has no edge and no vertex")
    numbers = [vertex for vertex in order if type(vertex) is int]
    if len(numbers) == len(order):
        return tuple(sorted(order))
    if twice := set(map(str, numbers)).intersection(order):
        raise InputError(f"the vertex {min(twice)} is written both as a number and as a string")
    return tuple(order)


def as_pair(edge: Any, what: str) -> tuple[Hashable, Hashable]:
    ordered = type(edge) in (tuple, list) or (
        isinstance(edge, Iterable) and not isinstance(edge, _NO_PAIRS)
    )
    ends = tuple(edge) if ordered else ()
    if len(ends) != 2:
        raise InputError(f"{what} is not a pair of vertices: {quoted(edge)}")
    return as_vertex(ends[0]), as_vertex(ends[1])


def as_vertex(label: Any) -> Hashable:
    if type(label) is int or type(label) is str:
        return label
    if isinstance(label, float) and label.is_integer():
        return int(label)
    # True equals 1, and NaN differs from itself: either would silently give another graph.
    if label is not None and not isinstance(label, bool | float):
        with suppress(TypeError):
            hash(label)
            vertex: Hashable = operator.index(label) if hasattr(label, "__index__") else label
            return vertex
    raise InputError(f"{quoted(label)} cannot be a vertex: use an integer or a string")
