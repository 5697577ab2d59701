"""From a name to a graph, and back. The search is that of `graphs/numbering.py`."""

import numpy as np

from catalogue.compiled.jit import Bytes, Table, Vector, helper, kernel

_BAR, _ZERO, _LETTERS = ord("|"), ord("0"), ord("A") - 10


@kernel
def parse(name: bytes) -> tuple[Table, Table]:
    """The (tail, head) of each edge, and the number of edges between each two vertices."""
    size = 0
    for character in name:
        size += character == _BAR
    ends = np.empty((len(name) - size, 2), np.int64)
    adjacency = np.zeros((size, size), np.int64)
    edge = tail = 0
    for character in name:
        if character == _BAR:
            tail += 1
            continue
        head = character - (_ZERO if character < _ZERO + 10 else _LETTERS)
        if not tail <= head < size:
            raise ValueError("not a Nickel index")
        ends[edge, 0], ends[edge, 1] = tail, head
        adjacency[tail, head] = adjacency[head, tail] = adjacency[tail, head] + 1
        edge += 1
    return ends, adjacency


@kernel
def is_topology(adjacency: Table) -> bool:
    """Whether each vertex has degree 3 or more and, but for the first, an earlier neighbour."""
    for vertex in range(len(adjacency)):
        degree = adjacency[vertex, vertex]
        for other in range(len(adjacency)):
            if other == vertex > 0 and degree == adjacency[vertex, vertex]:
                return False
            degree += adjacency[vertex, other]
        if degree < 3:
            return False
    return True


@helper
def _earlier_twin(adjacency: Table, vertex: int) -> int:
    """The last vertex before this one that can be exchanged with it alone, or −1."""
    for twin in range(vertex - 1, -1, -1):
        if adjacency[twin, twin] == adjacency[vertex, vertex]:
            for other in range(len(adjacency)):
                same = adjacency[twin, other] == adjacency[vertex, other]
                if not same and other != twin and other != vertex:
                    break
            else:
                return twin
    return -1


@helper
def _number(
    adjacency: Table, numberings: Vector, start: int, vertex: int, work: Table, field: Vector
) -> None:
    """Give `vertex` the next number. Writes the refined cells to work[0], and its field."""
    size, number = len(adjacency), numberings[start + vertex]
    count = 0
    for other in range(size):
        cell = numberings[start + other]
        work[0, other] = cell + (cell == number)
        if adjacency[vertex, other] and cell >= number and other != vertex:
            # work[1] holds the neighbours, sorted by cell, then by most edges.
            key = work[0, other] << 16 | 255 - adjacency[vertex, other] << 8 | other
            place = count
            while place and work[1, place - 1] > key:
                work[1, place] = work[1, place - 1]
                place -= 1
            work[1, place] = key
            count += 1
    work[0, vertex] = last = first = number
    length = adjacency[vertex, vertex]
    for place in range(length):
        field[place] = number
    for n in range(count):
        key = work[1, n]
        cell, neighbour = key >> 16, key & 255
        last = max(cell, last + 1)
        if n == 0 or key >> 8 != work[1, n - 1] >> 8:
            first = last
        if n + 1 == count or work[1, n + 1] >> 16 != cell:
            for other in range(size):
                if work[0, other] == cell and not adjacency[vertex, other]:
                    work[0, other] = last + 1
        work[0, neighbour] = first
        for _ in range(adjacency[vertex, neighbour]):
            field[length] = last
            length += 1
    field[length] = -1


@kernel
def least(adjacency: Table, tail: int, head: int) -> tuple[Bytes, bool]:
    """The name, and whether some symmetry moves a vertex.

    Unless `tail` and `head` are equal, it is the least index that numbers these two first.
    """
    size = len(adjacency)
    twins, work = np.empty(size, np.int64), np.empty((2, size), np.int64)
    field, best = np.empty(64, np.int64), np.empty(64, np.int64)
    name, length = np.empty(128, np.uint8), 0
    symmetric = False
    for vertex in range(size):
        twins[vertex] = _earlier_twin(adjacency, vertex)
        symmetric |= twins[vertex] >= 0
    # The numberings that tie lie one after another.
    numberings, tied = np.zeros(size * size, np.int64), np.empty(size * size, np.int64)
    used = size
    if tail != head:
        for vertex in range(size):
            numberings[vertex] = 2 * (vertex != tail and vertex != head)
    for number in range(size):
        best[0], filled = size, 0
        for start in range(0, used, size):
            for vertex in range(size):
                twin = twins[vertex]
                if numberings[start + vertex] != number or (
                    twin >= 0 and numberings[start + twin] == number
                ):
                    continue
                _number(adjacency, numberings, start, vertex, work, field)
                place = 0
                while field[place] == best[place] >= 0:
                    place += 1
                if field[place] > best[place]:
                    continue
                if field[place] < best[place]:
                    field, best, filled = best, field, 0
                if filled == len(tied):
                    full, tied = tied, np.empty(2 * filled, np.int64)
                    for place in range(filled):
                        tied[place] = full[place]
                for other in range(size):
                    tied[filled + other] = work[0, other]
                filled += size
        numberings, tied, used = tied, numberings, filled
        for digit in best:
            name[length] = _BAR if digit < 0 else digit + (_ZERO if digit < 10 else _LETTERS)
            length += 1
            if digit < 0:
                break
    return name[:length], symmetric or used > size
