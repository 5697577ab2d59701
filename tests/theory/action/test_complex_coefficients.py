import random

import pytest
import sympy

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.errors import InputError
from catalogue.theory.action import presentation
from catalogue.theory.action.contributions import Contribution
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.model.reading import model_file


@pytest.fixture
def put(model):
    def put(text, name, value):
        path = model(['phi = { kind = "real scalar", mass = "m" }'], f"-{name}*phi^4")
        numbers = Numbers(model_file.read_lagrangian(path), {name: value}, None)
        return functions.text(numbers.put(Form.parse(text)))

    return put


@pytest.mark.parametrize(
    ("name", "written"), [("y", "y"), ("lambda", "Symbol('lambda')"), ("λ", "Symbol('λ')")]
)
def test_a_value_is_that_of_the_conjugate_too(put, name, written):
    text = f"{written}*conjugate({written})^2*conjugate(z)*tr(Y)/(1 + conjugate({written}))"
    assert put(text, name, 2) == "8*conjugate(z)*tr(Y)/3"


def test_values_that_cannot_be_put(put):
    with pytest.raises(InputError, match="divides by zero at y = 0"):
        put("1/conjugate(y)", "y", 0)


def test_a_contribution_in_sympy_and_latex():
    text = "1.50000000000000e+00*conjugate(lam)*tr(Y, dagger(Y))"
    term = Contribution(1, 4, "phi**4", {0: text}, False, (), exact=False)
    assert (term.coefficient - sympy.sympify(text)) == 0
    expected = r"\left(1.5 \lambda^{*} \mathrm{tr}\left(Y\, Y^{\dagger}\right)\right)"
    assert presentation.rounded_latex(term.coefficient) == expected


def test_couplings_come_before_the_logarithms():
    text = "y*conjugate(y)*(1 + log(m))/(16*pi**2)"
    assert presentation.text(text, 1) == "1/(16*pi**2) * conjugate(y)*y * (1 + log(m))"
    assert presentation.latex({0: text}, 1).startswith(r"\frac{1}{16\pi^2}\, y y^{*}\, \left(1 +")


@pytest.mark.parametrize("seed", range(20))
def test_rearranging_changes_no_value(seed):
    rng = random.Random(seed)
    factors = ["g", "I", "log(m)", "conjugate(y)", "(y - conjugate(y))", "1/conjugate(y)", "Y"]
    factors += ["tr(Y, dagger(Y))", "(g + tr(Y))", "dot(Y, dagger(Y))", "(Y + dagger(Y))"]
    terms = ["*".join(rng.sample(factors, rng.randint(1, 3))) for _ in range(rng.randint(1, 3))]
    form = Form.parse(f"({' - '.join(terms)})*{rng.choice(factors)}/pi^2")
    assert not Form.parse(presentation.text(functions.text(form), 1)) - form
    assert "dagger}{" not in presentation.latex({-1: functions.text(form)}, 1)
