"""Known effective actions. Signs are for the metric (+, −, −, −) and D = ∂ − igA."""

import re
import shlex
import shutil
import subprocess
from dataclasses import replace

import pytest
import sympy
from sympy import I
from sympy import Rational as R

from catalogue import InputError, effective_action
from catalogue.theory.action import master
from catalogue.theory.action.graph_sums import graph_sums
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.model.reading import model_file
from tests.theory.conftest import (
    PHOTON,
    QUARK,
    SU_N,
    L,
    N,
    assert_equal,
    at,
    e,
    eps,
    g,
    h,
    lagrangian,
    lam,
    m,
    mu,
    y,
)

F2, TR_F2 = "F(mu1, mu2)*F(mu1, mu2)", "tr(F(mu1, mu2), F(mu1, mu2))"
KINETIC = "D(mu1, phi)*D(mu1, phi)"
C = (
    2
    * sympy.sqrt(3)
    * sympy.im(sympy.polylog(2, sympy.exp(2 * sympy.pi * I / 3), evaluate=False), evaluate=False)
)


def msbar(cat, model, loops, dimension, **options):
    return effective_action(cat, model, loops, dimension, scheme="msbar", **options)


def potential(terms, loops):
    found = at(terms, loops)
    return {operator: -c for operator, c in found.items() if "D(" not in operator}


def in_powers_of_phi(function, dimension):
    """Of x = m² + λφ²/2, l = log(x/μ²) and φ."""
    phi = sympy.Symbol("phi")
    value = function(m**2 + lam * phi**2 / 2, L + sympy.log(1 + lam * phi**2 / (2 * m**2)), phi)
    powers = range(0, dimension + 1, 2)
    return {str(phi**n): value.diff(phi, n).subs(phi, 0) / sympy.factorial(n) for n in powers}


@pytest.mark.slow
def test_coleman_and_weinberg(cat):
    known = in_powers_of_phi(lambda x, ell, phi: h * x**2 * (ell - R(3, 2)) / 4, 10)
    assert_equal(potential(msbar(cat, "phi4", 1, 10).terms, 1), known)


@pytest.mark.slow
def test_the_two_loop_potential_of_phi4(cat):
    """Ford and Jones (1992)."""

    def known(x, ell, phi):
        return (
            h**2
            * (lam * x**2 * (ell - 1) ** 2 + lam**2 * phi**2 * x * (ell**2 - 4 * ell + 5 - C))
            / 8
        )

    assert_equal(potential(msbar(cat, "phi4", 2, 8).terms, 2), in_powers_of_phi(known, 8))


def test_the_renormalisation_group_of_phi4(cat):
    """At n loops, a simple pole z/ε in Z gives d log Z/d log μ = −2nz."""
    action = msbar(cat, "phi4", 2, 4)

    def rate(operator, tree):
        poles = [(n, at(action.counterterms, n).get(operator, eps).expand()) for n in (1, 2)]
        return sum(-2 * n * pole.coeff(eps, -1) / tree for n, pole in poles)

    a, field = h * lam, rate(KINETIC, R(1, 2))
    assert (field / 2 - a**2 / 12).expand() == 0
    assert (field - rate("phi**2", -(m**2) / 2) - a + 5 * a**2 / 6).expand() == 0
    assert (2 * field - rate("phi**4", -lam / 24) - 3 * a + 17 * a**2 / 3).expand() == 0


@pytest.mark.slow
def test_the_anomalous_dimension_of_a_yukawa_scalar(cat, model):
    """2y² − 5y⁴, as in Machacek and Vaughn (1983)."""
    fields = ['phi = { kind = "real scalar", mass = "m", background = true }']
    fields += ['psi = { kind = "dirac fermion", mass = "m" }']
    action = msbar(cat, model(fields, "-y*phi*psibar*psi"), 2, 4)
    poles = [at(action.counterterms, n)[KINETIC].expand().coeff(eps, -1) for n in (1, 2)]
    assert [-2 * poles[0], -4 * poles[1]] == [2 * h * y**2, -5 * h**2 * y**4]


def beta(action, loops, operator, tree):
    """g′/g, from Z_g² Z_A = 1."""
    return (-loops * eps * at(action.counterterms, loops)[operator] / tree).expand()


