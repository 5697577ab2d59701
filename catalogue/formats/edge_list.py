"""A graph as edges such as `0-1 0-1 1-1`, apart by spaces, commas or semicolons."""

import re

from catalogue.errors import InputError, quoted
from catalogue.graphs.graph import Graph

# Word processors turn a hyphen into any of these.
_DASHES = "\\-\u2010-\u2014\u2212"
_VERTEX = rf"(?:[0-9A-Za-z_]|[^\x00-\x7f\s{_DASHES}])+'*"
_DASH = re.compile(rf" ?([{_DASHES}]>?) ?")
_EDGE = re.compile(rf"({_VERTEX})[{_DASHES}]>?({_VERTEX})")


def parse(text: str) -> Graph:
    """
    >>> parse("0-1, 1 - x; x->0")
    Graph([(0, 1), (1, 'x'), ('x', 0)])
    """
    edges = []
    for word in words(text):
        if not (edge := _EDGE.fullmatch(word)):
            raise InputError(
                f"{quoted(word)} is not an edge: write two vertices and a dash, as in 0-1"
            )
        edges.append((_vertex(edge[1]), _vertex(edge[2])))
    return Graph(edges)


def words(text: str) -> list[str]:
    tight = _DASH.sub(r"\1", " ".join(text.split()))
    return tight.replace(",", " ").replace(";", " ").split()


def is_one_edge(text: str) -> bool:
    found = words(text)
    return len(found) == 1 and bool(_EDGE.fullmatch(found[0]))


def _vertex(word: str) -> int | str:
    return int(word) if word.isdecimal() and len(word) < 100 else word
