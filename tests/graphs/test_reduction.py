import random

import networkx as nx
import pytest

from catalogue import Graph
from tests import plain


def test_decoration_changes_no_topology_and_the_edge_map_carries_cycles(built):
    rng = random.Random(6)
    for topology in (t for loops in range(1, 5) for t in built.topologies(loops)):
        dangling = rng.randint(0, 4)
        edges = plain.decorated(rng, topology.edges, rng.randint(0, 5), dangling)
        edges = plain.scrambled(rng, edges)[0]
        match = built.lookup(edges)
        assert (match.topology, match.stored) == (topology, True)
        assert match.edge_map.count(None) == dangling
        assert {image.edge for image in match.edge_map if image} == set(range(len(topology.edges)))
        for cycle in topology.structure.simple_cycles:
            flow = [image.sign * cycle[image.edge] if image else 0 for image in match.edge_map]
            assert (plain.incidence(edges) * plain.sympy.Matrix(flow)).is_zero_matrix


def test_a_name_maps_onto_itself(built):
    for topology in built.topologies(5):
        edge_map = built.lookup(topology.name).edge_map
        assert edge_map == tuple((edge, 1) for edge in range(len(topology.edges)))


@pytest.mark.parametrize(
    ("graph", "topology", "reduced", "order"),
    [
        ("|", "|", "|", 1),
        ("0-1", "|", "1||", 2),
        ("0-1 0-2 0-3", "|", "1|23|||", 6),
        ("0-0", "0|", "0|", 2),
        ("0-1 1-0", "0|", "11||", 4),
        ("0-1 1-2 2-0", "0|", "12|2||", 6),
        ("0-0 0-1", "0|", "01||", 2),
        ("0-1 0-1 0-2 2-1", "111||", "112|2||", 4),
        (nx.cycle_graph(50), "0|", None, 100),
    ],
)
def test_small_cases(empty, graph, topology, reduced, order):
    match = empty.lookup(graph)
    assert (match.topology.name, match.reduced) == (topology, reduced)
    assert match.automorphisms.order == match.symmetry_factor.denominator == order


def test_every_way_to_give_a_graph(empty):
    edges = [(0, 1), (0, 1), (0, 1)]
    ways = [
        edges,
        Graph(edges),
        nx.MultiGraph(edges),
        "111||",
        "0-1 0-1 0-1",
        "[[0,1],[0,1],[0,1]]",
    ]
    assert {empty.lookup(way).graph for way in [*ways, empty.lookup(edges).topology]} == {ways[1]}
