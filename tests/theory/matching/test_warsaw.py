"""The Warsaw basis, against the package `wilson` and results that are quoted from memory."""

import json
import subprocess
import sys
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy

from catalogue import InputError, match
from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.theory.action.schwinger import IMAGINARY, form_of
from catalogue.theory.matching.fierz import fierz_relations
from catalogue.theory.matching.generations import Generations, entries_in_latex
from catalogue.theory.matching.off_shell import OffShell
from catalogue.theory.matching.warsaw import Warsaw
from catalogue.theory.model.index_identities import without_projectors
from catalogue.theory.model.operators import operator_reader
from catalogue.theory.model.reading import model_file
from catalogue.theory.tensors.terms import GAMMAS, Hand
from tests.conftest import ROOT
from tests.theory.conftest import M, assert_equal, at, h, mu, y

A, c, k, kappa, gY, g2, lam, z = sympy.symbols("A c k kappa gY g2 lam z")
SINGLET = 'S = { kind = "real scalar", mass = "M" }'
PORTAL = "-A*S*Hbar*H - kappa/2*S^2*Hbar*H - k/6*S^3 - lamS/24*S^4"


@pytest.fixture
def extension(model):
    def extension(field, term, base="sm", couplings=""):
        path = model([field], term)
        text = f'extends = "{base}"\n{path.read_text("utf-8")}\n[couplings]\n{couplings}\n'
        path.write_text(text, encoding="utf-8")
        return path

    return extension


def higher(theory, loops):
    return at([term for term in theory.terms if term.dimension > 4], loops)


@pytest.mark.slow
def test_the_singlet(cat, extension):
    """arXiv:1811.08878 and arXiv:2003.05936"""
    theory = match(cat, extension(SINGLET, PORTAL), "S", 1, 6, basis="warsaw", jobs=1)
    tree = {
        "phiBox": -(A**2) / (2 * M**4),
        "phi": k * A**3 / (6 * M**6) - kappa * A**2 / (2 * M**4),
    }
    assert_equal(higher(theory, 0), tree)
    quartic = at(theory.terms, 0)["dot(Hbar, H)*dot(Hbar, H)"]
    assert (quartic.subs("m2", 0) + lam - A**2 / (2 * M**2)).expand() == 0
    found = higher(theory, 1)
    known = {"phiBox": -h * kappa**2 / (24 * M**2), "phi": -h * kappa**3 / (12 * M**2)}
    assert_equal({name: x.subs({A: 0, k: 0}) for name, x in found.items()}, known)
    known = {"phiW": g2**2 / 12, "phiB": gY**2 / 12, "phiWB": g2 * gY / 6}
    known["phiD"] = -(gY**2) * (31 - 30 * sympy.log(M**2 / mu**2)) / 18
    assert_equal({name: found[name] * M**4 / (h * A**2) for name in known}, known)


@pytest.mark.slow
def test_the_logarithms_follow_the_running_of_wilson():
    script = [sys.executable, ROOT / "scripts" / "check_matching.py", "triplet", "--jobs", "1"]
    assert "9 of phiud agree" in subprocess.check_output(script, encoding="utf-8")


@cache
def standard_model():
    model = model_file.read("sm")
    return model, Warsaw(Generations(model.geometry, model.fields))


def in_warsaw(text):
    model, warsaw = standard_model()
    tensor = without_projectors(operator_reader.operator(text, model.geometry), model.geometry)
    forms = warsaw.coefficients({term: form_of(value, tensor.ring) for term, value in tensor})
    return {name: x.substituted(IMAGINARY, Form.parse("I")) for name, x in forms.items()}


@pytest.mark.parametrize(
    ("gauge", "even", "odd", "dipole", "name"),
    [
        ("B", "phiB", "phiBtilde", "lbar*Gamma(x, z)*{}*H*tau", "eB"),
        ("W", "phiW", "phiWtilde", "qbar*Gamma(x, z)*{}*H*b", "dW"),
        ("G", "phiG", "phiGtilde", "qbar*Gamma(x, z)*{}*tilde(H)*t", "uG"),
    ],
)
def test_a_dual_has_the_sign_of_wilson(gauge, even, odd, dipole, name):
    """H†H F (cF + c̃F̃) makes a dipole with cF + c̃F̃ run. So one ratio fixes both signs."""
    from wilson.run.smeft.beta import beta
    from wilson.util import smeftutil

    def rate(own):
        couplings = dict.fromkeys(("g", "gp", "gs", "m2", "Lambda"), 1)
        couplings |= dict.fromkeys(("Gu", "Gd", "Ge"), np.eye(3))
        return beta(smeftutil.wcxf2arrays_symmetrized({own: 1}) | couplings)[name][2, 2]

    plain, square = f"F{gauge}(x, z)", "{}*FB(x, z)" if gauge == "B" else f"tr({{}}*F{gauge}(x, z))"
    ratios = []
    for strength, own in (plain, even), (f"tilde({plain})", odd):
        below = in_warsaw(f"Hbar*H*{square.format(strength)}")[own]
        ratios.append(in_warsaw(dipole.format(strength))[f"{name}_33"] / below)
    found = complex(sympy.sympify(functions.text(ratios[1] / ratios[0])))
    assert found == pytest.approx(rate(odd) / rate(even))


