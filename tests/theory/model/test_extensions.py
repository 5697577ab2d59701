"""Models that extend the Standard Model, their anomalies, and the mistakes made in them."""

import re
from pathlib import Path

import pytest

from catalogue import InputError
from catalogue.theory.model.reading import model_file
from catalogue.theory.model.representations import representation

SHIPPED = Path(model_file.__file__).with_name("shipped")
FIELDS = """[fields]
B = { kind = "gauge", group = "U(1)", coupling = "gY", strength = "FB" }
W = { kind = "gauge", group = "SU(2)", coupling = "g2", strength = "FW" }
G = { kind = "gauge", group = "SU(3)", coupling = "g3", strength = "FG" }
H = { kind = "complex scalar", charges = { B = "1/2" }, representations = { W = 2 } }
l = { kind = "weyl fermion", chirality = "left", charges.B = "-1/2", representations.W = 2 }
N = { kind = "weyl fermion", chirality = "right" }
X = { kind = "complex scalar", representations = { G = 6 } }
P = { kind = "complex scalar", representations = { G = "3bar" } }
R = { kind = "complex scalar", representations = { G = 3, W = 2 } }
a = { kind = "real scalar" }
b = { kind = "real scalar", flavours = 2 }
psi = { kind = "dirac fermion" }
[couplings]
Y = { kind = "complex", flavours = [2, 2] }
[interactions]
"""
B_MINUS_L = """extends = "sm-flavour"
[fields]
X = { kind = "gauge", group = "U(1)", coupling = "gX", mixing = { B = "gBX" } }
q.charges.X = "1/3"
uR.charges.X = "1/3"
dR.charges.X = "1/3"
l.charges.X = -1
eR.charges.X = -1
"""
NEUTRINOS = 'N = { kind = "weyl fermion", chirality = "right", flavours = 3, charges = { X = -1 } }'


def anomalies(warnings):
    found = (re.search(r"triangle (.*) does|(Witten)", message) for message in warnings)
    return {(own[1] or own[2]).replace(", ", "") for own in found}


@pytest.mark.parametrize("name", ["SM", "sm-flavour", "2hdm", "qcd", "o-n"])
def test_a_shipped_model_gives_no_warning(read, name):
    assert read(f'extends = "{name}"')[1] == []


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("eR", {"BBB"}),
        ("l", {"BBB", "BWW", "Witten"}),
        ("uR", {"BBB", "BGG", "GGG"}),
        ("q", {"BBB", "BWW", "BGG", "GGG", "Witten"}),
    ],
)
def test_the_anomalies_when_a_field_is_taken_away(read, field, expected):
    lines = (SHIPPED / "sm-flavour.toml").read_text().partition("[couplings]")[0].splitlines()
    _, warnings = read("\n".join(line for line in lines if not line.startswith(f"{field} =")))
    assert anomalies(warnings) == expected


def test_b_minus_l_needs_right_handed_neutrinos(read):
    assert anomalies(read(B_MINUS_L)[1]) == {"XXX"}
    model, warnings = read(B_MINUS_L + NEUTRINOS)
    assert warnings == []
    assert {*map(str, model.geometry.field("q").charges.values())} == {"1/6", "1/3"}
    assert model.geometry.field("X").strength == "FX"


@pytest.mark.parametrize(
    ("size", "content", "expected"),
    [
        (5, {"10": 1, "5bar": 1}, set()),
        (5, {"10": 1, "5": 1}, {"GGG"}),
        (3, {"6": 1, "3bar": 7, "8": 1}, set()),
        (2, {"2": 1, "3": 1}, {"Witten"}),
        (2, {"4": 1}, set()),
        (2, {"6": 1}, {"Witten"}),
    ],
)
def test_the_anomalies_of_other_representations(read, size, content, expected):
    lines = ["[fields.G]", 'kind = "gauge"', f'group = "SU({size})"', 'coupling = "g"']
    for name, count in content.items():
        lines += [f"[fields.f{name[0]}]", 'kind = "weyl fermion"', 'chirality = "left"']
        lines += [f'representation = "{name}"', f"flavours = {count}"]
    assert anomalies(read("\n".join(lines))[1]) == expected


@pytest.mark.parametrize("name", [-3, "−3", "3*", "3 bar", "3-bar", "3_bar", "anti-fundamental"])
def test_the_spellings_of_a_conjugate(name):
    assert representation(name, "G", 3) == representation("3bar", "G", 3)


def test_a_chain_of_files_means_what_one_file_does(read):
    base = '[fields.a]\nkind = "complex scalar"\n[interactions]\nx = "k*a^3 + h.c."\n'
    middle = '[fields.b]\nkind = "real scalar"\n[couplings]\nk = "complex"\n'
    model, warnings = read(
        'extends = "middle.toml"\nparameters = ["g", "m"]\nfields.a.mass = "m"\n'
        '[interactions]\nx = "g*b^4"',
        middle=f'extends = "base.toml"\n{middle}',
        base=base,
    )
    whole = base.replace("[inter", 'mass = "m"\n[inter') + 'y = "g*b^4"\n' + middle
    assert repr(model) == repr(read(whole)[0])
    assert warnings == []


def test_an_extension_may_make_a_coupling_real(read):
    base = '[fields.a]\nkind = "real scalar"\n[couplings]\nk = "complex"'
    assert read('extends = "base.toml"\ncouplings.k = "real"', base=base)[0].couplings == {}


