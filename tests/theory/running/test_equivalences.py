"""One theory written in two ways has one running and one effective action.

scripts/check_theories.py has all pairs at two loops.
"""

from itertools import product

import numpy as np
import pytest
import sympy

from catalogue import beta_functions, effective_action
from tests.theory.conftest import assert_equal, at
from tests.theory.running import pairs
from tests.theory.running.pairs import field

SLOW = pytest.mark.slow
QUICK = pairs.chiral_dirac_as_weyl, pairs.dirac_as_majorana, pairs.complex_as_real


def cases(*at_two_loops):
    first = (pytest.param(make, 1, marks=[SLOW] * (make not in QUICK)) for make in pairs.PAIRS)
    return [*first, *(pytest.param(make, 2, marks=SLOW) for make in at_two_loops)]


@pytest.mark.parametrize(("make", "loops"), cases(pairs.complex_as_real))
def test_the_running_is_the_same(cat, model, make, loops):
    assert_equal(*pairs.runnings(cat, model, make, loops))


@pytest.mark.parametrize(
    ("make", "loops"),
    cases(
        pairs.adjoint_dirac_as_majorana,
        pairs.complex_as_real,
        pairs.flavours_as_copies,
        pairs.antisymmetric_as_triplet,
        pairs.symmetric_as_adjoint,
    ),
)
def test_the_action_is_the_same(cat, model, make, loops):
    assert_equal(*pairs.actions(cat, model, make, loops))


WEYL = {"kind": "weyl fermion", "chirality": "left"}
COMPLEX, REAL = {"kind": "complex scalar", "mass": "m"}, {"kind": "real scalar", "mass": "m"}
# For each kind of matrix: the scalar, the flavoured fields with their numbers, and the term.
MATRICES = {
    "complex": (COMPLEX, {"a": (WEYL, 2), "b": (WEYL, 2)}, "-x*a{0}*{Y}*b{1} + h.c."),
    "complex symmetric": (COMPLEX, {"a": (WEYL, 2)}, "-x*a{0}*{Y}*a{1} + h.c."),
    "complex antisymmetric": (
        COMPLEX,
        {"a": (WEYL, 3), "b": (WEYL, 3)},
        "-x*a{0}*{Y}*b{1} + h.c.",
    ),
    "hermitian": (REAL, {"a": ({"kind": "dirac fermion"}, 2)}, "-x*a{0}bar*{Y}*a{1}"),
}


def random_matrix(kind, size):
    """Of Gaussian integers, with no zero but for those of its kind."""
    real, imaginary = np.random.default_rng(0).permutation(2 * size**2).reshape(2, size, size) + 1
    matrix = real + 1j * imaginary
    mirrors = {"symmetric": matrix.T, "antisymmetric": -matrix.T, "hermitian": matrix.conj().T}
    return matrix + mirrors.get(kind.split()[-1], 0)


def both_ways(model, kind, scalar, fields, term, entry, couplings=()):
    """With the matrix Y, and with a field for each flavour and `entry(row, column)`."""
    [size] = {size for _, size in fields.values()}
    quartic = "-lam*x^4" if scalar is REAL else "-lam*(xbar*x)^2"
    whole = [field(name, **own, flavours=size) for name, (own, _) in fields.items()]
    whole += ["[couplings]", f'Y = {{ kind = "{kind}", flavours = [{size}, {size}] }}']
    copies = [field(f"{name}{n}", **own) for name, (own, _) in fields.items() for n in range(size)]
    entries = ((p, r, entry(p, r)) for p, r in product(range(size), repeat=2))
    terms = [term.format(p, r, Y=text) for p, r, text in entries if text]
    return (
        model([field("x", **scalar), *whole], quartic, term.format("", "", Y="Y")),
        model([field("x", **scalar), *copies, "[couplings]", *couplings], quartic, *terms),
    )


@pytest.mark.parametrize(
    ("kind", "loops"),
    [
        ("complex", 1),
        ("complex symmetric", 1),
        ("hermitian", 1),
        pytest.param("complex antisymmetric", 1, marks=SLOW),
        pytest.param("complex symmetric", 2, marks=SLOW),
        pytest.param("hermitian", 2, marks=SLOW),
    ],
)
def test_a_matrix_runs_as_its_components(cat, model, kind, loops):
    matrix = random_matrix(kind, MATRICES[kind][1]["a"][1]) / 2
    places = [own for own in np.ndindex(matrix.shape) if matrix[own]]
    free = {f"y{p}{r}": (p, r) for p, r in places if kind == "complex" or p <= r}
    mirror = {"hermitian": "conjugate({})", "complex antisymmetric": "(-{})"}.get(kind, "{}")

    def entry(p, r):
        return f"y{p}{r}" if f"y{p}{r}" in free else p != r and mirror.format(f"y{r}{p}")

    couplings = [f'{name} = "complex"' for name, own in free.items() if matrix[own].imag]
    paths = both_ways(model, kind, *MATRICES[kind], entry, couplings)
    points, rates = [{"Y": matrix}, {name: matrix[own] for name, own in free.items()}], []
    for path, point in zip(paths, points, strict=True):
        running = beta_functions(cat, path, loops, jobs=1)
        vector = running.pack({"lam": 0.7, "m": 1.3, **point})
        rates.append(running.unpack(running.function()(0, vector)))
    found, expected = rates
    whole = found.pop("Y")
    found |= {name: whole[own] for name, own in free.items()}
    assert found == pytest.approx(expected, rel=1e-10)


def with_numbers(expression, matrix):
    """In its traces of Y."""

    def value(word):
        if word.is_Symbol:
            return matrix
        inner, name = value(word.args[0]), type(word).__name__
        return {"dagger": inner.H, "transpose": inner.T, "conjugate": inner.C}[name]

    return expression.replace(
        lambda part: type(part).__name__ == "tr",
        lambda part: sympy.prod(map(value, part.args)).trace().expand(),
    )


@SLOW
@pytest.mark.parametrize("loops", [1, 2])
@pytest.mark.parametrize(
    ("kind", "fermion"), [("complex", "dirac fermion"), ("complex symmetric", "majorana fermion")]
)
def test_a_matrix_has_the_action_of_its_components(cat, model, kind, fermion, loops):
    matrix = sympy.Matrix(random_matrix(kind, 2)).applyfunc(sympy.nsimplify)
    fields, term = {"a": ({"kind": fermion, "mass": "m"}, 2)}, "-x*a{0}bar*{Y}*PR*a{1} + h.c."
    paths = both_ways(model, kind, REAL, fields, term, lambda p, r: f"({matrix[p, r]})")
    found, expected = (
        at(effective_action(cat, path, loops, 6 - 2 * loops, backgrounds="x", jobs=1).terms, loops)
        for path in paths
    )
    assert len(found) > 2
    assert_equal({name: with_numbers(value, matrix) for name, value in found.items()}, expected)
