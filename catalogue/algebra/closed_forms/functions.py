"""What is made of closed forms: their text, their value, their logarithms and powers."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import factorial, floor, isinf, prod
from operator import sub

from flint import acb, arb, fmpq, fmpq_mpoly, fmpz

from catalogue.algebra import formulas
from catalogue.algebra.closed_forms import notation
from catalogue.algebra.closed_forms.precision import working_precision
from catalogue.algebra.closed_forms.quotient import ONE, Form, Names, Powers, fraction, total
from catalogue.algebra.expression import Expression, atom_text
from catalogue.algebra.formulas import Scalar
from catalogue.algebra.sympy_names import product_text
from catalogue.errors import InputError

# Python's parser, and so SymPy's, overflows on a long flat sum.
_TERMS_PER_BRACKET = 50
_DOUBLE_BITS = 60


def of_scalar(value: Scalar) -> Form:
    if isinstance(value, Fraction):
        return Form.number(value)
    return of_expression(formulas.polynomial(value))


def of_expression(expression: Expression) -> Form:
    def symbol(name: str) -> Form:
        # Python would take the two Greek phis, say, for one name.
        return Form.generator(product_text(((name,),)) if name.isascii() else f"Symbol({name!r})")

    return total(
        prod((symbol(atom_text(atom)) for atom in monomial), start=Form.number(coefficient))
        for monomial, coefficient in expression
    )


def text(form: Form) -> str:
    """A sum over the products of constants and matrices, each with its coefficient factorised.

    >>> text(Form.parse("(x^2 - 1)/(2*x - 2) + log(x)*x/3 - log(x)/3"))
    '(x + 1)/2 + (x - 1)*log(x)/3'
    >>> text(Form.parse("g*Y + 3*Y*tr(Y, dagger(Y)) + dot(Y, dagger(Y), Y)/2"))
    'Y*(g + 3*tr(Y, dagger(Y))) + dot(Y, dagger(Y), Y)/2'
    """
    form = form.reduced()
    others = (name for name in form.names if not notation.is_variable(notation.parse(name)))
    constants = tuple(sorted(others, key=lambda name: (not name.startswith("sqrt"), len(name))))
    terms = []
    for powers, part in sorted(form.collect(constants).items(), key=_by_degree):
        part, powers = _cancelled(part.reduced(), constants, powers)
        (above, factors), (below, divisors) = _factors(part, part.top), _factors(part, part.bottom)
        terms.append(_term(above / below, factors + _monomial(constants, powers), divisors))
    return _sum(terms)


def _cancelled(part: Form, constants: Names, powers: Powers) -> tuple[Form, Powers]:
    """A coefficient and its constants, less those that are in its denominator too."""
    below = dict(zip(part.names, part.bottom.term_content().degrees(), strict=True))
    common = [min(n, int(below.get(name, 0))) for name, n in zip(constants, powers, strict=True)]
    for name, n in zip(constants, common, strict=True):
        if n:
            part = (part * Form.generator(name) ** n).reduced()
    return part, tuple(map(sub, powers, common))


def _by_degree(item: tuple[Powers, Form]) -> tuple[int, Powers]:
    return sum(item[0]), item[0][::-1]


def _factors(form: Form, polynomial: fmpq_mpoly) -> tuple[fmpq, list[str]]:
    number, factors = polynomial.factor()
    texts = []
    for factor, power in factors:
        terms = [_term(c, _monomial(form.names, powers), []) for powers, c in factor.terms()]
        texts += _monomial((f"({_sum(terms)})" if len(terms) > 1 else terms[0],), (power,))
    return number, sorted(texts, key=lambda factor: (factor.startswith("("), factor))


def _monomial(names: Names, powers: Powers) -> list[str]:
    pairs = zip(names, powers, strict=True)
    return [name if power == 1 else f"{name}**{power}" for name, power in pairs if power]


def _term(number: fmpq, factors: list[str], divisors: list[str]) -> str:
    above = "*".join([str(abs(number.p))] * (abs(number.p) != 1) + factors) or "1"
    below = [str(number.q)] * (number.q != 1) + divisors
    over = f"/({'*'.join(below)})" if len(below) > 1 else "".join(f"/{item}" for item in below)
    return "-" * (number < 0) + above + over


def _sum(terms: list[str]) -> str:
    while len(terms) > _TERMS_PER_BRACKET:
        starts = range(0, len(terms), _TERMS_PER_BRACKET)
        terms = [f"({_sum(terms[n : n + _TERMS_PER_BRACKET])})" for n in starts]
    signed = [f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:]]
    return "".join(terms[:1] + signed) or "0"


def symbols(form: Form) -> set[str]:
    """Of a form that must be a function of real numbers, as the value of an integral is."""
    for name in form.names:
        if function := next(notation.coupling_functions(notation.parse(name)), None):
            raise InputError(f"{function} is for the couplings of a model, and has no meaning here")
    return {s for name in form.reduced().names for s in notation.symbols(notation.parse(name))}


def value(form: Form) -> float:
    """Right to the last digit, however much cancels. The form must have no symbols."""
    return as_float(ball(form, _DOUBLE_BITS))


def as_float(number: arb) -> float:
    if not number.is_finite():
        raise InputError("the result is not a finite real number")
    if number.contains(0):
        return 0.0
    if isinf(near := float(number)) or abs(near) < 1e-300:
        raise InputError("the result is out of the range of floating point: choose other units")
    return near


def ball(form: Form, accuracy: int) -> arb:
    """Right to this many bits, or exactly zero."""
    form = form.reduced()
    heights = (c.height_bits() for c in (*form.top.coeffs(), *form.bottom.coeffs()))
    # What is still zero at this precision is so by a relation among the constants.
    enough = 340 + accuracy + 4 * max(heights)
    bits = accuracy + _DOUBLE_BITS
    while True:
        with working_precision(bits):
            constants = [_constant(name, bits) for name in form.names]
            number = _at(form.top, constants) / _at(form.bottom, constants)
        if number.real.rel_accuracy_bits() >= accuracy or bits > enough:
            break
        bits *= 2
    if not number.is_finite() or not number.imag.contains(0):
        raise InputError("the result is not a finite real number")
    return arb(0) if number.real.contains(0) else number.real


@lru_cache(maxsize=1000)
def _constant(name: str, _bits: int) -> acb:
    return notation.ball(notation.parse(name))


def _at(polynomial: fmpq_mpoly, point: list[acb]) -> acb:
    terms = (
        prod((x**n for x, n in zip(point, powers, strict=True) if n), start=acb(coefficient))
        for powers, coefficient in polynomial.terms()
    )
    return sum(terms, acb(0))


def log(form: Form) -> Form:
    """Of a positive polynomial.

    >>> text(log(Form.parse("12*m")))
    '2*log(2) + log(3) + log(m)'
    """
    return total(Form.parse(f"log({text(base)})") * n for base, n in _pieces(form))


def power(form: Form, exponent: Fraction) -> Form:
    """Of a positive polynomial.

    >>> text(power(Form.parse("12"), Fraction(-1, 2)))
    'sqrt(3)/6'
    """
    if exponent.denominator == 1:
        return form ** int(exponent)
    result = ONE
    for base, n in _pieces(form):
        whole = floor(n * exponent)
        result *= base**whole
        if rest := n * exponent - whole:
            root = f"sqrt({text(base)})" if rest == Fraction(1, 2) else f"({text(base)})**({rest})"
            result *= Form.parse(root)
    return result


def _pieces(form: Form) -> Iterator[tuple[Form, int]]:
    """A polynomial's size in primes, and the rest. Equal logarithms then look alike, and cancel."""
    form = form.reduced()
    size = max(abs(coefficient) for coefficient in form.top.coeffs())
    for number, sign in (size.p, 1), (size.q, -1):
        for factor, n in fmpz(number).factor_smooth(16):
            yield Form.number(int(factor)), sign * int(n)
    if form.names:
        yield form / fraction(size), 1


def zeta(n: int) -> Form:
    if n % 2:
        return Form.parse(f"zeta({n})")
    return Form.number(abs(fmpq.bernoulli(n)) * 2 ** (n - 1) / factorial(n)) * Form.parse("pi") ** n
