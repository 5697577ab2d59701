"""From python-flint to SymPy, which serves as the interface and does none of the arithmetic."""

from functools import cache
from itertools import compress

import sympy
from flint import fmpq_mpoly

from catalogue.algebra.expression import Monomial, spelling
from catalogue.momentum.contraction import Contraction
from catalogue.momentum.polynomials import Matrix


@cache
def symbols(names: tuple[str, ...]) -> tuple[sympy.Symbol, ...]:
    return tuple(map(sympy.Symbol, names))


def expression(polynomial: fmpq_mpoly) -> sympy.Expr:
    variables = symbols(polynomial.context().names())
    terms = []
    for powers, coefficient in polynomial.terms():
        factors = compress(zip(variables, powers, strict=True), powers)
        rational = sympy.Rational(int(coefficient.p), int(coefficient.q))
        terms.append(sympy.Mul(rational, *[x if n == 1 else x ** int(n) for x, n in factors]))
    return sympy.Add(*terms)


def quotient(numerators: Matrix, columns: int, delta: fmpq_mpoly) -> sympy.ImmutableMatrix:
    """A matrix divided by Δ, with each entry in lowest terms."""
    # Entries repeat, and nearly all share a denominator.
    known: dict[str, sympy.Expr] = {}

    def converted(polynomial: fmpq_mpoly) -> sympy.Expr:
        key = str(polynomial)
        if key not in known:
            known[key] = expression(polynomial)
        return known[key]

    def entry(numerator: fmpq_mpoly) -> sympy.Expr:
        common = numerator.gcd(delta)
        return converted(numerator / common) / converted(delta / common)

    entries = [entry(numerator) for row in numerators for numerator in row]
    return sympy.ImmutableMatrix(len(numerators), columns, entries)


def combination(coefficients: dict[Monomial, fmpq_mpoly]) -> sympy.Expr:
    return sympy.Add(*[_product(monomial) * expression(c) for monomial, c in coefficients.items()])


def contraction(result: Contraction) -> sympy.Expr:
    delta = expression(result.delta)
    exponent, terms = (
        sympy.Add(
            *[_product(t.monomial) * expression(t.numerator) / delta**t.delta_power for t in part]
        )
        for part in (result.exponent, result.terms)
    )
    return sympy.exp(exponent) * terms


def _product(monomial: Monomial) -> sympy.Expr:
    """Built from its parts: a user's names are never parsed by SymPy."""
    factors = []
    for atom in monomial:
        head, indices = spelling(atom)
        factors.append(sympy.Function(head)(*symbols(indices)) if indices else sympy.Symbol(head))
    return sympy.Mul(*factors)


def momentum_integral(
    loops: int, delta: sympy.Expr, Q: sympy.Matrix, R: sympy.Matrix, U: sympy.Matrix
) -> sympy.Expr:
    """(4π)^(−dL/2) Δ^(−d/2) exp(¼ zᵀQz − i zᵀRp − pᵀUp)"""
    d = sympy.Symbol("d")
    exponent = _form("z", Q, "z") / 4 - sympy.I * _form("z", R, "p") - _form("p", U, "p")
    return (4 * sympy.pi) ** (-d * loops / 2) * delta ** (-d / 2) * sympy.exp(exponent)


def _form(left: str, matrix: sympy.Matrix, right: str) -> sympy.Expr:
    terms = []
    for (i, j), entry in matrix.todok().items():
        if left == right and i > j:
            i, j = j, i
        terms.append(entry * sympy.Symbol(f"{left}{i + 1}{right}{j + 1}"))
    return sympy.Add(*terms)
