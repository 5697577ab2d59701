"""The names of the τ, which count from 1, and expressions in them as text."""

from collections.abc import Mapping
from itertools import compress
from typing import TYPE_CHECKING

from catalogue.algebra.expression import Monomial, monomial_text, term_text

if TYPE_CHECKING:
    from flint import fmpq_mpoly

# Python's parser, and so SymPy's, overflows on a flat sum of a few thousand terms.
_TERMS_PER_BRACKET = 200


def taus(edges: int) -> tuple[str, ...]:
    return tuple(f"t{edge + 1}" for edge in range(edges))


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
    terms = [f"{monomial_text(m)}*({polynomial_text(c)})" for m, c in coefficients.items()]
    return _sum_text(terms or ["0"])


def _sum_text(terms: list[str]) -> str:
    while len(terms) > _TERMS_PER_BRACKET:
        starts = range(0, len(terms), _TERMS_PER_BRACKET)
        terms = ["(" + " + ".join(terms[n : n + _TERMS_PER_BRACKET]) + ")" for n in starts]
    return " + ".join(terms)
