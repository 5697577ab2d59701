"""B(τ; x, y) = Σ τⁿ aₙ(x, y), from DeWitt's recursion (n + (x − y)·D) aₙ = −(D² + X) aₙ₋₁.

It is solved in Fock–Schwinger gauge about the origin, as a polynomial in u = x − y and y. Its
coefficients are covariant there, and any coincidence limit is a derivative at u = y = 0.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from flint import fmpq

from catalogue.theory.model.couplings import Rules, differentiated, handed_on, unit
from catalogue.theory.model.fields import End, Field, Kind, end_of
from catalogue.theory.model.gauge import DERIVATIVE, feels
from catalogue.theory.tensors.bulk import Bulk, Codebook
from catalogue.theory.tensors.tensor import Ring, Tensor
from catalogue.theory.tensors.terms import Hand, Index, gamma

U, Y = "@u", "@y"

Series = dict[tuple[int, int], Bulk]
"""By the weight of the backgrounds, and the power of τ."""
Parts = Iterable[tuple[tuple[int, int], Bulk]]


def ends_of(field: Field) -> tuple[End, End]:
    """The propagator is the average of the field at its head times the conjugate at its tail."""
    return end_of(field, False, "head"), end_of(field, field.is_complex, "tail")


class HeatKernel:
    """To a given weight, and power of y. x is the end `moving`, and y the other."""

    def __init__(
        self,
        rules: Rules,
        book: Codebook,
        moving: End,
        weight: int,
        y_degree: int,
        is_whole: bool = False,
    ) -> None:
        """An adjoint field that `is_whole` keeps its trace, for a vertex that does not see it."""
        self._is_whole = is_whole
        self._rules, self._geometry, self._ring = rules, rules.geometry, rules.geometry.ring
        self._book, self._weight, self._y_degree = book, weight, y_degree
        self._field, self._moving = moving.field, moving
        self._positions = {True: [U, Y] if y_degree else [U], False: [Y] if y_degree else []}
        self._potentials: dict[tuple[Field, bool], dict[int, Bulk]] = {}

    @cached_property
    def series(self) -> Series:
        series: Series = {}
        sources: dict[tuple[int, int], list[Bulk]] = defaultdict(list)
        for weight in range(self._weight + 1):
            for n in range(weight + 1):
                parts = self._book.sum(sources.pop((weight, n), [])).by_counts([U]).items()
                solved = self._book.sum(part * fmpq(-1, n + degree) for (degree,), part in parts)
                if new := solved if weight else self._book.packed(self._unit):
                    series[weight, n] = new
                    for key, part in self._consequences({(weight, n): new}):
                        sources[key].append(part)
        return series

    def derivative(self, series: Series, end: End, index: Index) -> Series:
        """The covariant derivative at one of the two ends."""

        def partial(part: Bulk) -> Bulk:
            along_u = part.partial(U, index)
            return along_u if end == self._moving else part.partial(Y, index) - along_u

        plain = ((key, partial(part)) for key, part in series.items())
        return merged([*plain, *self._connection(series, end, index)])

    def _consequences(self, known: Series) -> Parts:
        """What a part of aₙ adds to the equations of higher weight and higher n."""
        end = self._moving
        if self._y_degree:  # u·A vanishes at y = 0
            yield from self._connection(known, end, U)
        box = self.derivative(self.derivative(known, end, "box"), end, "box")
        for (weight, n), tensor in [*box.items(), *self._times_x(known)]:
            yield (weight, n + 1), tensor

    def _connection(self, series: Series, end: End, index: Index) -> Parts:
        for gauge in self._geometry.backgrounds:
            if not feels(end, gauge):
                continue
            for more, potential in self._potential(gauge, end == self._moving).items():
                element = potential.renamed({"along": index})
                for (weight, n), tensor in series.items():
                    if weight + more <= self._weight:
                        product = self._geometry.acting(gauge, element, end, tensor)
                        yield (weight + more, n), product.up_to(Y, self._y_degree)

    def _potential(self, gauge: Field, at_x: bool) -> dict[int, Bulk]:
        """A_μ(x) = Σ (x·D)ᵏ x^ν W_νμ/(k! (k + 2))"""
        if (gauge, at_x) not in self._potentials:
            place = self._positions[at_x]
            first = self._ring.sum(self._geometry.strength(gauge, v, "along") for v in place)
            terms = self._at(first, place).items()
            self._potentials[gauge, at_x] = {w: t * fmpq(DERIVATIVE, w) for w, t in terms}
        return self._potentials[gauge, at_x]

    def _times_x(self, series: Series) -> Parts:
        for more, x in self._x.items():
            for (weight, n), tensor in series.items():
                if weight + more <= self._weight:
                    yield (
                        (weight + more, n),
                        (tensor.renamed(self._moving.renaming("x")) * x).up_to(Y, self._y_degree),
                    )

    @cached_property
    def _x(self) -> dict[int, Bulk]:
        """X at x, from the indices labelled "x" to those of the moving end."""
        end, field, ring = self._moving, self._field, self._ring
        inner = end.labelled("x")
        same = ring.product(*handed_on(end.factor, inner))
        spin = ring.tensor()
        for gauge in (own for own in self._geometry.backgrounds if feels(end, own)):
            acted = self._geometry.acting(
                gauge, self._geometry.strength(gauge, "mu", "nu"), end, same
            )
            if field.kind == Kind.GAUGE:
                moved = acted.renamed({f"{end.label} mu": "nu", "mu": "out"})
                spin += moved.renamed({"out": f"{end.label} mu"}) * 2
            elif field.is_spinor:
                names, matrices = slash(ring, end, "mu", "nu")
                spin += acted.renamed(names) * matrices * fmpq(1 if end.conjugate else -1, 2)
        other = end.partner.labelled("other")
        couplings = differentiated(self._rules.mass_term(field), [other, inner]).values()
        [fixed] = {*ends_of(field)} - {end}
        mass = self._unit.renamed(fixed.renaming("other")) * ring.sum(couplings)
        return self._at(spin - mass, self._positions[True])

    @cached_property
    def _unit(self) -> Tensor:
        """a₀ without a background."""
        return unit(self._ring, *ends_of(self._field), self._is_whole)

    def _at(self, tensor: Tensor, place: list[str]) -> dict[int, Bulk]:
        """By weight."""
        terms = (
            term
            for weight, part in tensor.by(self._geometry.weight).items()
            for term in self._geometry.taylor(part, place, (self._weight - weight) // DERIVATIVE)
        )
        parts = self._ring.sum(terms).by(self._geometry.weight).items()
        return {weight: self._book.packed(part).up_to(Y, self._y_degree) for weight, part in parts}


def merged(parts: Parts) -> Series:
    series: Series = {}
    for key, part in parts:
        series[key] = series[key] + part if key in series else part
    return {key: part for key, part in series.items() if part}


def slash(
    ring: Ring, end: End, *lorentz: Index, hand: Hand = Hand.NONE
) -> tuple[dict[Index, Index], Tensor]:
    """A renaming and then a factor, which put Dirac matrices left of a head or right of a tail."""
    outer = f"{end.label} spin"
    spins = ("inner", outer) if end.conjugate else (outer, "inner")
    return {outer: "inner"}, ring.product(gamma(*spins, *lorentz, hand=hand))
