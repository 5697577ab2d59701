"""Off-shell and on-shell matching, against published results and exact statements."""

import json
import random
from collections import defaultdict

import pytest
import sympy
from sympy import Rational as R

from catalogue import CatalogueError, InputError, beta_functions, effective_action, match
from catalogue.theory.matching import off_shell
from tests.theory.conftest import (
    PHOTON,
    SU_N,
    L,
    M,
    assert_equal,
    at,
    e,
    g,
    h,
    lagrangian,
    m,
    mu,
    y,
)

k, lp, lh, A, c = sympy.symbols("k lp lh A c")
l = sympy.log(M**2 / mu**2)  # noqa: E741

HEAVY = 'H = { kind = "real scalar", mass = "M" }'
LIGHT = 'phi = { kind = "real scalar", mass = "m" }'
TOY = "-lp/24*phi^4 - lh/24*H^4 - g/4*H^2*phi^2 - k/6*H^3"
SOURCED = "-A/2*H*phi^2 - lp/24*phi^4"
KINETIC = "D(a, phi)*D(a, phi)"


def total(theory):
    """Over the loop orders, without the constant."""
    sums = defaultdict(int)
    for term in theory.terms:
        if term.operator != "1":
            sums[term.operator] += term.coefficient
    return dict(sums)


def toy_couplings():
    """arXiv:2311.13630, as github.com/Li-Wen-Di/FeAmMatch2 has recomputed it."""
    clausen = sympy.im(sympy.polylog(2, sympy.exp(sympy.I * sympy.pi / 3)), evaluate=False)
    z = 1 - h**2 * g**2 * ((1 + 4 * l) / 16 + m**2 / M**2 * (1 + 6 * l) / 72)
    b2 = -(h**2) * g**2 / (72 * M**2)
    c2 = g**2 * M**2 * (5 - 4 * l + l**2) / 2 + g * lh * M**2 * l * (l - 1) / 4
    c2 += -(g**2) * m**2 * (3 + 2 * l + l**2) / 4 + g**2 * m**4 / M**2 * (5 + 3 * l) / 36
    c2 += g * k**2 * ((1 - l) ** 2 - 4 * clausen / sympy.sqrt(3)) / 8
    c2 = m**2 + h * g * M**2 * (l - 1) / 2 + h**2 * c2
    c4 = 3 * g * (1 - l) ** 2 + 3 * lh * (l**2 + l - 1) / 4 - 3 * lp * (3 + 2 * l + l**2) / 2
    c4 += -3 * k**2 / M**2 * (1 - l + l**2) / 4
    c4 += m**2 / M**2 * (lp * (R(5, 3) + l) - 3 * g * (1 + l))
    c4 = lp + 3 * h * g**2 * l / 2 + h**2 * g**2 * c4
    b4 = g * (48 * l - 42) + 6 * lh * (1 + l) + lp * (11 - 6 * l)
    b4 = h * g**2 / (3 * M**2) + h**2 * g**2 * b4 / (36 * M**2)
    c6 = (
        36 * g**2 * (l - 1)
        + 3 * g * lh * (1 + 2 * l)
        - 36 * g * lp * (1 + l)
        + lp**2 * (10 + 6 * l)
    )
    c6 = 15 * h * g**3 / (2 * M**2) + 5 * h**2 * g**2 * c6 / (4 * M**2)
    return z, b2, c2, c4, b4, c6


def assert_close(found, expected):
    """At a random point, with a loop factor of order one so that every order counts."""
    rng = random.Random(0)
    point = {x: R(rng.randint(5, 20), 7) for x in (g, k, lp, lh, m, M, mu, A)}
    assert found.keys() == expected.keys()
    for operator, value in expected.items():
        assert abs(sympy.N((found[operator] - value).subs(point), 30)) < 1e-20, operator


def test_the_toy_model_off_shell(cat, model):
    theory = match(
        cat, model([HEAVY, LIGHT], TOY), "H", 2, 6, small="k", cancel_tadpoles=True, jobs=1
    )
    z, b2, c2, c4, b4, c6 = toy_couplings()
    known = {KINETIC: z / 2, "phi^2": -c2 / 2, "phi^4": -c4 / 24, "phi^6": -c6 / 720}
    known |= {"phi^3*D(a, a, phi)": -b4 / 24, "D(a, a, phi)^2": -b2 / 2}
    assert_close(total(theory), lagrangian(theory, known))


