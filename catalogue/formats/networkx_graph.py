"""A NetworkX graph, whose edges may carry labels as data."""

from typing import Any

from catalogue.feynman.graph import FeynmanGraph
from catalogue.formats import attributes
from catalogue.formats.source import AnyGraph
from catalogue.graphs.graph import Graph, edges_of_networkx


def graph_from(graph: Any) -> AnyGraph:
    edges = edges_of_networkx(graph)
    if not attributes.any_labelled(data for _, _, data in edges):
        return Graph.from_networkx(graph)
    # Without a direction, no line has an arrow.
    defaults = {} if graph.is_directed() else {"complex": False}
    labelled = [attributes.edge_from((a, b), defaults | data, {}) for a, b, data in edges]
    return FeynmanGraph(labelled, vertices=graph.nodes)
