import warnings

import pytest

from catalogue import InputError, diagrams, effective_action
from catalogue.theory.model import hermitian
from catalogue.theory.model.operators import operator_reader
from catalogue.theory.model.reading import model_file
from tests.theory.conftest import PHOTON, QUARK, SU_N, assert_equal, at

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

A = 'a = { kind = "complex scalar", mass = "m" }'
S = 's = { kind = "real scalar", mass = "m" }'
PSI = 'psi = { kind = "dirac fermion", mass = "m", charges = { A = 1 } }'
CHI = PSI.replace("psi", "chi")
FIELDS = [
    *(PHOTON, SU_N, QUARK, A, S, PSI, CHI),
    QUARK.replace("q =", "t ="),
    'phi = { kind = "complex scalar", charges = { A = 1 } }',
    'u = { kind = "complex scalar", charges = { A = 1 } }',
    'P = { kind = "complex scalar", representation = "fundamental" }',
    'X = { kind = "complex scalar", representation = "adjoint" }',
    'Z = { kind = "real scalar", representation = "adjoint" }',
    'w = { kind = "dirac fermion", representation = "adjoint" }',
]
# F is the photon's strength, and FG the gluon's.
CONJUGATES = [
    ("a^3", "abar^3"),
    ("(e + I*g)/m*a^2*s", "(e - I*g)/m*abar^2*s"),
    ("a^3/I", "I*abar^3"),
    ("I^3*a^3", "I*abar^3"),
    ("D(x,phibar)*D(x,u)*a", "D(x,ubar)*D(x,phi)*abar"),
    ("F(x,y)*D(x,phibar)*D(y,u)", "F(x,y)*D(y,ubar)*D(x,phi)"),
    ("F(x,y)*phibar*D(x,D(y,u))", "F(x,y)*D(x,D(y,ubar))*phi"),
    ("a*F(x,y)^2", "abar*F(x,y)^2"),
    ("Pbar*X*Z*P", "Pbar*Z*Xbar*P"),
    ("D(x,Pbar)*FG(x,y)*X*D(y,P)", "D(y,Pbar)*Xbar*FG(x,y)*D(x,P)"),
    ("tr(X*X*Z*Xbar)", "tr(X*Z*Xbar*Xbar)"),
    ("a*tr(FG(x,y)*FG(y,z)*FG(z,x))", "abar*tr(FG(z,x)*FG(y,z)*FG(x,y))"),
    ("tr(D(x,D(y,X))*Z*FG(x,y))", "tr(FG(x,y)*Z*D(x,D(y,Xbar)))"),
    ("a*psibar*chi", "abar*chibar*psi"),
    ("D(x,a)*psibar*Gamma(x)*chi", "D(x,abar)*chibar*Gamma(x)*psi"),
    ("s*psibar*Gamma(x)*D(x,chi)", "s*D(x,chibar)*Gamma(x)*psi"),
    ("psibar*Gamma(x,y)*chi*F(x,y)", "-chibar*Gamma(x,y)*psi*F(x,y)"),
    ("psibar*Gamma(x,y,z)*D(z,chi)*F(x,y)", "-D(z,chibar)*Gamma(x,y,z)*psi*F(x,y)"),
    ("qbar*Gamma(x,y,z,v)*FG(x,y)*t*F(z,v)", "tbar*Gamma(x,y,z,v)*FG(x,y)*q*F(z,v)"),
    ("D(x,qbar)*Gamma(x)*Gamma(y)*X*D(y,t)", "D(y,tbar)*Xbar*Gamma(y)*Gamma(x)*D(x,q)"),
    ("tr(wbar*X*Z*w)", "tr(wbar*Z*Xbar*w)"),
    ("qbar*w*P", "Pbar*wbar*q"),
]


@pytest.fixture
def value(model):
    geometry = model_file.read(model(FIELDS)).geometry
    return lambda text: operator_reader.operator(text, geometry)


def warnings_of(path):
    with warnings.catch_warnings(record=True, action="always") as caught:
        model_file.read(path)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(("operator", "conjugate"), CONJUGATES)