@pytest.mark.parametrize(("name", "first"), [("qed", R(4, 3)), ("scalar-qed", R(1, 3))])
def test_the_beta_functions_of_qed(cat, name, first):
    action = msbar(cat, name, 2, 4)
    assert [beta(action, n, F2, -R(1, 4)) for n in (1, 2)] == [first * h * e**2, 4 * h**2 * e**4]


def test_the_beta_function_of_yang_mills(cat, model):
    assert beta(msbar(cat, "yang-mills", 1, 4), 1, TR_F2, -R(1, 2)) == -11 * N * h * g**2 / 3
    bare = effective_action(cat, "yang-mills", 1, 4).terms[-1]
    assert (bare.operator, bare.coefficient, bare.infrared) == (TR_F2, 0, True)
    matter = [
        SU_N.replace("(N)", "(3)"),
        QUARK,
        'S = { kind = "complex scalar", representation = "fundamental" }',
        'O = { kind = "real scalar", representation = "adjoint" }',
        'X = { kind = "dirac fermion", representation = "adjoint", mass = 2 }',
    ]
    known = -11 + R(4, 3) * (R(1, 2) + 3) + R(1, 3) * (R(1, 2) + R(3, 2))
    assert beta(msbar(cat, model(matter), 1, 4), 1, TR_F2, -R(1, 2)) == known * h * g**2


@pytest.mark.slow
def test_the_two_loop_counterterm_of_yang_mills(cat):
    action = msbar(cat, "yang-mills", 2, 4, jobs=1)
    assert beta(action, 2, TR_F2, -R(1, 2)) == -34 * N**2 * h**2 * g**4 / 3
    assert [(t.infrared, t.coefficient) for t in action.terms if t.operator == TR_F2] == [
        (True, t.coefficient) for t in action.counterterms
    ]


@pytest.mark.slow
def test_the_two_loop_counterterms_of_a_quark(cat, model):
    """With Z₂ from its anomalous dimension in Feynman gauge, and Z_m from that of the mass."""
    action = msbar(cat, model([SU_N, QUARK]), 2, 4, backgrounds=["q"], jobs=1)
    [(kinetic, unit)] = action.in_basis("I*qbar*Gamma(a)*D(a,q)").items()
    poles = {
        o: (c / (h * g**2) ** 2).expand().coeff(eps, -1)
        for o, c in at(action.counterterms, 2).items()
    }
    cf = (N**2 - 1) / (2 * N)
    field = -cf * (17 * N / 4 - R(1, 2) - 3 * cf / 4)
    mass = -cf * (3 * cf / 4 + 97 * N / 12 - R(5, 6))
    assert_equal(poles, poles | {kinetic: unit * field, "dot(qbar, q)": -m * (field + mass)})


def test_only_a_sum_that_diverges_is_marked(cat, model):
    """In the coefficient of uv, the logarithms of two massless fields cancel."""
    fields = [f'{name} = {{ kind = "real scalar" }}' for name in "ab"]
    fields += [
        f'{name} = {{ kind = "real scalar", background = true, quantum = false }}' for name in "uv"
    ]
    action = effective_action(cat, model(fields, "g*(u + v)*a^2", "g*(u - v)*b^2"), 1, 2)
    assert [(term.operator, term.infrared) for term in action.terms] == [
        ("u**2", True),
        ("v**2", True),
    ]


def test_a_heavy_quark_decouples_at_two_loops(cat, model):
    """The infrared pole is the beta function without the quark. At μ = m the coupling jumps by
    11/72 (α/π)²: Chetyrkin, Kniehl and Steinhauser, hep-ph/9708255."""
    [term] = [
        t for t in msbar(cat, model([SU_N, QUARK]), 2, 4).terms if (t.loops, t.dimension) == (2, 4)
    ]
    assert term.infrared
    z = (-2 * term.coefficient / (h * g**2) ** 2).subs(L, 0).expand()
    assert (z.coeff(eps, -1) - 17 * N**2 / 3).expand() == 0
    assert z.coeff(eps, 0).subs(N, 3) == -16 * R(11, 72)


