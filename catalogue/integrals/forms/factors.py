"""Everything that is done before any numerics. What is left are the integrals that are stored."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from math import ceil, comb, prod
from typing import NamedTuple

from catalogue import limits
from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.errors import InputError
from catalogue.integrals.forms.convergence import subdivergence
from catalogue.integrals.forms.key import Scaled, canonical
from catalogue.integrals.forms.lines import Line, Lines
from catalogue.integrals.forms.scalar import Propagator, ScalarIntegral

# Partial fractions may cancel to this part of their terms. pySecDec has more digits to spare.
_SAMPLED_REMAINDER, _DECOMPOSED_REMAINDER = Fraction(1, 10), Fraction(1, 10_000)


IsExact = Callable[[ScalarIntegral], object]
"""Whether an integral is known without an error, so that it may cancel against others."""


class Term(NamedTuple):
    coefficient: Form
    factors: tuple[Scaled, ...]


def units_of(terms: Iterable[Term]) -> list[ScalarIntegral]:
    return list(dict.fromkeys(unit for _, factors in terms for unit, _ in factors))


def reduced(integral: ScalarIntegral, is_exact: IsExact) -> list[Term]:
    """A sum of products of integrals that have a scale, and no cut vertex or bridge."""
    if (blocks := blocks_of(integral)) is None:
        return []
    sums = [_of_block(b, is_exact) if b.loops else [_of_bridge(b)] for b in blocks]
    require_few(prod(map(len, sums)))
    return [
        Term(prod((c for c, _ in terms), start=ONE), sum((f for _, f in terms), ()))
        for terms in product(*sums)
    ]


def require_few(terms: int) -> None:
    limits.enforce(terms, limits.INTEGRAL_TERMS, "the integral falls into", "terms")


def blocks_of(integral: ScalarIntegral) -> list[ScalarIntegral] | None:
    """None if a loop has no scale, which makes it zero. A bridge that has none is an error."""
    loops = integral.loops
    integral = integral.contracted([e for e, power in enumerate(integral.powers) if power <= 0])
    blocks = [integral.only(b) for b in integral.structure.blocks]
    if integral.loops < loops or any(block.loops and block.is_scaleless for block in blocks):
        return None
    if bridge := next((block for block in blocks if block.is_scaleless), None):
        raise InputError(
            f"the integral is infinite: e{bridge.propagators[0].origin[0] + 1} is a bridge with "
            "no mass and no momentum"
        )
    return blocks


def _of_bridge(bridge: ScalarIntegral) -> Term:
    [propagator] = bridge.propagators
    denominator = functions.of_scalar(propagator.mass_squared) + bridge.momentum_squared({0})
    return Term(functions.power(denominator, -propagator.power), ())


def _of_block(block: ScalarIntegral, is_exact: IsExact) -> list[Term]:
    whole = canonical(block)
    lines = Lines.in_series(whole.multiplied_out())
    if len(lines.lines) == len(whole.unit.ends):
        return [Term(ONE, (whole,))]
    require_few(prod(sum(ceil(p.power) for p in line) for line in lines.lines if len(line) > 1))
    terms = []
    for choice in product(*map(partial_fractions, lines.lines)):
        piece = replace(lines, lines=tuple(line for _, line in choice)).as_integral()
        if not piece.is_scaleless:
            terms.append(Term(prod((c for c, _ in choice), start=ONE), (canonical(piece),)))
    numerical = [unit for _, [(unit, _)] in terms if not is_exact(unit)]
    if numerical and not whole.unit.is_symbolic and _harms(whole.unit, numerical):
        return [Term(ONE, (whole,))]
    return terms


def _harms(whole: ScalarIntegral, pieces: list[ScalarIntegral]) -> bool:
    """Whether partial fractions would cancel digits, or make a convergent integral divergent."""
    if len(whole.ends) > limits.INTEGRAL_EDGES:
        return False
    remainder = Fraction(1)
    for line in Lines.in_series(whole).lines:
        masses = sorted(Fraction(propagator.mass_squared) for propagator in line)
        gap = min((b - a for a, b in pairwise(masses)), default=1)
        remainder *= gap ** max(int(sum(propagator.power for propagator in line)) - 1, 0)
    if subdivergence(whole):
        return remainder < _DECOMPOSED_REMAINDER
    return remainder < _SAMPLED_REMAINDER or any(map(subdivergence, pieces))


def partial_fractions(line: Line) -> list[tuple[Form, Line]]:
    if len(line) == 1 or any(propagator.power.denominator != 1 for propagator in line):
        return [(ONE, line)]
    origin = sum((propagator.origin for propagator in line), ())
    return [
        (coefficient, (Propagator(pole.mass_squared, pole.power - n, origin),))
        for pole in line
        for n, coefficient in enumerate(_around(pole, [p for p in line if p is not pole]))
        if coefficient
    ]


def _around(pole: Propagator, others: Sequence[Propagator]) -> list[Form]:
    """The Taylor coefficients of the other propagators, in the denominator of this one."""
    series = [ONE] + [ZERO] * (int(pole.power) - 1)
    for other in others:
        gap = functions.of_scalar(other.mass_squared) - functions.of_scalar(pole.mass_squared)
        a = int(other.power)
        factor = [gap ** (-a - n) * (-1) ** n * comb(a + n - 1, n) for n in range(len(series))]
        series = [
            sum((series[k] * factor[n - k] for k in range(n + 1)), ZERO) for n in range(len(series))
        ]
    return series
