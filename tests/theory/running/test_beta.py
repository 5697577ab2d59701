"""Known beta functions, quoted from memory. scripts/check_running.py has the slow ones."""

import random

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from sympy import Rational as R

from catalogue import CatalogueError, InputError, beta_functions, effective_action
from catalogue.theory.action import counterterms
from catalogue.theory.tensors.tensor import Tensor
from tests.theory.conftest import (
    PHOTON,
    QUARK,
    SU_N,
    M,
    N,
    assert_equal,
    at,
    e,
    g,
    h,
    lam,
    m,
    mu,
    y,
)

SCALAR = 'phi = { kind = "real scalar", mass = "M", background = true }'
FERMION = 'psi = { kind = "dirac fermion", mass = "m" }'
YUKAWA = "-y*phi*psibar*psi", "-k/6*phi^3", "-lam/24*phi^4"
c, k, Lambda = sympy.symbols("c k Lambda")


def order(running, loops):
    return {term.name: term.expression for term in running.terms if term.loops == loops}


def assert_has(running, loops, **expected):
    assert_equal({name: order(running, loops)[name] for name in expected}, expected)


@pytest.mark.slow
def test_phi4_at_three_loops(cat):
    running = beta_functions(cat, "phi4", 3, jobs=1)
    assert_has(running, 1, lam=3 * lam**2, m=m * lam / 2, phi=0)
    assert_has(running, 2, lam=-17 * lam**3 / 3, m=-5 * m * lam**2 / 12, phi=lam**2 / 12)
    third = (R(145, 8) + 12 * sympy.zeta(3)) * lam**4
    assert_has(running, 3, lam=third, m=7 * m * lam**3 / 4, phi=-(lam**3) / 16)


def test_qed_with_two_charges(cat, model):
    fields = [PHOTON, 'a = { kind = "dirac fermion", mass = "m", charges = { A = 1 } }']
    fields += ['b = { kind = "dirac fermion", charges = { A = "-2/3" } }']
    running, two, four = beta_functions(cat, model(fields), 2, jobs=1), R(13, 9), R(97, 81)
    assert_has(running, 1, e=4 * two * e**3 / 3, m=-6 * m * e**2, a=e**2, A=4 * two * e**2 / 3)
    assert_has(running, 2, e=4 * four * e**5, m=m * e**4 * (20 * two / 3 - 3))


@pytest.mark.slow
def test_qcd_at_two_loops(cat, model):
    running, t, cf = (
        beta_functions(cat, model([SU_N, QUARK]), 2, jobs=1),
        R(1, 2),
        (N**2 - 1) / (2 * N),
    )
    assert_has(running, 1, g=-(g**3) * (11 * N - 4 * t) / 3, m=-6 * cf * m * g**2)
    coupling, mass = (
        34 * N**2 / 3 - 20 * N * t / 3 - 4 * cf * t,
        3 * cf / 2 + 97 * N / 6 - 10 * t / 3,
    )
    assert_has(running, 2, g=-(g**5) * coupling, m=-2 * cf * m * g**4 * mass)


@pytest.mark.slow
def test_scalar_qed(cat, model):
    """The Standard Model's lines with one complex component, as in Machacek and Vaughn (1985)."""
    fields = [PHOTON, 'H = { kind = "complex scalar", mass_squared = "m", charges = { A = 1 } }']
    running = beta_functions(cat, model(fields, "-lam*(Hbar*H)^2"), 2, jobs=1)
    assert_has(running, 1, lam=20 * lam**2 - 12 * lam * e**2 + 6 * e**4, m=m * (8 * lam - 6 * e**2))
    quartic = -240 * lam**3 + 112 * lam**2 * e**2 + R(316, 3) * lam * e**4 - R(208, 3) * e**6
    assert_has(running, 2, e=4 * e**5, lam=quartic)


