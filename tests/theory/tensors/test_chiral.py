"""γ5, projectors, transposed matrices and ε: the plain algebra against components in four
dimensions, and the compiled one against the plain one."""

import random
from functools import cache, reduce
from itertools import count, product

import numpy as np
import pytest

from catalogue.theory.tensors.bulk import Codebook
from catalogue.theory.tensors.tensor import Ring
from catalogue.theory.tensors.terms import (
    DELTA,
    EPSILON,
    EPSILON_BAR,
    GAMMAS,
    LEVI,
    ODD,
    Factor,
    Hand,
    gamma,
    transposed,
)
from tests.theory.tensors import test_bulk
from tests.theory.tensors.test_tensors import DIMENSION, MATRICES, components, projected

ONE, FIVE = np.eye(4), reduce(np.matmul, MATRICES)
HANDS = {Hand.NONE: ONE, Hand.FIVE: FIVE, Hand.LEFT: (ONE - FIVE) / 2, Hand.RIGHT: (ONE + FIVE) / 2}
C = MATRICES[0] @ MATRICES[2]
SPINORS = "a", "bbar", "c", "dbar"


@cache
def matrix(rank, hand):
    """With its Lorentz indices first."""
    if rank > DIMENSION:
        return np.zeros([DIMENSION] * rank + [4, 4])
    return components(gamma("row", "column", *range(rank))) @ HANDS[hand]


def charge_conjugate(array):
    return np.linalg.inv(C) @ array.swapaxes(-1, -2) @ C


@cache
def antisymmetric(size):
    array = np.zeros([size] * size)
    array[tuple(range(size))] = 1
    array = projected(array, 0, size, -1)
    return array / array.max()


@cache
def plain(name, derivatives, rank, links, size):
    if name == LEVI:
        return matrix(4, Hand.FIVE).trace(axis1=-2, axis2=-1) / 4
    if name.startswith((EPSILON, EPSILON_BAR)):
        return antisymmetric(size)
    if name.startswith(DELTA):
        return np.eye(size)
    if links:
        return np.random.default_rng(ord(name[0])).normal(size=[size] * links)
    return components(Factor(name, (0,) * derivatives, (0,) * rank))


def spinor_lines(term):
    """Operands for einsum. An open line starts at its first spinor in the alphabet, as xᵀC."""
    matrices = [f for f in term if f.name in GAMMAS]
    ends = sorted(f for f in term if f.name in SPINORS)
    while ends or matrices:
        if ends:
            first = ends.pop(0)
            [link] = first.links
            yield plain(first.name, 0, 0, 1, 4) @ C, [link]
        else:
            link = matrices[0].links[0]
        while own := next((f for f in matrices if link in f.links), None):
            matrices.remove(own)
            array, way = matrix(len(own.lorentz), GAMMAS[own.name]), own.links
            if way[0] != link:
                array, way = charge_conjugate(array), way[::-1]
            yield array, [*own.lorentz, *way]
            link = way[1]
        for last in [f for f in ends if link in f.links]:
            ends.remove(last)
            yield plain(last.name, 0, 0, 1, 4), [link]


def value(term, size=4):
    pairs = [*spinor_lines(term)]
    for f in term:
        if f.name not in (*GAMMAS, *SPINORS, ODD):
            pairs.append((plain(f.name, *map(len, f[1:]), size), f.indices))
    names = {}
    operands = [x for a, own in pairs for x in (a, [names.setdefault(i, len(names)) for i in own])]
    return np.einsum(*operands, [], optimize=("greedy", 10**7)) if pairs else 1


def total(tensor, size=4):
    numbers = ((t, c.subs({tensor.ring.taus: DIMENSION})) for t, c in tensor)
    return sum(float(c.leading_coefficient()) * value(t, size) for t, c in numbers if c)


def random_lines(rng, closed, open_, levis):
    """Each matrix points either way. Vectors take the indices that are not summed."""
    term, spins, ends = [], (f"s{n}" for n in count()), rng.sample(SPINORS, 2 * open_)
    for is_open in [False] * closed + [True] * open_:
        links = [next(spins) for _ in range(rng.randint(2, 3))]
        links.append(next(spins) if is_open else links[0])
        ranks = [rng.choice([0, 1, 1, 2, 2, 3][: 7 - closed - open_ - levis]) for _ in links[1:]]
        ranks[0] ^= 0 if is_open else sum(ranks) % 2
        for n, rank in enumerate(ranks):
            way = links[n : n + 2][:: rng.choice([1, -1])]
            term.append(gamma(*way, *[None] * rank, hand=rng.choice([*Hand, Hand.NONE])))
        if is_open:
            term += [Factor(ends.pop(), links=(link,)) for link in (links[0], links[-1])]
    term += [Factor(LEVI, (), (None,) * 4)] * levis
    places = sum(len(f.lorentz) for f in term)
    vectors = [f"i{n}" for n in range(min(places, 4 + places % 2))]
    slots = vectors + [f"i{10 + n // 2}" for n in range(places - len(vectors))]
    rng.shuffle(slots)
    term = [f._replace(lorentz=tuple(slots.pop() for _ in f.lorentz)) for f in term]
    return term + [Factor(name, (index,)) for name, index in zip("uvwxy", vectors, strict=False)]