def test_the_vertices_of_yang_mills(cat):
    """With a mass put in by hand, the three vacuum graphs are those of thermal field theory."""
    theory = model_file.read("yang-mills")
    massive = replace(theory, fields=tuple(replace(f, mass_squared="m**2") for f in theory.fields))
    with graph_sums(cat, 1, None, False) as sums:
        numbers = Numbers(massive, None, sums.summation.unknowns)
        action = master.action(sums, massive, 2, 0, "bare", 0, numbers)
    d, given = 4 - 2 * eps, {"dim": 4, "masses_squared": ["m^2"] * 3}
    eight = cat.integrate("111||", powers=[1, 1, 0], **given).expression
    sunset = cat.integrate("111||", numerator="k1.k1", **given).expression
    known = {"A A": d * (d - 1) * eight, "A A A": -3 * (d - 1) * sunset, "A ghost ghost": sunset}
    shares = [term for term in action.by_graph if term.loops == 2]
    assert len(shares) == 3
    for term in shares:
        fields = " ".join(sorted(edge.field for edge in term.diagram.graph.edges))
        total = term.coefficient.subs(mu, 1) + h**2 * g**2 * N * (N**2 - 1) * known[fields] / 4
        assert [total.expand().coeff(eps, n) for n in (-2, -1, 0)] == [0, 0, 0]


def test_the_universal_action(cat, model):
    """B. Henning, X. Lu and H. Murayama, arXiv:1412.1837. Here U is traceless."""
    fields = [
        SU_N.replace("}", ", quantum = false }"),
        'U = { kind = "real scalar", representation = "adjoint", '
        "background = true, quantum = false }",
        'P = { kind = "complex scalar", representation = "fundamental", mass = "m" }',
    ]
    action = msbar(cat, model(fields, "-Pbar*U*P"), 1, 6)
    w = -I * g
    by_power_of_m = {
        0: {"U^2": -L / 2, "F(a,b)^2": -L * w**2 / 12},
        2: {
            "U^3": -R(1, 6),
            "D(a,U)^2": R(1, 12),
            "U*F(a,b)^2": -(w**2) / 12,
            "D(a,F(a,b))^2": w**2 / 60,
            "F(a,b)*F(b,c)*F(c,a)": -(w**3) / 90,
        },
        4: {
            "U^4": R(1, 24),
            "U*D(a,U)^2": -R(1, 12),
            "D(a,a,U)^2": R(1, 120),
            "U^2*F(a,b)^2": w**2 / 40,
            "(U*F(a,b))^2": w**2 / 60,
            "D(a,U)*D(b,U)*F(a,b)": w / 60,
        },
        6: {"U^5": -R(1, 60), "U^2*D(a,U)^2": R(1, 20), "(U*D(a,U))^2": R(1, 30)},
        8: {"U^6": R(1, 120)},
    }
    known = {f"tr({o})": h * c / m**n for n, line in by_power_of_m.items() for o, c in line.items()}
    known["1"] = h * N * m**4 * (R(3, 2) - L) / 2
    assert_equal(at(action.terms, 1), lagrangian(action, known))


@pytest.mark.parametrize(
    ("name", "one_loop", "two_loops", "pole_mass"),
    [
        ("qed", (R(2, 45), R(14, 45)), (R(16, 81), R(263, 162)), 2),
        ("scalar-qed", (R(7, 360), R(1, 90)), (R(275, 2592), R(4, 81)), R(7, 4)),
    ],
)
@pytest.mark.slow
def test_euler_and_heisenberg(cat, name, one_loop, two_loops, pole_mass):
    """(α²/m⁴)(a S² + b P²) with the pole mass, whose square is m²(1 + pole_mass α/π) at μ = m.

    For the fermion, see G. V. Dunne, hep-th/0406216, eq. (4.11).
    """
    action, alpha = msbar(cat, name, 2, 8), e**2 / (4 * sympy.pi)
    converted = [c2 - 2 * pole_mass * c1 for c1, c2 in zip(one_loop, two_loops, strict=True)]
    for loops, (a, b) in enumerate([one_loop, converted], 1):
        factor = alpha**2 / m**4 * (alpha / sympy.pi) ** (loops - 1)
        known = {"F(a,b)^2*F(c,e)^2": a / 4 - b / 8, "F(a,b)*F(b,c)*F(c,e)*F(e,a)": b / 4}
        found = {
            o: c.subs(L, 0) / factor
            for o, c in at(action.terms, loops).items()
            if o.count("F(") == 4
        }
        assert_equal(found, lagrangian(action, known))


