"""A value that a user takes from the literature."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.integrals import records
from catalogue.integrals.convergence import subdivergence
from catalogue.integrals.evaluation import Evaluation
from catalogue.integrals.exact.closed import closed_form
from catalogue.integrals.exact.form import ONE, Form
from catalogue.integrals.key import Scaled
from catalogue.integrals.numeric.method import Effort
from catalogue.integrals.reduction import Term
from catalogue.integrals.request import Request
from catalogue.integrals.scalar import ScalarIntegral
from catalogue.integrals.total import Total
from catalogue.integrals.value import LITERATURE, ROUNDING, Coefficient, Value

_DIGITS, _EXPONENT = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)", r"(?:[eE][-+]?[0-9]{1,3})?"
_DECIMAL = rf"[-+]?{_DIGITS}{_EXPONENT}"
_CHECK_RTOL, _CHECK_SECONDS = 1e-3, 10


def value_of(request: Request, laurent: Any, source: Any) -> tuple[ScalarIntegral, Value]:
    """The integral as it is stored, and the value in those units."""
    source = " ".join(source.split()) if isinstance(source, str) else source
    records.require_source(source)
    match request.terms:
        case [(factor, [(unit, Fraction() as scale)])] if (
            factor.as_number() and not unit.is_symbolic
        ):
            pass
        case _:
            raise InputError(
                "a value is recorded for one integral with numbers for masses. This one is zero, "
                "symbolic, or a product or sum of simpler ones: record those"
            )
    given = Value(_laurent(laurent, unit), LITERATURE)
    if given.lead > -unit.loops and not closed_form(unit) and _has_subdivergence(unit):
        raise InputError(
            f"this integral has subdivergences, so it may have poles from ε^{-unit.loops} on. Give "
            "each of them, and write a zero as 0"
        )
    terms = [Term(ONE / factor, (Scaled(unit, 1 / scale),))]
    values = {unit: given}
    total = Total(terms, values, {unit: given.lead}, {unit: given.order}, given.order)
    series = total.laurent(values)
    correlation = np.eye(len(series))
    if total.is_numerical:
        covariance = total.numbers(values)[1][unit][-len(series) :, -len(series) :]
        errors = np.array([c.error or np.inf for c in series.values()])
        correlation = np.where(correlation, 1, covariance / errors / errors[:, None])
    return unit, Value(series, LITERATURE, correlation.tolist(), source)


def own_estimate(unit: ScalarIntegral, order: int) -> Value | None:
    """What we can compute in seconds, to catch a value that is in another convention."""
    if not closed_form(unit) and (len(unit.ends) > limits.INTEGRAL_EDGES or subdivergence(unit)):
        return None
    request = Request(unit, [Term(ONE, (Scaled(unit, Fraction(1)),))])
    evaluation = Evaluation(request, {unit: []}, Effort(0, 1, _CHECK_SECONDS))
    evaluation.run(order, _CHECK_RTOL)
    return evaluation.used[unit]


def _has_subdivergence(unit: ScalarIntegral) -> bool:
    return len(unit.ends) <= limits.INTEGRAL_EDGES and bool(subdivergence(unit))


def _laurent(given: Any, unit: ScalarIntegral) -> dict[int, Coefficient]:
    if not isinstance(given, Mapping):
        raise InputError(f"the series must map powers of ε to coefficients, not be {quoted(given)}")
    laurent = {}
    for power, entry in given.items():
        if not re.fullmatch(r"[-+]?[0-9]{1,3}", str(power)) or int(power) in laurent:
            raise InputError(f"{quoted(power)} is not a power of ε, or is given twice")
        try:
            laurent[int(power)] = coefficient(entry)
        except InputError as error:
            raise InputError(f"at ε^{power}: {error}") from error
    records.require_powers(list(laurent), unit)
    return dict(sorted(laurent.items()))


def coefficient(entry: Any) -> Coefficient:
    """A decimal without an error is taken to be rounded to its last digit.

    >>> [coefficient(text).error for text in ("-1.25(3)", "8.4(1.2)", "8 +- 1", "1.25", "5/4")]
    [0.03, 1.2, 1.0, 0.005, 0.0]
    """
    pair = isinstance(entry, list | tuple) and len(entry) == 2
    text = " +- ".join(map(str, entry)) if pair else str(entry).replace("\u2212", "-").strip()
    if found := re.fullmatch(rf"({_DECIMAL}) *(?:±|\+/?-) *({_DECIMAL})", text):
        value, error = map(Decimal, found.groups())
    elif found := re.fullmatch(rf"([-+]?{_DIGITS}) ?\(({_DIGITS})\)({_EXPONENT})", text):
        value = Decimal(found[1] + found[3])
        error = (
            Decimal(found[2] + found[3]) if "." in found[2] else int(found[2]) * _last_place(value)
        )
    elif re.fullmatch(_DECIMAL, text) and not text.lstrip("+-").isdigit():
        value = Decimal(text)
        error = _last_place(value) / 2
    else:
        exact = Coefficient.of(Form.parse(text))
        if exact.value is None:
            raise InputError(f"{quoted(text)} must be a number, with no symbols")
        return exact
    least = ROUNDING * abs(float(value))
    if error < 0 or not isfinite(float(value + error)) or not max(float(error), least):
        raise InputError(f"{quoted(text)} needs a finite value and a positive error")
    return Coefficient(float(value), max(float(error), least))


def _last_place(value: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(value.as_tuple().exponent))
