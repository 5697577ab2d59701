"""The operators that the kinetic terms' equations of motion remove, and the changes that do it."""

from collections.abc import Collection
from fractions import Fraction
from functools import cache, partial
from typing import Any

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.integrals.values.series import EPS
from catalogue.theory.matching.orders import Algebra
from catalogue.theory.model import hermitian
from catalogue.theory.model.fields import End
from catalogue.theory.model.gauge import RENORMALIZABLE
from catalogue.theory.model.motion import changes, equation
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Term

Row = dict[Term | int, Form]
"""A sum of operators that is the variation of the kinetic terms, under the changes that it names by
their numbers."""


class Redundancies:
    def __init__(self, algebra: Algebra, kinetic: Tensor, wanted: Collection[Term] = ()) -> None:
        """The `wanted` operators are the last to be removed."""
        self._algebra, self._geometry, self._wanted = algebra, algebra.geometry, wanted
        self._equation = cache(partial(equation, self._geometry, kinetic))
        self.changes: list[tuple[End, Tensor]] = []
        self._conjugates: dict[int, int] = {}
        self._solved: dict[Term, Row] = {}
        self._tried: set[Term] = set()
        self._basis = algebra.basis
        self.removal = cache(self._removal)

    def _removal(self, operator: Term) -> Row:
        """What is to be taken away of an operator, which leaves a part that stays as it is.

        It is the mean of two such choices that are conjugate, so a Hermitian sum stays Hermitian.
        """
        if self._geometry.weight(operator) <= RENORMALIZABLE:
            return self._normalisation(operator)
        parts = [(ONE, self._one_way(operator))]
        for other, factor in self._conjugate(operator).items():
            for key, form in self._one_way(other).items():
                parts.append((factor * form, self._conjugate_of(key)))  # both are real
        return _sum([(factor * Fraction(1, 2), row) for factor, row in parts])

    def _normalisation(self, operator: Term) -> Row:
        """A kinetic term of matter is removed from both of its sides alike."""
        fields = self._geometry.fields_in(operator)
        is_matter = len(fields) == 2 and all(field.is_matter for field in fields)
        rows = [row for row in self._rows(operator) if operator in row] if is_matter else []
        return _sum([(ONE / row[operator] / len(rows), row) for row in rows])

    def _one_way(self, operator: Term) -> Row:
        queue = [operator]
        while queue:
            if (term := queue.pop()) not in self._tried:
                self._tried.add(term)
                for row in self._rows(term):
                    queue += [key for key in row if not isinstance(key, int)]
                    self._learn(row)
        return _sum([(ONE, {operator: ONE}), (-ONE, self._substituted({operator: ONE}))])

    def _rows(self, operator: Term) -> list[Row]:
        """From every term that integration by parts makes of it."""
        rows = []
        for term in sorted(self._basis.related(operator), key=self._basis.preference):
            for end, change in changes(self._geometry, term):
                self.changes.append((end, change))
                variation = self._in_four(change * self._equation(end))
                rows.append({**variation, len(self.changes) - 1: ONE})
        return rows

    def _learn(self, row: Row) -> None:
        row = self._substituted(row)
        operators = [key for key in row if not isinstance(key, int)]
        most = max(map(_derivatives, operators), default=0)
        pivots = [op for op in operators if _derivatives(op) == most and row[op].as_number()]
        if most and pivots:
            worst = max(pivots, key=lambda op: (op not in self._wanted, self._basis.preference(op)))
            self._solved[worst] = _sum([(ONE / row[worst], row)])

    def _substituted(self, row: Row) -> Row:
        while solved := [key for key in row if key in self._solved]:
            row = _sum([(ONE, row), *((-row[op], self._solved[op]) for op in solved[:1])])
        return row

    def _in_four(self, tensor: Tensor) -> dict[Any, Form]:
        terms = self._algebra.expansion(tensor).items()
        forms = {key.operator: form.at(EPS, ZERO).reduced() for key, form in terms}
        return {operator: form for operator, form in forms.items() if form}

    def _conjugate(self, operator: Term) -> dict[Any, Form]:
        tensor = self._geometry.ring.product(*operator)
        return self._in_four(hermitian.conjugate(tensor, self._geometry))

    def _conjugate_of(self, key: Term | int) -> Row:
        if not isinstance(key, int):
            return self._conjugate(key)
        if key not in self._conjugates:
            end, change = self.changes[key]
            links = dict(
                zip(end.conjugated(end.factor.links), end.partner.factor.links, strict=True)
            )
            sign = 1 if end.field.is_matter else -1  # the field is −iA
            image = hermitian.conjugate(change, self._geometry).renamed(links) * sign
            self._conjugates[key] = len(self.changes)
            self.changes.append((end.partner, image))
        return {self._conjugates[key]: ONE}


def _derivatives(operator: Term) -> int:
    return sum(len(factor.derivatives) for factor in operator)


def _sum(parts: list[tuple[Form, Row]]) -> Row:
    total: Row = {}
    for factor, row in parts:
        for key, form in row.items():
            total[key] = total.get(key, ZERO) + factor * form
    return {key: form.reduced() for key, form in total.items() if form}