@pytest.mark.parametrize(
    ("kind", "representation", "rate"),
    [
        ("dirac fermion", "adjoint", -6 * N),
        ("dirac fermion", "fundamental", -3 * (N**2 - 1) / N),
        ("real scalar", "adjoint", -3 * N),
        ("complex scalar", "adjoint", -3 * N),
        ("complex scalar", "fundamental", -3 * (N**2 - 1) / (2 * N)),
    ],
)
@pytest.mark.filterwarnings("ignore:the model lacks")
def test_a_mass_runs_with_the_casimir(cat, model, kind, representation, rate):
    field = f'X = {{ kind = "{kind}", mass = "m", representation = "{representation}" }}'
    assert_has(beta_functions(cat, model([SU_N, field]), 1, jobs=1), 1, m=rate * g**2 * m)


@pytest.mark.slow
def test_the_two_quartic_terms_of_su2_run_as_one(cat, model):
    fields = [
        SU_N.replace("(N)", "(2)"),
        'S = { kind = "real scalar", representation = "adjoint" }',
    ]
    for text, own in ("-c*tr(S^2)^2", c), ("-c*tr(S^4)", c / 2):
        running = beta_functions(cat, model(fields, text), 1, jobs=1)
        rate = own.subs(c, order(running, 1)["c"])
        assert (rate - 22 * own**2 + 24 * own * g**2 - 12 * g**4).expand() == 0
        assert not running.missing


def test_yukawa_theory_at_one_loop(cat, model):
    running = beta_functions(cat, model([SCALAR, FERMION], *YUKAWA), 1)
    assert_has(running, 1, y=5 * y**3, lam=3 * lam**2 + 8 * lam * y**2 - 48 * y**4, m=3 * m * y**2)
    assert_has(running, 1, k=3 * lam * k + 6 * k * y**2 - 48 * m * y**3, phi=2 * y**2, psi=y**2 / 2)
    assert not running.missing


@pytest.mark.parametrize(("name", "loops"), [("yukawa", 2), ("phi4", 3)])
@pytest.mark.slow
def test_the_effective_potential_is_independent_of_mu(cat, model, name, loops):
    path = model([SCALAR, FERMION], *YUKAWA) if name == "yukawa" else name
    running = beta_functions(cat, path, loops, jobs=1)
    terms = effective_action(
        cat, path, loops, 5 if name == "yukawa" else 6, scheme="msbar", jobs=1
    ).terms
    tree = {"phi**2": -(m**2) / 2, "phi**4": -lam / 24}
    if name == "yukawa":
        tree |= {"phi**2": -(M**2) / 2, "phi**3": -k / 6}
    orders = [tree, *({o: x / h**n for o, x in at(terms, n).items()} for n in range(1, loops + 1))]
    point = {m: R(3, 2), M: R(7, 5), k: R(2, 3), y: R(4, 7), lam: R(5, 3), mu: R(9, 4)}
    for n in range(1, loops + 1):
        generated = {term.name: term.expression for term in running.generated if term.loops == n}
        for power in range(6 if name == "yukawa" else 7):
            operator = str(sympy.Symbol("phi") ** power)
            own = [sympy.S(part.get(operator, 0)) for part in orders]
            explicit = (mu * own[n].diff(mu)).subs(point).evalf(30)
            implicit = generated.get(operator, sympy.S(0))
            for step in range(1, n + 1):
                rates, lower = order(running, step), own[n - step]
                implicit += sum(rates[x] * lower.diff(x) for x in running.parameters)
                implicit -= power * rates["phi"] * lower
            assert explicit or power not in (0, 2, 4)
            assert abs(explicit + implicit.subs(point).evalf(30)) < 1e-20


