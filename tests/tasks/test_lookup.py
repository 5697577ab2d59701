"""The batch path gives what the plain one gives."""

import json
import random
import subprocess
import sys

import pytest

from catalogue import Catalogue, CatalogueError, Edge, FeynmanGraph, Graph, InputError, Leg
from catalogue.cli.as_json import of_match
from catalogue.formats.write.records import of_polynomials
from catalogue.momentum.texts import Texts
from catalogue.tasks import lookup
from tests.conftest import sql

pytestmark = pytest.mark.slow  # for loading the compiled loops


@pytest.fixture(autouse=True)
def _compiled():
    lookup.load_compiled()


def scrambled(edges, rng):
    label = rng.sample(range(300), 300)
    moved = [(label[a], label[b])[:: rng.choice([1, -1])] for a, b in edges]
    return rng.sample(moved, len(moved))


def random_edges(rng, most_vertices, most_loops):
    """With chains, dangling trees, self-loops and parallel edges."""
    size = rng.randint(2, most_vertices)
    edges = [(rng.randrange(max(0, n - rng.choice([1, n])), n), n) for n in range(1, size)]
    more = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, most_loops))]
    return scrambled(edges + more, rng)


def random_labelled(rng):
    edges = random_edges(rng, 8, 4)
    return FeynmanGraph(
        [Edge(ends, field=rng.choice("ab"), mass_squared=rng.choice([0, "m"])) for ends in edges],
        [Leg(rng.choice(edges)[0], field="a") for _ in range(rng.choice([0, 2, 3]))],
    )


def batch(catalogue, graphs, monkeypatch):
    """The batch path's matches, and how many reductions the compiled loops left undone."""
    left, plain = [], lookup.reduce_to_topology
    with monkeypatch.context() as patch:
        patch.setattr(catalogue, "lookup", None)
        patch.setattr(lookup, "_plain_reduction", lambda ends: left.append(ends) or plain(ends))
        return list(catalogue.lookup_all(graphs)), len(left)


def assert_same(matches, plain):
    """`plain` must be of other objects, since a graph remembers its name and its group."""
    deltas = lookup.delta_texts([match.graph for match in matches])
    for match, delta, expected in zip(matches, deltas, plain, strict=True):
        assert match == expected
        assert json.dumps(of_match(match)) == json.dumps(of_match(expected))
        assert not delta or {"delta": delta} == of_polynomials(
            expected.momentum_integral, ["delta"]
        )
    return sum(map(bool, deltas))


@pytest.mark.slow
def test_every_topology_to_six_loops(built, monkeypatch):
    rng = random.Random(0)
    graphs = [scrambled(topology.edges, rng) for topology in built.topologies() if topology.loops]
    matches, left = batch(built, graphs, monkeypatch)
    deltas = lookup.delta_texts([match.graph for match in matches])
    for match, delta, plain in zip(matches, deltas, map(built.lookup, graphs), strict=True):
        assert (match, of_match(match)) == (plain, of_match(plain))
        assert delta == Texts(plain.graph, plain.edge_map, plain.topology).delta()
    assert len(graphs) == 15_076
    assert left < 10


def test_random_graphs(db, monkeypatch):
    rng = random.Random(1)
    sizes = [(8, 5)] * 500 + [(20, 6)] * 100 + [(70, 2)] * 30 + [(10, 16)] * 10 + [(190, 1)] * 3
    graphs = [random_edges(rng, *size) for size in sizes]
    with Catalogue(db) as catalogue:
        matches, left = batch(catalogue, graphs, monkeypatch)
        assert assert_same(matches, map(catalogue.lookup, graphs)) > 450
    assert left == sum(not match.loops for match in matches)
    assert {match.stored for match in matches} == {True, False}
    for match, edges in zip(matches[:50], graphs, strict=False):
        assert match.automorphisms == Graph(edges).automorphisms


@pytest.mark.parametrize(("identical", "compiled"), [(False, True), (True, True), (True, False)])
def test_random_labelled_graphs(empty, monkeypatch, identical, compiled):
    monkeypatch.setattr(lookup, "is_compiled", lambda: compiled)
    first, second = ([random_labelled(random.Random(n)) for n in range(200)] for _ in range(2))
    matches = list(empty.lookup_all(first, identical_legs=identical))
    assert_same(matches, (empty.lookup(graph, identical_legs=identical) for graph in second))


def test_graphs_with_many_symmetries(empty):
    """The plain search prunes its ties, and must still choose the same numbering."""
    rng, graphs = random.Random(2), []
    for n in 3, 4, 5, 6, 8:
        lollipops = [edge for v in range(1, n + 1) for edge in [(0, v), (v, v)]]
        petals = [edge for v in range(1, n + 1) for edge in [(0, v), (v, v + n), (v + n, 0)]]
        necklace = [(v, (v + 1) % n) for v in range(n)] * 2
        mixed = [*lollipops, (1, 1), (2, n + 1), (n + 1, n + 1)]
        graphs += [scrambled(g, rng) for g in [lollipops, petals, necklace, mixed] * 3]
    graphs += [[(0, 0)] * 16 + [(0, v) for v in range(1, 7)], [(0, 1)] * 17, [(0, 0)]]
    assert_same(list(empty.lookup_all(graphs)), map(empty.lookup, graphs))


@pytest.mark.parametrize("bad", ["0-1 2-3", FeynmanGraph([(0, 0), (1, 1)]), 7])
def test_an_error_comes_in_its_turn(empty, bad):
    with pytest.raises(InputError) as plain:
        empty.lookup(bad)
    matches = empty.lookup_all(["111||", "00|", bad, "0|"])
    assert [next(matches).topology.name for _ in range(2)] == ["111||", "00|"]
    with pytest.raises(InputError) as raised:
        next(matches)
    assert str(raised.value) == str(plain.value)


def test_a_damaged_row_is_noticed_even_if_it_was_seen_before(db):
    with Catalogue(db) as catalogue:
        assert next(catalogue.lookup_all(["00|"])).stored
        sql(db, "UPDATE topology SET automorphisms = 7 WHERE name = '00|'")
        matches = catalogue.lookup_all(["111||", "00|"])
        assert next(matches).stored
        with pytest.raises(CatalogueError, match="damaged"):
            next(matches)


def test_only_what_was_yielded_is_added(empty):
    matches = empty.lookup_all(["111||", "0-1 1-0 0-1", "00|"], add=True)
    assert [next(matches).stored, next(matches).stored] == [True, True]
    assert [match.stored for match in empty.lookup_all(["111||", "00|"])] == [True, False]


def test_an_endless_stream_is_read_a_block_at_a_time(empty):
    taken = []
    assert next(empty.lookup_all(iter(lambda: taken.append(1) or [(0, 0)], None))).loops == 1
    assert len(taken) == lookup.BLOCK


def test_a_few_graphs_load_no_compiler():
    program = (
        "import sys, catalogue; cat = catalogue.Catalogue(':memory:');"
        "print(len(list(cat.lookup_all([[(0, 0)]] * 1000))), 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"1000", b"False"]