def test_a_heavy_scalar_at_two_loops(cat, model):
    """The toy model of arXiv:2311.13630, for a massless φ with no coupling of its own."""
    fields = [
        'H = { kind = "real scalar", mass = "m" }',
        'phi = { kind = "real scalar", background = true }',
    ]
    action = msbar(cat, model(fields, "-g/4*H^2*phi^2", "-lam/24*H^4"), 2, 6)
    known = {
        "D(a,phi)^2": -(g**2) * (1 + 4 * L) / 32,
        "phi^2": -(m**2) * (g**2 * (5 - 4 * L + L**2) / 2 + g * lam * L * (L - 1) / 4) / 2,
        "phi^4": -(g**2) * (3 * g * (1 - L) ** 2 + 3 * lam * (L**2 + L - 1) / 4) / 24,
        "D(a,a,phi)^2": g**2 / (144 * m**2),
        "phi^3*D(a,a,phi)": -(g**2) * (g * (48 * L - 42) + 6 * lam * (1 + L)) / (36 * 24 * m**2),
        "phi^6": -5 * g**2 * (36 * g**2 * (L - 1) + 3 * g * lam * (1 + 2 * L)) / (4 * 720 * m**2),
    }
    found = {o: c / h**2 for o, c in at(action.terms, 2).items() if o != "1"}
    assert_equal(found, lagrangian(action, known))


@pytest.mark.slow
def test_insertions_give_what_the_heat_kernel_does(cat, model):
    """The same theory in two bases of fields. In one, φ mixes them; in the other it is in X."""
    charged = '{{ kind = "complex scalar", mass = "m", charges = {{ A = "2/3" }} }}'
    fields = [PHOTON, f"a = {charged}".format(), f"b = {charged}".format()]
    fields += ['phi = { kind = "real scalar", background = true, quantum = false }']
    mixed, diagonal = (
        effective_action(cat, model(fields, text), 2, 6)
        for text in ("g*phi^2*(abar*b + bbar*a)", "g*phi^2*(abar*a - bbar*b)")
    )
    assert len(mixed.by_graph) != len(diagonal.by_graph)
    assert [replace(t, factors=()) for t in mixed.terms] == [
        replace(t, factors=()) for t in diagonal.terms
    ]


@pytest.mark.slow
def test_a_constant_scalar_shifts_the_fermion_mass(cat, model):
    """The low-energy theorem for φF², with insertions in a gauge background at two loops."""
    fields = [PHOTON, 'psi = { kind = "dirac fermion", mass = "m", charges = { A = -1 } }']
    fields += ['phi = { kind = "real scalar", background = true, quantum = false }']
    found = at(msbar(cat, model(fields, "-y*phi*psibar*psi"), 2, 5).terms, 2)
    assert_equal({"": found[f"{F2}*phi"]}, {"": y * found[F2].diff(m)})
    assert_equal({"": found["phi**2"]}, {"": y**2 * found["1"].diff(m, 2) / 2})


def test_the_electron_background(cat):
    """In Feynman gauge, Z₂ = 1 − α/(4πε) and Z₂Z_m = 1 − α/(πε)."""
    action = msbar(cat, "qed", 1, 4, backgrounds=["psi"])
    known = {"I*psibar*Gamma(a)*D(a,psi)": -h * e**2 / eps, "psibar*psi": 4 * h * e**2 * m / eps}
    found = {o: c for o, c in at(action.counterterms, 1).items() if o != "1"}
    assert_equal(found, lagrangian(action, known))


def test_a_derivative_coupling_that_is_a_change_of_variables(cat, model):
    """With φ = χ + χ²/Λ, a free field gives the vacuum energy of a free field."""
    fields = ['chi = { kind = "real scalar", mass = "m" }']
    terms = (
        "2*chi*D(a,chi)^2/Lambda + 2*chi^2*D(a,chi)^2/Lambda^2",
        "-m^2*(chi^3/Lambda + chi^4/Lambda^2/2)",
    )
    action = effective_action(cat, model(fields, *terms), 2, 0)
    # The graph with a bridge is the tadpole squared, over 2m², and is not in the 1PI sum.
    one_loop = effective_action(cat, model(fields, *terms), 1, 1, backgrounds=["chi"], order=1)
    bridge = (at(one_loop.terms, 1)["chi"] ** 2 / (2 * m**2)).expand()
    total = (at(action.terms, 2)["1"] + bridge).expand()
    assert bridge != 0
    assert [total.coeff(eps, n) for n in (-2, -1, 0)] == [0, 0, 0]


