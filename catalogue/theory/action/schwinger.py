"""From a graph's polynomials in τ to integrals, and between polynomials and closed forms."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import factorial, perm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE, Form, Powers, total
from catalogue.algebra.expression import Expression
from catalogue.algebra.formulas import Scalar
from catalogue.errors import CatalogueError
from catalogue.graphs.graph import Graph
from catalogue.integrals.forms.convergence import infrared_degree
from catalogue.integrals.forms.scalar import Propagator, ScalarIntegral
from catalogue.integrals.summation import Monomial, Summation
from catalogue.integrals.values.series import EPS, Series, lead
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.tensors.tensor import POLES, Ring
from catalogue.theory.tensors.terms import GAMMAS, LEVI, Term

IMAGINARY = Form.parse("Symbol('I')")
"""The imaginary unit, as a symbol, since integrals are real."""
MU_SQUARED = Form.parse("mu**2")
LOOP = Form.parse("1/(16*pi**2)")

Integrals = dict[Monomial, dict[Powers, fmpq]]
"""The coefficient of each, by the powers of the ring's symbols."""


class Integrated(NamedTuple):
    series: Series
    """Without the loop factor and the powers of μ."""
    infrared: int
    """The worst `infrared_degree` among its integrals."""


class Variables:
    """Edges of one momentum and mass enter Q by the sum of their τ, which gets its own variable."""

    def __init__(self, graph: Graph, masses: Sequence[Scalar], ring: Ring) -> None:
        groups = defaultdict(list)
        for line, edges in enumerate(graph.structure.alliances):
            for edge in edges:
                groups[line, masses[edge]].append(edge)
        self._groups, self._ring, self._size = sorted(groups.values()), ring, len(masses)
        firsts = [edges[0] for edges in self._groups]
        lines = tuple(Propagator(mass, Fraction(1)) for mass in masses)
        self._integral = ScalarIntegral(graph.ends, lines, Fraction(4)).only(firsts)
        long = (edges[0] for edges in self._groups if len(edges) > 1)
        self._sums = dict(zip(long, range(1 + self._size, ring.taus), strict=False))

    def in_taus(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Over Δ, in the ring."""
        return self._moved(polynomial, {})

    def in_sums(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        later = (e for edges in self._groups if edges[0] in self._sums for e in edges[1:])
        return self._moved(polynomial.subs(dict.fromkeys(later, 0)), self._sums)

    def integrals(self, polynomial: fmpq_mpoly) -> Integrals:
        """τⁿ makes a power n + 1, for a factor n!, and 1/Δ adds two dimensions."""
        ring, found = self._ring, defaultdict(dict)  # type: ignore[var-annotated]
        of_taus = cache(self._of_taus)
        for powers, number in divmod(polynomial, ring.i**2 + 1)[1].terms():
            own = tuple(map(int, powers))
            (monomial, factor), rest = of_taus(own[: ring.taus]), own[ring.taus :]
            found[monomial][rest] = found[monomial].get(rest, 0) + number * factor
        return {monomial: terms for monomial, terms in found.items() if any(terms.values())}

    def integrated(self, integrals: Integrals, summation: Summation, order: int) -> Integrated:
        forms = dict(zip(integrals, _forms([*integrals.values()], self._ring), strict=True))
        forms = {monomial: form for monomial, form in forms.items() if form}
        ends, masses = self._integral.ends, self._integral.masses

        def degree(dim: int, powers: Powers) -> int:
            lines = map(Propagator, masses, map(Fraction, powers))
            return infrared_degree(ScalarIntegral(ends, tuple(lines), Fraction(dim)))

        worst = -1 if all(masses) else max((degree(*monomial) for monomial in forms), default=-1)
        return Integrated(summation.series(ends, masses, forms, order), worst)

    def any_starts_by(self, integrals: Integrals, summation: Summation, order: int) -> bool:
        """Whether one of them, whatever its coefficient, has a term at or below ε^order."""
        ends, masses = self._integral.ends, self._integral.masses
        return any(
            summation.series(ends, masses, {own: ONE}, order).coefficients for own in integrals
        )

    def _of_taus(self, powers: Powers) -> tuple[Monomial, int]:
        factor, lines = prod(map(factorial, powers[1 : 1 + self._size])), []
        for edges in self._groups:
            more = powers[self._sums[edges[0]]] if edges[0] in self._sums else 0
            lines.append(sum(powers[1 + edge] + 1 for edge in edges) + more)
            factor *= perm(lines[-1] - 1, more)
        return (4 + 2 * powers[0], tuple(lines)), factor

    def _moved(self, polynomial: fmpq_mpoly, sums: Mapping[int, int]) -> fmpq_mpoly:
        places: Any = {edge: sums.get(edge, 1 + edge) for edge in range(self._size)}
        return polynomial.project_to_context(self._ring.context, places) * self._ring.over_delta


def as_printed(operator: Term, coefficient: Form, geometry: Geometry) -> Form:
    """The coefficient of the operator's text, in F, ε and γ, where ours are −iF, −iε and iγ."""
    rotated = {LEVI, *(gauge.strength for gauge in geometry.gauges)}
    power = sum(len(f.lorentz) * (f.name in GAMMAS) + 3 * (f.name in rotated) for f in operator)
    return times_i(coefficient, power) * operator_writer.sign(operator, geometry)


def times_i(form: Form, power: int = 0) -> Form:
    """With i² = −1."""
    parts = form.collect(IMAGINARY.names).items()
    return total(
        x * (-1) ** ((n + power) // 2) * IMAGINARY ** ((n + power) % 2) for (n,), x in parts
    )


def over(top: Form, bottom: Form) -> Form:
    """With no i in the denominator."""
    if set(IMAGINARY.names) & set(bottom.reduced().names):
        conjugate = bottom.substituted(IMAGINARY, -IMAGINARY)
        top, bottom = top * conjugate, times_i(bottom * conjugate)
    return (times_i(top) / bottom).reduced()


def form_of(polynomial: fmpq_mpoly, ring: Ring) -> Form:
    [form] = _forms([{powers[ring.taus :]: x for powers, x in polynomial.terms()}], ring)
    return form


def poles_of(counterterm: Form) -> dict[int, Form]:
    """By the power of ε."""
    first = lead(counterterm)
    parts = (counterterm / EPS**first).reduced().collect(EPS.names)
    return {first + n: part for (n,), part in parts.items()}


def polynomial_of(form: Form, ring: Ring) -> fmpq_mpoly:
    """Of the coefficient of an ultraviolet pole."""
    form, result = form.reduced(), ring.one * 0
    plain = (name for name in ring.symbols if name != "d" and not name.startswith("1/"))
    known = {symbol(name).names[0]: name for name in plain}
    if not known.keys() >= {*form.names} or len(form.bottom) > 1:
        raise CatalogueError("an ultraviolet pole is not a polynomial: run `catalogue verify`")
    [(below, divisor)] = form.bottom.terms()
    for above, number in form.top.terms():
        factors = (
            ring.symbol(known[name] if a > b else f"1/{known[name]}") ** abs(a - b)
            for name, a, b in zip(form.names, map(int, above), map(int, below), strict=True)
            if a != b
        )
        result += prod(factors, start=ring.one) * (number / divisor)
    return result


@cache
def symbol(name: str) -> Form:
    """One of a ring's."""
    special = {"d": 4 - 2 * EPS, "I": IMAGINARY, "eps": EPS}
    if name.startswith("1/"):
        return ONE / symbol(name.removeprefix("1/"))
    if name in POLES or name.startswith("conjugate("):
        return Form.parse(name)
    return special.get(name) or functions.of_expression(Expression.of((name,)))


def _forms(polynomials: Sequence[Mapping[Powers, fmpq]], ring: Ring) -> Iterator[Form]:
    """All with the same generators and denominator, which makes their sums quick."""
    monomials = {p: _monomial(ring.symbols, p) for p in {p for terms in polynomials for p in terms}}
    zero = total(form * 0 for form in monomials.values())
    tops = {powers: (zero + form).top for powers, form in monomials.items()}
    for terms in polynomials:
        yield Form(zero.names, sum((tops[p] * x for p, x in terms.items()), zero.top), zero.bottom)


@cache
def _monomial(symbols: tuple[str, ...], powers: Powers) -> Form:
    factors = (symbol(name) ** int(n) for name, n in zip(symbols, powers, strict=True) if n)
    return prod(factors, start=ONE).reduced()
