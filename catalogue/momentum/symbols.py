"""The names of the τ, which count from 1, and expressions in them as text."""

from collections.abc import Mapping

from catalogue.algebra.expression import Monomial, monomial_text

# Python's parser, and so SymPy's, overflows on a flat sum of a few thousand terms.
_TERMS_PER_BRACKET = 200


def taus(edges: int) -> tuple[str, ...]:
    return tuple(f"t{edge + 1}" for edge in range(edges))


def polynomial_text(polynomial: object) -> str:
    """A python-flint polynomial as text that SymPy parses."""
    terms = str(polynomial).replace("^", "**").replace(" - ", " + -").split(" + ")
    return _sum_text(terms).replace(" + -", " - ")


def combination_text(coefficients: Mapping[Monomial, object]) -> str:
    terms = [f"{monomial_text(m)}*({polynomial_text(c)})" for m, c in coefficients.items()]
    return _sum_text(terms or ["0"])


def _sum_text(terms: list[str]) -> str:
    while len(terms) > _TERMS_PER_BRACKET:
        starts = range(0, len(terms), _TERMS_PER_BRACKET)
        terms = ["(" + " + ".join(terms[n : n + _TERMS_PER_BRACKET]) + ")" for n in starts]
    return " + ".join(terms)
