import random

import networkx as nx
import pytest

from catalogue import Graph, InputError, limits
from catalogue.graphs import numbering
from tests import plain


@pytest.mark.parametrize(
    ("edges", "name"),
    [
        ([(0, 1)] * 3, "111||"),
        ([(0, 0)] * 2, "00|"),
        ([(0, 0), (0, 1), (1, 1)], "01|1|"),
        ([(5, 5)], "0|"),
        ([(0, 1), (0, 3), (0, 3), (1, 2), (1, 2), (2, 3)], "112|3|33||"),
        ([(n, n + 1) for n in range(11)], "1|2|3|4|5|6|7|8|9|A|B||"),
    ],
)
def test_known_names(edges, name):
    assert Graph(edges).name == name


@pytest.mark.parametrize("few_ties", [16, 0])
def test_the_name_is_the_least_over_all_permutations(few_ties, monkeypatch):
    monkeypatch.setattr(numbering, "_FEW_TIES", few_ties)
    rng = random.Random(1)
    for _ in range(300):
        edges = plain.random_graph(rng, rng.randint(2, 6), rng.randint(0, 7))
        assert Graph(edges).name == plain.least_nickel(edges)


def test_pruning_changes_no_name(monkeypatch):
    rng = random.Random(2)
    for _ in range(400):
        core = plain.random_graph(rng, rng.randint(1, 5), rng.randint(1, 5))
        edges = plain.decorated(rng, core, rng.randint(0, 6), rng.randint(0, 10))
        monkeypatch.setattr(numbering, "_FEW_TIES", 0)
        pruned = Graph(edges).name
        monkeypatch.setattr(numbering, "_FEW_TIES", 10**9)
        assert pruned == Graph(edges).name


def stalks(count, end):
    """A hub with stalks of two edges, and `end(n)` at the tip of the nth."""
    return [e for n in range(1, count + 1) for e in [(0, n), (n, 100 + n), *end(n)]]


@pytest.mark.parametrize(
    "edges",
    [
        [e for n in range(1, 17) for e in [(0, n), (n, n)]],
        [(0, n) for n in range(1, 36)],
        stalks(17, lambda n: [(100 + n, 99)]),
        stalks(12, lambda n: [(100 + n, 100 + n)] * (n % 3) + [(100 + n, 200 + n)] * (n % 2)),
        list(nx.complete_bipartite_graph(3, 9).edges),
        list(nx.wheel_graph(17).edges),
        list(nx.dodecahedral_graph().edges),
    ],
)
def test_graphs_with_factorially_many_ties(edges):
    name = Graph(edges).name
    rng = random.Random(3)
    assert {Graph(plain.scrambled(rng, edges)[0]).name for _ in range(3)} == {name}
    assert Graph.from_name(name).automorphisms.order == Graph(edges).automorphisms.order
    assert sorted(Graph.from_name(name).degrees) == sorted(Graph(edges).degrees)


def test_twelve_tadpoles():
    edges = [e for n in range(1, 13) for e in [(0, n), (n, n)]]
    assert Graph(edges).name == "01|23456789ABC|2|3|4|5|6|7|8|9|A|B|C|"


def test_no_name_past_36_vertices():
    assert Graph.from_networkx(nx.path_graph(36)).name.endswith("|Y|Z||")
    assert Graph.from_networkx(nx.path_graph(37)).name is None


def test_no_name_past_the_limit_of_the_search(monkeypatch):
    # Lines between two hubs that look alike from the first, and differ only further on.
    edges = [(0, 0)] * 3 + stalks(7, lambda n: [(100 + n, 99)] + [(100 + n, 100 + n)] * (n % 3))
    assert Graph(edges).name.startswith("0001234567|")
    monkeypatch.setattr(limits, "NAME_TIES", 20)
    assert Graph(edges).name is None


def test_any_nickel_index_is_read():
    assert Graph.from_name("133|22|3||").name == "112|3|33||"
    assert Graph.from_name("111|") == Graph.from_name("111||")
    assert Graph.from_name("|").vertices == (0,)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("", "must end with"),
        ("111", "must end with"),
        ("1a||", "character 2: 'a' is not a vertex"),
        ("e11|e|", "has legs"),
        ("1|0|", "character 3: the field of vertex 1"),
        ("21|2||", "rising order"),
        ("111|||", "not connected"),
        ("0|1|", "not connected"),
        ("222||", "not connected"),
    ],
)
def test_malformed_names(name, message):
    with pytest.raises(InputError, match=message):
        Graph.from_name(name)