def test_the_toy_model_on_shell(cat, model):
    options = {"small": "k", "cancel_tadpoles": True, "on_shell": True, "jobs": 1}
    theory = match(cat, model([HEAVY, LIGHT], TOY), "H", 2, 6, **options)
    z, b2, c2, c4, b4, _ = toy_couplings()
    # 1/Z is 2 − Z here, and b2 and Z − 1 are of two loops already.
    mass = c2 + (1 - z) * m**2 + b2 * m**4
    first = h * g**2 / (3 * M**2) * h * g * M**2 * (l - 1) / 2
    quartic = c4 + 2 * (1 - z) * lp - b4 * m**2 - first + 4 * b2 * m**2 * lp
    sextic = g**2 * (102 * l - 108) + 9 * g * lh * (1 + 2 * l) - g * lp * (94 + 124 * l)
    sextic += -2 * lh * lp * (1 + l) + lp**2 * (26 + 20 * l)
    sextic = 5 * h * g**2 / (12 * M**2) * (18 * g - 4 * lp + h * sextic)
    known = {KINETIC: R(1, 2), "phi^2": -mass / 2, "phi^4": -quartic / 24, "phi^6": -sextic / 720}
    assert_close(total(theory), lagrangian(theory, known))


def test_a_tadpole_shifts_the_heavy_field(cat, model):
    path = model([HEAVY, LIGHT], SOURCED, "-k/6*H^3")
    kept, cancelled = (
        match(cat, path, "H", 1, 4, cancel_tadpoles=x, jobs=1) for x in (False, True)
    )
    shift = h * k * (1 - l) / 2
    difference = at(kept.terms, 1)["phi**2"] - at(cancelled.terms, 1)["phi**2"]
    assert (difference + A * shift / 2).expand() == 0


def test_the_decoupling_of_the_electron(cat):
    """Chetyrkin, Kniehl and Steinhauser, from memory: C_F = T = 1 in their formula."""
    found = total(match(cat, "qed", "psi", 2, 4, on_shell=True, jobs=1))["coupling(e)"]
    a = h * e**2
    square = 1 + 4 * a * L / 3 + a**2 * (-R(13, 3) - 4 * L + 16 * L**2 / 9)
    difference = sympy.expand(found**2 / e**2 - square)
    assert [difference.coeff(e, n) for n in (0, 2, 4)] == [0, 0, 0]


@pytest.mark.slow
def test_euler_and_heisenberg(cat):
    """Ritus, from memory: with the pole mass and the low-energy e, 40α/9π and 1315α/252π."""
    theory = match(cat, "qed", "psi", 2, 8, on_shell=True, jobs=1)
    a, found = h * e**2, total(theory)
    # e⁴/m⁴ of the pole mass and the light theory, to one loop.
    front = a * e**2 / m**4 * (1 + 8 * a * L / 3 - 4 * a * (4 - 3 * L))
    even = front / 90 + a**2 * e**2 / m**4 * R(160, 9) / 90
    odd = 7 * front / 360 + 7 * a**2 * e**2 / m**4 * R(1315, 63) / 360
    square, chain = "F(a,b)^2*F(a,b)^2", "F(a,b)*F(b,c)*F(c,z)*F(z,a)"
    known = lagrangian(theory, {square: even - 2 * odd, chain: 4 * odd})
    assert_equal({op: found[op] for op in known}, known)
    assert {term.dimension for term in theory.terms} == {0, 4, 8}


@pytest.mark.slow
def test_a_heavy_quark_beside_a_light_one(cat, model):
    """The gluons and the light quark are in the effective theory's loops too. From memory."""
    quark = '{} = {{ kind = "dirac fermion", mass = "{}", representation = "fundamental" }}'
    path = model([SU_N.replace("(N)", "(3)"), quark.format("Q", "M"), quark.format("q", "m")])
    found, a = total(match(cat, path, "Q", 2, 4, on_shell=True, jobs=1)), 4 * h * g**2
    square = 1 + a * l / 6 + a**2 * (R(11, 72) + 11 * l / 24 + l**2 / 36)
    difference = sympy.expand(found["coupling(g)"] ** 2 / g**2 - square)
    assert [difference.coeff(g, n) for n in (0, 2, 4)] == [0, 0, 0]
    mass = m * (1 + a**2 * (R(89, 432) + 5 * l / 36 + l**2 / 12))
    assert (found["dot(qbar, q)"] + mass).expand() == 0


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_a_redefinition_of_the_heavy_field_changes_nothing(cat, model, seed):
    rng = random.Random(seed)
    new = f"(H + {rng.randint(1, 5)}*c*phi^2 + {rng.randint(0, 3)}*c*H^2*{seed})"
    free = f"D(a, {new})*D(a, {new})/2 - D(a, H)*D(a, H)/2 - M^2/2*({new}^2 - H^2)"
    first = match(cat, model([HEAVY, LIGHT], SOURCED), "H", 1, 6, on_shell=True, jobs=1)
    path = model([HEAVY, LIGHT], SOURCED.replace("H", new), free)
    assert_equal(total(match(cat, path, "H", 1, 6, on_shell=True, jobs=1)), total(first))
    assert len(total(first)) == 4


