import pytest

from catalogue import InputError, effective_action
from tests.theory.conftest import PHOTON, QUARK, SU_N

SCALAR = 'phi = { kind = "real scalar", mass = "m" }'
FERMION = 'psi = { kind = "dirac fermion", mass = "m", charges = { A = 1 } }'
GOOD = """# λφ⁴
[fields."φ"]
kind = "Real Scalar"
mass = "m"
background = true

[interactions]
quartic = "−lambda/24 * φ^4"
"""


@pytest.mark.parametrize(
    ("fields", "interaction", "line", "message"),
    [
        (['phi = { mass = "m" }'], None, 2, "needs a kind"),
        ([SCALAR, 'chi = { kind = "weyl fermion" }'], None, 3, "needs a chirality"),
        (['phi = { kind = "real scalar", mas = 1 }'], None, 2, "Is it mass?"),
        (['phi = { kind = "real scalar", mass = "1/m" }'], None, 2, "divisor"),
        (['phi = { kind = "real scalar", mass = "d" }'], None, 2, "meaning of its own"),
        (['phi = { kind = "real scalar", mass_squared = "-m^2" }'], None, 2, "negative"),
        (['phi = { kind = "real scalar", background = "yes" }'], None, 2, "true or false"),
        (['phi = { kind = "real scalar", mass = "phi" }'], None, 1, "field and a parameter"),
        ([SCALAR, "chi = { kind = real scalar }"], None, 3, "not TOML"),
        ([SCALAR, "chi = { kind = “real scalar” }"], None, 3, "typographic quote"),
        ([SCALAR, "chi = 3"], None, 3, "expected a table"),
        ([SCALAR, FERMION], None, 3, "'A' is not a U(1) gauge field"),
        ([PHOTON, FERMION.replace("1", '"q"')], None, 3, "charges are numbers"),
        ([PHOTON, FERMION, 'psibar = { kind = "real scalar" }'], None, 4, "two fields"),
        ([QUARK], None, 2, "needs an SU(N)"),
        ([SU_N, SU_N.replace("G", "W"), QUARK], None, 4, "say of which group"),
        ([SU_N.replace("SU", "SO")], None, 2, "'SO(N)' is not covered"),
        ([SU_N, QUARK.replace("fundamental", "sextet")], None, 3, "'sextet' is not covered"),
        ([PHOTON.replace("}", ', mass = "M" }')], None, 2, "'mass' is not a key"),
        (['A = { kind = "gauge", group = "U(1)" }'], None, 2, "needs a group and a coupling"),
        ([SCALAR], "lam * ph^4", 4, "three fields or more"),
        ([SCALAR], "lam * phi^4)", 4, "is not an operator"),
        ([SCALAR], "__import__('os')", 4, "is not an operator"),
        ([SCALAR], "phi.real * phi^3", 4, "made of"),
        ([SCALAR], "phi^99", 4, "the limit is 16"),
        ([SCALAR], "phi^4/phi", 4, "divisor"),
        ([SCALAR], "d * phi^4", 4, "meaning of its own"),
        ([SCALAR], "phibar * phi^3", 4, "that field is real"),
        ([SCALAR], "phi^2 * D(mu, phi)", 4, "open indices: mu"),
        ([SCALAR], "D(a,phi)*D(a,phi)/2*D(a,phi)*D(a,phi)", 4, "the index a occurs 4 times"),
        ([SCALAR], "phi^2*D(a,a,a,a,phi)", 4, "the index a occurs 4 times"),
        ([SU_N], "tr(F(a,b), F(a,b), F(a,b), F(a,b))", 4, "occurs 4 times"),
        ([SCALAR], "i * phi^3", 4, "the imaginary unit is I"),
        ([PHOTON, FERMION, SCALAR], "I*phi*psibar*g5*psi", 6, "γ5"),
        ([SCALAR], "exp(phi)", 4, "is none of"),
        ([PHOTON, FERMION, SCALAR], "phi*psi*psibar", 6, "open indices: spin"),
        ([PHOTON, FERMION, SCALAR], "phi^2*A", 6, "only through D"),
        (
            [PHOTON, FERMION.replace("dirac fermion", "complex scalar")],
            "psi^2*psibar",
            5,
            "charge 1",
        ),
    ],
)
def test_a_fault_names_its_line(run, model, fields, interaction, line, message):
    path = model(fields, *filter(None, [interaction]))
    result = run("diagrams", path, "--loops", 2)
    assert (result.status, result.out) == (2, "")
    assert f"{path}, line {line}: " in result.err
    assert message in result.err