def test_one_loop_counterterms_of_four_derivatives(cat, model):
    """For a constant u, the propagator is 1/(k² + m² − 2g u k⁴)."""
    fields = ['a = { kind = "real scalar", mass = "m" }']
    fields += ['u = { kind = "real scalar", background = true, quantum = false }']
    found = at(msbar(cat, model(fields, "g*u*D(i,i,a)^2"), 1, 2).counterterms, 1)
    assert [found["u"], found["u**2"]] == [h * g * m**6 / eps, -5 * h * g**2 * m**8 / eps]


def test_shares_and_counterterms_sum_to_the_terms(cat):
    action = msbar(cat, "scalar-qed", 2, 6)
    for loops in 1, 2:
        total = {}
        for term in action.by_graph + action.counterterms:
            if term.loops == loops:
                total[term.operator] = total.get(term.operator, 0) + term.coefficient
        assert_equal(total, at(action.terms, loops))
    assert {term.kind for term in action.by_graph} == {"trace", "graph", "counterterm"}


def test_printed_operators_read_back(cat, model):
    fields = [SU_N, QUARK]
    fields += ['S = { kind = "complex scalar", mass = "m", representation = "fundamental" }']
    action = effective_action(cat, model(fields), 1, 5, backgrounds=["G", "q", "S"])
    assert len(action.terms) > 8
    for term in action.terms:
        assert action.in_basis(term.operator) == {term.operator: 1}
        sympy.sympify(term.operator)
        assert (sympy.sympify(term.coefficient_text) - term.coefficient).expand() == 0


@pytest.mark.slow
def test_three_loops_with_one_mass(cat):
    """The basketball, as in MATAD, and the chain of three tadpoles."""
    found = at(effective_action(cat, "phi4", 3, 0).terms, 3)["1"].subs(L, 0) / (
        h**3 * lam**2 * m**4
    )
    pi, zeta = sympy.pi, sympy.zeta(3)
    basketball = 2 / eps**3 + R(23, 3) / eps**2 + (R(35, 2) + pi**2 / 2) / eps
    basketball += R(275, 12) + 23 * pi**2 / 12 - 2 * zeta
    bubble = (1 + pi**2 * eps**2 / 12 - zeta * eps**3 / 3) / eps
    chain = bubble**3 * (1 + 2 * eps + 3 * eps**2 + 4 * eps**3)
    difference = (found - basketball / 48 - chain / 16).expand()
    assert [difference.coeff(eps, -n) for n in range(4)] == [0] * 4


TWO_MASSES = [
    'a = { kind = "real scalar", mass = "m" }',
    'b = { kind = "real scalar", mass = "M" }',
]


@pytest.mark.slow
def test_three_loops_with_two_masses(cat, model):
    """Against the integral of the one graph, and at equal masses against the closed form."""
    path = model(TWO_MASSES, "-g/4*a^2*b^2")
    action = effective_action(cat, path, 3, 0, values={"m": 1, "M": 2, "mu": 1}, jobs=1)
    [share] = [t for t in action.by_graph if t.diagram.topology == "1111||"]
    known = cat.integrate("1111||", masses_squared=[1, 1, 4, 4], dim=4, digits=16)
    assert not share.exact
    for power, coefficient in known.laurent.items():
        found = (share.coefficient / (h**3 * g**2)).expand().coeff(eps, power)
        assert float(found) == pytest.approx(coefficient.value / 8, rel=1e-13)
    exact, near = (
        effective_action(cat, path, 3, 0, scheme="msbar", values={"m": 1, "M": mass}, jobs=1)
        for mass in (1, "1.00001")
    )
    assert (exact.terms[-1].exact, near.terms[-1].exact) == (True, False)
    assert [*near.terms[-1].laurent] == [0]
    assert "g^{2}" in near.latex(near.terms[-1])
    first, second = (a.terms[-1].coefficient.subs({g: 1, mu: 3}).evalf() for a in (exact, near))
    assert float(second) == pytest.approx(float(first), rel=1e-4)