def test_the_second_order_of_a_change_of_the_fields(cat, model):
    """A free field in disguise: φ + cφ² for φ. Equations of motion alone would leave a φ⁴."""
    new = "(phi + c*phi^2)"
    free = f"D(a, {new})*D(a, {new})/2 - D(a, phi)*D(a, phi)/2 - m^2/2*({new}^2 - phi^2)"
    theory = match(cat, model([HEAVY, LIGHT], free), "H", 0, 8, on_shell=True)
    assert_equal(total(theory), lagrangian(theory, {KINETIC: R(1, 2), "phi^2": -(m**2) / 2}))


def test_two_heavy_masses_and_their_limit(cat, model):
    fields = [
        HEAVY,
        'chi = { kind = "dirac fermion", mass = "m" }',
        'phi = { kind = "real scalar" }',
    ]
    path = model(
        [*fields, HEAVY.replace("H", "S").replace("M", "A")], "-y*phi*H*S - g*phi*chibar*chi"
    )
    apart = at(match(cat, path, "H,S,chi", 1, 4, jobs=1).terms, 1)
    known = at(effective_action(cat, path, 1, 4, scheme="msbar", backgrounds=["phi"]).terms, 1)
    assert_equal(apart, known)
    equal = at(match(cat, path, "H,S,chi", 1, 4, values={"A": 2, "M": 2}, jobs=1).terms, 1)
    assert sympy.expand(equal["phi**4"].subs(g, 0) - h * y**4 / (24 * 16)) == 0


def test_a_value_for_the_heavy_mass(cat, model):
    path = model([HEAVY, LIGHT], SOURCED)
    symbolic, valued = (total(match(cat, path, "H", 1, 4, values=v)) for v in ({}, {"M": 3}))
    assert_close(valued, {operator: x.subs(M, 3) for operator, x in symbolic.items()})
    assert not any(x.has(M) for x in valued.values())


@pytest.mark.slow
def test_two_loops_with_heavy_bridges_are_independent_of_mu(cat, model):
    """Under the full theory's running, the light quartic coupling has 3λ² + c₆c₂ − 17λ³/3."""
    path = model([HEAVY, LIGHT.replace('mass = "m"', 'mass_squared = "m"')], TOY, "-A/2*H*phi^2")
    theory, running = match(cat, path, "H", 2, 6, on_shell=True), beta_functions(cat, path, 2)
    x = sympy.Symbol("x")

    def series(operator):
        own = (term for term in theory.terms if term.operator == operator)
        return sum(term.coefficient * (x / h) ** term.loops for term in own)

    def rate(name, terms):
        return sum(term.expression * x**term.loops for term in terms if term.name == name)

    rates = {p: rate(p.name, running.terms) for p in (M, m, A, g, k, lh, lp)}
    # The tadpole runs away from zero, which a shift of H takes back.
    for parameter, slope in (M, k / (2 * M)), (m, A), (A, g), (k, lh):
        rates[parameter] += slope * rate("H", running.generated) / M**2
    point = {p: R(n, 7) for n, p in enumerate((m, M, A, g, k, lh, lp, mu))} | {M: R(9, 7)}
    c2, c4, c6 = (-sympy.factorial(n) * series(f"phi**{n}") for n in (2, 4, 6))

    def number(expression):
        return sympy.Poly(expression.xreplace(point).evalf(30), x)

    moved = sum(number(c4.diff(p)) * number(own) for p, own in (rates | {mu: mu}).items())
    c2, c4, c6 = map(number, (c2, c4, c6))
    left = moved - x * (3 * c4**2 + c6 * c2) + R(17, 3) * x**2 * c4**3
    assert [abs(left.nth(n)) < 1e-20 < abs(moved.nth(n)) for n in (1, 2)] == [True, True]


@pytest.mark.parametrize("on_shell", [False, True])
def test_the_graphs_sum_to_the_terms(cat, model, on_shell):
    theory = match(cat, model([HEAVY, LIGHT], SOURCED), "H", 1, 6, on_shell=on_shell, jobs=1)
    sums = defaultdict(int)
    for term in theory.by_graph:
        sums[term.operator] += term.coefficient * int(term.operator != "1")
        assert term.loops == 0 or term.diagram
    assert_equal(sums, total(theory))


def test_the_command_and_the_drawing_of_its_graphs(run, model, tmp_path):
    arguments = "match", model([HEAVY, LIGHT], SOURCED), "--heavy", "H", "--max-dimension", 4
    tree = run(*arguments, "--loops", 0, "--json", "--operator", "phi^4")
    [record] = map(json.loads, tree.out.splitlines())
    assert (record["loops"], record["dimension"], record["operator"]) == (0, 4, "phi**4")
    assert sympy.sympify(record["coefficient"]).expand() == A**2 / (8 * M**2) - lp / 24
    drawing = tmp_path / "graphs.svg"
    result = run(*arguments, "--loops", 1, "--operator", "phi^4", "--by-graph", "--draw", drawing)
    assert result.out.count("1 loop, graph") > 1
    assert "<svg" in drawing.read_text(encoding="utf-8")


