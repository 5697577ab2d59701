"""The series of masters, with a name for each coefficient that is known only as a number."""

import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, log2, prod

from flint import arb

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.precision import working_precision
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.algebra.formulas import scalar
from catalogue.errors import CatalogueError, InputError
from catalogue.integrals.exact.closed import closed_form
from catalogue.integrals.forms import key
from catalogue.integrals.forms.convergence import highest_pole
from catalogue.integrals.forms.scalar import Propagator, ScalarIntegral
from catalogue.integrals.masters import one_scale
from catalogue.integrals.masters.supply import Supply
from catalogue.integrals.total import Unknown, require_numbers
from catalogue.integrals.values.series import Series
from catalogue.integrals.values.value import Value

_MARK = "#"
_SPARE_BITS = 24
_TRIES = 4


class Unknowns:
    def __init__(self, supply: Supply) -> None:
        self._supply = supply
        self.fitted: str | None = None
        self.used: dict[ScalarIntegral, Value] = {}
        """What has a closed form. The other values are the supply's."""
        self.series = cache(self._series)

    def _series(self, unit: ScalarIntegral, order: int) -> Series:
        first, known = first_power(unit), {}
        if closed := closed_form(unit):
            value = Value.of_series(closed(max(order, first)))
            known = {n: value[n].form for n in range(first, order + 1) if value[n].exact_text}
            if len(known) > order - first and value.order >= self.used.get(unit, value).order:
                self.used[unit] = value
        if len(known) <= order - first and (listed := one_scale.forms(unit, _named)):
            known, self.fitted = listed | known, one_scale.source()
        powers = range(first, order + 1)
        return Series(
            {n: _named(unit, n) if (f := known.get(n)) is None else f for n in powers}, order
        )

    def balls(self, forms: Mapping[int, Form], first: int, digits: int) -> dict[int, arb]:
        """Each right to these digits, or else zero to as many digits of the largest."""
        names = sorted({name for form in forms.values() for name in unknowns_in(form)})
        parts = {n: form.collect(names) for n, form in forms.items()}
        for part in (part for polynomial in parts.values() for part in polynomial.values()):
            require_numbers(
                part, "this integral is known only as a number" if names else "digits are asked for"
            )
        goal = ceil(digits * log2(10)) + 8
        least, aim = 0, goal + _SPARE_BITS  # At first, any stored value is tried.
        for _ in range(_TRIES):
            values, bits = self._supply.balls([*map(_unknown, names)], least, aim)
            with working_precision(max(bits, aim) + _SPARE_BITS):
                balls = {
                    n: sum(
                        (
                            functions.ball(part, max(bits, aim)) * _monomial(values, powers)
                            for powers, part in polynomial.items()
                        ),
                        arb(0),
                    )
                    for n, polynomial in parts.items()
                }
            if not all(ball.is_finite() for ball in balls.values()):
                raise CatalogueError("the sum of the masters is not a finite number")
            # A sum that is zero must not ask for more than the last one did.
            is_retry = least > 0 or bits >= 3 * goal
            lacking = _lacking([ball for n, ball in balls.items() if n >= first], goal, is_retry)
            if lacking <= 0:
                return balls
            least = aim = max(bits + lacking + _SPARE_BITS, aim)
        raise CatalogueError(f"the terms of this integral cancel too far to give {digits} digits")


def unknowns_in(form: Form) -> list[str]:
    return [name for name in form.names if name.startswith(_MARK)]


def _named(unit: ScalarIntegral, power: int) -> Form:
    """The name says all, so that a stored sum can hold it."""
    return Form.generator(f"{_MARK}{power} {key.text_of(unit)}")


def _unknown(name: str) -> Unknown:
    power, _, text = name.removeprefix(_MARK).partition(" ")
    fields = json.loads(text)
    lines = map(Propagator, map(scalar, fields["masses_squared"]), map(Fraction, fields["powers"]))
    ends = tuple((a, b) for a, b in fields["edges"])
    unit = ScalarIntegral(ends, tuple(lines), Fraction(fields["dim"]))
    if unit.is_symbolic:
        raise InputError(
            "with several masses, the sunset has a closed form only through ε⁰. Give the masses "
            "numbers with --values"
        )
    return unit, int(power)


@lru_cache(maxsize=10_000)
def first_power(unit: ScalarIntegral) -> int:
    """One of ε, below which its series has nothing."""
    if len(unit.structure.blocks) > 1:
        return -unit.loops
    if closed := closed_form(unit):
        return min(closed(-1).lead, 0)
    return -highest_pole(unit)


def _monomial(values: Sequence[arb], powers: Sequence[int]) -> arb:
    """Without `**`, which gives NaN for a ball around zero."""
    factors = (x for x, power in zip(values, powers, strict=True) for _ in range(power))
    return prod(factors, start=arb(1))


def _lacking(balls: Iterable[arb], goal: int, is_retry: bool) -> int:
    """How many more bits the masters need."""
    balls = [ball for ball in balls if not ball.is_exact()]
    sure = [ball for ball in balls if not ball.contains(0)]
    lacks = [goal - ball.rel_accuracy_bits() for ball in sure]
    size = max((ball.abs_lower() for ball in sure), default=None)
    for ball in (ball for ball in balls if ball.contains(0)):
        if size is None:
            lacks.append(0 if is_retry else 2 * goal)
        else:
            lacks.append(goal + ceil(float((ball.rad() / size).log_base(2))))
    return max(lacks, default=0)
