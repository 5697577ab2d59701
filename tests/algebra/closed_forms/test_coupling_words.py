import pytest
import sympy

from catalogue.algebra import formulas
from catalogue.algebra.closed_forms import display, functions, notation
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.errors import InputError
from catalogue.integrals.values import literature
from catalogue.integrals.values.value import Coefficient

LATEX = {
    "conjugate(y)": "y^{*}",
    "conjugate(lam)": r"\lambda^{*}",
    "conjugate(Symbol('lambda'))": r"\lambda^{*}",
    "dagger(Y_u)": r"Y_{u}^{\dagger}",
    "dagger(Y__a)": r"{Y^{a}}^{\dagger}",
    "dagger(conjugate(Y))": "Y^{T}",
    "dot(Z, dagger(A), Symbol('E'))": r"Z\, A^{\dagger}\, E",
    "tr(Y)": r"\mathrm{tr}\left(Y\right)",
    "tr(conjugate(Y), dagger(conjugate(A)))": r"\mathrm{tr}\left(Y^{*}\, A^{T}\right)",
    "gamma5": r"\gamma_{5}",
}


@pytest.mark.parametrize("text", LATEX)
def test_a_generator_is_read_and_shown(text):
    form = Form.parse(text)
    assert form.names == (text,)
    assert functions.text(form) == display.text(form) == text
    assert display.latex(form, {"lam": r"\lambda"}) == LATEX[text]
    assert notation.sympy_of(notation.parse(text)) == sympy.sympify(text)


def test_a_sum_of_all_is_written_so_that_it_reads_back():
    first, second = " + ".join(LATEX), " - ".join(LATEX)
    form = Form.parse(f"({first})*(I*g - log(m))/pi^2 + ({second})/(1 + conjugate(y))")
    text = functions.text(form)
    assert not Form.parse(text) - form
    assert (notation.sympy_of(notation.parse(text)) - sympy.sympify(text)).expand() == 0


def test_the_generators_are_opaque():
    trace, y = Form.parse("tr(Y,dagger( Y ))"), Form.parse("y")
    form = Form.parse("y*conjugate(y)*tr(Y, dagger(Y))^2 + dot(A, B) - dot(B, A)")
    assert functions.text(form.derivative(trace)) == "2*conjugate(y)*tr(Y, dagger(Y))*y"
    assert not form.derivative(Form.parse("Y"))
    assert set(form.collect(trace.names)) == {(0,), (2,)}
    assert functions.text(form.substituted(y, Form.number(0))) == "dot(A, B) - dot(B, A)"
    assert (trace * y / trace).reduced().names == ("y",)


def test_latex_has_numbers_then_traces_then_matrices():
    form = Form.parse("dot(B, A)*tr(A)*z*conjugate(y)^2*y")
    expected = r"y \left(y^{*}\right)^{2} z \mathrm{tr}\left(A\right) B\, A"
    assert display.latex(form, {}) == expected


def test_conjugates_and_traces_go_in_front_as_symbols_do():
    front, [terms] = display.factorised([Form.parse("y*conjugate(y)*tr(Y)*(2 + log(m))")])
    assert display.text(front) == "conjugate(y)*tr(Y)*y"
    assert [tuple(map(display.text, term)) for term in terms] == [("2", "1"), ("1", "log(m)")]


@pytest.mark.parametrize(
    "text",
    [
        *("conjugate(2)", "conjugate(I)", "conjugate(a*b)", "conjugate(a, b)", "tr()", "dot(Y)"),
        *("conjugate(dagger(Y))", "dagger(dagger(Y))", "tr(dot(A, B))", "dot(A, tr(B))"),
        *("tr(Y, x=1)", "tr(*Y)", "tr(Symbol('Y', real=print(1)))", "tr(print(1))", "tr(Y.T)"),
    ],
)
def test_other_arguments_are_refused(text):
    with pytest.raises(InputError, match=r"takes|not a formula|none of"):
        Form.parse(text)


@pytest.mark.parametrize(
    "text", ["conjugate(m)", "dagger(m)", "dot(m, m)", "log(1 + tr(m))", "tr(m) - tr(m)"]
)
def test_integrals_and_masses_have_no_couplings(text):
    with pytest.raises(InputError, match="is for the couplings of a model"):
        literature.coefficient(text)
    with pytest.raises(InputError, match="is for the couplings of a model"):
        Coefficient.of(Form.parse(text))
    if "-" not in text:
        with pytest.raises(InputError):
            formulas.scalar(text)