def test_powers_and_brackets_may_repeat_an_index_and_g5_may_be_a_coupling(cat, model):
    path = model([PHOTON, FERMION, SCALAR], "g5*phi*psibar*psi")
    action = effective_action(cat, path, 1, 8)
    square = action.in_basis("F(a,b)*F(a,b)*F(c,d)*F(c,d)")
    for same in "F(a,b)^4", "F(a,b)^2*F(a,b)^2", "(F(a,b)*F(a,b))*(F(a,b)*F(a,b))":
        assert action.in_basis(same) == square


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[a, a, +]\n\n[a, a, b]", "line 3: 'b' has no propagator"),
        ("[a, a, +]\n[a, a, a\n[a, a, a, a]", "line 2: this [ has no partner"),
        ("% x\n[a, a, +]\n[a, a, -]", "line 3: the model has two propagators"),
        ("[a, b, -]\n[a, a, b]", "line 2: a vertex has"),
        ("[a, a, +]\n[a, a, a]\n[a, a, a]", "line 3: a second vertex"),
        ("[a, a, +, notadpole]", "line 1: external and notadpole"),
        ("", "no propagator"),
    ],
)
def test_a_fault_in_a_qgraf_model(run, tmp_path, text, message):
    (tmp_path / "bad.model").write_text(text)
    result = run("diagrams", tmp_path / "bad.model", "--loops", 2)
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize(
    "name", ["qgraf_qcd/qcd.model", "qgraf_qed/qed.model", "qgraf/scalar_qed.model"]
)
def test_real_qgraf_models(run, reference, name):
    counts = {"qgraf_qcd": 10, "qgraf_qed": 2, "qgraf": 7}
    result = run("diagrams", reference(f"public/{name}"), "--loops", 2, "--count")
    assert int(result.out) == counts[name.partition("/")[0]]


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_a_file_as_editors_save_it(cat, tmp_path, encoding, newline):
    (tmp_path / "model.txt").write_text(GOOD, encoding=encoding, newline=newline)
    action = effective_action(cat, tmp_path / "model.txt", 1, 4)
    assert action.terms[-1].laurent[-1] == "Symbol('lambda')**2/(256*pi**2)"
    assert action.latex(action.terms[-1]).isascii()


def test_a_file_in_a_markdown_fence(run, tmp_path):
    (tmp_path / "model.toml").write_text(f"```toml\n{GOOD}```\n", encoding="utf-8")
    result = run("diagrams", tmp_path / "model.toml", "--loops", 2)
    assert result.out.split()[:2] == ["00|", "+1/8"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("mssm --loops 1", "no file, and none of 2hdm, o-n, phi4, qcd, qed, scalar-qed, sm,"),
        ("yukawa --loops 2 --order 1", "Give numbers for more"),
        ("qed --loops 0", "loops must be"),
        ("qed --loops 1 --max-dimension 40", "the limit is 16"),
        ("qed --loops 5 --scheme msbar", "MS-bar beyond four loops is not covered"),
        ("qed --loops 1 --scheme on-shell", "none of bare, msbar"),
        ("qed --loops 1 --scheme bare --counterterms", "the bare scheme has none"),
        ("qed --loops 1 --backgrounds phi", "none of A, psi"),
    ],
)
def test_a_bad_request(run, arguments, message):
    result = run("action", "--max-dimension", 4, *arguments.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_what_two_loop_msbar_does_not_cover(cat, model):
    with pytest.raises(InputError, match="above dimension 4"):
        effective_action(cat, model([SCALAR], "c*phi^6"), 2, 4, scheme="msbar")
