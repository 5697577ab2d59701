"""I_G0 applied to a polynomial in the edge momenta.

Under the integral the k are Gaussian, with the mean −Rp and the covariance −½ Q g. One k at a time
is replaced by its mean or paired with another, which is Wick's theorem.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from catalogue import limits
from catalogue.algebra.expression import Expression, Monomial, dot, is_index
from catalogue.algebra.formulas import Momentum
from catalogue.errors import InputError
from catalogue.momentum.polynomials import Polynomials, rational

DIMENSION = ("d",)
_STEPS_OF_BOOKKEEPING = 200

Terms = dict[tuple[Monomial, int], fmpq_mpoly]
"""Σ monomial × polynomial / Δ^n, keyed by the monomial and n."""


def with_indices_summed(expression: Expression) -> Expression:
    """Contract each index that a term has twice. Every term must be left with the same ones."""
    terms, open_indices = [], set()
    for monomial, coefficient in expression:
        counts = Counter(v for atom in monomial for v in atom if is_index(v))
        atoms = list(monomial)
        for index, count in counts.items():
            if count > 2:
                raise InputError(f"a term has the index {index[1:]} {count} times")
            if count == 2:
                others = [v for atom in atoms if index in atom for v in atom if v != index]
                atoms = [atom for atom in atoms if index not in atom]
                atoms.append(dot(*others) if others else DIMENSION)
        terms.append((tuple(sorted(atoms)), coefficient))
        open_indices.add(", ".join(sorted(i[1:] for i, n in counts.items() if n == 1)) or "none")
    if len(open_indices) > 1:
        raise InputError(
            f"the terms differ in their open indices: {' against '.join(sorted(open_indices))}"
        )
    return Expression(terms)


class Wick:
    """Terms of more than `order` vertex momenta are dropped as they arise."""

    def __init__(
        self,
        polynomials: Polynomials,
        edges: Mapping[str, int],
        entering: Sequence[Momentum],
        order: int | None,
    ) -> None:
        self._polynomials = polynomials
        self._edges = edges
        self._entering = entering
        self._external = sorted({name for momentum in entering for name in momentum})
        self._order = order
        self._work = 0
        self._one = polynomials.delta.context().constant(1)

    def average(self, numerator: Expression) -> Terms:
        # By the number of k that are left, so that equal terms meet before they are expanded.
        levels: dict[int, Terms] = {0: {}}
        for monomial, coefficient in numerator:
            self._add(levels, monomial, 0, self._one, self._one * rational(coefficient))
        for level in range(max(levels), 0, -1):
            for (monomial, power), polynomial in levels.pop(level, {}).items():
                for result, factor in self._steps(monomial):
                    self._add(levels, result, power + 1, polynomial, factor)
        return levels[0]

    def exponent(self) -> Terms:
        """−pᵀUp"""
        if self._order == 0 or not self._external:
            return {}
        quadratic = self._polynomials.quadratic_form(self._entering)
        return {((atom,), 1): -polynomial for atom, polynomial in quadratic.items()}

    def times_exponential(self, terms: Terms, order: int) -> Terms:
        total, exponent = dict(terms), self.exponent()
        for n in range(1, order // 2 + 1):
            levels: dict[int, Terms] = {0: {}}
            for (monomial, power), polynomial in terms.items():
                for (more, _), factor in exponent.items():
                    self._add(levels, monomial + more, power + 1, polynomial, factor * fmpq(1, n))
            terms = levels[0]
            for key, polynomial in terms.items():
                total[key] = total.get(key, 0) + polynomial
        return total

    def _steps(self, monomial: Monomial) -> Iterator[tuple[Monomial, fmpq_mpoly]]:
        """What the first k of a monomial can become, each with Δ times its factor."""
        position, k, partner = next(self._slots(monomial))
        rest = monomial[:position] + monomial[position + 1 :]
        covariance = self._covariances[self._edges[k]]
        for vector, factor in self._means[self._edges[k]].items():
            yield (*rest, dot(vector, partner)), factor
        if partner in self._edges:
            yield (*rest, DIMENSION), covariance[self._edges[partner]]
        for position, other, its_partner in self._slots(rest):
            joined = dot(partner, its_partner)
            yield (*rest[:position], joined, *rest[position + 1 :]), covariance[self._edges[other]]

    def _slots(self, monomial: Monomial) -> Iterator[tuple[int, str, str]]:
        """Each k of a monomial: the position of its scalar product, and what it is dotted with."""
        for position, atom in enumerate(monomial):
            if len(atom) == 2:
                yield from (
                    (position, k, other) for k, other in (atom, atom[::-1]) if k in self._edges
                )

    def _add(
        self, levels: dict[int, Terms], monomial: Monomial, power: int, a: fmpq_mpoly, b: fmpq_mpoly
    ) -> None:
        degree = sum(v in self._external for atom in monomial if len(atom) == 2 for v in atom)
        if not (a and b) or (self._order is not None and degree > self._order):
            return
        self._work += len(a) * len(b) + _STEPS_OF_BOOKKEEPING
        limits.enforce(self._work, limits.CONTRACTION_STEPS, "the contraction takes over", "steps")
        terms = levels.setdefault(sum(1 for _ in self._slots(monomial)), {})
        key = tuple(sorted(monomial)), power
        terms[key] = terms.get(key, 0) + a * b

    @cached_property
    def _covariances(self) -> list[list[fmpq_mpoly]]:
        return [[entry * fmpq(-1, 2) for entry in row] for row in self._polynomials.delta_Q]

    @cached_property
    def _means(self) -> list[dict[str, fmpq_mpoly]]:
        if self._order == 0 or not self._external:
            return [{} for _ in self._edges]
        flows = (self._polynomials.along(row, self._entering) for row in self._polynomials.delta_R)
        return [{name: -polynomial for name, polynomial in flow.items()} for flow in flows]
