"""The symbols of our results, and those results as text."""

import builtins
import keyword
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import TYPE_CHECKING

from catalogue.algebra.expression import (
    Atom,
    Monomial,
    atom_text,
    monomial_text,
    spelling,
    term_text,
)
from catalogue.errors import InputError

if TYPE_CHECKING:
    from flint import fmpq_mpoly

CONSTANTS = (("I",), ("pi",))
"""These keep the meaning that SymPy gives them."""

# Python's parser, and so SymPy's, overflows on a flat sum of a few thousand terms.
_TERMS_PER_BRACKET = 200


def taus(edges: int) -> tuple[str, ...]:
    return tuple(f"t{edge + 1}" for edge in range(edges))


def require_distinct_symbols(monomials: Iterable[Monomial]) -> None:
    spellings = Counter(map(atom_text, {atom for monomial in monomials for atom in monomial}))
    for text, count in spellings.items():
        if re.fullmatch(r"t\d+", text):
            raise InputError(f"{text} is a Schwinger parameter: give your symbol another name")
        if count > 1:
            raise InputError(f"{text} would stand for two things: rename a vector or a symbol")


def product_text(monomial: Monomial) -> str:
    """Text that SymPy parses, even where it has a meaning of its own for a user's name.

    >>> product_text((("I",), ("lambda",), ("m",), ("Q", "^beta")))
    "I*Symbol('lambda')*m*Function('Q')(Symbol('beta'))"
    """

    def safe(name: str, kind: str = "Symbol") -> str:
        return f"{kind}({name!r})" if is_taken(name) else name

    def write(atom: Atom) -> str:
        head, indices = spelling(atom)
        if indices:
            return f"{safe(head, 'Function')}({', '.join(map(safe, indices))})"
        return head if atom in CONSTANTS else safe(head)

    return monomial_text(monomial, write)


def unquoted(text: str) -> str:
    """Without the quoting that SymPy needs for some names.

    >>> unquoted("Symbol('N')*Function('Q')(mu)")
    'N*Q(mu)'
    """
    return re.sub(r"\b(?:Symbol|Function)\('(\w+)'\)", r"\1", text)


def is_taken(name: str) -> bool:
    if re.fullmatch(r"[a-z]|mu|nu|(p\d+)+|msq\d+", name):  # spares the import
        return False
    import sympy

    return keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)


def polynomial_text(polynomial: "fmpq_mpoly") -> str:
    """Text that SymPy parses. python-flint's own `str` never frees the memory of its result."""
    names = polynomial.context().names()
    terms = []
    for powers, coefficient in polynomial.terms():
        present = compress(zip(names, powers, strict=True), powers)
        product = "*".join([name if n == 1 else f"{name}**{n}" for name, n in present])
        terms.append(term_text(coefficient, product))
    return _sum_text(terms or ["0"]).replace(" + -", " - ")


def combination_text(coefficients: Mapping[Monomial, "fmpq_mpoly"]) -> str:
    terms = [f"{product_text(m)}*({polynomial_text(c)})" for m, c in coefficients.items()]
    return _sum_text(terms or ["0"])


def _sum_text(terms: list[str]) -> str:
    while len(terms) > _TERMS_PER_BRACKET:
        starts = range(0, len(terms), _TERMS_PER_BRACKET)
        terms = ["(" + " + ".join(terms[n : n + _TERMS_PER_BRACKET]) + ")" for n in starts]
    return " + ".join(terms)
