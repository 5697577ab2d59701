"""A spanning tree and the cycles of a connected multigraph, as bit masks of edges."""

from typing import NamedTuple

from catalogue.graphs.adjacency import Ends, incidences_of


class Walk(NamedTuple):
    """A path or cycle: the edges that it uses, and those of them that it runs against."""

    edges: int
    against: int

    def vector(self, edge_count: int) -> tuple[int, ...]:
        """+1 for an edge that it runs along, -1 against, 0 for an edge that it does not use."""
        edges, against = self
        return tuple([(edges >> i & 1) - 2 * (against >> i & 1) for i in range(edge_count)])


def tree_paths(ends: Ends) -> dict[int, Walk]:
    """The path from vertex 0 to each vertex that can be reached, in a breadth-first tree.

    Vertices come in the order of the search.
    """
    incidences = incidences_of(ends)
    paths = {0: Walk(0, 0)}
    queue = [0]
    for vertex in queue:
        edges, against = paths[vertex]
        for edge, sign, other in incidences[vertex]:
            if other not in paths:
                paths[other] = Walk(edges | 1 << edge, against | (sign < 0) << edge)
                queue.append(other)
    return paths


def cycle_basis(ends: Ends) -> list[Walk]:
    """The fundamental cycles of that tree: each runs along one edge outside it."""
    paths = tree_paths(ends)
    basis = []
    for edge, (tail, head) in enumerate(ends):
        out, back = paths[tail], paths[head]
        edges = out.edges ^ back.edges ^ 1 << edge
        if edges:
            basis.append(Walk(edges, edges & (out.against | back.edges & ~back.against)))
    return basis


def simple_cycles(ends: Ends) -> list[Walk]:
    """Every cycle that meets no vertex twice, running along its first edge. In ascending order."""
    cycles = []
    # Each edge is closed into cycles through the later edges alone, so no cycle is found twice.
    exits: list[list[tuple[int, int, int]]] = [[] for _ in range(len(ends) + 1)]
    for edge in reversed(range(len(ends))):
        tail, head = ends[edge]
        bit = 1 << edge
        if tail == head:
            cycles.append(Walk(bit, 0))
            continue
        stack = [(head, 1 << head, bit, 0)] if exits[tail] else []
        while stack:
            vertex, visited, edges, against = stack.pop()
            for other, step, backwards in exits[vertex]:
                if other == tail:
                    cycles.append(Walk(edges | step, against | backwards))
                elif not visited >> other & 1:
                    stack.append((other, visited | 1 << other, edges | step, against | backwards))
        exits[tail].append((head, bit, 0))
        exits[head].append((tail, bit, bit))
    return sorted(cycles)
