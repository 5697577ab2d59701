"""What a parsed formula means: a scalar, a momentum, or a tensor made of given vectors."""

import numbers
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import isfinite

from catalogue import limits
from catalogue.algebra.expression import Expression, dot
from catalogue.algebra.parser import Node, parse
from catalogue.errors import InputError, quoted

Scalar = Fraction | str
"""A number, or the canonical text of a polynomial in symbols. Equal values compare equal."""

Momentum = dict[str, Fraction]
"""A linear combination of named vectors."""

_Vector = dict[str, Expression]


def scalar(value: object) -> Scalar:
    """
    >>> scalar(0.1), scalar("2/4"), scalar("m*m"), scalar("(2*m)^2")
    (Fraction(1, 10), Fraction(1, 2), 'm**2', '4*m**2')
    """
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, float | Decimal) and isfinite(value):
        return Fraction(str(value))
    if not isinstance(value, str) and not hasattr(value, "free_symbols"):  # SymPy's, by its text
        raise InputError(f"{quoted(value)} is neither a number nor a formula")
    text = str(value).strip()
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity", "oo"):
        raise InputError(f"{quoted(text)} is not a finite number")
    if re.fullmatch(r"-?\d+,\d+", text):
        raise InputError(f"the comma in {quoted(text)} is ambiguous: write 1.5 or 1500")
    return as_scalar(polynomial(text))


def dimension(value: object) -> Fraction:
    number = scalar(value)
    if isinstance(number, str) or number <= 0:
        raise InputError(
            f"the dimension is the positive number d0 in d = d0 − 2ε, not {quoted(value)}"
        )
    return number


def is_negative(value: Scalar) -> bool:
    """Whatever real values its symbols have.

    >>> is_negative("-1 - m**2"), is_negative("-x")
    (True, False)
    """
    terms = polynomial(str(value)).terms.items()
    return bool(terms) and all(c < 0 and m[::2] == m[1::2] for m, c in terms)


def as_scalar(expression: Expression) -> Scalar:
    number = expression.as_number()
    return str(expression) if number is None else number


@lru_cache(maxsize=1000)
def polynomial(text: str) -> Expression:
    """A formula in which every name is a plain symbol."""
    expression = tensor(text, lambda name: False)
    if any(len(atom) == 2 for atom in expression.atoms()):
        raise InputError(f"{quoted(text)} must be a polynomial in plain symbols")
    return expression


def momentum(text: str) -> Momentum:
    """
    >>> momentum("-p1 - 2*p2")
    {'p1': Fraction(-1, 1), 'p2': Fraction(-2, 1)}
    """
    terms = polynomial(text).terms
    if any(len(monomial) != 1 for monomial in terms):
        raise InputError(f"the momentum {quoted(text)} must be a sum of vectors, as in p1 - 2*p2")
    return {name: coefficient for [(name,)], coefficient in terms.items()}


def tensor(text: str, is_vector: Callable[[str], bool]) -> Expression:
    """A formula in which some names are vectors, as are those that are dotted or indexed.

    >>> print(tensor("(k + q)^2 - m^2 * q.k", lambda name: name == "k"))
    kk + 2*kq - kq*m**2 + qq
    """
    node = parse(text)
    try:
        used = set(_used_as_vectors(node, is_vector))
        value = _Evaluator(lambda name: name in used or is_vector(name)).value(node)
        return _require_scalar(value)
    except InputError as error:
        raise InputError(f"in {quoted(text)}: {error}") from error
    except RecursionError as error:
        raise InputError(f"{quoted(text)} is nested too deeply") from error


def _used_as_vectors(
    node: Node, known: Callable[[str], bool], vector: bool = False
) -> Iterator[str]:
    match node:
        case "name", name if vector:
            yield name
        case "index", base, _:
            yield from _used_as_vectors(base, known, True)
        case ".", *operands:
            for operand in operands:
                yield from _used_as_vectors(operand, known, True)
        case "sum", *terms:
            vector = vector or any(_holds(term, known) for term in terms)
            for term in terms:
                yield from _used_as_vectors(term, known, vector)
        case ("*" | "/" | "^") as operator, a, b:
            # In a product of two names, either may be the vector.
            yield from _used_as_vectors(a, known, vector and operator != "^" and _is_constant(b))
            yield from _used_as_vectors(b, known, vector and operator == "*" and _is_constant(a))


