"""The search for the numbering of the vertices that gives the least Nickel index.

The index is fixed one field at a time, keeping every numbering that ties for the least so far. Ties
can grow factorially, so once there are many, those that cannot win alone are dropped. The result
does not depend on nauty's version: nauty only tells which numberings are equivalent.
"""

from typing import NamedTuple

from catalogue import limits
from catalogue.graphs import nauty
from catalogue.graphs.adjacency import Adjacency

Field = list[int]

# Up to this many ties, following them all is cheaper than pruning.
_FEW_TIES = 16

# A numbering in progress: for each vertex, the least number that it may still get. Vertices with
# the same entry form a cell, within which every order gives the same fields so far.
_Cells = list[int]


class _Choice(NamedTuple):
    """A vertex to get the next number."""

    cells: _Cells
    vertex: int
    pending: list[tuple[int, int, int]]
    """Its neighbours that have no field yet, in order: (cell, −number of edges, neighbour)."""


def least_numbering(adjacency: Adjacency, rooted: bool = False) -> tuple[list[Field], list[int]]:
    """The least fields, and each vertex's number. If `rooted`, vertex 0 keeps its number."""
    numberings = [[0] + [int(rooted)] * (len(adjacency) - 1)]
    fields = []
    for number in range(len(adjacency)):
        field, choices = _least_field(adjacency, numberings, number)
        fields.append(field)
        if len(choices) > max(len(numberings), _FEW_TIES):
            choices = _least_branches(adjacency, choices)
        if len(choices) > max(len(numberings), _FEW_TIES):
            limits.enforce(len(choices), limits.NAME_TIES, "naming the graph takes", "numberings")
            numberings = _inequivalent(adjacency, [_refine(*c) for c in choices], number)
        else:
            numberings = [_refine(*choice) for choice in choices]
    return fields, numberings[0]


def _least_field(
    adjacency: Adjacency, numberings: list[_Cells], number: int
) -> tuple[Field, list[_Choice]]:
    """The least field that `number` can have, and the choices that give it."""
    best = [len(adjacency)]
    choices: list[_Choice] = []
    for cells in numberings:
        vertex = -1
        for _ in range(cells.count(number)):
            vertex = cells.index(number, vertex + 1)
            links = adjacency[vertex]
            pending = [
                (cells[other], -count, other)
                for other, count in links.items()
                if cells[other] >= number and other != vertex
            ]
            pending.sort()
            field = [number] * links.get(vertex, 0)
            last = number
            for cell, minus_count, _ in pending:
                last = cell if cell > last else last + 1
                field += [last] * -minus_count
            if field < best:
                best, choices = field, []
            if field == best:
                choices.append(_Choice(cells, vertex, pending))
    return best, choices


def _refine(cells: _Cells, vertex: int, pending: list[tuple[int, int, int]]) -> _Cells:
    """Give `vertex` its number, and move its neighbours to the front of their cells."""
    last = number = cells[vertex]
    remainder = {number: number + 1}
    moved = {vertex: number}
    group, first = None, 0
    for cell, minus_count, other in pending:
        last = cell if cell > last else last + 1
        if group != (cell, minus_count):
            group, first = (cell, minus_count), last
        moved[other] = first
        remainder[cell] = last + 1
    refined = list(map(remainder.get, cells, cells))
    for other, cell in moved.items():
        refined[other] = cell
    return refined


def _least_branches(adjacency: Adjacency, choices: list[_Choice]) -> list[_Choice]:
    """Of a cell's vertices that carry a branch of their own, only the least branch can be next.

    Exchanging two such branches changes no field before the first in which they differ.
    """
    indices: dict[tuple[int, ...], list[Field]] = {}
    least: dict[int, tuple[list[Field], _Choice]] = {}
    others = []
    for choice in choices:
        branch = _branch(adjacency, choice.cells, choice.vertex)
        if branch is None:
            others.append(choice)
            continue
        if branch not in indices:
            position = {vertex: n for n, vertex in enumerate(branch)}
            part = [
                {position[u]: m for u, m in adjacency[v].items() if u in position} for v in branch
            ]
            indices[branch] = least_numbering(part, rooted=True)[0]
        numbering = id(choice.cells)
        if numbering not in least or indices[branch] < least[numbering][0]:
            least[numbering] = indices[branch], choice
    return [choice for _, choice in least.values()] + others


def _branch(adjacency: Adjacency, cells: _Cells, root: int) -> tuple[int, ...] | None:
    """The vertices beyond `root`, root first, if only `root` joins them to the numbered ones."""
    number = cells[root]
    if number == 0:
        return None
    branch = [root]
    for vertex in branch:
        for other in adjacency[vertex]:
            if cells[other] < number:
                if vertex != root:
                    return None
            elif other not in branch:
                branch.append(other)
    return tuple(branch)


def _inequivalent(adjacency: Adjacency, numberings: list[_Cells], number: int) -> list[_Cells]:
    """One of each class of isomorphic numberings."""
    classes: dict[nauty.Certificate, _Cells] = {}
    for cells in numberings:
        # The order of the vertices that have their field no longer matters.
        colours = [max(cell, number) for cell in cells]
        classes.setdefault(nauty.certificate(adjacency, colours), cells)
    return list(classes.values())
