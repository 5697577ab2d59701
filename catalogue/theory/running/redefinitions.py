"""Removing the operators above dimension 4 that a change of the fields can remove.

The running moves the Lagrangian by an infinitesimal step, so the first order is exact here: an
operator that is a multiple of an equation of motion is zero.
"""

from collections.abc import Collection
from functools import cache, partial

from catalogue.algebra.closed_forms.quotient import ZERO, Form
from catalogue.theory.action.schwinger import form_of, times_i
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import (
    free_lagrangian,
)
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.motion import changes, equation
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, Term

Graded = dict[tuple[Term, int], Form]
"""Each operator's coefficient, by the number of factors EXCESS that come with it."""


class Redefinitions:
    def __init__(self, model: Model, kept: Collection[Term], excess: int) -> None:
        """For a model with its factors EXCESS. The `kept` operators are never removed."""
        self._geometry = geometry = model.geometry
        self._kept, self._excess = kept, excess
        self._ring, self._basis = geometry.ring, Basis(geometry)
        self._tried: set[Term] = set()
        self._zeros: dict[Term, Graded] = {}
        """For each operator that is removed, a sum that vanishes and has it once."""
        whole = free_lagrangian(geometry) + model.interactions
        self._equation = cache(partial(equation, geometry, whole))

    def reduced(self, terms: Graded) -> Graded:
        while True:
            terms = self._substituted(terms)
            open_ = {op for op, _ in terms if op not in self._kept and self._is_higher(op)}
            self._basis.reduced(Tensor(self._ring, dict.fromkeys(open_, self._ring.one)))
            if not (
                new := {term for term in self._basis.seen - self._tried if self._is_higher(term)}
            ):
                return terms
            self._tried |= new
            for term in sorted(new, key=self._basis.preference):
                for end, change in changes(self._geometry, term):
                    self._learn(change * self._equation(end), self._geometry.weight(term))

    def _is_higher(self, term: Term) -> bool:
        is_plain = not any(factor.name == EXCESS for factor in term)
        return is_plain and self._geometry.weight(term) > RENORMALIZABLE

    def _substituted(self, terms: Graded) -> Graded:
        terms = dict(terms)
        while key := next((key for key in terms if key[0] in self._zeros), None):
            factor = terms[key]
            for (operator, more), form in self._zeros[key[0]].items():
                if key[1] + more <= self._excess:
                    own = operator, key[1] + more
                    terms[own] = times_i(terms.get(own, ZERO) - factor * form).reduced()
            terms = {key: form for key, form in terms.items() if form}
        return terms

    def _learn(self, zero: Tensor, weight: int) -> None:
        """It is solved for its operator with the most derivatives, unless that needs a division."""
        most = RENORMALIZABLE + DERIVATIVE * self._excess
        zero = zero.where(lambda term: self._geometry.weight(term) <= most)
        terms = self._substituted(graded(self._basis.reduced(zero)))
        own = (op for op, more in terms if not more and self._geometry.weight(op) == weight)
        worst = max(
            (op for op in own if op not in self._kept), key=self._basis.preference, default=None
        )
        is_plain = not any("eps" in form.names for form in terms.values())
        if worst and is_plain and (number := terms[worst, 0].as_number()):
            self._zeros[worst] = {key: form * (1 / number) for key, form in terms.items()}


def graded(tensor: Tensor) -> Graded:
    terms: Graded = {}
    for term, value in tensor:
        operator = tuple(factor for factor in term if factor.name != EXCESS)
        if form := times_i(form_of(value, tensor.ring)).reduced():
            terms[operator, len(term) - len(operator)] = form
    return terms