def test_a_coupling_of_dimension_six(cat, model):
    """From V′ = (V″)²/2, to first order in 1/Λ²."""
    path = model([SCALAR], "-lam/24*phi^4", "-c/720/Lambda^2*phi^6")
    running = beta_functions(cat, path, 1)
    assert running.parameters == ["M", "c", "lam"]
    assert_has(running, 1, c=15 * lam * c, lam=3 * lam**2 + c * M**2 / Lambda**2)
    assert_equal(
        order(beta_functions(cat, path, 1, max_dimension=4), 1),
        {"M": M * lam / 2, "lam": 3 * lam**2},
    )
    with pytest.warns(UserWarning, match=r"phi\*\*8"):
        assert beta_functions(cat, path, 1, max_dimension=8).missing == ["phi**8"]


@pytest.mark.slow
def test_redundant_operators_are_removed(cat, model):
    """W. Cao, F. Herzog, T. Melia and J. Roosmalen Nepveu, arXiv:2105.12742, have λ²c for c."""
    running = beta_functions(cat, model([SCALAR], "-lam/24*phi^4", "-c/720*phi^6"), 2, jobs=1)
    assert not running.missing
    assert_has(running, 2, c=(-R(359, 6) - R(34, 3)) * lam**2 * c)


@pytest.mark.slow
def test_the_dipole_and_the_three_gluon_operator(cat, model):
    """In R. Alonso, E. Jenkins, A. Manohar and M. Trott, arXiv:1312.2014, with b = 11N/3 − 2/3."""
    path = model([SU_N, QUARK], "c*I*qbar*Gamma(a,b)*F(a,b)*q")
    cf, b = (N**2 - 1) / (2 * N), 11 * N / 3 - R(2, 3)
    assert_has(beta_functions(cat, path, 1, jobs=1), 1, c=(10 * cf - 4 * N - b) * g**2 * c)
    path = model([SU_N], "c*I*tr(F(a,b)*F(b,e)*F(e,a))")
    assert_has(beta_functions(cat, path, 1, jobs=1), 1, c=(12 * N - 11 * N) * g**2 * c)


@pytest.mark.slow
def test_subgraphs_with_four_fermions(cat, model):
    """Their poles are local only if each way of closing their lines has the right sign."""
    path = model([SCALAR, FERMION], "-c*phi^2*psibar*psi", "-lam/24*phi^4", "-g*phi^6")
    with pytest.warns(UserWarning, match=r"dot\(psibar, psi\)\*dot\(psibar, psi\)"):
        running = beta_functions(cat, path, 2, jobs=1)
    assert order(running, 1)["c"].diff(lam) == c


def test_a_scale_runs_if_nothing_else_can(cat, model):
    running = beta_functions(cat, model([SCALAR], "-lam/24*phi^4", "-phi^6/Lambda^2"), 1)
    assert_has(running, 1, Lambda=-15 * lam * Lambda / 2)


@pytest.mark.slow
def test_a_dipole(cat, model):
    """E. Jenkins, A. Manohar and P. Stoffer, arXiv:1711.05270: 10 Q²e², and the running of e."""
    fields = [PHOTON, 'psi = { kind = "dirac fermion", mass = "m", charges = { A = 1 } }']
    running = beta_functions(cat, model(fields, "c*I*psibar*Gamma(a,b)*psi*F(a,b)"), 1, jobs=1)
    assert_has(running, 1, c=(10 + R(4, 3)) * e**2 * c)


def test_fields_and_terms_in_any_order(cat, model):
    fields, terms = [SCALAR, FERMION, PHOTON], [*YUKAWA]
    fields += ['S = { kind = "complex scalar", mass = "w", charges = { A = 2 } }']
    terms += ["-g*phi^2*Sbar*S", "-c*(Sbar*S)^2", "-b*phi*Sbar*S"]
    expected, rng = (
        order(beta_functions(cat, model(fields, *terms), 1, jobs=1), 1),
        random.Random(0),
    )
    for _ in range(2):
        path = model(rng.sample(fields, len(fields)), *rng.sample(terms, len(terms)))
        assert_equal(order(beta_functions(cat, path, 1, jobs=1), 1), expected)