def test_an_interaction_is_not_replaced(read):
    _, [warning] = read('extends = "sm"\n[interactions]\nquartic = "-lam*(Hbar*H)^2"')
    assert "line 3: 'quartic' is added to that of sm.toml" in warning


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ('extends = "mssm"', "model.toml, line 1", "is no file, and none of"),
        ('extends = ["sm"]', "model.toml, line 1", "names one model"),
        ('extends = "other.toml"', "other.toml, line 1", "would extend itself"),
        ('[fields.a]\nkind = "real scalar"\nextends = "sm"', "line 3", "goes at the top"),
        ("fields.Q.background = true", "line 2", "needs a kind, unless it is one of B, W, G, H"),
        ('fields.H.kind = "complex scalar"', "line 2", "leave out kind"),
        ("fields.H.charges.B = 1", "sm.toml, line 25", "charge -1/2 under B"),
        ("fields.H.charges.B = 1", "sm.toml, line 25", "model.toml)"),
        ('fields.yt.kind = "real scalar"', "line 2", "both a field and a parameter"),
        ('couplings.H = "complex"', "line 2", "both a field and a parameter"),
        ('couplings.m2 = "complex"', "line 2", "belongs to the field H"),
        ('couplings.PL = "complex"', "line 2", "meaning of its own"),
        ("couplings.C.flavours = [3, 3, 3, 3]", "line 2", "more than two, are not covered"),
        ('couplings.C.flavours = "g2"', "line 2", "cannot count flavours"),
        ('fields.e12.flavours = "g2"', "line 2", "cannot count flavours"),
        ('fields.B.mixing.W = "g"', "line 2", "the later of two U(1)"),
        ("fields.H.representations.W = 9", "line 2", "the limit is 7"),
        ("fields.H.representations.G = 10", "line 2", "not covered for SU(3)"),
        ("fields.t.mass = 1", "line 2", "no mass of its own"),
        ('fields.S = { kind = "real scalar", charges.B = 1 }', "line 2", "has no charges"),
    ],
)
def test_a_fault_in_an_extension(read, text, place, message):
    with pytest.raises(InputError) as caught:
        read('extends = "sm"\n' * ("extends" not in text) + text, other='extends = "model.toml"')
    assert f"{place}: " in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("y*lbar*H*N + h.c.", "has the charge 1 under B: H has 1/2, lbar has 1/2"),
        ("y*lbar*N + h.c.", "has the charge 1/2 under B"),
        ("y*lbar*Htilde*N + h.c.", "Is it tilde(H)?"),
        ("y*lbar*Hbar*N + h.c.", "h.c.' is not invariant under W"),
        ("y*a^3 + k*a*H*Hbar", "term 2 of"),
        ("y*lbar*tilde(H)*Nbar + h.c.", "vanishes by the chiralities"),
        ("y*l*epsilon*H*N", "epsilon(H1, H2)"),
        ("y*lbar(W,j)*epsilon(W,j,k)*Hbar(W,k)*N", "epsilonbar with their conjugates"),
        ("a*epsilon(W,x,y,z)", "there is f(W, a, b, c)"),
        ("a*epsilon(H, H)", "this interaction vanishes"),
        ("I*gamma5*a*psibar*psi", "stand between their two spinors"),
        ("D(m,a)*Gamma(m)*psibar*psi", "stand between their two spinors"),
        ("D(m,a)*psibar*gamma(m)*psi", "The Dirac matrix is Gamma(mu)"),
        ("a*FB(m,n)*FBtilde(m,n)", "tilde(F(mu, nu))"),
        ("a^3/sqrt(2)", "inside a parameter"),
        ("theta*tr(FG(m,n)*tilde(FG(m,n)))", "is a total derivative"),
        ("(Xbar*(2*T(G,x))*X)^2", "Multiply out the bracket"),
        ("(Pbar*(2*T(G,x))*P)^2", "Multiply out the bracket"),
        ("tr(Rbar*R*Rbar*R)", "the index of G or of W"),
        ("Hbar*T(W,x)*H*Xbar*T(G,x)*X", "an adjoint index of W and an adjoint index of G"),
        ("M*Xbar*X", "masses belong to the fields"),
        ("M*Pbar*P", "masses belong to the fields"),
        ("a^2*b", "an open index of 2 flavours"),
        ("a*b*Ybar*b", "write conjugate(Y) or dagger(Y)"),
        ("a*b*b*Y(p,r,s,t)", "2 indices of flavour is given 4"),
    ],
)
def test_a_fault_in_an_interaction(read, text, message):
    with pytest.raises(InputError, match=r"model\.toml, line 17: ") as caught:
        read(f'{FIELDS}term = "{text}"')
    assert message in str(caught.value)


def test_a_large_multiplet_is_read_without_ordering_its_indices(read):
    septet = 'S = { kind = "real scalar", representations.W = 7 }\n[couplings]'
    assert read(FIELDS.replace("[couplings]", septet) + 'term = "c*tr(S*S)^2"')[0].interactions


def test_a_term_that_vanishes_beside_others_gives_a_warning(read):
    _, warnings = read(f'{FIELDS}term = "k*a^3 + y*epsilon(H,H)*epsilon(Hbar,Hbar)"')
    assert re.search(r"line 17: term 2 of .* vanishes", warnings[0])
