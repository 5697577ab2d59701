"""The running that keeps the bare Lagrangian L + Σ_k A_k/ε^k independent of μ.

With 𝒟 = Σ β ∂/∂parameter − Σ γ φ δ/δφ and A_0 = L, the part of n loops has 𝒟A_k = 2n A_(k+1).
For k = 0 that gives β and γ. For every other k it is a check.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from catalogue.algebra.closed_forms.quotient import ZERO, Form
from catalogue.errors import CatalogueError
from catalogue.theory.action.schwinger import poles_of, times_i
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.running.directions import Matrix, Mixing, Parameter, Terms, added
from catalogue.theory.running.duality import has_dual, in_four_dimensions
from catalogue.theory.running.redefinitions import Graded, Redefinitions, graded
from catalogue.theory.running.tangents import Rates, Tangents
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, Factor, Term

_Terms = list[Terms]
"""By grade: the dimensions above four that a coefficient has beyond those of its operator."""
_Rates = list[Rates]
"""Graded in the same way."""


class Solution(NamedTuple):
    """Of one loop order."""

    parameters: dict[str, Form]
    fields: dict[str, Form]
    generated: Terms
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
        self._model, self._geometry = model, model.geometry
        self._weights = [RENORMALIZABLE + DERIVATIVE * n for n in range(excess, -1, -1)]
        """Of the highest operators of each grade."""
        self._tangents = Tangents(model, self._weights[0])
        self._variations = self._tangents.variations
        self._redefinitions = Redefinitions(with_excess(model), self._tangents.tree, excess)

    def solutions(self, counterterms: Sequence[Tensor]) -> Iterator[Solution]:
        tangents, poles = self._tangents, [*map(_poles, counterterms)]
        off_shell = [defaultdict(list, {n: self._by_grade(x) for n, x in p.items()}) for p in poles]
        rates: list[_Rates] = []
        drifts: dict[tuple[int, int], _Rates] = {}
        is_closed = True
        for loops, own in enumerate(poles, 1):
            if is_closed:
                self._require_higher_poles(off_shell[:loops], rates, drifts)
            reduced = self._redefinitions.reduced(own[1])
            # At more loops, such an operator would have to be there with its own running.
            if len(poles) == 1 and not any(map(has_dual, tangents.tree)):
                reduced = self._redefinitions.reduced(in_four_dimensions(reduced, self._geometry))
            simple = self._by_grade({key: form * (2 * loops) for key, form in reduced.items()})
            is_closed &= all(
                op in tangents.tree or not _excess(self._model, op) for op, _ in own[1]
            )
            rates.append([*map(tangents.solved, simple, self._weights)])
            generated = added(map(tangents.left, simple, rates[-1], self._weights))
            tangents.require_free(generated, rates[-1][0])
            is_closed &= not any(map(self.feeds_back, generated))
            yield Solution(*self._named(rates[-1]), generated)

    def feeds_back(self, operator: Term) -> bool:
        """A constant or a term of one field is no vertex of a graph without bridges."""
        return len(self._geometry.fields_in(operator)) > 1

    def _named(self, rates: _Rates) -> tuple[dict[str, Form], dict[str, Form]]:
        parameters: dict[str, Form] = {}
        fields = {f.name: ZERO for f in self._model.fields if f.is_matter or f.strength}
        for direction, rate in (item for own in rates for item in own.items()):
            sums = parameters if isinstance(direction, Parameter | Matrix) else fields
            if isinstance(direction, Matrix | Mixing):
                for name, factor in self._variations.shown(direction):
                    sums[name] = (sums.get(name, ZERO) + rate * factor).reduced()
            elif direction.name.isidentifier():  # not a conjugate
                sums[direction.name] = (sums.get(direction.name, ZERO) + rate).reduced()
        order = sorted(parameters, key=lambda name: (self._tangents.is_scale(name), name))
        return {name: parameters[name] for name in order}, fields

    def _by_grade(self, terms: Graded) -> _Terms:
        parts: list[list[Terms]] = [[] for _ in self._weights]
        for (operator, excess), form in terms.items():
            split = self._variations.traces.of(operator).items()
            parts[excess - _excess(self._model, operator)].append({op: form * x for op, x in split})
        return [*map(added, parts)]

    def _moved(self, terms: _Terms, rates: _Rates) -> Iterator[tuple[int, Terms]]:
        """The parts of 𝒟 of them, each with its grade."""
        for grade, own in enumerate(terms):
            for total, (weight, part) in enumerate(
                zip(self._weights[grade:], rates, strict=False), grade
            ):
                for operator in (op for op in own if self._geometry.weight(op) <= weight):
                    for direction in (x for x in part if part[x]):
                        image = self._variations.of(direction, operator, own[operator]).items()
                        yield total, {op: x * part[direction] for op, x in image if x}

    def _require_higher_poles(
        self,
        poles: Sequence[dict[int, _Terms]],
        rates: list[_Rates],
        drifts: dict[tuple[int, int], _Rates],
    ) -> None:
        """The gauge parameter runs too, and 𝒟 lacks its part. Up to dimension 4, that only
        rescales charged matter. It is fitted to the kinetic terms, and kept in `drifts`.
        """
        loops, has_gauge = len(poles), any(gauge.quantum for gauge in self._geometry.gauges)
        for power in range(1, loops):
            parts = [
                {op: x * (-2 * loops) for op, x in own.items()} for own in poles[-1][power + 1]
            ]
            sums = defaultdict(list, {grade: [own] for grade, own in enumerate(parts)})
            steps = [(own[power], rate) for own, rate in zip(poles, rates[::-1], strict=False)]
            steps += [
                (poles[loops - n - 1][power - k], x) for (n, k), x in drifts.items() if n < loops
            ]
            for grade, part in (pair for step in steps for pair in self._moved(*step)):
                sums[grade].append(part)
            left = [added(sums[grade]) for grade in range(1 if has_gauge else len(self._weights))]
            charged = {op: x for op, x in left[0].items() if has_gauge and self._is_charged(op)}
            fitted = self._tangents.mixings(charged)
            drifts[loops, power] = [{direction: -rate for direction, rate in fitted.items()}]
            if has_gauge:
                left[0] = self._tangents.left(left[0], fitted, RENORMALIZABLE)
            for operator in (op for own in left for op, form in own.items() if times_i(form)):
                raise CatalogueError(
                    f"the pole 1/ε^{power + 1} of {operator_writer.text(operator, self._geometry)} "
                    f"at {loops} loops does not follow from lower orders. Run `catalogue verify`"
                )

    def _is_charged(self, operator: Term) -> bool:
        return any(e.field.is_charged for f in operator if (e := self._geometry.end(f.name)))


def _poles(counterterms: Tensor) -> dict[int, Graded]:
    poles: dict[int, Graded] = defaultdict(dict)
    for key, form in graded(counterterms).items():
        for power, part in poles_of(form).items():
            poles[-power][key] = part
    return poles
