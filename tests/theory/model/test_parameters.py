import pytest

from catalogue import InputError, diagrams
from catalogue.theory.model.reading import model_file
from tests.theory.conftest import PHOTON, SU_N

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

YUKAWA = """
[fields.A]
kind = "gauge"
group = "SU(N)"
coupling = "g"
[fields.phi]
kind = "real scalar"
mass_squared = "M^2"
[fields.psi]
kind = "dirac fermion"
mass = "m"
[interactions]
yukawa = "phy*phi*psibar*psi/pi"
"""


def scalars(names, kind="complex"):
    return [f'"{name}" = {{ kind = "{kind} scalar" }}' for name in names.split()]


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "model.toml").write_text(text, encoding="utf-8")
        return tmp_path / "model.toml"

    return saved


def test_a_misspelt_field_is_named_with_its_file_and_line(cat, saved):
    path = saved(YUKAWA)
    with pytest.warns(UserWarning) as caught:
        diagrams(cat, path, 2)
    [message] = [str(warning.message) for warning in caught]
    assert message.startswith(f"{path}, line 13: phy is read as a parameter. Is it the field phi?")


@pytest.mark.parametrize(
    ("kind", "fields", "names", "advice"),
    [
        ("real", "phi", "phy ph phii pphi hpi pih Phi PHI φ chi phi2", "the field phi?"),
        ("real", "φ", "ϕ phi Φ", "the field φ?"),
        ("real", "phi", "Phibar phi_bar phiBar phibr phidag barphi", "phi is real"),
        ("real", "phi", "phiphi", "the product phi*phi?"),
        ("real", "phi", "ybar y_bar", "not the conjugate of y:"),
        ("complex", "psi", "psibr psybar Psibar psi_bar psiBar barpsi psi_dagger", "psibar?"),
        ("complex", "psi", "psibarpsi", "the product psibar*psi?"),
        ("complex", "a", "abr Abar a_bar", "the field abar?"),
        ("complex", "H", "h", "the field H?"),
        ("real", "S", "S²", "a power of the field S?"),
        ("complex", "H1 H2", "H3", "the field H1 or H2?"),
        ("complex", "H1", "h1 H_1", "the field H1?"),
        ("complex", "higgs", "higs Higgs", "the field higgs?"),
    ],
)
def test_near_misses(model, kind, fields, names, advice):
    first = fields.split()[0]
    operator = f"{first}^4" if kind == "real" else f"({first}bar*{first})^2"
    for name in names.split():
        with pytest.warns(UserWarning, match=f": {name} is read as a parameter") as caught:
            model_file.read(model(scalars(fields, kind), f"{name}*{operator}"))
        assert advice in str(caught[0].message)


@pytest.mark.parametrize("kind", ["real", "complex"])
@pytest.mark.parametrize(
    "fields",
    ["phi psi chi", "a b x s", "H S Y M", "a2 S1 S12 qL e_L nu", "eta tau stau Lam", "φ ψ"],
)
def test_ordinary_couplings_are_no_near_misses(model, kind, fields):
    names = (
        "g y m k c lam lam1 lambda Lambda λ a1 g1 g12 gL y_L yt ytau m2 m_phi yphi Zphi phi0 "
        "cH c_H mS kappa beta xi pi v"
    )
    first = fields.split()[0]
    operator = f"{first}^4" if kind == "real" else f"({first}bar*{first})^2"
    path = model([PHOTON, SU_N, *scalars(fields, kind)], f"{'*'.join(names.split())}*{operator}")
    assert set(names.split()) <= set(model_file.read(path).geometry.ring.symbols)


def test_a_mass_is_no_near_miss(model):
    path = model(['S = { kind = "real scalar", mass = "s" }'], "hbar*s*S^3")
    assert model_file.read(path).fields[0].mass == "s"


@pytest.mark.parametrize("name", ["phi4", "qed", "scalar-qed", "yang-mills", "yukawa"])
def test_shipped_models_give_no_warning(name, recwarn):
    model_file.read(name)
    assert not recwarn


def test_a_near_miss_explains_the_error_that_it_causes(model):
    with pytest.raises(InputError, match=r"line 4: .*three fields.* phy .*Is it the field phi\?"):
        model_file.read(model(scalars("phi", "real"), "phy*phi^2"))


@pytest.mark.parametrize("more", ["", ', "N", "unused"'])
def test_a_list_silences_the_warning_and_changes_nothing(saved, more):
    listed = model_file.read(saved(f'parameters = ["g", "M", "m", "phy"{more}]{YUKAWA}'))
    with pytest.warns(UserWarning):
        plain = model_file.read(saved(YUKAWA))
    assert (listed.fields, listed.interactions.terms) == (plain.fields, plain.interactions.terms)


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ('["g", "M", "m"]', r"line 13: phy is neither a field nor .* Is it the field phi\?"),
        ('["g", "M", "phy"]', r"line 11: m is neither .* Is it M\?"),
        ('["g", "m", "phy"]', "line 8: M is neither"),
        ('["M", "m", "phy"]', "line 5: g is neither"),
        ("[]", "line 5: g is neither"),
        ('[\n"g",\n"psibar",\n]', "line 3: psibar is the name of both"),
        ('"g, m"', "line 1: parameters is a list"),
        ("{ g = 1 }", "line 1: parameters is a list"),
        ('["g, m"]', "line 1: 'g, m' is not a name"),
        ("[1]", "line 1: 1 is not a name"),
        ('["I"]', "line 1: I has a meaning of its own"),
    ],
)
def test_a_fault_with_a_list(saved, listed, message):
    with pytest.raises(InputError, match=message):
        model_file.read(saved(f"parameters = {listed}{YUKAWA}"))


@pytest.mark.parametrize(("before", "line"), [("[interactions]", 12), ("yukawa", 13)])
def test_a_list_below_a_table(saved, before, line):
    with pytest.raises(InputError, match=f"line {line}: the list of parameters goes at the top"):
        model_file.read(saved(YUKAWA.replace(before, f'parameters = ["g"]\n{before}')))


def test_an_interaction_may_be_called_parameters(saved):
    assert model_file.read(saved(YUKAWA.replace('yukawa = "phy', 'parameters = "y'))).interactions


def test_the_line_within_a_value_of_several_lines(saved):
    more = 'long = """\ny*phi^3\n+ phy*phi^4\n+ k*phi^5"""\n# [fields]\nlast = "Phi*phi^3"'
    with pytest.warns(UserWarning) as caught:
        model_file.read(saved(YUKAWA + more))
    places = [str(warning.message).split(", ")[1].split(" is ")[0] for warning in caught]
    assert places == ["line 13: phy", "line 16: phy", "line 19: Phi"]
