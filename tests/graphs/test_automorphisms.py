import csv
import random
from math import factorial

import networkx as nx
import pytest
import sympy

from catalogue import Graph
from tests import plain


def closure(graph, generators):
    """Every product of the generators, as (vertices, edges, signs)."""
    P = len(graph.edges)
    elements = [(tuple(range(len(graph.vertices))), tuple(range(P)), (1,) * P)]
    seen = set(elements)
    for vertices, edges, signs in elements:
        for g in generators:
            product = (
                tuple(g.vertices[v] for v in vertices),
                tuple(g.edges[e] for e in edges),
                tuple(g.signs[e] * s for e, s in zip(edges, signs, strict=True)),
            )
            if product not in seen:
                seen.add(product)
                elements.append(product)
    return elements


def check_group(graph, group):
    B = plain.incidence(graph.edges)
    for g in group.generators:
        moved = sympy.zeros(*B.shape)
        for n in range(B.rows):
            for i in range(B.cols):
                moved[g.vertices[n], g.edges[i]] = g.signs[i] * B[n, i]
        assert moved == B
        # B does not see where a self-loop sits.
        for ends, image in zip(graph.ends, g.edges, strict=True):
            assert {g.vertices[v] for v in ends} == set(graph.ends[image])
    assert group.order == plain.automorphism_order(graph.edges)
    assert group.order == len(closure(graph, group.generators))


def test_random_graphs():
    rng = random.Random(4)
    for _ in range(150):
        edges = plain.random_graph(rng, rng.randint(1, 6), rng.randint(1, 4))
        graph = Graph(plain.scrambled(rng, edges)[0])
        check_group(graph, graph.automorphisms)


def test_stored_groups(built):
    for loops in range(5):
        for topology in built.topologies(loops):
            check_group(topology.graph, topology.automorphisms)


@pytest.mark.parametrize(
    ("edges", "order"),
    [
        ([(0, 0)] * 16, 2**16 * factorial(16)),
        ([(0, 1)] * 17, 2 * factorial(17)),
        ([(0, n) for n in range(1, 61)], factorial(60)),
        ([e for n in range(1, 17) for e in [(0, n), (n, n)]], 2**16 * factorial(16)),
        (nx.balanced_tree(3, 4).edges, 6**40),
        (nx.cycle_graph(200).edges, 400),
        (nx.petersen_graph().edges, 120),
    ],
)
def test_orders_past_a_float_are_exact(edges, order):
    assert Graph(edges).automorphisms.order == order


def test_period_graphs(reference, empty):
    with reference("public/periods/completed_primitives.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    matches = [empty.lookup(row["edges"]) for row in rows]
    assert len({match.topology for match in matches}) == 231
    for row, match in zip(rows, matches, strict=True):
        assert match.automorphisms.order == int(row["aut"])
        assert match.topology.spanning_trees == int(row["spanning_trees"])
