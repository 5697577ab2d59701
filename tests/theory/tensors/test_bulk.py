"""The compiled algebra against the plain one, which is tested in components."""

import random
from itertools import permutations

import pytest

from catalogue.theory.tensors.bulk import Codebook
from catalogue.theory.tensors.tensor import Ring
from catalogue.theory.tensors.terms import Factor, delta, metric
from tests.theory.tensors.test_tensors import random_term

VECTORS = "@a", "@b", "@c"


@pytest.fixture
def book():
    return Codebook(Ring(["N", "x"]))


def with_vectors(rng, term):
    """Some of its pairs of indices become two vectors."""
    opened = {f"i{n}" for n in range(20) if rng.random() < 0.3}

    def slots(indices):
        return tuple(rng.choice(VECTORS) if index in opened else index for index in indices)

    return [f._replace(derivatives=slots(f.derivatives), lorentz=slots(f.lorentz)) for f in term]


def product(book, factors):
    result = book.one
    for factor in factors:
        result *= book.product(factor)
    return result


@pytest.mark.parametrize("matrices", [0, 2, 3, 4, 5])
def test_products_in_any_order(book, matrices):
    rng, nonzero = random.Random(matrices), 0
    for _ in range(100):
        term = with_vectors(rng, random_term(rng, matrices))
        expected = book.ring.product(*term) * (-1 if matrices else 1)
        assert not book.unpacked(product(book, rng.sample(term, len(term)))) - expected
        nonzero += bool(expected)
    assert nonzero > 10


def test_equal_terms_meet(book):
    rng, apart = random.Random(1), 0
    for _ in range(300):
        term = with_vectors(rng, random_term(rng, 0))
        if book.ring.product(*term):
            apart += bool(product(book, term) - product(book, rng.sample(term, len(term))))
    assert apart <= 3


def test_colours(book):
    def matrix(name, row, column):
        return Factor(name, links=(row, column))

    loop = [delta("N", "a", "b"), delta("N", "b", "a"), delta(3, "g", "h"), delta(3, "g", "h")]
    chain = [
        matrix("X", "c", "d"),
        delta("N", "d", "e"),
        matrix("Y", "e", "f"),
        matrix("Z", "f", "c"),
    ]
    assert not book.unpacked(product(book, loop + chain)) - book.ring.product(*loop, *chain)
    assert not product(book, [matrix("X", "a", "b"), delta("N", "b", "a")])


def places(term):
    return [
        (n, kind, k)
        for n, factor in enumerate(term)
        for kind in ("derivatives", "lorentz")
        for k, index in enumerate(getattr(factor, kind))
        if index in VECTORS
    ]


def read(term, place):
    return getattr(term[place[0]], place[1])[place[2]]


def put(term, place, index):
    n, kind, k = place
    slots = getattr(term[n], kind)
    new = term[n]._replace(**{kind: (*slots[:k], index, *slots[k + 1 :])})
    return [*term[:n], new, *term[n + 1 :]]


def test_derivatives_and_averages(book):
    ring, rng, nonzero = book.ring, random.Random(2), 0

    def covariance(first, second):
        return ring.symbol("x") ** (VECTORS.index(first) + VECTORS.index(second)) + 1

    def wick(term):
        if not places(term):
            return ring.product(*term)
        first, *others = places(term)
        index = f"pair {len(others)}"
        return ring.sum(
            wick(put(put(term, first, index), other, index))
            * covariance(read(term, first), read(term, other))
            for other in others
        )

    for _ in range(100):
        term = [*with_vectors(rng, random_term(rng, 0)), metric("@a", rng.choice(VECTORS))]
        bulk = product(book, term)
        slopes = ((1, put(term, p, "mu")) for p in places(term) if read(term, p) == "@a")
        assert not book.unpacked(bulk.partial("@a", "mu")) - ring.tensor(slopes)
        if len(places(term)) <= 6:
            expected = wick(term)
            assert not book.unpacked(bulk.averaged(VECTORS, covariance)) - expected
            nonzero += bool(expected)
    assert nonzero > 10


def test_a_symmetry_that_gives_zero(book):
    chain = [Factor("F", (), pair) for pair in (("a", "b"), ("b", "c"), ("c", "a"))]
    assert not any(product(book, order) for order in permutations(chain))
