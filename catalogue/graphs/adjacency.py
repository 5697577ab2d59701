"""The two plain forms in which the algorithms take a connected multigraph.

Vertices are 0, 1, 2, ... in both. A set of edges is often a bit mask: bit i is edge i.
"""

from collections.abc import Iterator, Sequence

Ends = Sequence[tuple[int, int]]
"""The (tail, head) of each edge."""

Adjacency = list[dict[int, int]]
"""For each vertex, the number of edges to each neighbour. A self-loop counts once."""


def vertex_count(ends: Ends) -> int:
    return max(map(max, ends), default=0) + 1


def adjacency_of(ends: Ends) -> Adjacency:
    adjacency: Adjacency = [{} for _ in range(vertex_count(ends))]
    for tail, head in ends:
        adjacency[tail][head] = adjacency[head][tail] = adjacency[tail].get(head, 0) + 1
    return adjacency


def adjacency_of_matrix(matrix: list[list[int]]) -> Adjacency:
    return [{other: count for other, count in enumerate(row) if count} for row in matrix]


def degrees_of(adjacency: Adjacency) -> list[int]:
    return [sum(links.values()) + links.get(v, 0) for v, links in enumerate(adjacency)]


def bundles_of(ends: Ends) -> dict[tuple[int, int], list[int]]:
    """The parallel edges between each pair of vertices, keyed with the lesser vertex first."""
    bundles: dict[tuple[int, int], list[int]] = {}
    for edge, (a, b) in enumerate(ends):
        bundles.setdefault((a, b) if a <= b else (b, a), []).append(edge)
    return bundles


def incidences_of(ends: Ends) -> list[list[tuple[int, int, int]]]:
    """For each vertex, the ways to leave it: (edge, +1 along or -1 against it, vertex reached)."""
    incidences: list[list[tuple[int, int, int]]] = [[] for _ in range(vertex_count(ends))]
    for edge, (tail, head) in enumerate(ends):
        incidences[tail].append((edge, 1, head))
        incidences[head].append((edge, -1, tail))
    return incidences


def members(mask: int) -> Iterator[int]:
    """The positions of a mask's bits, in ascending order."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
