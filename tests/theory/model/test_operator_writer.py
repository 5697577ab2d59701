"""Whatever is printed reads back as itself. The operators are random contractions of fields."""

import random
from collections import defaultdict

import pytest
import sympy

from catalogue.theory.model.basis import Basis
from catalogue.theory.model.hermitian import are_equal
from catalogue.theory.model.operators import operator_reader, operator_writer
from catalogue.theory.model.reading import model_file
from catalogue.theory.model.slots import FLAVOUR, SPIN, Role
from catalogue.theory.tensors.terms import (
    EPSILON,
    EPSILON_BAR,
    GAMMAS,
    LEVI,
    MATRIX,
    Factor,
    Hand,
    gamma,
)
from tests.theory.conftest import QUARK, SU_N

MODEL = """
[fields]
B = { kind = "gauge", group = "U(1)", coupling = "gY", strength = "FB" }
W = { kind = "gauge", group = "SU(2)", coupling = "g2", strength = "FW" }
R = { kind = "gauge", group = "SU(2)", coupling = "gR", strength = "FR" }
G = { kind = "gauge", group = "SU(3)", coupling = "g3", strength = "FG" }
H = { kind = "complex scalar", representations = { W = 2 } }
Q = { kind = "complex scalar", representations = { W = 4 } }
S = { kind = "real scalar", representations = { W = 5 } }
Delta = { kind = "complex scalar", representations = { W = 3 } }
Phi = { kind = "complex scalar", representations = { W = 2, R = "2bar" } }
E = { kind = "complex scalar", representations = { W = 2, R = 2 } }
P = { kind = "complex scalar", representations = { G = "3bar" } }
X = { kind = "complex scalar", representations = { G = 6 } }
A = { kind = "complex scalar", representations = { G = "antisymmetric" } }
O = { kind = "complex scalar", representations = { G = 8, W = 2 } }
phi = { kind = "real scalar", flavours = 3 }
q = { kind = "weyl fermion", chirality = "left", representations = { G = 3, W = 2 }, flavours = 3 }
u = { kind = "weyl fermion", chirality = "right", representations = { G = 3 }, flavours = 3 }
l = { kind = "weyl fermion", chirality = "left", representations = { W = 2 } }
psi = { kind = "dirac fermion" }
N = { kind = "majorana fermion", flavours = 3 }
Sigma = { kind = "majorana fermion", representations = { W = 3 } }
[couplings]
Y = { kind = "complex", flavours = 3 }
C = { kind = "hermitian", flavours = 3 }
K = { kind = "complex antisymmetric", flavours = 3 }
e = { kind = "real", flavours = 3 }
"""
MATRICES = "Y", "Y*", "C", "K", "K*", "e"
FAMILIES = {
    "doublets": "H Delta FW FB l Sigma",
    "multiplets": "H Q S Delta FW",
    "left-right": "Phi E H Delta FR",
    "colour": "P X A FG u",
    "octets": "O H q u FG",
    "flavour": "phi N q u H",
    "spinors": "psi N l Sigma FB H",
}


