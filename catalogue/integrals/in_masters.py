"""A request as a sum of products of masters."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from math import prod

from flint import fmpq

from catalogue.algebra import formulas
from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE, Form
from catalogue.algebra.formulas import Scalar
from catalogue.errors import InputError
from catalogue.integrals.forms.factors import IsExact, Term, reduced, units_of
from catalogue.integrals.forms.key import Scaled, canonical
from catalogue.integrals.ibp.coefficients import changed, combined
from catalogue.integrals.ibp.massive_sector import Dotted, glued
from catalogue.integrals.ibp.reducer import Reducer
from catalogue.integrals.ibp.tables import obstacle
from catalogue.integrals.request import Request
from catalogue.integrals.results import MasterTerm
from catalogue.integrals.values.series import EPS

Sum = dict[tuple[Scaled, ...], Form]
"""The coefficient of each product."""


def in_single_lines(terms: Sequence[Term], is_kept: IsExact) -> list[Term]:
    """With partial fractions on every line that has several masses, however much they cancel."""

    def split(factor: Scaled) -> Sum:
        if is_kept(factor.unit) or len(factor.unit.structure.alliances) == len(factor.unit.ends):
            return {(factor,): ONE}
        pieces = reduced(factor.multiplied_out(), lambda _: True)
        return combined((coefficient, {parts: ONE}) for coefficient, parts in pieces)

    return _replaced(terms, split)


def masters_dimension(dim: Fraction) -> Fraction:
    """Nearby whole dimensions share their masters."""
    return 4 - dim % 2 if dim.denominator == 1 and dim <= 12 else dim


def in_masters(
    terms: Sequence[Term],
    dim: Fraction,
    reducer: Reducer,
    is_kept: IsExact,
    stays_whole: Callable[[Dotted], bool] = lambda _: False,
) -> list[Term]:
    """For terms `in_single_lines`. The masters are in dim − 2ε dimensions.

    A master with a cut vertex becomes a product, unless it `stays_whole`.
    """
    units = [unit for unit in units_of(terms) if not is_kept(unit)]
    if why := next(filter(None, map(obstacle, units)), None):
        raise InputError(why)
    integrals = {unit: found for unit in units if (found := Dotted.of(unit))}
    rows = reducer.rows(integrals.values())
    d = fmpq(*dim.as_integer_ratio())

    def of_unit(factor: Scaled) -> Sum:
        unit, scale = factor
        if unit not in integrals:
            return {(factor,): ONE}
        shift = int(unit.dim - dim)
        row = {
            master: changed(c, "d", "d", shift, 1) if shift else c
            for master, c in rows[integrals[unit]].items()
        }
        parts = []
        for master, c in reducer.shifted(row, shift).items():
            power = int(master.integral(dim).omega - unit.omega)
            factors = _factors(master, dim, scale, stays_whole)
            size = functions.of_scalar(scale) ** power
            parts.append((changed(c, "d", "eps", d, -2), {factors: size}))
        return combined(parts)

    return _replaced(terms, of_unit)


def reduction(request: Request, reducer: Reducer) -> list[MasterTerm]:
    """With the masters in the user's own units, the most complex first."""
    dim = request.given.dim
    terms = in_single_lines(request.terms, lambda _: False)
    eps = (dim - Form.generator("d")) / 2
    found = []
    for coefficient, factors in in_masters(terms, dim, reducer, lambda _: False):
        blocks = [factor.multiplied_out() for factor in factors]
        found.append(
            MasterTerm(
                functions.text(coefficient.at(EPS, eps)),
                glued([block.ends for block in blocks]),
                tuple(mass for block in blocks for mass in block.masses),
                tuple(int(power) for block in blocks for power in block.powers),
            )
        )
    return sorted(found, key=lambda t: (-len(t.edges), t.edges, t.powers, str(t.masses_squared)))


def _factors(
    master: Dotted, dim: Fraction, scale: Scalar, stays_whole: Callable[[Dotted], bool]
) -> tuple[Scaled, ...]:
    whole = master.integral(dim)
    if len(master.sector.blocks) > 1 and stays_whole(master):
        return (Scaled(whole, scale),)
    blocks = (canonical(whole.only(b)) for b in whole.structure.blocks)
    outer = formulas.polynomial(str(scale))
    return tuple(Scaled(unit, formulas.as_scalar(outer * Fraction(own))) for unit, own in blocks)


def _replaced(terms: Sequence[Term], replace: Callable[[Scaled], Sum]) -> list[Term]:
    sums = {f: replace(f) for f in dict.fromkeys(f for _, factors in terms for f in factors)}
    merged = combined((coefficient, {factors: ONE}) for coefficient, factors in terms)
    parts = []
    for factors, coefficient in merged.items():
        for choice in product(*(sums[factor].items() for factor in factors)):
            masters = sorted((master for part, _ in choice for master in part), key=_order)
            parts.append((coefficient, {tuple(masters): prod((c for _, c in choice), start=ONE)}))
    return [Term(coefficient, factors) for factors, coefficient in combined(parts).items()]


def _order(factor: Scaled) -> tuple[object, ...]:
    unit = factor.unit
    return -len(unit.ends), unit.ends, str(unit.masses), unit.powers, unit.dim, str(factor.scale)
