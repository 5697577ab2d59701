import string

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from catalogue import InputError
from catalogue.algebra.formulas import polynomial, tensor
from catalogue.algebra.sympy_names import product_text

FORMULAS = st.recursive(
    st.sampled_from(["a", "b", "2", "3/4", "0.5", "1e2"]),
    lambda part: st.one_of(
        st.builds("{} {} {}".format, part, st.sampled_from("+-*"), part),
        st.builds(str.format, st.sampled_from(["({})", "-{}", "({})**2", "{}/7", "-({})^3"]), part),
    ),
    max_leaves=6,
)


@given(FORMULAS)
def test_polynomials_agree_with_sympy(text):
    assert sympy.S(str(polynomial(text))) == sympy.S(text, rational=True).expand()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("k^2", "kk"),
        ("k^4 - k.k**2", "0"),
        ("(k - 2*q)^2", "kk - 4*kq + 4*qq"),
        ("(k + x*q).q", "kq + qq*x"),
        ("(k/2 + q)[mu] * g(mu, nu)", "g(mu, nu)*k(mu)/2 + g(mu, nu)*q(mu)"),
        ("2.*k.q − 1.5*q·k", "kq/2"),
    ],
)
def test_vectors(text, expected):
    assert sympy.S(str(tensor(text, "k".__eq__))) == sympy.S(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "character 1: expected a number"),
        ("a b", "character 3: expected an operator, found 'b'"),
        ("(a", "found the end"),
        ("k", "needs an index"),
        ("k*k", "needs an index"),
        ("k + 1", "needs an index"),
        ("k^3", "needs an index"),
        ("k.k.k", "expected an operator"),
        ("2.(k)", "only a vector"),
        ("k(0)", "expected an index"),
        ("h(mu, nu)", "only the metric"),
        ("1/a", "divisor must be a number"),
        ("1/0", "divisor must be a number"),
        ("a^-1", "whole number"),
        ("a^b", "whole number"),
        ("9^9^9", "the limit is 100"),
        ("((9^99)^99)^99", "the limit is 100"),
        ("(a+b+c+d+e+f+g+h+i+j)^50", "the limit is 100,000 terms"),
        ("(" * 5000, "nested too deeply"),
        ("__import__('os')", "expected an index"),
    ],
)
def test_bad_formulas(text, message):
    with pytest.raises(InputError, match=message):
        tensor(text, "k".__eq__)


def test_every_letter_and_usual_name_is_a_symbol_to_sympy():
    for name in {*string.ascii_letters, "phi", "psi", "lam", "mu", "mu1", "nu"} - {"I"}:
        assert sympy.sympify(product_text(((name,),))) == sympy.Symbol(name)
