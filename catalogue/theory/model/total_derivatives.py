"""A form of operators that is zero exactly for total derivatives.

`Basis` tells that too, but solves for every related operator, which takes minutes at a high
dimension. This form is not one to show to users, but needs no equations to be solved.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from operator import mul

from flint import fmpq

from catalogue.theory.model.basis import Basis
from catalogue.theory.model.fields import Kind
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Factor, Index, Term, opened


class NormalForm:
    """A linear map, for sums of the terms that it is given at the start."""

    def __init__(self, geometry: Geometry, terms: Iterable[Term]) -> None:
        self._geometry, self._ring, self._basis = geometry, geometry.ring, Basis(geometry)
        self._indices = Basis(geometry, by_parts=False)
        # Terms of the same matter must agree on the field that is freed of its derivatives.
        costs: defaultdict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        for term in terms:
            matter = self._matter(term)
            for factor in term:
                costs[matter][factor.name] += 4 ** len(factor.derivatives)
        self._freed = {key: min(key, key=costs[key].__getitem__) for key in costs if key}

    def of(self, tensor: Tensor) -> Tensor:
        moved = (self._by_parts(term) * value for term, value in tensor if self._matter(term))
        pure_gauge = tensor.where(lambda term: not self._matter(term))
        matter = self._indices.reduced(self._modulo_bianchi(self._ring.sum(moved)))
        return matter + self._basis.reduced(pure_gauge)

    def _matter(self, term: Term) -> tuple[str, ...]:
        ends = (self._geometry.end(factor.name) for factor in term)
        return tuple(sorted(end.name for end in ends if end and end.field.kind != Kind.GAUGE))

    def _by_parts(self, term: Term) -> Tensor:
        """φ δ/δφ of its integral, for one of its fields."""
        name, factors, parts = self._freed[self._matter(term)], opened(term), []
        for n, factor in enumerate(factors):
            if factor.name == name:
                others = self._ring.product(*factors[:n], *factors[n + 1 :])
                moved = self._symmetrised(others, factor.derivatives)
                bare = self._ring.product(factor._replace(derivatives=()))
                parts.append(bare * moved * (-1) ** len(factor.derivatives))
        return self._ring.sum(parts)

    def _symmetrised(self, tensor: Tensor, indices: tuple[Index, ...]) -> Tensor:
        @cache
        def derivative(left: tuple[Index, ...]) -> Tensor:
            if not left:
                return tensor
            outermost = (
                self._geometry.derivative(derivative(left[:n] + left[n + 1 :]), index)
                for n, index in enumerate(left)
            )
            return self._ring.sum(outermost) * fmpq(1, len(left))

        return derivative(indices)

    def _modulo_bianchi(self, tensor: Tensor) -> Tensor:
        """From the most derivatives down, since commutators leave terms with fewer."""
        done = self._ring.tensor()
        while tensor:
            levels = tensor.by(_derivatives)
            most = max(levels)
            projected = self._ring.sum(
                reduce(mul, map(self._projected, opened(term))) * value
                for term, value in levels.pop(most)
            ).by(_derivatives)
            done += projected.pop(most, self._ring.tensor())
            tensor = self._ring.sum([*levels.values(), *projected.values()])
        return done

    def _projected(self, factor: Factor) -> Tensor:
        """DⁿF, less the part of it that the Bianchi identity sets to zero."""
        result = self._ring.product(factor)
        slots = factor.derivatives
        for n, a in enumerate(slots) if factor.lorentz else ():
            b, c = factor.lorentz
            cycle = self._ring.tensor(
                (1, [factor._replace(derivatives=turn[:1], lorentz=turn[1:])])
                for turn in ((a, b, c), (b, c, a), (c, a, b))
            )
            zero = reduce(self._geometry.derivative, slots[:n] + slots[n + 1 :], cycle)
            result -= zero * fmpq(1, len(slots) + 2)
        return result


def _derivatives(term: Term) -> int:
    return sum(len(factor.derivatives) for factor in term)
