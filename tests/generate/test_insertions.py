from fractions import Fraction
from itertools import combinations_with_replacement, pairwise
from math import comb

import pytest

from catalogue import InputError
from tests import plain


@pytest.mark.parametrize(("loops", "count"), [(2, 0), (2, 1), (2, 2), (2, 3), (3, 1), (3, 2)])
def test_trying_every_placement_finds_the_same(built, loops, count):
    expected = {}
    for topology in built.topologies(loops):
        for chosen in combinations_with_replacement(range(len(topology.edges)), count):
            edges = []
            for i, (tail, head) in enumerate(topology.edges):
                edges += pairwise([tail, *(100 + n for n in range(count) if chosen[n] == i), head])
            expected[plain.least_nickel(edges)] = Fraction(1, plain.automorphism_order(edges))
    found = [(m.reduced, m.symmetry_factor) for m in built.reduced_graphs(loops, insertions=count)]
    assert sorted(found) == sorted(expected.items())
    assert built.count(loops, insertions=count) == len(expected)


def test_symmetry_factors_sum_to_the_number_of_placements(built):
    sums = dict.fromkeys(built.topologies(4), 0)
    for match in built.reduced_graphs(4, insertions=3):
        assert match.graph.degrees.count(2) == 3
        sums[match.topology] += match.symmetry_factor
    assert sums == {t: t.symmetry_factor * comb(len(t.edges) + 2, 3) for t in sums}


def test_the_ring_gives_polygons_and_the_point_nothing(built):
    def factors(loops, count):
        return [str(m.symmetry_factor) for m in built.reduced_graphs(loops, insertions=count)]

    assert [factors(1, count) for count in range(4)] == [[], ["1/2"], ["1/4"], ["1/6"]]
    assert factors(1, 200) == ["1/400"]
    assert [factors(0, count) for count in range(2)] == [["1"], []]


def test_filters_choose_the_topologies(built):
    graphs = built.reduced_graphs(2, insertions=1, one_pi=True, degrees=[3])
    assert [match.reduced for match in graphs] == ["112|2||"]


@pytest.mark.parametrize(("count", "message"), [(-1, "whole number"), (198, "limit is 200 edges")])
def test_bad_counts(built, count, message):
    with pytest.raises(InputError, match=message):
        built.reduced_graphs(2, insertions=count)
