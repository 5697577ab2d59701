"""Removing the operators above dimension 4 that a change of the fields can remove.

The running moves the Lagrangian by an infinitesimal step, so the first order is exact here: an
operator that is a multiple of an equation of motion is zero.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache, reduce
from itertools import permutations
from math import factorial

from flint import fmpq

from catalogue.algebra.closed_forms.quotient import ZERO, Form
from catalogue.theory.action.schwinger import form_of, times_i
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import (
    differentiated,
    fluctuations,
    free_lagrangian,
    legs_of,
    unit,
)
from catalogue.theory.model.fields import End, Kind
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE, Geometry
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, GAMMAS, Factor, Term, gamma, metric, opened

Graded = dict[tuple[Term, int], Form]
"""Each operator's coefficient, by the number of factors EXCESS that come with it."""


class Redefinitions:
    def __init__(self, model: Model, kept: Collection[Term], excess: int) -> None:
        """For a model with its factors EXCESS. The `kept` operators are never removed."""
        fields = [replace(field, quantum=True) for field in model.fields]
        self._geometry = geometry = Geometry(model.interactions.ring, fields, model.couplings)
        self._lagrangian, self._kept, self._excess = model.interactions, kept, excess
        self._ring, self._basis = geometry.ring, Basis(geometry)
        self._tried: set[Term] = set()
        self._zeros: dict[Term, Graded] = {}
        """For each operator that is removed, a sum that vanishes and has it once."""
        self._variations, self._equation = cache(self._linear_terms), cache(self._equation_of)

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
                for zero in self._multiples(term):
                    self._learn(zero, self._geometry.weight(term))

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

    def _multiples(self, term: Term) -> Iterator[Tensor]:
        """With an equation of motion in place of a D²φ, a derivative of ψ, or a D·F."""
        factors = list(opened(term))
        for n, factor in enumerate(factors):
            end = self._geometry.end(factor.name)
            if end and (rest := _without(factor, end, factors[:n] + factors[n + 1 :])) is not None:
                own, varied = end.labelled("own"), end.partner.labelled("varied")
                change = self._ring.product(*rest).renamed(
                    dict(zip(factor.links, own.factor.links, strict=True))
                )
                # The change lies in the field's representation, and has its chirality.
                projector = unit(self._ring, own, varied).renamed({"own spin": "chiral"})
                if end.field.is_spinor:
                    projector *= self._ring.product(gamma("own spin", "chiral", hand=varied.hand))
                yield change * projector * self._equation(varied)

    def _linear_terms(self) -> dict[tuple[str, ...], Tensor]:
        whole = free_lagrangian(self._geometry) + self._lagrangian
        return fluctuations(self._geometry, whole).by(legs_of)

    def _equation_of(self, end: End) -> Tensor:
        """δL/δφ"""
        geometry, parts = self._geometry, []
        for (count,), part in differentiated(self._variations()[end.name,], [end]).items():
            orders = permutations(map(end.star, range(count)))
            moved = self._ring.sum(reduce(geometry.derivative, order, part) for order in orders)
            parts.append(moved * fmpq((-1) ** count, factorial(count)))
        return self._ring.sum(parts)


def graded(tensor: Tensor) -> Graded:
    terms: Graded = {}
    for term, value in tensor:
        operator = tuple(factor for factor in term if factor.name != EXCESS)
        if form := times_i(form_of(value, tensor.ring)).reduced():
            terms[operator, len(term) - len(operator)] = form
    return terms


def _without(factor: Factor, end: End, others: list[Factor]) -> list[Factor] | None:
    """What multiplies the kinetic part of the factor's equation of motion. None if it has none."""
    match end.field.kind, factor.derivatives:
        case Kind.REAL_SCALAR | Kind.COMPLEX_SCALAR, (a, b) if a == b:
            return others
        case Kind.GAUGE, (a,) if a in factor.lorentz:
            [other] = {*factor.lorentz} - {a}
            return [*others, metric(other, "own mu")]
        case _, (a,) if end.field.is_spinor:
            spin = factor.links[-1]
            for n, own in enumerate(others):
                if own.name in GAMMAS and spin in own.links and a in own.lorentz:
                    shorter = own._replace(lorentz=tuple(i for i in own.lorentz if i != a))
                    return [*others[:n], shorter, *others[n + 1 :]]
            spins = (spin, "next") if end.conjugate else ("next", spin)
            return [*(own.renamed({spin: "next"}) for own in others), gamma(*spins, a)]
    return None
