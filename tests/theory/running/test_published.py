"""Published results for higher representations, chiral couplings and four fermions.

All are quoted from memory.
"""

import pytest
import sympy
from sympy import Rational as R

from catalogue import InputError, beta_functions, effective_action
from tests.theory.conftest import (
    PHOTON,
    SU_N,
    L,
    N,
    assert_equal,
    at,
    e,
    g,
    h,
    lagrangian,
    lam,
    m,
    y,
)
from tests.theory.running.pairs import gauge
from tests.theory.running.references import MULTIPLETS, by_casimirs
from tests.theory.running.test_beta import assert_has, order

G, C1, C2 = sympy.symbols("G C1 C2")


@pytest.mark.parametrize(
    ("name", "loops"),
    [*((name, 1) for name in MULTIPLETS), pytest.param("sextet", 2, marks=pytest.mark.slow)],
)
def test_gauge_couplings_by_casimirs(cat, model, name, loops):
    """scripts/check_theories.py has all at two loops."""
    for title, found, expected in by_casimirs(cat, model, name, loops):
        assert_equal({title: found}, {title: expected})


def test_the_wess_zumino_model_stays_supersymmetric(cat, model):
    """For the superpotential yΦ³/6, γ = y²/2 − y⁴/2 and y′ = 3γy."""
    fields = ['phi = { kind = "complex scalar" }']
    fields += ['psi = { kind = "weyl fermion", chirality = "left" }']
    path = model(fields, "-y/2*phi*psi*psi + h.c.", "-lam*(phibar*phi)^2")
    running = beta_functions(cat, path, 2, jobs=1)
    for loops, gamma in (1, y**2 / 2), (2, -(y**4) / 2):
        found = {name: x.subs(lam, y**2 / 4) for name, x in order(running, loops).items()}
        expected = {"phi": gamma, "psi": gamma, "y": 3 * gamma * y, "lam": 3 * gamma * y**2 / 2}
        assert_equal(found, expected)


@pytest.mark.filterwarnings("ignore:the model lacks a parameter")
def test_the_gross_neveu_interaction(cat, model):
    """The mass follows from the gap equation, with 4N from Hartree's term and −1 from Fock's.

    At large N, the potential is that of N fermions of the mass m − Gψ̄ψ.
    """
    field = 'psi = { kind = "dirac fermion", mass = "m", flavours = "N", background = true }'
    path = model([field], "G/2*(psibar*psi)^2")
    assert_has(beta_functions(cat, path, 1, jobs=1), 1, m=2 * (4 * N - 1) * G * m**3, G=0)
    action = effective_action(cat, path, 1, 6, jobs=1)
    [(square, expected)] = lagrangian(action, {"(psibar*psi)^2": 6 * h * G**2 * m**2}).items()
    assert at(action.terms, 1)[square].expand().coeff(N).coeff(L) == expected


@pytest.mark.filterwarnings("ignore:the model lacks a parameter")
@pytest.mark.parametrize("matrices", [["Gamma(k)"], ["Gamma(k)", "Gamma(k, l, n)"]])
def test_qcd_mixes_the_current_current_operators(cat, model, matrices):
    """Gaillard and Lee, and Altarelli and Maiani (1974): γ = g² [[−6/N, 6], [6, −6/N]].

    If the model has the operators E with three matrices, they run by themselves. In four
    dimensions each is six times that with one.
    """
    quark = '{ kind = "weyl fermion", chirality = "left", representation = "fundamental" }'
    terms = []
    for name, matrix in zip("CE", matrices, strict=False):
        terms.append(f"{name}1*(sbar(G, i)*{matrix}*c(G, j))*(ubar(G, j)*{matrix}*b(G, i)) + h.c.")
        terms.append(f"{name}2*(sbar*{matrix}*c)*(ubar*{matrix}*b) + h.c.")
    path = model([SU_N, *(f"{name} = {quark}" for name in "scub")], *terms)
    with pytest.warns(UserWarning, match="anomal"):
        running = beta_functions(cat, path, 1, jobs=1)
    rates = order(running, 1)
    found = {n: rates[f"C{n}"] + 6 * rates.get(f"E{n}", 0) for n in (1, 2)}
    found = {n: rate.subs({"E1": 0, "E2": 0}) for n, rate in found.items()}
    assert_equal(found, {1: 6 * g**2 * (C2 - C1 / N), 2: 6 * g**2 * (C1 - C2 / N)})
    assert bool(running.missing) == (len(matrices) > 1)


def test_an_axion_coupling_to_photons_generates_an_axial_one(cat, model):
    """The mixing of FF̃ into ∂j5 (Larin, hep-ph/9302240), with the sign of arXiv:2012.12272."""
    fields = [
        PHOTON,
        'a = { kind = "real scalar" }',
        'psi = { kind = "dirac fermion", charges = { A = 1 } }',
    ]
    terms = "k*a*F(m, n)*tilde(F(m, n))", "c*D(m, a)*psibar*Gamma(m)*gamma5*psi"
    running = beta_functions(cat, model(fields, *terms), 1, jobs=1)
    assert (order(running, 1)["c"], running.missing) == (12 * e**2 * sympy.Symbol("k"), [])


PSEUDOSCALAR = [
    PHOTON,
    'phi = { kind = "real scalar", background = true, quantum = false }',
    'psi = { kind = "dirac fermion", mass = "m", charges = { A = 1 } }',
]


@pytest.mark.parametrize(
    "interaction", ["-I*y*phi*psibar*gamma5*psi", "-I*y*phi*psibar*PR*psi + h.c."]
)
def test_a_pseudoscalar_couples_to_two_photons(cat, model, interaction):
    """With tr = −4iε, ∂j5 = 2imψ̄γ5ψ − e² εFF/16π² (Peskin and Schroeder), and j5 decouples."""
    action = effective_action(cat, model(PSEUDOSCALAR, interaction), 1, 5, jobs=1)
    found = {t.operator: t.coefficient for t in action.terms if t.dimension == 5}
    for operator, factor in [
        ("phi*F(a, b)*tilde(F(a, b))", 1),
        ("phi*epsilon(a, b, c, d)*F(a, b)*F(c, d)", R(1, 2)),
    ]:
        assert_equal(found, lagrangian(action, {operator: -factor * h * y * e**2 / m}))


def test_that_coupling_is_refused_at_two_loops(cat, model):
    path = model(PSEUDOSCALAR, "-I*y*phi*psibar*gamma5*psi")
    with pytest.raises(InputError, match=r"loop order 2.*how γ5 is defined"):
        effective_action(cat, path, 2, 5, jobs=1)


def test_the_adjoint_of_su3_has_one_quartic_invariant(cat, model):
    fields = [gauge(3), 'S = { kind = "real scalar", mass = "m", representation = "8" }']
    quartic = "-lam*tr(S^2)^2"
    alone = beta_functions(cat, model(fields, quartic), 1, jobs=1)
    with pytest.warns(UserWarning, match="vanishes, by an identity"):
        both = beta_functions(cat, model(fields, quartic, "y*(tr(S^4) - tr(S^2)^2/2)"), 1, jobs=1)
    assert_equal(order(both, 1), order(alone, 1))
    assert not both.missing
    # That of O(8), since tr(S²)² = (SᵃSᵃ)²/4.
    assert order(alone, 1)["lam"].subs(g, 0) == 32 * lam**2
