"""A closed form: a quotient of polynomials in symbols and constants, such as m, log(m) and pi."""

import ast
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from catalogue import limits
from catalogue.algebra.closed_forms import notation
from catalogue.algebra.closed_forms.special_values import simpler
from catalogue.errors import InputError

Names = tuple[str, ...]
Powers = tuple[int, ...]


class Form:
    """Each generator is known by its text. Common factors are cancelled only by `reduced`.

    >>> x = Form.parse("sqrt(2) + m")
    >>> not (x * x - Form.parse("m^2 + 2*m*sqrt(2) + 2"))
    True
    """

    __slots__ = ("bottom", "names", "top")

    def __init__(self, names: Names, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        self.names = names
        self.top = top
        self.bottom = top.context().constant(1) if bottom is None else bottom

    @classmethod
    def number(cls, value: int | Fraction | fmpq) -> Self:
        return cls((), _ring(0).constant(fmpq(value.numerator, value.denominator)))

    @classmethod
    def generator(cls, name: str) -> Self:
        return cls((name,), _ring(1).gen(0))

    @staticmethod
    def parse(text: str) -> "Form":
        try:
            return _of_tree(notation.parse(text))
        except ZeroDivisionError as error:
            raise InputError("the formula divides by zero") from error
        except RecursionError as error:
            raise InputError("the formula is nested too deeply") from error

    @staticmethod
    def of_data(data: Any) -> "Form":
        names, *parts = data
        polynomials = (
            _ring(len(names)).from_dict({tuple(powers): fmpq(x) for powers, x in part})
            for part in parts
        )
        return Form(tuple(names), *polynomials)

    def data(self) -> Any:
        """What JSON can hold."""
        parts = (part.terms() for part in (self.top, self.bottom))
        return [self.names, *([([*map(int, n)], str(x)) for n, x in terms] for terms in parts)]

    def __reduce__(self) -> tuple[Any, ...]:
        """For worker processes, since python-flint's polynomials cannot be sent."""
        return Form.of_data, (self.data(),)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __add__(self, other: "Operand") -> "Form":
        if self is ZERO:
            return _as_form(other)
        a, b = _aligned(self, other)
        if a.bottom == b.bottom:
            return Form(a.names, a.top + b.top, a.bottom)
        common = a.bottom.gcd(b.bottom)
        for_a, for_b = b.bottom / common, a.bottom / common
        return Form(a.names, a.top * for_a + b.top * for_b, a.bottom * for_a)

    def __mul__(self, other: "Operand") -> "Form":
        if not isinstance(other, Form):
            return Form(
                self.names, self.top * fmpq(other.numerator, other.denominator), self.bottom
            )
        if other is ONE or self is ONE:
            return self if other is ONE else other
        a, b = _aligned(self, other)
        top = a.top * b.top
        product = Form(a.names, top, a.bottom * b.bottom)
        for position, name in enumerate(a.names):
            if name.startswith("sqrt(") and top.degrees()[position] > 1:
                root, square = Form.generator(name), Form.parse(name.removeprefix("sqrt"))
                parts = product.collect([name]).items()
                return total(part * square ** (n // 2) * root ** (n % 2) for (n,), part in parts)
        return product

    def __truediv__(self, other: "Operand") -> "Form":
        divisor = _as_form(other)
        lead = divisor.top.leading_coefficient()
        return self * Form(divisor.names, divisor.bottom / lead, divisor.top / lead)

    def __pow__(self, exponent: int) -> "Form":
        result = ONE
        for _ in range(abs(exponent)):
            result *= self
        return result if exponent >= 0 else ONE / result

    def __neg__(self) -> "Form":
        return Form(self.names, -self.top, self.bottom)

    def __pos__(self) -> "Form":
        return self

    def __sub__(self, other: "Operand") -> "Form":
        return self + -other

    def __rsub__(self, other: "Operand") -> "Form":
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__

    def collect(self, names: Sequence[str]) -> "dict[Powers, Form]":
        """The coefficient of each monomial of the numerator in these generators."""
        places = [self.names.index(name) if name in self.names else None for name in names]
        parts: dict[Powers, dict[Powers, fmpq]] = defaultdict(dict)
        for powers, coefficient in self.top.terms():
            rest = tuple(0 if n in places else power for n, power in enumerate(powers))
            parts[tuple(0 if n is None else int(powers[n]) for n in places)][rest] = coefficient
        ring = self.top.context()
        return {
            key: _trimmed(Form(self.names, ring.from_dict(terms), self.bottom))
            for key, terms in parts.items()
        }

    def substituted(self, generator: "Form", value: "Form") -> "Form":
        """In the numerator."""
        return total(part * value**n for (n,), part in self.collect(generator.names).items())

    def at(self, generator: "Form", value: "Form") -> "Form":
        """The same in numerator and denominator."""
        top, bottom = (Form(self.names, part) for part in (self.top, self.bottom))
        return top.substituted(generator, value) / bottom.substituted(generator, value)

    def derivative(self, generator: "Form") -> "Form":
        [name] = generator.names
        if name not in self.names:
            return ZERO
        place, top, bottom = self.names.index(name), self.top, self.bottom
        return Form(
            self.names, top.derivative(place) * bottom - top * bottom.derivative(place), bottom**2
        )

    def reduced(self) -> "Form":
        """In lowest terms, with only the generators that occur."""
        common = self.top.gcd(self.bottom)
        return _trimmed(Form(self.names, self.top / common, self.bottom / common))

    def as_number(self) -> Fraction | None:
        form = self.reduced()
        return None if form.names else fraction(form.top.leading_coefficient())


Operand = Form | int | Fraction


def total(forms: Iterable[Form]) -> Form:
    return sum(forms, ZERO)


def common_factor(first: Form, second: Form) -> Form:
    """Of the numerators, over that of the denominators, without a number in front."""
    a, b = _aligned(first, second)
    return Form(a.names, a.top.gcd(b.top), a.bottom.gcd(b.bottom))


def fraction(number: fmpq) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _as_form(operand: Operand) -> Form:
    return operand if isinstance(operand, Form) else Form.number(operand)


def _aligned(a: Form, other: Operand) -> tuple[Form, Form]:
    b = _as_form(other)
    if a.names == b.names:
        return a, b
    names = _united(a.names, b.names)
    return _in(a, names), _in(b, names)


def _trimmed(form: Form) -> Form:
    degrees = zip(form.names, form.top.degrees(), form.bottom.degrees(), strict=True)
    return _in(form, tuple(name for name, above, below in degrees if above > 0 or below > 0))


def _in(form: Form, names: Names) -> Form:
    if names == form.names:
        return form
    ring, places = _ring(len(names)), _places(form.names, names)
    bottom = None if form.bottom.is_one() else form.bottom.project_to_context(ring, places)
    return Form(names, form.top.project_to_context(ring, places), bottom)


@lru_cache(maxsize=1000)
def _united(first: Names, second: Names) -> Names:
    return tuple(sorted({*first, *second}))


@lru_cache(maxsize=1000)
def _places(old: Names, new: Names) -> Any:
    return {n: new.index(name) for n, name in enumerate(old) if name in new}


@lru_cache
def _ring(size: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("generator", size), "lex")


def _of_tree(node: ast.expr) -> Form:
    match node:
        case ast.Constant(int(number)):
            return Form.number(number)
        case ast.BinOp(left, ast.Pow(), right):
            exponent = _of_tree(right).as_number()
            if exponent is None or exponent.denominator != 1:
                return Form.generator(f"({notation.written(node)})")
            limits.enforce(abs(int(exponent)), limits.FORM_DEGREE, "a power has", "factors")
            base, result = _of_tree(left), ONE
            for _ in range(abs(int(exponent))):
                result = _bounded(result * base)
            return result if exponent > 0 else ONE / result
        case ast.BinOp(_, sign, _) | ast.UnaryOp(sign, _):
            operands = [_of_tree(operand) for operand in notation.operands(node)]
            return _bounded(notation.OPERATORS[type(sign)](*operands))
    if special := simpler(node, lambda text: Form.parse(text).as_number()):
        return Form.parse(special)
    return Form.generator(notation.written(node))


def _bounded(form: Form) -> Form:
    for part in form.top, form.bottom:
        limits.enforce(len(part), limits.FORMULA_TERMS, "the formula expands to", "terms")
        bits = part.leading_coefficient().height_bits()
        limits.enforce(bits, limits.FORM_BITS, "a number in the formula has", "bits")
    return form


ZERO, ONE = Form.number(0), Form.number(1)
