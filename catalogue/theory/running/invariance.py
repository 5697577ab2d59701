"""The running that keeps the bare Lagrangian L + Σ_k A_k/ε^k independent of μ.

With 𝒟 = Σ β ∂/∂parameter − Σ γ φ δ/δφ and A_0 = L, the part of n loops has 𝒟A_k = 2n A_(k+1).
For k = 0 that gives β and γ. For every other k it is a check.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form, total
from catalogue.errors import CatalogueError, InputError
from catalogue.theory.action.schwinger import form_of, poles_of, symbol, times_i
from catalogue.theory.model import operator_writer
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import free_lagrangian
from catalogue.theory.model.fields import Kind
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.running.redefinitions import Redefinitions, graded
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, Factor, Term

_Graded = dict[tuple[Term, int], Form]
"""By operator, and by the dimensions above four that its coefficient has beyond its own."""


class Unknown(NamedTuple):
    kind: str
    """parameter or field"""
    name: str


_Rates = dict[tuple[Unknown, int], Form]
"""Graded in the same way."""


class Solution(NamedTuple):
    """Of one loop order."""

    rates: dict[Unknown, Form]
    generated: dict[Term, Form]
    """The rate of each coefficient in the Lagrangian that no parameter accounts for."""


def with_excess(model: Model) -> Model:
    """Each interaction gets a factor for each dimension by which it exceeds four."""
    marked = model.interactions.mapped(
        lambda term: [(1, [*term, *[Factor(EXCESS)] * _excess(model, term)])]
    )
    return replace(model, interactions=marked)


def _excess(model: Model, term: Term) -> int:
    return max(model.geometry.weight(term) - RENORMALIZABLE, 0) // DERIVATIVE


class Equations:
    def __init__(self, model: Model, excess: int) -> None:
        """Every field of the model has a background."""
        self._model, self._geometry, self._excess = model, model.geometry, excess
        ring = self._geometry.ring
        whole = Basis(self._geometry).reduced(free_lagrangian(self._geometry) + model.interactions)
        tree = {
            op: times_i(form_of(c, ring)).reduced()
            for op, c in whole
            if _excess(model, op) <= excess
        }
        self._tree = {operator: form for operator, form in tree.items() if form}
        self._graded_tree = {(operator, 0): form for operator, form in self._tree.items()}
        self._redefinitions = Redefinitions(with_excess(model), self._tree, excess)
        fields = [Unknown("field", f.name) for f in model.fields if f.kind != Kind.GHOST]
        names = [name for name in ring.parameters if name != ring.group_size]
        self._unknowns = fields + [
            Unknown("parameter", name) for name in sorted(names, key=self._is_scale)
        ]
        self._rows = {
            operator: {
                x: slope for x in self._unknowns if (slope := self._slope(x, operator, form))
            }
            for operator, form in self._tree.items()
        }
        self._solved({}, 0)  # an ambiguous model is refused at once

    def solutions(self, counterterms: Sequence[Tensor]) -> Iterator[Solution]:
        poles = [*map(self._poles, counterterms)]
        rates: list[_Rates] = []
        drifts: dict[tuple[int, int], _Rates] = {}
        is_closed = True
        for loops, own in enumerate(poles, 1):
            if is_closed:
                self._require_higher_poles(poles[:loops], rates, drifts)
            simple = {key: form * (2 * loops) for key, form in self._on_shell(own[1]).items()}
            is_closed &= all(op in self._tree or not _excess(self._model, op) for op, _ in own[1])
            rates.append(
                {
                    (x, k): c
                    for k in range(self._excess + 1)
                    for x, c in self._solved(simple, k).items()
                }
            )
            sums: dict[Unknown, Form] = {}
            for (unknown, _), rate in rates[-1].items():
                sums[unknown] = (sums.get(unknown, ZERO) + rate).reduced()
            generated = self._unexplained(simple, rates[-1])
            is_closed &= not any(map(self.feeds_back, generated))
            yield Solution({x: sums[x] for x in self._unknowns if x in sums}, generated)

    def feeds_back(self, operator: Term) -> bool:
        """A constant or a term of one field is no vertex of a graph without bridges."""
        return sum(bool(self._geometry.end(factor.name)) for factor in operator) > 1

    def _is_scale(self, name: str) -> bool:
        """Whether it only divides, as Λ does. It then runs only if no other parameter can."""
        [own] = symbol(name).reduced().names
        tops = (Form(form.names, form.top).reduced().names for form in self._tree.values())
        return not any(own in names for names in tops) and name not in self._gauge_couplings

    @property
    def _gauge_couplings(self) -> list[str]:
        return [gauge.coupling for gauge in self._geometry.gauges]

    def _slope(self, unknown: Unknown, operator: Term, coefficient: Form) -> Form:
        """What a unit rate of the unknown adds to 𝒟 of a term."""
        if unknown.kind == "parameter":
            return coefficient.derivative(symbol(unknown.name).reduced())
        ends = (self._geometry.end(factor.name) for factor in operator)
        return coefficient * -sum(end.field.name == unknown.name for end in ends if end)

    def _poles(self, counterterms: Tensor) -> dict[int, _Graded]:
        poles: dict[int, _Graded] = defaultdict(dict)
        for (operator, excess), form in graded(counterterms).items():
            for power, part in poles_of(form).items():
                poles[-power][operator, excess - _excess(self._model, operator)] = part
        return poles

    def _on_shell(self, terms: _Graded) -> _Graded:
        def regraded(given: _Graded, sign: int) -> _Graded:
            return {(op, n + sign * _excess(self._model, op)): x for (op, n), x in given.items()}

        return regraded(self._redefinitions.reduced(regraded(terms, 1)), -1)

    def _solved(self, simple: _Graded, grade: int) -> dict[Unknown, Form]:
        """By elimination. A covariant derivative does not run, so neither does gA."""
        equations = [
            (
                {
                    Unknown("parameter", g.coupling): ONE,
                    Unknown("field", g.name): -symbol(g.coupling),
                },
                ZERO,
            )
            for g in self._geometry.gauges
        ]
        equations += [
            (row, simple.get((operator, grade), ZERO))
            for operator, row in self._rows.items()
            if _excess(self._model, operator) + grade <= self._excess
        ]
        present, pivots = {x for row, _ in equations for x in row}, []
        for unknown in (x for x in self._unknowns if x in present):
            # For a field, that is its kinetic term: the first with nothing else.
            rows = (equation for equation in equations if equation[0].get(unknown))
            if (pivot := min(rows, key=lambda equation: len(equation[0]), default=None)) is None:
                if not self._is_scale(unknown.name):
                    raise InputError(
                        f"the running of {unknown.name} is not determined, since the Lagrangian "
                        "holds it only together with other parameters. Give them one name"
                    )
                continue
            pivots.append((unknown, *pivot))
            equations = [_less(other, pivot, unknown) for other in equations if other is not pivot]
        rates: dict[Unknown, Form] = {}
        for unknown, row, value in reversed(pivots):
            known = total(slope * rates[x] for x, slope in row.items() if x in rates)
            rates[unknown] = ((value - known) / row[unknown]).reduced()
        for gauge in self._geometry.gauges:
            coupling, field = Unknown("parameter", gauge.coupling), Unknown("field", gauge.name)
            if rates[coupling] - rates[field] * symbol(gauge.coupling):
                raise InputError(
                    f"gauge fields that share {gauge.coupling} run differently: give each its own"
                )
        return rates

    def _moved(self, terms: _Graded, rates: _Rates) -> _Graded:
        """𝒟 of them."""
        moved: _Graded = defaultdict(lambda: ZERO)
        for (operator, grade), form in terms.items():
            for (unknown, more), rate in rates.items():
                if rate and _excess(self._model, operator) + grade + more <= self._excess:
                    moved[operator, grade + more] += rate * self._slope(unknown, operator, form)
        return moved

    def _unexplained(self, simple: _Graded, rates: _Rates) -> dict[Term, Form]:
        moved = self._moved(self._graded_tree, rates)
        left: dict[Term, Form] = defaultdict(lambda: ZERO)
        for key in {**simple, **moved}:
            left[key[0]] += times_i(simple.get(key, ZERO) - moved[key])
        for operator, form in left.items():
            if form and any(x.kind == "parameter" for x in self._rows.get(operator, ())):
                raise InputError(
                    f"the term {operator_writer.text(operator)} runs differently from others that "
                    "share its parameters: give it one of its own"
                )
        return {operator: form.reduced() for operator, form in left.items() if form}

    def _require_higher_poles(
        self,
        poles: list[dict[int, _Graded]],
        rates: list[_Rates],
        drifts: dict[tuple[int, int], _Rates],
    ) -> None:
        """The gauge parameter runs too, and 𝒟 lacks its part. Up to dimension 4, that only rescales
        charged matter. It is fitted to their kinetic terms, and kept in `drifts` by loops and pole.
        """
        loops, has_gauge = len(poles), any(gauge.quantum for gauge in self._geometry.gauges)
        charged = {f.name for f in self._model.fields if f.is_matter and f.is_charged and has_gauge}
        for power in range(1, loops):
            parts = [
                self._moved(own[power], rate) for own, rate in zip(poles, rates[::-1], strict=False)
            ]
            parts += [
                self._moved(poles[loops - n - 1][power - k], drift)
                for (n, k), drift in drifts.items()
                if n < loops
            ]
            left = {key: form * (2 * loops) for key, form in poles[-1][power + 1].items()}
            for key, form in (item for part in parts for item in part.items()):
                left[key] = left.get(key, ZERO) - form
            fitted = self._solved(left, 0).items()
            drifts[loops, power] = {
                (x, 0): c for x, c in fitted if x.kind == "field" and x.name in charged
            }
            rescaled = self._moved(self._graded_tree, drifts[loops, power])
            for operator, grade in {**left, **rescaled}:
                is_checked = not has_gauge or not (grade or _excess(self._model, operator))
                if is_checked and times_i(
                    left.get((operator, grade), ZERO) - rescaled[operator, grade]
                ):
                    raise CatalogueError(
                        f"the pole 1/ε^{power + 1} of {operator_writer.text(operator)} at {loops} "
                        "loops does not follow from the lower orders. Run `catalogue verify`"
                    )


_Equation = tuple[dict[Unknown, Form], Form]


def _less(equation: _Equation, pivot: _Equation, unknown: Unknown) -> _Equation:
    """Less the multiple of the pivot that removes the unknown."""
    (row, value), (other, known) = equation, pivot
    if unknown not in row:
        return equation
    factor = row[unknown] / other[unknown]
    left = {x: (row.get(x, ZERO) - factor * other.get(x, ZERO)).reduced() for x in {**row, **other}}
    return {x: slope for x, slope in left.items() if slope}, value - factor * known