def test_three_loops_with_two_symbols_ask_for_values(cat, model):
    with pytest.raises(InputError, match="--values"):
        effective_action(cat, model(TWO_MASSES, "-g/4*a^2*b^2"), 3, 0)


@pytest.mark.slow
def test_integrals_without_a_table_use_recorded_closed_forms(empty, run, model):
    """The four-loop banana, with a value that is made up."""
    path = model([TWO_MASSES[0], 'b = { kind = "real scalar" }'], "-g/12*a^3*b^2")
    with pytest.raises(InputError, match="only integrals with equal masses") as error:
        effective_action(empty, path, 4, 0, jobs=1)
    command = shlex.split(re.search("catalogue (integrals record .*) --term", str(error.value))[1])
    assert (
        run(
            *command,
            *(f"--term={-n}={7 * (not n)}" for n in range(5)),
            "--source",
            "a test",
            "--db",
            empty.path,
        ).status
        == 0
    )
    [*_, share] = effective_action(empty, path, 4, 0, jobs=1).by_graph
    assert (share.diagram.topology, share.coefficient) == ("11111||", 7 * h**4 * g**2 * m**6 / 24)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("x=1", "'x' has a value, but is none of e, m, mu"),
        ("m=x", "the value of m must be a number"),
        ("mu=0", "must be a positive number"),
        ("m", "is not NAME=VALUE"),
    ],
)
def test_bad_values(run, values, message):
    result = run("action", "qed", "--loops", 1, "--max-dimension", 4, "--values", values)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_values_are_put_in(cat):
    symbolic = msbar(cat, "yukawa", 2, 2, jobs=1).expression
    numbers = msbar(cat, "yukawa", 2, 2, values={"m": 2, "M": "0.5", "y": "1/3", "mu": 3}, jobs=1)
    difference = numbers.expression - symbolic.subs({m: 2, "M": R(1, 2), y: R(1, 3), mu: 3})
    assert abs(difference.subs(dict.fromkeys(difference.free_symbols, 1)).evalf(30)) < 1e-25


@pytest.mark.slow
def test_the_formats(run, tmp_path):
    arguments = "action", "qed", "--loops", 2, "--max-dimension", 6, "--scheme", "msbar"
    records = run(*arguments, "--json").records
    assert [(r["loops"], r["dimension"]) for r in records] == [
        (n, d) for n in (1, 2) for d in (0, 4, 6)
    ]
    assert {r["scheme"] for r in records} == {"msbar"}
    total = sum(sympy.sympify(r["coefficient"]) * sympy.Symbol(r["operator"]) for r in records)
    assert sympy.sympify(run(*arguments, "--format", "sympy").out) == total
    assert {r["graph"]["topology"] for r in run(*arguments, "--by-graph", "--json").records} == {
        "0|",
        "111||",
    }
    latex = run(*arguments, "--format", "latex").out
    assert (
        r"\frac{1}{16\pi^2}\, \frac{e^{2}}{3}\, \log{\left(\frac{m^{2}}{\mu^{2}} \right)}" in latex
    )
    if shutil.which("pdflatex"):
        page = r"\documentclass{article}\usepackage{amsmath}\begin{document}%s\end{document}"
        (tmp_path / "page.tex").write_text(page % latex)
        subprocess.run(["pdflatex", "-halt-on-error", "page"], cwd=tmp_path, check=True, input=b"")


@pytest.mark.slow
def test_poles_that_cancel_only_as_numbers(empty):
    """Each shows that it is zero with the digits that are there, so a repeat needs no more."""
    given = {"scheme": "msbar", "values": {"m": 1, "M": 2}, "jobs": 1}
    last = effective_action(empty, "yukawa", 3, 0, **given).terms[-1]
    assert (last.loops, [*last.laurent], last.exact) == (3, [0], False)
    stored = [*empty.integrals.list()]
    assert effective_action(empty, "yukawa", 3, 0, **given).terms[-1] == last
    assert [*empty.integrals.list()] == stored
