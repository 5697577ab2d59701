import random
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
import sympy

from catalogue import Graph, InputError, limits
from catalogue.graphs.adjacency import adjacency_of
from catalogue.graphs.planarity import is_planar
from tests import plain

# Figure 4 of the paper, with its vertices v1 to v4.
THREE_LOOP = [(2, 1), (1, 2), (3, 1), (2, 4), (4, 3), (3, 4)]


def subsets(size):
    return [s for count in range(1, size + 1) for s in combinations(range(size), count)]


def up_to_sign(vectors):
    return sorted(max(v, tuple(-x for x in v)) for v in vectors)


@pytest.fixture(params=range(40))
def edges(request):
    rng = random.Random(request.param)
    return plain.scrambled(rng, plain.random_graph(rng, rng.randint(2, 6), rng.randint(0, 4)))[0]


def test_cuts_follow_their_definitions(edges):
    def disconnects(removed):
        kept = [edge for i, edge in enumerate(edges) if i not in removed]
        return not nx.is_connected(plain.multigraph(kept, plain.vertices_of(edges)))

    cuts = [s for s in subsets(len(edges)) if disconnects(s)]
    bonds = [s for s in cuts if not any(set(t) < set(s) for t in cuts)]
    shared = [
        {v for i in s for v in edges[i]} & {v for i, e in enumerate(edges) if i not in s for v in e}
        for s in subsets(len(edges))
    ]
    structure = Graph(edges).structure
    assert list(structure.bonds) == bonds
    assert [(edge,) for edge in structure.bridges] == [s for s in bonds if len(s) == 1]
    assert set(structure.cut_vertices) == {v for s in shared if len(s) == 1 for v in s}
    allies = {pair for alliance in structure.alliances for pair in combinations(alliance, 2)}
    assert allies == {s for s in bonds if len(s) == 2}
    assert sorted(edge for a in structure.alliances for edge in a) == list(range(len(edges)))


def test_cycles_are_the_least_vectors_of_the_kernel(edges):
    graph = Graph(edges)
    B = np.array(plain.incidence(edges), dtype=int)
    vectors = np.array(list(product([-1, 0, 1], repeat=len(edges))))
    kernel = [tuple(v) for v in vectors[~(vectors @ B.T).any(axis=1)].tolist() if any(v)]
    support = {v: set(np.flatnonzero(v)) for v in kernel}
    simple = [v for v in kernel if not any(support[w] < support[v] for w in kernel)]
    assert up_to_sign(graph.structure.simple_cycles) == sorted(set(up_to_sign(simple)))
    basis = graph.structure.cycle_basis
    assert set(basis) <= set(simple)
    assert len(basis) == sympy.Matrix(basis).rank() == graph.loops


def test_the_papers_three_loop_graph():
    structure = Graph(THREE_LOOP).structure
    assert up_to_sign(structure.simple_cycles) == up_to_sign(
        [
            (1, 1, 0, 0, 0, 0),
            (0, 1, 1, 1, 1, 0),
            (0, 0, 0, 0, 1, 1),
            (1, 0, -1, -1, -1, 0),
            (0, 1, 1, 1, 0, -1),
            (1, 0, -1, -1, 0, 1),
        ]
    )
    assert {(0, 1, 2), (2, 3)} <= set(structure.bonds)
    assert structure.alliances == ((0,), (1,), (2, 3), (4,), (5,))


def test_a_polygon_is_one_alliance():
    structure = Graph.from_networkx(nx.cycle_graph(7)).structure
    assert structure.alliances == (tuple(range(7)),)
    assert list(structure.bonds) == list(combinations(range(7), 2))


def test_too_many_bonds_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "BONDS", 20)
    with pytest.raises(InputError, match="the limit is 20 bonds"):
        _ = Graph.from_networkx(nx.cycle_graph(7)).structure.bonds


def test_planarity_agrees_with_networkx():
    rng = random.Random(5)
    outcomes = []
    for _ in range(400):
        edges = plain.random_graph(rng, rng.randint(5, 12), rng.randint(6, 16))
        outcomes.append(is_planar(adjacency_of(edges)))
        assert outcomes[-1] == nx.is_planar(nx.Graph(edges))
    assert 40 < sum(outcomes) < 360