def test_a_complex_scalar_is_two_real_ones(cat, model):
    real = [f'{name} = {{ kind = "real scalar", mass = "m" }}' for name in "ab"]
    first = beta_functions(cat, model(real, "-lam/4*(a^2 + b^2)^2"), 2, jobs=1)
    path = model(['a = { kind = "complex scalar", mass = "m" }'], "-lam*(abar*a)^2")
    assert beta_functions(cat, path, 2, jobs=1).terms == [t for t in first.terms if t.name != "b"]


def test_a_missing_term_is_named(run, cat):
    result = run("beta", "yukawa", "--loops", 1)
    assert result.status == 0
    assert "need: phi**3, phi**4." in result.err
    assert "phi**4, at the rate 2*y**4" in result.out
    with pytest.warns(UserWarning, match="lacks"), pytest.raises(InputError, match=r"phi\*\*3"):
        beta_functions(cat, "yukawa", 1).function()


@pytest.mark.parametrize(
    ("fields", "terms", "message"),
    [
        ([SCALAR], ["-a*b*phi^4"], "the running of b is not determined"),
        ([SCALAR.replace('"M"', '"m"'), FERMION], YUKAWA, "runs differently from others"),
    ],
)
def test_parameters_that_cannot_run(cat, model, fields, terms, message):
    with pytest.raises(InputError, match=message):
        beta_functions(cat, model(fields, *terms), 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--loops", 0], "loops must be a whole number from 1 up"),
        (["--loops", 5], "the limit is 4 loops"),
        (["--loops", 1, "--max-dimension", 3], "the dimension must be a whole number from 4 up"),
        (["--loops", 1, "--json", "--format", "latex"], "choose one of"),
    ],
)
def test_bad_requests(run, arguments, message):
    result = run("beta", "phi4", *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_wrong_subtraction_is_an_error(empty, monkeypatch):
    right = counterterms.polynomial_of
    monkeypatch.setattr(counterterms, "polynomial_of", lambda *given: 2 * right(*given))
    with pytest.raises(CatalogueError, match="a pole at 2 loops is not local"):
        beta_functions(empty, "phi4", 2, jobs=1)


def test_a_wrong_double_pole_is_an_error(empty, monkeypatch):
    made = counterterms.Counterterms.__init__

    def spoilt(self, *given):
        made(self, *given)
        first, second = self.of_backgrounds
        self.of_backgrounds = [first, Tensor(second.ring, {t: 2 * x for t, x in second})]

    monkeypatch.setattr(counterterms.Counterterms, "__init__", spoilt)
    with pytest.raises(CatalogueError, match="does not follow from lower orders"):
        beta_functions(empty, "phi4", 2, jobs=1)


def test_the_formats(run):
    arguments = "beta", "phi4", "--loops", 2
    records = run(*arguments, "--json").records
    assert records[3:] == [
        {"loops": 2, "parameter": "lam", "beta": "-17*lam**3/3"},
        {"loops": 2, "parameter": "m", "beta": "-5*lam**2*m/12"},
        {"loops": 2, "field": "phi", "gamma": "lam**2/12"},
    ]
    sums = sympy.sympify(run(*arguments, "--format", "sympy").out)
    assert sums[sympy.Symbol("beta_lam")] == 3 * h * lam**2 - 17 * h**2 * lam**3 / 3
    assert r"\beta_{\lambda}^{(1)} &= 3 \lambda^{2}" in run(*arguments, "--format", "latex").out


def test_the_numerical_function(cat, model):
    running = beta_functions(cat, model([SU_N, QUARK]), 1)
    with pytest.raises(InputError, match="N does not run"):
        running.function()
    assert running.parameters == ["g", "m"]
    end = solve_ivp(running.function({"N": 3}), (0, 10), [1.2, 5], rtol=1e-10, atol=1e-12).y[:, -1]
    growth = 1 + 2 * 31 / 3 * 1.2**2 * 10 / (16 * np.pi**2)
    assert end == pytest.approx([1.2 * growth**-0.5, 5 * growth ** (-12 / 31)], rel=1e-8)
