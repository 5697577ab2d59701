"""The examples in the section on symmetries of arXiv:2309.14939."""

import pytest

from catalogue import Edge, Factor, FeynmanGraph, InputError, Term

PSI = {"field": "psi", "complex": True, "fermion": True}
PHI = {"field": "phi", "complex": True}
YUKAWA_LOOP = FeynmanGraph(
    [Edge((2, 1), **PSI), Edge((1, 2), **PSI)], vertex_labels={1: "C", 2: "C"}
)


def actions(graph):
    return {tuple(generator[:3]) for generator in graph.automorphisms.generators}


def test_the_yukawa_loop():
    assert str(YUKAWA_LOOP.symmetry_factor) == "1/2"
    assert actions(YUKAWA_LOOP) == {((1, 0), (1, 0), (1, 1))}
    assert (YUKAWA_LOOP.fermion_loops, YUKAWA_LOOP.is_real) == (1, True)


def test_the_yang_mills_sunset():
    graph = FeynmanGraph(
        [Edge((1, 2), "A"), Edge((1, 2), "A"), Edge((1, 2), "A", derivatives=(1, 1))]
    )
    assert str(graph.symmetry_factor) == "1/4"
    assert actions(graph) == {((1, 0), (0, 1, 2), (-1, -1, -1)), ((0, 1), (1, 0, 2), (1, 1, 1))}


def test_the_gauge_boson_tadpole_with_a_scalar():
    bosons = [Edge(ends, "A") for ends in [(1, 1), (2, 1), (3, 1)]]
    graph = FeynmanGraph([*bosons, Edge((2, 3), **PHI)], vertex_labels={1: "g", 2: "C", 3: "C*"})
    assert str(graph.symmetry_factor) == "1/2"
    assert actions(graph) == {((0, 1, 2), (0, 1, 2, 3), (-1, 1, 1, 1))}


@pytest.mark.parametrize("labels", [("red", "green"), ("C", "C*"), ("C*", "C")])
def test_the_conjugate_of_the_complex_yukawa_loop(labels):
    first, second = labels
    graph = FeynmanGraph(
        [Edge((2, 1), **PHI), Edge((1, 2), **PSI)], vertex_labels={1: first, 2: second}
    )
    conjugate = graph.conjugate()
    assert [edge.ends for edge in conjugate.edges] == [(1, 2), (2, 1)]
    assert conjugate.vertex_labels == {1: second, 2: first}
    assert graph.isomorphism(conjugate).vertices == (1, 0)
    assert graph.is_real
    assert conjugate.conjugate() == graph


def test_the_cross_terms_of_the_yukawa_loop_are_one_orbit():
    parts = ["D", Factor("k", momenta=1), "m"]
    terms = [(first, second) for first in parts for second in parts]
    orbits = YUKAWA_LOOP.orbits(terms)
    assert [orbit.members for orbit in orbits] == [(0,), (1, 3), (2, 6), (4,), (5, 7), (8,)]
    assert [orbit.weight for orbit in orbits] == [1, 2, 2, 1, 2, 1]


def test_a_flip_exchanges_the_ends_of_a_factor_and_reverses_its_momentum():
    graph = FeynmanGraph([Edge((1, 2), "A"), Edge((1, 2), "A", derivatives=(1, 1))])
    terms = [
        (None, Factor(tail="D", momenta=1)),
        (None, Factor(head="D", momenta=1)),
        (None, Factor(momenta=1)),
        Term((None, Factor(momenta=1)), vertices=("X", None)),
        (Factor(momenta=1), Factor(momenta=1)),
    ]
    assert [(orbit.members, orbit.signs) for orbit in graph.orbits(terms)] == [
        ((0, 1), (1, -1)),
        ((2,), (0,)),
        ((3,), (1,)),
        ((4,), (1,)),
    ]


def test_a_term_of_the_wrong_length():
    with pytest.raises(InputError, match="term 1 needs a factor for each of the 2 edges"):
        YUKAWA_LOOP.orbits([("m", "m"), ("m",)])
