"""The two-loop vacuum integral I(a, b, c), for any squared masses x, y, z and whole powers.

Integration by parts reduces it to I(1, 1, 1) and products of tadpoles, and a shift of the dimension
takes I(1, 1, 1) to 2 < d0 ≤ 4, where it is known.

A. I. Davydychev and J. B. Tausk, Nucl. Phys. B397 (1993) 123.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import prod
from operator import add

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE, Form, total
from catalogue.algebra.formulas import Scalar
from catalogue.integrals.exact import sunset_master
from catalogue.integrals.values.series import EPS, Series, gammas, lead

Powers = tuple[int, ...]
_Combination = dict[Powers, Form]
"""The coefficients of I(1, 1, 1), I(0, 1, 1), I(1, 0, 1) and I(1, 1, 0)."""

_MASTER = (1, 1, 1)


def sunset(masses: Sequence[Scalar], powers: Powers, dim: Fraction, order: int) -> Series:
    """At most one of the masses may be zero, and then the others differ."""
    reduction = _reduction(tuple(masses), dim)
    return reduction.series(reduction.of(powers), order)


def in_four_dimensions(masses: Sequence[Scalar], powers: Powers, dim: Fraction) -> _Combination:
    """For the same masses, and an even dimension from 4 up."""
    reduction = _reduction(tuple(masses), dim)
    return _combined((c, reduction.in_four(n)) for n, c in reduction.of(powers).items())


def _combined(terms: Iterable[tuple[Form, _Combination]]) -> _Combination:
    parts = [(factor, part) for factor, part in terms if factor]
    return {
        basic: total(factor * part[basic] for factor, part in parts if basic in part)
        for basic in sorted({basic for _, part in parts for basic in part})
    }


@lru_cache(maxsize=200)
def _reduction(masses: tuple[Scalar, ...], dim: Fraction) -> "_Reduction":
    """The terms of a numerator differ in their powers only, and so share nearly all their work."""
    return _Reduction(masses, dim)


class _Reduction:
    def __init__(self, masses: tuple[Scalar, ...], dim: Fraction) -> None:
        self._masses, self._dim = masses, dim
        self._squares = x, y, z = [*map(functions.of_scalar, masses)]
        self._kallen = x * x + y * y + z * z - 2 * (x * y + y * z + z * x)
        self._d = dim - 2 * EPS
        self._known: dict[Powers, _Combination] = {}
        self.basic_series = cache(self._basic_series)
        self.in_four = cache(self._in_four)

    def of(self, n: Powers) -> _Combination:
        if n not in self._known:
            if 0 in n:
                self._known[n] = self._tadpoles(n)
            elif not self._kallen:
                self._known[n] = self._at_threshold(n)
            else:
                self._known[n] = {n: ONE} if n == _MASTER else self._lowered(n)
        return self._known[n]

    def series(self, combination: _Combination, order: int) -> Series:
        terms = (
            self.basic_series(n, order - lead(c)).times(c) for n, c in combination.items() if c
        )
        return reduce(add, terms, Series({}, order))

    def _basic_series(self, n: Powers, order: int) -> Series:
        if n != _MASTER:
            x, y = (square for square, power in zip(self._squares, n, strict=True) if power)
            pair = gammas([(1 - self._dim / 2, 1)] * 2, [], 2, order)
            return pair.scaled(x, (self._dim / 2 - 1, -1)).scaled(y, (self._dim / 2 - 1, -1))
        if 2 < self._dim <= 4:
            return sunset_master.series(self._masses, self._dim, order)
        if self._dim <= 2:
            above = _reduction(self._masses, self._dim + 2)
            return above.series(above.two_dimensions_down(), order)
        shift = self.two_dimensions_down()
        factor = ONE / shift.pop(_MASTER)
        order -= lead(factor)
        below = _reduction(self._masses, self._dim - 2).basic_series(_MASTER, order)
        return (below + self.series(shift, order).times(-ONE)).times(factor)

    def _in_four(self, n: Powers) -> _Combination:
        if self._dim == 4:
            return {n: ONE}
        below = _reduction(self._masses, self._dim - 2).in_four(n)
        if n != _MASTER:
            x, y = (square for square, power in zip(self._squares, n, strict=True) if power)
            return _combined([(x * y / (1 - self._d / 2) ** 2, below)])
        shift = self.two_dimensions_down()
        factor = ONE / shift.pop(_MASTER)
        tadpoles = ((-factor * c, self.in_four(pair)) for pair, c in shift.items())
        whole = _combined([(factor, below), *tadpoles])
        return {basic: c.reduced() for basic, c in whole.items()}

    def two_dimensions_down(self) -> _Combination:
        """I(1, 1, 1) in d − 2, whose integrand has one more factor of Δ."""
        return self._sum([(ONE, (2, 2, 1)), (ONE, (2, 1, 2)), (ONE, (1, 2, 2))])

    def _tadpoles(self, n: Powers) -> _Combination:
        lines = [(square, power) for square, power in zip(self._squares, n, strict=True) if power]
        if not all(square for square, _ in lines):
            return {}
        steps = ((k - self._d / 2) / (square * k) for square, a in lines for k in range(1, a))
        return {tuple(min(power, 1) for power in n): prod(steps, start=ONE)}

    def _lowered(self, raised: Powers) -> _Combination:
        """Two identities, solved for the integral whose highest power is one more."""
        i = raised.index(max(raised))
        j = (i + 1) % 3
        n = _shifted(raised, down=i)
        over = self._kallen * n[i]
        first = self._identity(n, j, i, self._twice_product(i, j) / over)
        return self._sum(first + self._identity(n, i, j, -2 * self._squares[j] / over))

    def _at_threshold(self, n: Powers) -> _Combination:
        """Where one mass is the sum of the others, those two are dependent, and lower I itself."""
        terms = []
        for i, j in (0, 2), (2, 0):
            factor = ONE / (self._twice_product(i, 1) * (self._d + (3 - 2 * sum(n))))
            terms += self._identity(_shifted(n, down=j), i, j, factor)
            terms += self._identity(_shifted(n, down=1), i, 1, -factor)
        return self._sum(terms)

    def _identity(self, n: Powers, i: int, j: int, factor: Form) -> list[tuple[Form, Powers]]:
        """A factor times 2 x_i n_i I(n + e_i) + (x_i + x_j − x_k) n_j I(n + e_j), by parts."""
        terms = [(factor * (2 * n[i] + n[j] - self._d), n)]
        if n[j]:
            terms.append((factor * n[j], _shifted(n, up=j, down=i)))
            terms.append((factor * -n[j], _shifted(n, up=j, down=3 - i - j)))
        return terms

    def _twice_product(self, i: int, j: int) -> Form:
        return self._squares[i] + self._squares[j] - self._squares[3 - i - j]

    def _sum(self, terms: Iterable[tuple[Form, Powers]]) -> _Combination:
        return _combined((factor, self.of(n)) for factor, n in terms if factor)


def _shifted(n: Powers, *, up: int | None = None, down: int) -> Powers:
    return tuple(power + (i == up) - (i == down) for i, power in enumerate(n))
