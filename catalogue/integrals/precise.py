"""A request's value by way of masters: exact where their numbers drop out, else to many digits."""

from collections.abc import Callable, Mapping
from functools import cache

from catalogue.errors import CatalogueError
from catalogue.integrals.exact.closed import closed_form
from catalogue.integrals.forms.factors import units_of
from catalogue.integrals.forms.scalar import ScalarIntegral
from catalogue.integrals.in_masters import in_masters, in_single_lines, masters_dimension
from catalogue.integrals.masters import one_scale
from catalogue.integrals.masters.supply import Supply
from catalogue.integrals.request import Request
from catalogue.integrals.total import needed_orders, summed
from catalogue.integrals.unknowns import Unknowns, first_power, unknowns_in
from catalogue.integrals.values.series import lead
from catalogue.integrals.values.value import Coefficient, Value

_FLOAT_DIGITS = 17


class PreciseEvaluation:
    def __init__(self, request: Request, supply: Supply) -> None:
        self._request, self._supply = request, supply
        self.unknowns = Unknowns(supply)

    def run(self, order: int, digits: int | None) -> dict[int, Coefficient]:
        terms = in_single_lines(self._request.terms, closed_form)
        poles = (lead(c) + sum(first_power(unit) for unit, _ in factors) for c, factors in terms)
        first = min([0, order, *poles])
        dim = masters_dimension(self._request.given.dim)
        is_kept = _is_exact(
            needed_orders(terms, {u: first_power(u) for u in units_of(terms)}, order)
        )
        whole = one_scale.is_listed if dim == one_scale.DIM else lambda _: False
        terms = in_masters(terms, dim, self._supply.reducer, is_kept, whole)
        leads = {unit: first_power(unit) for unit in units_of(terms)}
        orders = needed_orders(terms, leads, order)
        series = {unit: self.unknowns.series(unit, orders[unit]) for unit in leads}
        total = summed(terms, series, order)
        forms = {n: total[n].reduced() for n in range(min(total.lead, first), order + 1)}
        exact = {n: form for n, form in forms.items() if not unknowns_in(form)}
        if digits or any(n >= first for n in forms.keys() - exact.keys()):
            balls = self.unknowns.balls(forms, first, digits or _FLOAT_DIGITS)
        else:
            balls = {}
        if any(form for n, form in exact.items() if n < first) or any(
            not ball.contains(0) for n, ball in balls.items() if n < first
        ):
            raise CatalogueError(
                "a pole that power counting rules out is left: run `catalogue verify`"
            )
        laurent = {
            n: Coefficient.of(exact[n]) if n in exact else Coefficient.of_ball(balls[n])
            for n in range(first, order + 1)
        }
        if digits:
            laurent = {n: c.with_digits(balls[n], digits) for n, c in laurent.items()}
        start = next((n for n, c in laurent.items() if c.value != 0), order)
        return {n: c for n, c in laurent.items() if n >= min(start, 0)}


def _is_exact(orders: Mapping[ScalarIntegral, int]) -> Callable[[ScalarIntegral], bool]:
    """Whether a unit has a closed form that far. The sunset's ends at ε⁰."""

    @cache
    def is_exact(unit: ScalarIntegral) -> bool:
        if not (closed := closed_form(unit)) or unit not in orders:
            return False
        value = Value.of_series(closed(max(orders[unit], -1)))
        return unit.is_symbolic or all(c.exact_text for c in value.laurent.values())

    return is_exact
