"""Nickel indices, and the least of them, which is a graph's name.

Field i of an index lists the neighbours j >= i of vertex i in rising order, once for each edge,
and is closed by a bar. Indices compare field by field, as lists of integers.
"""

import string

from catalogue.errors import InputError, quoted
from catalogue.graphs.adjacency import Adjacency, Ends
from catalogue.graphs.numbering import least_numbering

DIGITS = string.digits + string.ascii_uppercase
_VALUES = {digit: value for value, digit in enumerate(DIGITS)}


def parse(index: str) -> tuple[list[tuple[int, int]], int]:
    """The edges of any Nickel index, least or not, and the number of its fields.

    >>> parse("01|1|")
    ([(0, 0), (0, 1), (1, 1)], 2)
    """
    edges = []
    vertex = floor = 0
    for position, character in enumerate(index, 1):
        if character == "|":
            floor = vertex = vertex + 1
        elif (neighbour := _VALUES.get(character, -1)) >= floor:
            edges.append((vertex, neighbour))
            floor = neighbour
        else:
            fault = _fault(character, vertex)
            raise InputError(f"malformed name {quoted(index)}, character {position}: {fault}")
    if not index.endswith("|"):
        raise InputError(f"malformed name {quoted(index)}: it must end with '|'")
    return edges, vertex


def _fault(character: str, vertex: int) -> str:
    if character == "e":
        return "'e' is a leg, and only graphs without legs are supported"
    if character not in _VALUES:
        return f"{character!r} is not a vertex (0-9, A-Z) or '|'"
    return f"the field of vertex {vertex} must list vertices from {vertex} up, in rising order"


def edges_of(name: str) -> Ends:
    return parse(name)[0]


def name_of(adjacency: Adjacency) -> str:
    return least(adjacency)[0]


def least(adjacency: Adjacency) -> tuple[str, list[int]]:
    """The least Nickel index of a connected multigraph, and each vertex's number in it.

    >>> least([{1: 1, 3: 2}, {0: 1, 2: 2}, {1: 2, 3: 1}, {0: 2, 2: 1}])
    ('112|3|33||', [0, 2, 3, 1])
    """
    fields, numbers = least_numbering(adjacency)
    return "".join(["".join([DIGITS[v] for v in field]) + "|" for field in fields]), numbers
