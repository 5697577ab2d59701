"""How a multigraph falls apart, and where its cycles run."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from catalogue import limits
from catalogue.graphs import cycles
from catalogue.graphs.adjacency import Ends, adjacency_of, members

EdgeSet = tuple[int, ...]


class Structure:
    """The cuts and cycles of a graph. Edges are given by their position, from 0.

    >>> from catalogue import Graph
    >>> dumbbell = Graph.from_name("01|1|").structure
    >>> dumbbell.bridges, dumbbell.cut_vertices, dumbbell.simple_cycles
    ((1,), (0, 1), ((1, 0, 0), (0, 0, 1)))
    """

    def __init__(self, ends: Ends, vertices: Sequence[Hashable]) -> None:
        self._ends = ends
        self._vertices = vertices
        self._basis = cycles.cycle_basis(ends)

    @cached_property
    def bridges(self) -> EdgeSet:
        """The edges that lie on no cycle: removing one disconnects the graph."""
        unused = (1 << len(self._ends)) - 1
        for cycle in self._basis:
            unused &= ~cycle.edges
        return tuple(members(unused))

    @cached_property
    def blocks(self) -> tuple[EdgeSet, ...]:
        """The pieces into which the cut vertices divide the edges. Δ is the product of theirs."""
        blocks = [1 << edge for edge in self.bridges]
        for cycle in self._basis:
            joined = cycle.edges
            for block in blocks:
                if block & cycle.edges:
                    joined |= block
            blocks = [block for block in blocks if not block & joined] + [joined]
        return tuple(sorted(tuple(members(block)) for block in blocks))

    @cached_property
    def cut_vertices(self) -> tuple[Hashable, ...]:
        """The vertices at which the graph separates into two parts that both have an edge."""
        seen: set[int] = set()
        shared: set[int] = set()
        for block in self.blocks:
            vertices = {vertex for edge in block for vertex in self._ends[edge]}
            shared |= seen & vertices
            seen |= vertices
        return tuple(self._vertices[vertex] for vertex in sorted(shared))

    @cached_property
    def bonds(self) -> tuple[EdgeSet, ...]:
        """The minimal sets of edges whose removal disconnects the graph, smallest first."""
        sides = list(islice(_sides_of_bonds(self._ends), limits.BONDS + 1))
        limits.enforce(len(sides), limits.BONDS, "the graph has at least", "bonds")
        bonds = [
            tuple(i for i, (a, b) in enumerate(self._ends) if (side >> a ^ side >> b) & 1)
            for side in sides
        ]
        return tuple(sorted(bonds, key=lambda bond: (len(bond), bond)))

    @cached_property
    def alliances(self) -> tuple[EdgeSet, ...]:
        """The classes of edges that lie on exactly the same cycles. A bridge is alone in its class.

        The τ of allies enter Δ and Q only through their sum.
        """
        classes: dict[object, list[int]] = {}
        for edge in range(len(self._ends)):
            on = tuple(cycle.edges >> edge & 1 for cycle in self._basis)
            classes.setdefault(on if any(on) else edge, []).append(edge)
        return tuple(map(tuple, classes.values()))

    @cached_property
    def simple_cycles(self) -> tuple[tuple[int, ...], ...]:
        """Every cycle that meets no vertex twice, as a vector of +1, -1 and 0 over the edges."""
        return tuple(cycle.vector(len(self._ends)) for cycle in cycles.simple_cycles(self._ends))

    @cached_property
    def cycle_basis(self) -> tuple[tuple[int, ...], ...]:
        """L simple cycles that span the kernel of the incidence matrix: a routing of the loops."""
        return tuple(cycle.vector(len(self._ends)) for cycle in self._basis)


def _sides_of_bonds(ends: Ends) -> Iterator[int]:
    """The masks of connected vertex sets without vertex 0 whose complement is connected too."""
    near = [sum(1 << other for other in links) for links in adjacency_of(ends)]
    everything = (1 << len(near)) - 1

    def component(start: int, allowed: int) -> int:
        reached = fresh = start
        while fresh:
            before = reached
            for vertex in members(fresh):
                reached |= near[vertex] & allowed
            fresh = reached ^ before
        return reached

    # Each task holds a connected set that stays with vertex 0, and vertices that are cut from it.
    tasks = []
    kept = 1
    for vertex in list(cycles.tree_paths(ends))[1:]:
        tasks.append((kept, 1 << vertex))
        kept |= 1 << vertex
    while tasks:
        kept, cut = tasks.pop()
        side = component(cut & -cut, everything ^ kept)
        if cut & ~side:
            continue
        kept = everything ^ side
        for vertex in members(side ^ cut):
            if near[vertex] & kept:
                tasks.append((kept | 1 << vertex, cut))
                cut |= 1 << vertex
        yield side
