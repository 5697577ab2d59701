"""The names of the symbols, which count from 1, and expressions in them as text."""

from collections.abc import Mapping

# Python's parser, and so SymPy's, overflows on a flat sum of a few thousand terms.
_TERMS_PER_BRACKET = 200


def taus(edges: int) -> tuple[str, ...]:
    return tuple(f"t{edge + 1}" for edge in range(edges))


def mass_squared(edge: int) -> str:
    return f"msq{edge + 1}"


def scalar_product(first: str, i: int, second: str, j: int) -> str:
    """
    >>> scalar_product("z", 0, "p", 2)
    'z1p3'
    """
    return f"{first}{i + 1}{second}{j + 1}"


def polynomial_text(polynomial: object) -> str:
    """A python-flint polynomial as text that SymPy parses."""
    terms = str(polynomial).replace("^", "**").replace(" - ", " + -").split(" + ")
    return _sum_text(terms).replace(" + -", " - ")


def combination_text(coefficients: Mapping[str, object]) -> str:
    terms = [f"{name}*({polynomial_text(factor)})" for name, factor in coefficients.items()]
    return _sum_text(terms or ["0"])


def _sum_text(terms: list[str]) -> str:
    while len(terms) > _TERMS_PER_BRACKET:
        starts = range(0, len(terms), _TERMS_PER_BRACKET)
        terms = ["(" + " + ".join(terms[n : n + _TERMS_PER_BRACKET]) + ")" for n in starts]
    return " + ".join(terms)