def test_conjugates_written_out(value, operator, conjugate):
    both = value(f"{operator} + {conjugate}")
    assert not hermitian.are_equal(value(operator), value(conjugate))
    assert hermitian.are_equal(value(f"{operator} + h.c."), both)
    twice = f"(({operator} + h.c.) - ({operator})) + h.c."
    assert hermitian.are_equal(value(twice), both)


@pytest.mark.parametrize(
    "operator",
    [
        "D(x,s)*psibar*Gamma(x)*psi",
        "I*psibar*Gamma(x,y)*psi*F(x,y)",
        "I*qbar*Gamma(x,y)*FG(x,y)*q",
        "I*(phibar*D(x,phi) - D(x,phibar)*phi)*D(x,s)",
        "I*s*(psibar*Gamma(x)*D(x,psi) - D(x,psibar)*Gamma(x)*psi)",
        "I*F(x,y)*D(x,phibar)*D(y,phi)",
        "I*tr(FG(x,y)*FG(y,z)*FG(z,x))",
        "Pbar*Z*P",
    ],
)
def test_known_hermitian_operators(model, value, operator):
    assert value(operator)
    assert hermitian.are_equal(value(f"{operator} + h.c."), value(f"2*{operator}"))
    assert not warnings_of(model(FIELDS, operator))
    assert len(warnings_of(model(FIELDS, f"I*{operator}"))) == 1


def test_the_dirac_lagrangian_is_hermitian_up_to_a_total_derivative(model):
    geometry = model_file.read(model(FIELDS)).geometry
    for text, unpaired in ("I*psibar*Gamma(x)*D(x,psi)", []), ("qbar*Gamma(x)*D(x,q)", ["L"]):
        tensor = operator_reader.operator(text, geometry)
        assert hermitian.unpaired({"L": tensor}, geometry) == unpaired


@pytest.mark.parametrize(
    ("short", "long"),
    [
        *((f"a^3 + {mark}", "a^3 + abar^3") for mark in ("h.c", "H.c.", "H.C.", "c.c.", "h. c.")),
        ("I*(a^3+h.c.)", "I*a^3 + I*abar^3"),
        ("I*(a^3 - h.c.)", "I*a^3 - I*abar^3"),
        ("-a^3 - a^4 + h.c.", "-a^3 - a^4 - abar^3 - abar^4"),
        ("s^4 + (a^3 + h.c.)", "s^4 + a^3 + abar^3"),
        ("a^3 + h.c. + s^4", "s^4 + a^3 + abar^3"),
        ("(s^4 + a^3) + h.c.", "2*s^4 + a^3 + abar^3"),
        ("a^3 + h.c. + a^4 + h.c.", "a^3 + abar^3 + a^4 + abar^4"),
        ("(a^3 + h.c.) + h.c.", "2*a^3 + 2*abar^3"),
        ("(a + c.c.)^3", "(a + abar)^3"),
        ("D(x,s)*D(x,a^2 + h.c.)", "2*D(x,s)*(a*D(x,a) + abar*D(x,abar))"),
        ("D(x,s)*(phibar*D(x,u) - h.c.)", "D(x,s)*(phibar*D(x,u) - D(x,ubar)*phi)"),
        ("Pbar*(I*X*Z + h.c.)*P", "I*Pbar*X*Z*P - I*Pbar*Z*Xbar*P"),
    ],
)
def test_what_hc_covers(value, short, long):
    assert hermitian.are_equal(value(short), value(long))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (text, "h.c. follows the terms that it conjugates")
            for text in ("h.c.", "+ h.c.", "h.c. + a^3", "a^3 + 2*h.c.", "a^3 + h.c. + h.c.")
        ),
        ("Pbar*(P + h.c.)*s", "open colour or spinor"),
        ("Pbar*(X + c.c.)*P", "open colour or spinor"),
        ("D(x,s)*psibar*(Gamma(x) + h.c.)*psi", "open colour or spinor"),
        ("I*s^3 + h.c.", "vanishes"),
    ],
)
def test_a_misplaced_hc(model, text, message):
    with pytest.raises(InputError, match=f"line {len(FIELDS) + 3}: .*{message}"):
        model_file.read(model(FIELDS, text))