def _holds(node: Node, known: Callable[[str], bool]) -> bool:
    """Whether a term is a number times a vector, so that what is added to it is a vector too."""
    match node:
        case "name", name:
            return known(name)
        case "*" | "/", a, b:
            return (_is_constant(a) and _holds(b, known)) or (_is_constant(b) and _holds(a, known))
    return False


def _is_constant(node: Node) -> bool:
    return node[0] == "number" or (node[0] in ("*", "/") and all(map(_is_constant, node[1:])))


class _Evaluator:
    def __init__(self, is_vector: Callable[[str], bool]) -> None:
        self._is_vector = is_vector

    def value(self, node: Node) -> Expression | _Vector:
        match node:
            case "number", number:
                return Expression.number(number)
            case "name", name:
                return (
                    {name: Expression.number(1)}
                    if self._is_vector(name)
                    else Expression.of((name,))
                )
            case "sum", *terms:
                return _sum([self.value(term) for term in terms])
            case "index", ("name", "g"), mu, nu:
                return Expression.of(dot(f"^{mu}", f"^{nu}"))
            case "index", base, mu:
                return _dot(self.value(base), {f"^{mu}": Expression.number(1)})
            case ".", a, b:
                return _dot(self.value(a), self.value(b))
            case "*", a, b:
                return _product(self.value(a), self.value(b))
            case "/", a, b:
                if not (divisor := _require_scalar(self.value(b)).as_number()):
                    raise InputError("a divisor must be a number other than zero")
                return _product(self.value(a), Expression.number(1 / divisor))
            case "^", a, b:
                return _power(self.value(a), _require_scalar(self.value(b)).as_number())
        raise InputError("only the metric g has two indices, and nothing has more")


def _require_scalar(value: Expression | _Vector) -> Expression:
    if isinstance(value, dict):
        name = next(iter(value))
        raise InputError(
            f"the vector {name} needs an index, as in {name}(mu), or a dot, as in {name}.{name}"
        )
    return value


def _sum(terms: list[Expression | _Vector]) -> Expression | _Vector:
    vectors = [term for term in terms if isinstance(term, dict)]
    if len(vectors) < len(terms):
        return Expression.sum(map(_require_scalar, terms))
    names = dict.fromkeys(name for vector in vectors for name in vector)
    return {name: Expression.sum(v[name] for v in vectors if name in v) for name in names}


def _product(a: Expression | _Vector, b: Expression | _Vector) -> Expression | _Vector:
    if isinstance(b, dict):
        a, b = b, a
    factor = _require_scalar(b)
    return {name: c * factor for name, c in a.items()} if isinstance(a, dict) else a * factor


def _dot(a: Expression | _Vector, b: Expression | _Vector) -> Expression:
    if not isinstance(a, dict) or not isinstance(b, dict):
        raise InputError("only a vector can take an index or a dot")
    return Expression.sum(a[u] * b[v] * Expression.of(dot(u, v)) for u in a for v in b)


def _power(base: Expression | _Vector, exponent: Fraction | None) -> Expression:
    if exponent is None or exponent.denominator != 1 or exponent < 0:
        raise InputError("an exponent must be a whole number from 0 up")
    times = int(exponent)
    if isinstance(base, dict) and times % 2 == 0:
        base, times = _dot(base, base), times // 2
    factor = _require_scalar(base)
    # Counting a long number as a high degree bounds towers of powers too.
    sizes = (
        max(len(m), c.numerator.bit_length() // 64, c.denominator.bit_length() // 64)
        for m, c in factor
    )
    limits.enforce(times * max(1, *sizes, 1), limits.FORMULA_DEGREE, "a power has", "factors")
    result = Expression.number(1)
    for _ in range(times):
        result *= factor
    return result