def random_epsilons(rng, size):
    """Two pairs, whose indices meet each other or vectors."""
    rows, columns = ([f"{kind}{n}" for n in range(2 * size)] for kind in "rc")
    joined = rng.randint(0, 2 * size)
    columns[:joined] = rows[:joined]
    loose = zip("pqrstuvwxyzo", rows[joined:] + columns[joined:], strict=False)
    term = [Factor(name, links=(index,)) for name, index in loose]
    for name, own in (EPSILON, columns), (EPSILON_BAR, rows):
        rng.shuffle(own)
        term += [Factor(name + "G", (), tuple(part)) for part in (own[:size], own[size:])]
    return term


LINES = [(1, 0, 0), (2, 0, 0), (0, 1, 0), (0, 2, 0), (1, 1, 0), (1, 0, 1), (0, 1, 1), (0, 1, 2)]


def test_the_components_have_the_defining_properties():
    assert np.allclose(charge_conjugate(MATRICES), -MATRICES)
    assert np.allclose(C.T, -C)
    assert np.allclose(FIVE @ FIVE, ONE)
    assert np.allclose(FIVE @ MATRICES, -MATRICES @ FIVE)


def test_transposed_matrices():
    for rank, hand in product(range(5), Hand):
        sign, other = transposed(gamma("row", "column", *range(rank), hand=hand))
        assert other.links == ("column", "row")
        assert np.allclose(
            sign * matrix(rank, GAMMAS[other.name]), charge_conjugate(matrix(rank, hand))
        )


def test_only_an_antisymmetric_matrix_joins_a_spinor_with_itself():
    ends = [Factor("a", links=(link,)) for link in ("row", "column")]
    for rank, hand in product(range(5), Hand):
        own, array = gamma("row", "column", *"klmn"[:rank], hand=hand), C @ matrix(rank, hand)
        assert bool(Ring([]).product(*ends, own)) != np.allclose(array, array.swapaxes(-1, -2))


@pytest.mark.parametrize(("closed", "open_", "levis"), LINES)
def test_lines_keep_their_value(closed, open_, levis):
    rng, ring, nonzero = random.Random(f"{closed}{open_}{levis}"), Ring([]), 0
    for _ in range(30):
        term = random_lines(rng, closed, open_, levis)
        expected = value(term)
        assert total(ring.product(*term)) == pytest.approx(expected, abs=1e-6), term
        nonzero += abs(expected) > 1e-6
    assert nonzero > 3


@pytest.mark.parametrize(("closed", "open_", "levis"), LINES)
def test_compiled_lines_in_any_order(closed, open_, levis):
    """Only a trace that is marked may depend on the order, and not in four dimensions."""
    rng, book, nonzero = random.Random(f"{closed}{open_}{levis}"), Codebook(Ring([])), 0
    for _ in range(30):
        term = random_lines(rng, closed, open_, levis)
        expected = book.ring.product(*term) * (-1) ** closed
        found = book.unpacked(test_bulk.product(book, rng.sample(term, len(term))))
        assert not (found - expected).where(lambda own: Factor(ODD) not in own), term
        assert total(found - expected) == pytest.approx(0, abs=1e-6), term
        nonzero += bool(expected)
    assert nonzero > 3


@pytest.mark.parametrize("size", [2, 3])
def test_pairs_of_epsilons(size):
    rng, book, nonzero = random.Random(size), Codebook(Ring([])), 0
    for _ in range(15):
        term = random_epsilons(rng, size)
        expected = value(term, size)
        assert total(book.ring.product(*term), size) == pytest.approx(expected), term
        compiled = book.unpacked(test_bulk.product(book, rng.sample(term, len(term))))
        assert total(compiled, size) == pytest.approx(expected), term
        assert not any(f.name.startswith("#") for t, _ in compiled for f in t)
        nonzero += abs(expected) > 1e-6
    assert nonzero > 10
