"""A sum of products of symbols and scalar products, with rational coefficients.

These are the few terms that a user writes, in symbols not known beforehand. The large polynomials
in τ belong to python-flint.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import groupby
from typing import Self

from catalogue import limits

Atom = tuple[str, ...]
"""(name,) is a symbol, and (a, b), in order, a scalar product. An index mu is the vector "^mu"."""

Monomial = tuple[Atom, ...]
"""In order, with an atom repeated for a power."""


def dot(a: str, b: str) -> Atom:
    return (a, b) if _order(a) <= _order(b) else (b, a)


def is_index(vector: str) -> bool:
    return vector.startswith("^")


def _order(vector: str) -> tuple[bool, str, int, str]:
    """p2 before p10, and indices last."""
    return is_index(vector), vector.rstrip("0123456789"), len(vector), vector


class Expression:
    """
    >>> m = Expression.of(("m",))
    >>> print((m + Expression.number(1)) * (m - Expression.of(dot("q", "p"))))
    m + m**2 - m*pq - pq
    """

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        total: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
        self.terms = {monomial: c for monomial, c in sorted(total.items()) if c}

    @classmethod
    def number(cls, value: int | Fraction) -> Self:
        return cls([((), Fraction(value))])

    @classmethod
    def of(cls, *atoms: Atom) -> Self:
        return cls([(tuple(sorted(atoms)), Fraction(1))])

    @classmethod
    def sum(cls, expressions: Iterable["Expression"]) -> Self:
        return cls(term for expression in expressions for term in expression)

    def as_number(self) -> Fraction | None:
        return None if any(self.terms) else self.terms.get((), Fraction(0))

    def atoms(self) -> list[Atom]:
        return sorted({atom for monomial in self.terms for atom in monomial})

    def substitute(self, monomial: Monomial, value: "Expression") -> "Expression":
        """Replace a product of atoms wherever, and as often as, it divides a term."""
        pattern = Counter(monomial)
        parts = []
        for atoms, coefficient in self:
            left, part = Counter(atoms), Expression.number(coefficient)
            while pattern <= left:
                left -= pattern
                part *= value
            parts.append(part * Expression.of(*left.elements()))
        return Expression.sum(parts)

    def __iter__(self) -> Iterator[tuple[Monomial, Fraction]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Expression") -> "Expression":
        return Expression.sum([self, other])

    def __neg__(self) -> "Expression":
        return self * -1

    def __sub__(self, other: "Expression") -> "Expression":
        return self + -other

    def __mul__(self, other: "Expression | Fraction | int") -> "Expression":
        if not isinstance(other, Expression):
            return Expression((monomial, c * other) for monomial, c in self)
        size = len(self.terms) * len(other.terms)
        limits.enforce(size, limits.FORMULA_TERMS, "the formula expands to", "terms")
        return Expression((tuple(sorted(a + b)), c * e) for a, c in self for b, e in other)

    def __str__(self) -> str:
        """Text that SymPy parses, and the same for equal expressions."""
        terms = [term_text(c, monomial_text(monomial) if monomial else "") for monomial, c in self]
        return " + ".join(terms).replace(" + -", " - ") or "0"


def term_text(coefficient: object, product: str) -> str:
    number = str(coefficient)
    return {"1": "", "-1": "-"}.get(number, f"{number}*") + product if product else number


def monomial_text(monomial: Monomial, write: Callable[[Atom], str] | None = None) -> str:
    """
    >>> monomial_text((("^mu", "^nu"), ("p1", "^rho"), ("p1", "p2"), ("p1", "p2")))
    'g(mu, nu)*p1(rho)*p1p2**2'
    """
    powers = [((write or atom_text)(atom), len(list(run))) for atom, run in groupby(monomial)]
    return "*".join(text if n == 1 else f"{text}**{n}" for text, n in powers) or "1"


def atom_text(atom: Atom) -> str:
    head, indices = spelling(atom)
    return f"{head}({', '.join(indices)})" if indices else head


def spelling(atom: Atom) -> tuple[str, tuple[str, ...]]:
    """An atom's name and open indices."""
    indices = tuple(vector[1:] for vector in atom if is_index(vector))
    return "".join(vector for vector in atom if not is_index(vector)) or "g", indices