def test_all_duals_have_one_sign():
    cube = "f({0}, i1, i2, i3)*{1}(F{0}(x, y, {0}, i1))*F{0}(y, z, {0}, i2)*F{0}(z, x, {0}, i3)"
    for text, even, odd in [
        (lambda x: cube.format("G", x), "G", "Gtilde"),
        (lambda x: cube.format("W", x), "W", "Wtilde"),
        (lambda x: f"Hbar*{x}(FW(x, y))*H*FB(x, y)", "phiWB", "phiWtildeB"),
        (lambda x: f"Hbar*H*{x}(FB(x, y))*FB(x, y)", "phiB", "phiBtilde"),
    ]:
        assert not in_warsaw(text(""))[even] + in_warsaw(text("tilde"))[odd]


def test_the_identity_of_schouten():
    assert in_warsaw("tr(tilde(FW(x, y))*FW(y, z))*FB(z, x)") == {}


def test_a_dual_dipole_at_tree_level_is_evanescent(cat, extension):
    path = extension(SINGLET, "c*I*lbar*Gamma(x, z)*tilde(FB(x, z))*H*tau + h.c.")
    assert_equal(higher(match(cat, path, "S", 0, 6, basis="warsaw"), 0), {"eB_33": sympy.I * c})
    with pytest.raises(InputError, match="needs evanescent shifts"):
        match(cat, path, "S", 1, 6, basis="warsaw")


def test_a_leptoquark_needs_the_fierz_identities(cat, extension):
    """S1 in arXiv:2003.12525"""
    field = 'S = { kind = "complex scalar", mass = "M", charges = { B = "1/3" }, '
    field += 'representations = { G = "3bar" } }'
    path = extension(field, "y*epsilon(W, q, l)*S + z*t*tau*S + h.c.")
    known = {"lq1_3333": y**2 / 4, "lq3_3333": -(y**2) / 4, "eu_3333": z**2 / 2}
    known |= {"lequ1_3333": y * z / 2, "lequ3_3333": -y * z / 8}
    found = higher(match(cat, path, "S", 0, 6, basis="warsaw"), 0)
    assert_equal({name: x * M**2 for name, x in found.items()}, known)
    with pytest.raises(InputError, match="needs evanescent shifts"):
        match(cat, path, "S", 1, 6, basis="warsaw")


@pytest.mark.slow
def test_a_file_that_wilson_reads_and_runs(run, extension, tmp_path):
    """The seesaw: (H̃†l)² has y* y†/2M, and the currents ±y y†/4M²."""
    import wilson

    field = 'X = { kind = "majorana fermion", mass = "M", flavours = 1 }'
    path = extension(field, "-lbar*y*tilde(H)*X + h.c.", "sm-flavour", "y = { flavours = [3, 1] }")
    values, file = "M=2000, mu=2000, y_11=0.5, y_21=0.1+0.2*I", tmp_path / "out.json"
    options = "--loops", 0, "--max-dimension", 6, "--basis", "warsaw", "--wcxf", file
    result = run("match", path, "--heavy", "X", *options, "--values", values, "--json")
    assert "halve them" in result.err
    assert "phil1_12" in [json.loads(line)["operator"] for line in result.out.splitlines()]
    with file.open(encoding="utf-8") as stream:
        coefficients = wilson.wcxf.WC.load(stream)
    coefficients.validate()
    product_, found = 0.5 * (0.1 - 0.2j), coefficients.dict
    assert found["phil1_12"] == pytest.approx(product_ / 4 / 2000**2, rel=1e-12)
    assert found["phil3_11"] == pytest.approx(-0.25 / 4 / 2000**2, rel=1e-12)
    assert found["llphiphi_12"] == pytest.approx(product_ / 2000, rel=1e-12)
    low = wilson.Wilson.from_wc(coefficients).match_run(200, "SMEFT", "Warsaw")
    assert 0.5 < abs(low["phil3_11"] / found["phil3_11"]) < 2
    result = run("match", path, "--heavy", "X", *options, "--values", "M=1, mu=1")
    assert (result.status, "give y a value" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--operator phibox", "Is it phiBox?"),
        ("--operator phil1_21", "WCxf does not list phil1_21"),
        ("--values M=1,mu=1,yt=1 --wcxf out.json", "for c, g2, g3, gY, lam, yb, ytau\n"),
        ("--values c_1=1", "give c as a whole, or by entries"),
    ],
)
def test_a_bad_request(run, extension, monkeypatch, options, message):
    monkeypatch.delattr(OffShell, "corrections")  # no loop is computed first
    path = extension(SINGLET, "c*S*lbar*H*tau + h.c.", couplings='c = { kind = "complex" }')
    arguments = "--heavy", "S", "--loops", 1, "--max-dimension", 6, "--basis", "warsaw"
    result = run("match", path, *arguments, *options.split())
    assert (result.status, result.out, message in result.err) == (2, "", True)