def test_one_operator_in_any_spelling_and_format(run):
    def out(*options):
        arguments = "--heavy", "psi", "--loops", 0, "--max-dimension", 6, "--on-shell"
        return run("match", "qed", *arguments, *options).out

    assert "-1/4" in out("--operator", "F(a, b)^2")
    assert out("--operator", "D(a, F(a, b))^2") == "0\n"
    assert out("--operator", "coupling(e)", "--format", "sympy") == "(e)*Symbol('coupling(e)')\n"
    assert "coupling" not in out("--format", "sympy")
    assert "\\text{tree level: coupling(e)} \\\\\n&e\n\\end" in out("--format", "latex")


def test_the_magnetic_moment_from_a_heavy_scalar_and_fermion(cat, model):
    """Leveille, from memory, at equal heavy masses."""
    fermion = '{} = {{ kind = "dirac fermion", mass = "{}", charges = {{ A = 1 }} }}'
    fields = [PHOTON, HEAVY, fermion.format("X", "M"), fermion.format("psi", "m")]
    path = model(fields, "-H*Xbar*(y + I*c*gamma5)*psi + h.c.")
    theory = match(cat, path, "H,X", 1, 6, on_shell=True, jobs=1)
    a = 2 * h * m**2 / M**2 * ((y**2 + c**2) / 12 + (y**2 - c**2) * M / (3 * m))
    known = lagrangian(theory, {"I*psibar*Gamma(x, z)*psi*F(x, z)": a * e / (4 * m)})
    assert_equal({operator: at(theory.terms, 1)[operator] for operator in known}, known)


def test_a_wrong_pole_is_an_error(cat, model, monkeypatch):
    class Doubled(off_shell.Counterterms):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.of_backgrounds = [tensor * 2 for tensor in self.of_backgrounds]

    monkeypatch.setattr(off_shell, "Counterterms", Doubled)
    with pytest.raises(CatalogueError, match="is not that of the effective theory"):
        match(cat, model([HEAVY, LIGHT], SOURCED), "H", 1, 4, jobs=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--heavy A", "A is a vector, and heavy vectors are not covered"),
        ("--heavy X", "'X' is none of A, H, phi, s"),
        ("--heavy s", "s cannot be heavy unless it has a mass"),
        ("--heavy H --loops 3", "the limit is 2 loops"),
        ("--heavy H --small M", "M cannot be small"),
        ("--heavy H --small x", "'x' is small, but is none of"),
        ("--heavy H --small b=x", "is not NAME"),
        ("--heavy H", "declare that with --small NAME=2"),
        ("--heavy H --small b=2 --basis warsaw", "needs a model that extends sm"),
        ("--heavy H --basis jms", "only warsaw"),
        ("--heavy H --wcxf out.json", "--wcxf needs --basis warsaw"),
        ("--heavy H --small b=2 --operator H", "no operator of the result has a heavy field"),
        ("--heavy H --small b=2 --operator phi^5", "above the highest that is kept"),
        ("--heavy H --small b=2 --operator phi+s", "It is made of"),
        ("--heavy H --small b=2 --operator coupling(e)", "needs --on-shell"),
        ("--heavy H --small b=2 --draw graphs.png", "--draw takes a file whose name ends in"),
        ("--heavy H --small b=2 --draw nowhere/graphs.svg", "in a folder that exists"),
    ],
)
def test_a_bad_request(run, model, monkeypatch, arguments, message):
    monkeypatch.delattr(off_shell.OffShell, "corrections")  # no loop is computed first
    path = model([PHOTON, HEAVY, LIGHT, 's = { kind = "real scalar" }'], "b*H*phi")
    result = run("match", path, "--loops", 1, "--max-dimension", 4, *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_small_mixing_mass(cat, model):
    """The light eigenvalue of the mass matrix, to its second order."""
    theory = match(cat, model([HEAVY, LIGHT], "c*H*phi"), "H", 0, 8, small={"c": 2}, on_shell=True)
    square = m**2 - c**2 / M**2 - c**2 * m**2 / M**4
    assert (total(theory)["phi**2"] + square / 2).expand() == 0


def test_a_light_mass_needs_a_name(cat, model):
    with pytest.raises(InputError, match=r"the coefficient of phi\*\*2 must be small"):
        match(cat, model([HEAVY, LIGHT.replace('"m"', "1")]), "H", 0, 4)
