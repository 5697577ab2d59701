import networkx as nx
import numpy as np
import pytest

from catalogue import Graph, InputError


def test_integer_vertices_are_sorted_and_others_keep_their_order():
    assert Graph([(10, -1), (2, 10)]).vertices == (-1, 2, 10)
    assert Graph([("b", 1), ("a", "b")]).vertices == ("b", 1, "a")
    assert Graph([(10, -1), (2, 10)]).ends == ((2, 0), (1, 2))


@pytest.mark.parametrize("kind", [int, np.uint8, float])
def test_an_array_of_edges_has_integer_vertices(kind):
    graph = Graph(np.array([[3, 1], [1, 3]], dtype=kind))
    assert graph == Graph([(3, 1), (1, 3)])
    assert {type(vertex) for vertex in graph.vertices} == {int}


def test_networkx_graphs_of_each_kind():
    assert Graph.from_networkx(nx.complete_graph(4)).name == "123|23|3||"
    assert Graph.from_networkx(nx.MultiGraph([(0, 1)] * 3)).name == "111||"
    assert Graph.from_networkx(nx.DiGraph([(1, 0), (0, 1)])).edges == ((1, 0), (0, 1))
    assert Graph.from_networkx(nx.empty_graph(1)).name == "|"
    assert Graph.from_networkx(nx.grid_2d_graph(2, 2)).vertices[0] == (0, 0)


def test_to_networkx_keys_edges_by_position():
    graph = Graph([("a", "b"), ("b", "a"), ("a", "b")]).to_networkx()
    assert sorted(graph.edges) == [("a", "b", 0), ("a", "b", 2), ("b", "a", 1)]


def test_the_round_trip_through_networkx_keeps_the_order_of_the_edges():
    graph = Graph([(1, 2), (0, 1), (2, 0), (0, 1)])
    assert Graph.from_networkx(graph.to_networkx()) == graph


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([], "empty"),
        ([(0, 1), (2, 3)], "not connected: no path joins the vertices 0 and 2"),
        ([(0, 0), (1, 1)], "not connected"),
        ([(0, 1), (0, 1, 2)], "edge 2 is not a pair"),
        (["01"], "edge 1 is not a pair"),
        ([{0, 1}], "edge 1 is not a pair"),
        ([5], "edge 1 is not a pair"),
        ([(0, [1])], "cannot be a vertex"),
        ([(0, (1, [2]))], "cannot be a vertex"),
        ([(0, None)], "cannot be a vertex"),
        ([(1, True)], "cannot be a vertex"),
        ([(0, float("nan"))], "cannot be a vertex"),
        ([(0, 1), ("0", 1)], "both as a number and as a string"),
        ("111||", "list of edges"),
        (None, "list of edges"),
        ([(0, 0)] * 17, "17 loops; the limit is 16"),
        ([(n, n + 1) for n in range(201)], "201 edges; the limit is 200"),
    ],
)
def test_bad_graphs(edges, message):
    with pytest.raises(InputError, match=message):
        Graph(edges)


def test_an_isolated_vertex_disconnects():
    graph = nx.MultiGraph([(0, 1)] * 3)
    graph.add_node(7)
    with pytest.raises(InputError, match="not connected"):
        Graph.from_networkx(graph)
