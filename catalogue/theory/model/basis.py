"""A basis of operators, modulo integration by parts and the Bianchi identities."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from flint import fmpq

from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.index_identities import index_relations, without_projectors
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import LEVI, Factor, Index, Term, opened

Relations = Callable[[Term], Iterable[Tensor]]
_Row = dict[Term, fmpq]


class Basis:
    """Finds the relations that reach a term, and solves each for its least wanted operator.

    The order of preference is fixed, so the basis does not depend on what is reduced. It holds in
    any dimension, without Gram or Fierz identities. Those of SU(N) are used for a number N.
    """

    def __init__(
        self, geometry: Geometry, by_parts: bool = True, more: Relations = lambda _: ()
    ) -> None:
        """Unless `by_parts`, no derivative is moved, and only indices are.

        `more` gives further sums that vanish, for each term.
        """
        self._geometry, self._by_parts, self._more = geometry, by_parts, more
        sizes = [own.size for gauge in geometry.gauges for own in gauge.representations]
        self._has_identities = bool(geometry.couplings) or any(isinstance(n, int) for n in sizes)
        self.preference = cache(self._preference)
        self.seen: set[Term] = set()
        """All terms that are related to those reduced so far."""
        self._currents: set[Term] = set()
        self._solved: dict[Term, _Row] = {}

    def reduced(self, tensor: Tensor) -> Tensor:
        tensor = without_projectors(tensor, self._geometry)
        queue = [term for term, _ in tensor]
        while queue:
            if (term := queue.pop()) not in self.seen:
                self.seen.add(term)
                for relation in self._relations(term, self._currents):
                    queue += relation.terms
                    self._learn(relation)
        ring = tensor.ring
        return ring.sum(
            Tensor(ring, {new: value * c * self._couplings(term, new)})
            for term, value in tensor
            for new, c in self._substituted({term: fmpq(1)}).items()
        )

    def related(self, operator: Term) -> set[Term]:
        """The terms with as many derivatives that relations lead to."""
        found, queue, most = set(), [operator], self.preference(operator)[0]
        while queue:
            if (term := queue.pop()) not in found and self.preference(term)[0] == most:
                found.add(term)
                queue += (
                    new for relation in self._relations(term, set()) for new in relation.terms
                )
        return found

    def _preference(self, term: Term) -> tuple[Any, ...]:
        """Few derivatives, spread evenly, in boxes and divergences, and not on conjugate fields.

        Then short products of matrices, where identities may leave a choice.
        """
        counts = [len(factor.derivatives) for factor in term]
        within = sum(len(f.indices) - len(set(f.indices)) for f in term if f.derivatives)
        ends = [self._geometry.end(factor.name) for factor in term]
        on_conjugates = sum(n for n, end in zip(counts, ends, strict=True) if end and end.conjugate)
        products = _products(term) if self._has_identities else 0
        spread = sorted(counts, reverse=True)
        return sum(counts), spread, -within, on_conjugates, -products, repr(term)

    def _relations(self, term: Term, currents: set[Term]) -> Iterator[Tensor]:
        geometry, ring = self._geometry, self._geometry.ring
        yield from index_relations(term, geometry)
        yield from self._more(term)
        if not self._by_parts:
            return
        if self._is_topological(term):
            yield ring.product(*term)
        term = opened(term)
        for n, factor in enumerate(term):
            for place, index in enumerate(factor.derivatives):
                rest = factor.derivatives[:place] + factor.derivatives[place + 1 :]
                factors = (*term[:n], factor._replace(derivatives=rest), *term[n + 1 :])
                current = ring.product(*(f.renamed({index: "out"}) for f in factors))
                if currents.isdisjoint(current.terms):  # many terms lead to the same
                    currents.update(current.terms)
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

    def _is_topological(self, term: Term) -> bool:
        """F F̃ is a total derivative, though of no current that is gauge invariant."""
        shapes = [f[1:3] for f in term if self._geometry.end(f.name)]
        has_levi = any(factor.name == LEVI for factor in term)
        return has_levi and [(len(a), len(b)) for a, b in shapes] == [(0, 2), (0, 2)]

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


def _products(term: Term) -> int:
    """Into how many parts its links fall."""
    parts: list[set[Index]] = []
    for links in (set(factor.links) for factor in term if factor.links):
        parts = [p for p in parts if not p & links] + [
            links.union(*(p for p in parts if p & links))
        ]
    return len(parts)