def contraction(rng, geometry, names):
    """Of these fields. None if their indices do not allow one."""
    labels, vectors = (f"x{n}" for n in range(1000)), []
    ends, factors = defaultdict(list), []

    def lorentz(count):
        vectors.extend(new := [next(labels) for _ in range(count)])
        return tuple(new)

    for name in names:
        end = geometry.end(name)
        links = tuple(next(labels) for _ in end.slots)
        own = lorentz(rng.random() < 0.2), lorentz(2 * (name == end.field.strength))
        factors.append(Factor(name, *own, links))
        for slot, link in zip(end.slots, links, strict=True):
            ends[slot.space, slot.role if slot.is_gauge else None].append(link)
    for own in ends.values():
        rng.shuffle(own)
    same, spins, flavours = {}, ends[SPIN, None], ends[FLAVOUR, None]
    if len(spins) % 2 or len(flavours) % 2:
        return None
    for pair in zip(spins[::2], spins[1::2], strict=True):
        factors.append(gamma(*pair, *lorentz(rng.randrange(3)), hand=rng.choice([*Hand])))
    for a, b in zip(flavours[::2], flavours[1::2], strict=True):
        for name in rng.sample(MATRICES, rng.randrange(3)):
            factors.append(
                Factor(MATRIX + name, links=(a, a := next(labels))[:: rng.choice([1, -1])])
            )
        same[a] = b
    for gauge, size in ("W", 2), ("R", 2), ("G", 3):
        rows, columns = ends[gauge, Role.ROW], ends[gauge, Role.COLUMN]
        for name, more, fewer in (EPSILON, rows, columns), (EPSILON_BAR, columns, rows):
            while len(more) >= len(fewer) + size:
                factors.append(Factor(name + gauge, (), tuple(more.pop() for _ in range(size))))
        if len(rows) != len(columns):
            return None
        same |= dict(zip(rows, columns, strict=True))
    if len(vectors) >= 4 and rng.random() < 0.5:
        factors.append(Factor(LEVI, (), lorentz(4)))
    if len(vectors) % 2:
        return None
    rng.shuffle(vectors)
    same |= dict(zip(vectors[::2], vectors[1::2], strict=True))
    return geometry.ring.product(*(factor.renamed(same) for factor in factors))


def random_terms(geometry, family, count):
    rng, found = random.Random(family), {}
    names = [n for own in family.split() for n in (own, f"{own}bar") if geometry.end(n)]
    while len(found) < count:
        tensor = contraction(rng, geometry, rng.choices(names, k=rng.randint(2, 5)))
        found |= dict.fromkeys(tensor.terms if tensor else ())
    return [*found]


def as_printed(term, geometry):
    """The text is in F, ε and γ, and the term in −iF, −iε and iγ."""
    rotated = {LEVI, *(gauge.strength for gauge in geometry.gauges)}
    power = sum(3 * len(f.lorentz) * (f.name in GAMMAS) + (f.name in rotated) for f in term)
    ring = geometry.ring
    return ring.product(*term) * ring.i**power * operator_writer.sign(term, geometry)


@pytest.fixture(scope="module")
def geometry(read):
    return read(MODEL)[0].geometry


@pytest.mark.parametrize("family", FAMILIES)
def test_an_operator_reads_back_and_sympy_parses_it(geometry, family):
    basis = Basis(geometry, by_parts=False)
    for term in random_terms(geometry, FAMILIES[family], 40):
        text = operator_writer.text(term, geometry)
        found, expected = operator_reader.operator(text, geometry), as_printed(term, geometry)
        assert are_equal(found, expected) or are_equal(*map(basis.reduced, (found, expected))), text
        sympy.parse_expr(text)
        latex = operator_writer.latex(term, geometry)
        assert latex.count("{") == latex.count("}")


@pytest.mark.parametrize(
    "text",
    [
        "dot(psi, psi)",
        "dot(Nbar, Symbol('N'))",
        "dot(qbar, Y, tilde(H), u)",
        "dot(ubar, dagger(Y), tilde(Hbar), q)",
        "tr(Sigmabar, gamma5, Sigma)",
        "dot(Abar, A)",
    ],
)
def test_a_usual_operator_is_written_as_usual(geometry, text):
    [(term, value)] = operator_reader.operator(text, geometry)
    assert (operator_writer.text(term, geometry), operator_writer.sign(term, geometry)) == (
        text,
        value,
    )


def test_dirac_matrices_come_before_colour_matrices(model):
    """Programs look operators up by their text, so that is as the first release wrote it."""
    path = model([SU_N, QUARK], "I*qbar*F(a, b)*Gamma(a, b)*q")
    theory = model_file.read(path)
    [(term, _)] = theory.interactions
    assert (
        operator_writer.text(term, theory.geometry) == "dot(qbar, Gamma(mu1, mu2), F(mu1, mu2), q)"
    )
