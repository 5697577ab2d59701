"""A basis of operators, modulo integration by parts and the Bianchi identities."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Factor, Term, opened

_Row = dict[Term, fmpq]


class Basis:
    """Finds the relations that reach a term, and solves each for its least wanted operator.

    The order of preference is fixed, so the basis does not depend on what is reduced. It holds in
    any dimension and for any N: no Gram, Fierz or Cayley–Hamilton identity is used.
    """

    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self.seen: set[Term] = set()
        """All terms that are related to those reduced so far."""
        self._currents: set[Term] = set()
        self._solved: dict[Term, _Row] = {}

    def reduced(self, tensor: Tensor) -> Tensor:
        queue = [term for term, _ in tensor]
        while queue:
            if (term := queue.pop()) not in self.seen:
                self.seen.add(term)
                for relation in self._relations(term):
                    queue += relation.terms
                    self._learn(relation)
        ring = tensor.ring
        return ring.sum(
            Tensor(ring, {new: value * c * self._couplings(term, new)})
            for term, value in tensor
            for new, c in self._substituted({term: fmpq(1)}).items()
        )

    def preference(self, term: Term) -> tuple[Any, ...]:
        """Few derivatives, spread evenly, in boxes and divergences, and not on conjugate fields."""
        counts = [len(factor.derivatives) for factor in term]
        within = sum(len(f.indices) - len(set(f.indices)) for f in term)
        ends = [self._geometry.end(factor.name) for factor in term]
        on_conjugates = sum(n for n, end in zip(counts, ends, strict=True) if end and end.conjugate)
        return sum(counts), sorted(counts, reverse=True), -within, on_conjugates, repr(term)

    def _relations(self, term: Term) -> Iterator[Tensor]:
        geometry, ring = self._geometry, self._geometry.ring
        term = opened(term)
        for n, factor in enumerate(term):
            for place, index in enumerate(factor.derivatives):
                rest = factor.derivatives[:place] + factor.derivatives[place + 1 :]
                factors = (*term[:n], factor._replace(derivatives=rest), *term[n + 1 :])
                current = ring.product(*(f.renamed({index: "out"}) for f in factors))
                if self._currents.isdisjoint(current.terms):  # many terms lead to the same
                    self._currents.update(current.terms)
                    yield geometry.derivative(current, "out")
                if len(factor.lorentz) == 2:
                    a, b, c = index, *factor.lorentz
                    turns = (a, b, c), (b, c, a), (c, a, b)
                    cycle = ring.tensor(
                        (1, [Factor(factor.name, t[:1], t[1:], factor.links)]) for t in turns
                    )
                    for outer in rest:
                        cycle = geometry.derivative(cycle, outer)
                    yield cycle * ring.product(*term[:n], *term[n + 1 :])

    def _learn(self, relation: Tensor) -> None:
        # A commutator brings a coupling with each field strength, so the couplings can be left out.
        zero = {term: value.leading_coefficient() for term, value in relation}
        if row := self._substituted(zero):
            worst = max(row, key=self.preference)
            pivot = row.pop(worst)
            self._solved[worst] = {term: -value / pivot for term, value in row.items()}

    def _substituted(self, row: _Row) -> _Row:
        result: _Row = {}
        for term, value in row.items():
            if term in self._solved:
                self._solved[term] = self._substituted(self._solved[term])
            for new, factor in self._solved.get(term, {term: fmpq(1)}).items():
                result[new] = result.get(new, 0) + value * factor
        return {term: value for term, value in result.items() if value}

    def _couplings(self, old: Term, new: Term) -> Any:
        result = self._geometry.ring.one
        for gauge in self._geometry.gauges:
            before, after = (sum(f.name == gauge.strength for f in term) for term in (old, new))
            result *= self._geometry.ring.symbol(gauge.coupling) ** (after - before)
        return result