def test_a_hermitian_term_that_hc_doubles(model):
    path = model([A, S], "-lam*s^4 - k*a^3 + h.c.")
    [warning] = warnings_of(path)
    assert warning.startswith(f"{path}, line 5: h.c. covers every term before it")


@pytest.mark.parametrize(
    ("terms", "faulty"),
    [
        (["-k*a^3"], [0]),
        (["-k*a^3", "s^4", "-k*abar^3"], []),
        (["k*a^3", "c*a^3", "k*abar^3"], [1]),
        (["k*a^3", "-k*abar^3"], [0, 1]),
        (["I*k*a^3", "I*k*abar^3"], [0, 1]),
        (["k*a^3 + h.c.", "k*abar^3"], [1]),
        (["I^2*k*a^3", "-k^2/k*abar^3"], []),
        (["s*psibar*chi"], [0]),
        (["a^2*D(x,x,a)", "-2*abar*D(x,abar)^2"], []),
        (["a^2*D(x,x,a)", "2*abar*D(x,abar)^2"], [0, 1]),
        (["s*phibar*D(x,D(x,phi))"], [0]),
        (["s*phibar*D(x,D(x,phi)) + D(x,s)*phibar*D(x,phi)"], []),
        (["I*phibar*D(x,phi)*D(y,F(x,y))"], []),
        (["I*Pbar*D(y,FG(x,y))*D(x,P)"], []),
        (["I*Pbar*D(y,FG(x,y))*D(x,P)", "D(x,Pbar)*D(y,FG(x,y))*Z*P"], [1]),
        (["I*tr(D(x,FG(x,y))*D(z,FG(z,v))*FG(y,v))"], []),
        (["tr(D(x,FG(x,y))*D(z,FG(z,v))*FG(y,v))"], [0]),
        # These need the Bianchi identity.
        (["a*F(x,y)*D(z,z,F(x,y))", "2*abar*F(x,y)*D(x,z,F(z,y))"], []),
        (["a*F(x,y)*D(z,z,F(x,y))", "abar*F(x,y)*D(x,z,F(z,y))"], [0, 1]),
        (["tr(X*FG(x,y)*D(z,z,FG(x,y)))", "2*tr(D(z,D(x,FG(z,y)))*FG(x,y)*Xbar)"], []),
        (["tr(X*FG(x,y)*D(z,z,FG(x,y)))", "2*tr(D(x,D(z,FG(z,y)))*FG(x,y)*Xbar)"], [0, 1]),
    ],
)
def test_which_interactions_are_not_hermitian(model, terms, faulty):
    path = model(FIELDS, *terms)
    assert [warning.partition(" is not Hermitian")[0] for warning in warnings_of(path)] == [
        f"{path}, line {len(FIELDS) + 3 + n}: the interaction 'term{n}'" for n in faulty
    ]


@pytest.mark.parametrize(
    ("fields", "operator", "conjugate", "background"),
    [
        ([A], "-(k + I*c)*a^3", "-(k - I*c)*abar^3", "a"),
        (
            [PHOTON, PSI, CHI],
            "(k + I*c)*psibar*Gamma(x,y)*chi*F(x,y)",
            "-(k - I*c)*chibar*Gamma(x,y)*psi*F(x,y)",
            "A",
        ),
    ],
)
def test_results_are_those_of_the_written_out_form(
    cat, model, fields, operator, conjugate, background
):
    paths = model(fields, f"{operator} + h.c."), model(fields, operator, conjugate)
    short, long = ([(d.graph, d.symmetry_factor) for d in diagrams(cat, p, 2)] for p in paths)
    assert short and repr(short) == repr(long)
    short, long = (
        at(effective_action(cat, p, 1, 4, backgrounds=[background]).terms, 1) for p in paths
    )
    assert_equal(short, long)
    assert any("k" in map(str, coefficient.free_symbols) for coefficient in short.values())
