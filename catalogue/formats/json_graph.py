"""A graph in JSON: a list of edges, or an object that holds one under "edges"."""

import json
from collections import Counter
from typing import Any

from catalogue.errors import InputError, quoted
from catalogue.graphs.graph import Graph


class JsonSyntaxError(InputError):
    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


def parse(text: str) -> Graph:
    """
    >>> parse('{"edges": [[0, 1], {"ends": [1, 0]}]}')
    Graph([(0, 1), (1, 0)])
    """
    return graph_from(load(text))


def load(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"not valid JSON at column {error.colno}: {error.msg}"
        raise JsonSyntaxError(message, error.lineno) from error
    except (ValueError, RecursionError) as error:
        raise JsonSyntaxError(f"cannot read the JSON: {error}") from error


def graphs_in(document: Any) -> list[Any]:
    """The items of a list of graphs. Any other document is one graph."""
    first = document[0] if isinstance(document, list) and document else None
    is_object = isinstance(first, dict) and "edges" in first
    is_edge_list = isinstance(first, list) and first and isinstance(first[0], list | dict)
    is_name = isinstance(first, str) and first.endswith("|")
    return list(document) if is_object or is_edge_list or is_name else [document]


def graph_from(value: Any) -> Graph:
    if isinstance(value, str):
        return Graph.from_name(value)
    vertices = []
    if isinstance(value, dict):
        _refuse_labels([key for key in ("legs", "vertex_labels") if value.get(key)])
        if not value.get("edges") and isinstance(value.get("name"), str):
            return Graph.from_name(value["name"])
        if "edges" not in value:
            raise InputError('the JSON object has no "edges"')
        value, vertices = value["edges"], value.get("vertices")
    if not isinstance(value, list):
        raise InputError(f"the edges must be a JSON list, not {quoted(value)}")
    graph = Graph(map(_ends, value), vertices if isinstance(vertices, list) else ())
    [(spelling, count)] = Counter(map(str, graph.vertices)).most_common(1)
    if count > 1:
        raise InputError(f"the vertex {spelling} is written both as a number and as a string")
    return graph


def _ends(edge: Any) -> Any:
    if not isinstance(edge, dict) or "ends" not in edge:
        return edge
    _refuse_labels([key for key in edge if key != "ends"])
    return edge["ends"]


def _refuse_labels(keys: list[str]) -> None:
    if keys:
        raise InputError(
            f"{quoted(keys[0])} is not supported: labels and legs change the symmetry factor, "
            "so they are not ignored. Give the edges alone"
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quoted(key)} occurs twice")
    return mapping
