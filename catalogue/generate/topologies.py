"""Every topology of a loop order, exactly once, by canonical augmentation.

Contracting an edge that is not a self-loop gives a topology with one vertex fewer. Choosing that
edge canonically gives each topology one parent, and so makes a tree whose root is the rose. A split
is accepted if its new edge is the chosen one. No table of seen graphs is needed, and subtrees are
independent of each other.

B. D. McKay, Isomorph-free exhaustive generation, J. Algorithms 26 (1998) 306.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from catalogue.generate import moves
from catalogue.graphs import nauty, nickel
from catalogue.graphs.adjacency import Adjacency
from catalogue.graphs.graph import Graph

# Subtrees made under different rules overlap and leave gaps, so a build is resumed only under the
# same one. Raise the number whenever the choice of edge or the cut into units changes.
RULE = f"1, pynauty {nauty.VERSION}"

_Rank = tuple[int, int, int]
_Pair = tuple[int, int]


class Unit(NamedTuple):
    """A piece of the tree: a topology and its descendants of up to `vertices` vertices."""

    root: str
    vertices: int


def whole_order(loops: int) -> Unit:
    return Unit("0" * loops + "|", max(2 * loops - 2, 1))


def units(loops: int) -> list[Unit]:
    """Disjoint pieces that make up a loop order: the trunk, then the subtrees on top of it."""
    rose, most = whole_order(loops)
    cut = loops - 3  # gives subtrees of one to two hundred topologies on average
    if cut < 3:
        return [Unit(rose, most)]
    roots = [name for name, graph in generate(Unit(rose, cut)) if len(graph.vertices) == cut]
    return [Unit(rose, cut - 1), *(Unit(root, most) for root in roots)]


def generate(unit: Unit) -> Iterator[tuple[str, Graph]]:
    """The name and graph of each topology of a unit.

    >>> sorted(name for name, _ in generate(whole_order(2)))
    ['00|', '01|1|', '111||']
    """
    stack = [unit.root]
    while stack:
        name = stack.pop()
        graph = Graph._from_least_name(name)
        yield name, graph
        if len(graph.vertices) < unit.vertices:
            stack += sorted(_children(graph))


def _children(parent: Graph) -> set[str]:
    adjacency, degrees = parent._adjacency, parent.degrees
    ranks = sorted(_ranks(adjacency, degrees), reverse=True)
    generators = parent.automorphisms.generators
    names = set()
    for vertex, degree in enumerate(degrees):
        # A vertex that a symmetry maps to a lesser one has that one's children.
        if degree < 4 or any(symmetry.vertices[vertex] < vertex for symmetry in generators):
            continue
        untouched = next((rank for rank, a, b in ranks if vertex not in (a, b)), (0, 0, 0))
        for split in moves.splits(adjacency, vertex):
            if _rank(split.parallel, *split.degrees) < untouched:
                continue
            child = moves.apply(adjacency, split)
            child_degrees = [*degrees, split.degrees[1]]
            child_degrees[vertex] = split.degrees[0]
            if _is_chosen(child, child_degrees, (vertex, len(degrees))):
                names.add(nickel.name_of(child))
    return names


def _rank(parallel: int, degree: int, other_degree: int) -> _Rank:
    """The cheapest invariant of an edge. Most splits lose on it before they are carried out.

    Preferring low degrees keeps parents' degrees even, and with them the sizes of the subtrees.
    """
    return parallel, -degree - other_degree, degree * other_degree


def _ranks(adjacency: Adjacency, degrees: Sequence[int]) -> list[tuple[_Rank, int, int]]:
    return [
        (_rank(count, degrees[a], degrees[b]), a, b)
        for a, links in enumerate(adjacency)
        for b, count in links.items()
        if a < b
    ]


def _is_chosen(adjacency: Adjacency, degrees: Sequence[int], edge: _Pair) -> bool:
    """Whether no edge beats this one: by rank, then by its surroundings, then by nauty."""
    ranks = _ranks(adjacency, degrees)
    best = max(ranks)[0]
    rivals = [(a, b) for rank, a, b in ranks if rank == best]
    if edge not in rivals:
        return False
    rivals.remove(edge)
    for invariant in _surroundings, _marked_certificate:
        if not rivals:
            break
        own = invariant(adjacency, degrees, edge)
        tied = []
        for rival in rivals:
            value = invariant(adjacency, degrees, rival)
            if value > own:
                return False
            if value == own:
                tied.append(rival)
        rivals = tied
    return True


def _surroundings(adjacency: Adjacency, degrees: Sequence[int], edge: _Pair) -> Any:
    return sorted(
        sorted([(u == v, m, degrees[u], len(adjacency[u])) for u, m in adjacency[v].items()])
        for v in edge
    )


def _marked_certificate(adjacency: Adjacency, degrees: Sequence[int], edge: _Pair) -> Any:
    """Equal for two edges exactly when a symmetry maps one to the other."""
    return nauty.certificate(adjacency, [v in edge for v in range(len(degrees))])