def test_an_entry_of_a_matrix_in_latex():
    text, spellings = entries_in_latex("Symbol('dot(Yu, dagger(Yu))[1,2]')/M")
    assert (text, [*spellings.values()]) == ("entry0z/M", [r"\left(Yu\, Yu^{\dagger}\right)_{12}"])


@pytest.mark.slow
def test_the_finite_parts_of_a_vector_like_lepton(cat, extension):
    """From matchmakereft, in github.com/johngarg/lsme. Its dipoles are for D = ∂ − igA."""
    field = 'X = { kind = "dirac fermion", mass = "M", charges = { B = -1 } }'
    theory = match(cat, extension(field, "-y*lbar*H*X + h.c."), "X", 1, 6, basis="warsaw", jobs=1)
    found, ytau = higher(theory, 1), sympy.Symbol("ytau")
    known = {"phiB": gY**2 / 8, "phiW": g2**2 / 24, "phiWB": -gY * g2 / 6}
    known |= {"eB_33": gY * ytau / 12, "eW_33": g2 * ytau / 24}
    known["phiD"] = (-4 * gY**4 / y**2 / 15 + 13 * gY**2 / 9 - y**2 + ytau**2) / 2
    known["phil1_33"] = gY**4 / y**2 / 15 - 7 * gY**2 / 96 - 33 * g2**2 / 32
    known["phil1_33"] += 13 * y**2 / 16 - ytau**2
    assert_equal({name: found[name].subs(mu, M) * M**2 / (h * y**2) for name in known}, known)


@pytest.mark.slow
@pytest.mark.long
def test_the_independent_operators_are_those_of_wcxf():
    from wilson import wcxf

    model = model_file.read("sm-flavour")
    warsaw = Warsaw(Generations(model.geometry, model.fields))
    assert warsaw.independent() == set(wcxf.Basis["SMEFT", "Warsaw"].all_wcs)


@pytest.mark.parametrize("rank", range(5))
def test_fierz_identities_in_components(model, rank):
    """With commuting spinors, and the sign that anticommuting ones have for their order."""
    from sympy.combinatorics import Permutation

    from tests.theory.tensors.test_tensors import MATRICES, components

    five = np.linalg.multi_dot(MATRICES)
    five = five / np.sqrt((five @ five)[0, 0])
    pairs = (a @ b for a, b in product(MATRICES, repeat=2))
    c = next(c for c in pairs if all(np.allclose(c @ x, -x.T @ c) for x in MATRICES))
    rng, checked = np.random.default_rng(rank), 0
    matrix = f"Gamma({', '.join('wxyz'[:rank])})*" if rank else ""
    for hands in product(("left", "right"), repeat=4):
        fields = [
            f'{x}1 = {{ kind = "weyl fermion", chirality = "{s}" }}'
            for x, s in zip("abcd", hands, strict=True)
        ]
        geometry = model_file.read(model(fields)).geometry
        spinors = {
            f.name: (np.eye(4) + five * (1 if f.hand == Hand.RIGHT else -1)) @ rng.normal(size=4)
            for f in geometry.fields
        }

        def value(term, spinors=spinors):
            operands, order, links = [], [], [f.links for f in term if f.name in GAMMAS]
            for factor in (f for f in term if f.name in GAMMAS):
                plain = components(factor._replace(links=()))
                operands += [
                    np.einsum("ij,...jk->...ik", c, plain),
                    [*factor.lorentz, *factor.links],
                ]
            own = {f.name: f.links[0] for f in term if f.name in spinors}
            for link in {*own.values()} - {x for pair in links for x in pair}:
                _, second = (name for name in own if own[name] == link)
                own[second] = link + 20
                operands += [c, [link, link + 20]]
                links.append((link, link + 20))
            for link in (x for pair in links for x in pair):
                [name] = [name for name in own if own[name] == link]
                operands += [spinors[name], [link]]
                order.append("abcd".index(name[0]))
            return np.einsum(*operands, []) * Permutation(order).signature()

        [(term, _)] = operator_reader.operator(f"(a1*{matrix}b1)*(c1*{matrix}d1)", geometry)
        if (hands[0] != hands[1]) == (hands[2] != hands[3]) == bool(rank % 2):
            for relation in fierz_relations(geometry, term):
                parts = [float(x.leading_coefficient()) * value(own) for own, x in relation]
                assert abs(sum(parts)) < 1e-8
                checked += abs(parts[0]) > 1e-3
    assert checked >= 2
