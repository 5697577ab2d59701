import json
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement

import networkx as nx
import pytest

from catalogue import InputError
from catalogue.generate.completeness import connected_sum, degree_sequences
from catalogue.generate.family import ALL
from catalogue.generate.topologies import plain_names
from tests import plain

# 2 to 6 loops, with the OEIS entry where there is one.
COUNTS = {
    "min_degree_3": ({}, [3, 15, 111, 1076, 13870]),  # A360864
    "no_self_loops": ({"self_loops": False}, [1, 4, 23, 172, 1848]),  # A360868
    "nonseparable": ({"nonseparable": True}, [1, 4, 17, 118, 1198]),  # A360879
    "bridgeless": ({"one_pi": True}, [2, 8, 43, 334, 3727]),
    "cubic": ({"degrees": [3]}, [2, 5, 17, 71, 388]),  # A005967
    "cubic_no_self_loops": ({"degrees": [3], "self_loops": False}, [1, 2, 6, 20, 91]),  # A000421
    "cubic_bridgeless": ({"degrees": [3], "one_pi": True}, [1, 2, 5, 16, 66]),  # A046752
    "quartic": ({"degrees": [4]}, [1, 2, 4, 10, 28]),  # A085549
}


@pytest.mark.parametrize(("filters", "counts"), COUNTS.values(), ids=COUNTS)
def test_published_counts(built, filters, counts):
    assert [built.count(loops, **filters) for loops in range(2, 7)] == counts
    assert [len(set(built.topologies(loops, **filters))) for loops in range(2, 7)] == counts


def test_the_reference_table(built, reference):
    table = json.loads(reference("counts.json").read_text())
    values = {family["name"]: family["values"][:5] for family in table["counts"]}
    for family, (filters, _) in COUNTS.items():
        assert [built.count(loops, **filters) for loops in range(2, 7)] == values[family]
    for loops, expected in table["min_degree_3_by_vertices"]["values"].items():
        sizes = Counter(len(topology.degrees) for topology in built.topologies(int(loops)))
        assert list(sizes.values()) == expected


def test_bad_filters(built):
    with pytest.raises(InputError, match="one_pi must be True, False or None"):
        built.count(3, one_pi="no")
    with pytest.raises(TypeError, match="'onepi' is none of the filters one_pi"):
        built.count(3, onepi=True)


def test_the_point_and_the_ring(built):
    found = [(t.name, t.symmetry_factor) for loops in (0, 1) for t in built.topologies(loops)]
    assert found == [("|", 1), ("0|", Fraction(1, 2))]


@pytest.mark.parametrize("loops", [2, 3])
def test_trying_every_multigraph_finds_the_same(built, loops):
    names = set()
    for size in range(1, 2 * loops - 1):
        pairs = list(combinations_with_replacement(range(size), 2))
        for edges in combinations_with_replacement(pairs, size + loops - 1):
            graph = plain.multigraph(edges, range(size))
            if min(degree for _, degree in graph.degree) >= 3 and nx.is_connected(graph):
                names.add(plain.least_nickel(edges))
    assert names == {topology.name for topology in built.topologies(loops)}


def test_splitting_in_every_way_finds_the_same(built):
    assert sorted(plain_names(5, ALL)) == sorted(topology.name for topology in built.topologies(5))


def test_stored_properties_agree_with_networkx(built):
    for topology in built.topologies(5):
        graph = plain.multigraph(topology.edges)
        assert topology.planar == nx.is_planar(graph)
        assert topology.one_pi == (not nx.has_bridges(graph))
        assert topology.nonseparable == (nx.is_biconnected(graph) and not topology.self_loops)
        assert topology.degrees == tuple(sorted(degree for _, degree in graph.degree))
    assert [t.name for t in built.topologies(4, planar=False)] == ["123|45|45|45|||"]  # K3,3


def test_sums_are_the_free_energy_of_zero_dimensional_theories():
    # The logarithms of Σ (4n − 1)!! gⁿ / (n! 24ⁿ) and Σ (6n − 1)!! gⁿ / ((2n)! 36ⁿ).
    assert [str(connected_sum((4,) * n)) for n in (1, 2, 3, 4)] == ["1/8", "1/12", "11/96", "17/72"]
    assert [str(connected_sum((3,) * n)) for n in (2, 4, 6)] == ["5/24", "5/16", "1105/1152"]


@pytest.mark.parametrize(("loops", "chi"), [(2, "-1/24"), (3, "-1/48"), (4, "-161/5760")])
def test_the_euler_characteristic_of_outer_automorphisms(built, loops, chi):
    # Smillie and Vogtmann: χ(Out F_L) = Σ_G Σ_forests (−1)^edges / |Aut G|.
    def forests(edges):
        vertices = plain.vertices_of(edges)
        for trees in range(1, len(vertices) + 1):
            yield from (
                (-1) ** (len(vertices) - trees) for _ in plain.spanning_forests(edges, trees)
            )

    total = sum(t.symmetry_factor * sum(forests(t.edges)) for t in built.topologies(loops))
    assert total == Fraction(chi)


def test_degree_sequences_are_those_that_occur(built):
    for loops in range(7):
        occurring = dict.fromkeys(topology.degrees for topology in built.topologies(loops))
        assert list(occurring) == degree_sequences(loops)


def test_contraction_and_splitting_undo_each_other(built):
    topologies = [t for loops in range(5) for t in built.topologies(loops)]
    down = {(t.name, name) for t in topologies for name in t.contractions}
    assert down == {(name, t.name) for t in topologies for name in t.splittings}
    for topology in topologies:
        contracted = {
            plain.least_nickel(
                [
                    tuple(a if v == b else v for v in e)
                    for j, e in enumerate(topology.edges)
                    if j != i
                ]
            )
            for i, (a, b) in enumerate(topology.edges)
            if a != b
        }
        assert set(topology.contractions) == contracted
