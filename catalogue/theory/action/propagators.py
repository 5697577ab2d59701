"""The propagators' part of Γ, less e^(−τm²). With κ = −ik along the edge:

scalar, ghost     B                 a star at the head     D + κ
fermion           (iγ·(D + κ) + m) B     a star at the tail     D − κ
vector            −B, which is +B for our field −iA

A Weyl fermion has its projector too.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations
from math import factorial
from typing import NamedTuple

from flint import fmpq

from catalogue.theory.action.grades import Grade, Window
from catalogue.theory.action.heat_kernel import HeatKernel, Series, U, Y, ends_of, merged, slash
from catalogue.theory.model.couplings import Rules
from catalogue.theory.model.fields import End, Field, Kind
from catalogue.theory.tensors.bulk import Bulk, Codebook
from catalogue.theory.tensors.terms import EXCESS, metric

KAPPA = "@kappa"

# The factor of ∫dτ/τ (4πτ)^(−d/2) e^(−τm²) tr B in the Lagrangian. A Dirac trace has its own sign.
_ONE_LOOP = {
    Kind.REAL_SCALAR: fmpq(1, 2),
    Kind.COMPLEX_SCALAR: fmpq(1),
    Kind.DIRAC_FERMION: fmpq(1, 2),
    Kind.WEYL_FERMION: fmpq(1, 4),
    Kind.MAJORANA_FERMION: fmpq(1, 4),
    Kind.GAUGE: fmpq(1, 2),
    Kind.GHOST: fmpq(-1),
}

Graded = dict[tuple[int, Grade], list[tuple[int, Bulk]]]
"""By weight and grade, each power of τ with its terms."""


class Line(NamedTuple):
    fixed: int
    """The end that is at Y, 0 for the head. The other is at Y + U."""
    parts: Graded


class Propagators:
    def __init__(self, rules: Rules, window: Window) -> None:
        self._geometry, self._window = rules.geometry, window
        self.book = book = Codebook(rules.geometry.ring)
        self._kernel = cache(lambda *arguments: HeatKernel(rules, book, *arguments))
        self.line = cache(self._line)

    def trace(self, field: Field) -> Graded:
        """tr B(τ; x, x)/τ, with the factor that it has in the one-loop Lagrangian."""
        head, tail = ends_of(field)
        closing = dict(zip(head.factor.links, tail.conjugated(tail.factor.links), strict=True))
        closing["head mu"] = "tail mu"
        factor = self.book.one * (_ONE_LOOP[field.kind] * field.norm)
        series = self._kernel(head, self._window.weight, 0, False).series.items()
        closed = merged((key, part.up_to(U, 0).renamed(closing) * factor) for key, part in series)
        return self._graded(field, closed, 0)

    def _line(
        self,
        field: Field,
        stars: tuple[int, int],
        at_origin: tuple[bool, bool],
        is_loop: bool,
        weight: int,
        is_whole: bool,
    ) -> Line:
        """As a polynomial in U, Y and KAPPA. The pairs are of the head, then the tail."""
        ends = ends_of(field)
        # An end at the origin needs no more powers of its position than it has stars.
        fixed = 0 if at_origin[0] and (not at_origin[1] or stars[0] < stars[1]) else 1
        moving, is_fermion = ends[1 - fixed], field.is_spinor
        kernel = self._kernel(
            moving, weight, stars[fixed] if at_origin[fixed] else weight, is_whole
        )
        series = _cut(kernel.series, U, sum(stars) + is_fermion) if is_loop else kernel.series
        if is_fermion:
            # At the tail it acts to the left, with the other sign, and gives the same.
            names, matrix = slash(self.book.ring, moving, "slash", hand=field.hand.mirrored)
            factor = self.book.packed(matrix * (-1 if moving.conjugate else 1))
            moved = self._starred(kernel, series, moving, "slash").items()
            mass = self._geometry.polynomial(field.mass)
            series = merged(
                [(key, part.renamed(names) * factor) for key, part in moved]
                + [(key, part * mass) for key, part in series.items()]
            )
        for end, count in zip(ends, stars, strict=True):
            indices = [end.star(n) for n in range(count)]
            for index in indices:
                series = self._starred(kernel, series, end, index)
            if count > 1:
                series = {key: _symmetrised(part, indices) for key, part in series.items()}
        for vector in [U] * is_loop + [Y] * at_origin[fixed]:
            series = _cut(series, vector, 0)
        return Line(fixed, self._graded(field, series, -2))

    def _starred(self, kernel: HeatKernel, series: Series, end: End, index: str) -> Series:
        kappa = self.book.product(metric(KAPPA, index)) * (1 if end.label == "head" else -1)
        plain = [(key, part * kappa) for key, part in series.items()]
        return merged([*kernel.derivative(series, end, index).items(), *plain])

    def _graded(self, field: Field, series: Series, degree: int) -> Graded:
        window, graded = self._window, defaultdict(list)
        for (weight, n), whole in series.items():
            counted = whole.by_counts([KAPPA], [U, Y], window.passing, [EXCESS]).items()
            for (momenta, positions, legs, excess), part in counted:
                for more, terms in self._in_mass(field, part):
                    own = window.counted(degree + momenta - positions - 2 * (n + more))
                    if window.has_room(grade := Grade(own, 0, legs, excess), 0):
                        graded[weight, grade].append((n + more, terms))
        return graded

    def _in_mass(self, field: Field, part: Bulk) -> Iterator[tuple[int, Bulk]]:
        """For poles, times the series of e^(−τm²), as far as dimensions allow."""
        yield 0, part
        if self._window.poles and field.mass_squared:
            square = self._geometry.polynomial(field.mass_squared)
            for n in range(1, 3 + self._window.excess // 2):
                yield n, part * ((-square) ** n / factorial(n))


def _cut(series: Series, vector: str, degree: int) -> Series:
    return merged((key, part.up_to(vector, degree)) for key, part in series.items())


def _symmetrised(part: Bulk, indices: list[str]) -> Bulk:
    orders = (dict(zip(indices, order, strict=True)) for order in permutations(indices))
    return part.book.sum(map(part.renamed, orders)) * (
        part.book.one * fmpq(1, factorial(len(indices)))
    )
