"""Which running of a model's parameters and fields changes its Lagrangian by given terms."""

from collections.abc import Collection, Iterator
from functools import cache

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form, total
from catalogue.errors import InputError
from catalogue.theory.action.schwinger import over, symbol, times_i
from catalogue.theory.model import words
from catalogue.theory.model.couplings import free_lagrangian
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.running.directions import (
    Direction,
    Matrix,
    Mixing,
    Parameter,
    Scaling,
    Terms,
    Variations,
    added,
)
from catalogue.theory.tensors.terms import MATRIX, Term

Rates = dict[Direction, Form]
_Equation = tuple[Rates, Form]


class Tangents:
    def __init__(self, model: Model, weight: int) -> None:
        """Every field of the model has a background. Terms above the weight are left out."""
        self._geometry = geometry = model.geometry
        self.variations = Variations(geometry)
        whole = free_lagrangian(geometry) + model.interactions
        tree = self.variations.in_basis((c, op) for op, c in whole if geometry.weight(op) <= weight)
        self.tree = added([{operator: times_i(form) for operator, form in tree.items()}])
        self.column = cache(self._column)
        names = (name for name in geometry.ring.parameters if name not in model.sizes)
        self._numbers = [Parameter(name) for name in sorted(names, key=self.is_scale)]
        self._matrices = self._linear_matrices()
        self.solved({}, weight)  # an ambiguous model is refused at once

    def mixings(self, terms: Terms) -> Rates:
        """Each kinetic term of matter fixes one change of the fields."""
        kinetic = map(Mixing, filter(self.variations.is_kinetic, terms))
        return {own: terms[own.operator] / self.column(own)[own.operator] for own in kinetic}

    def solved(self, terms: Terms, weight: int) -> Rates:
        """From operators up to the weight. A covariant derivative does not run, nor does gA."""
        mixings = self.mixings(terms)
        terms, gauges = self.left(terms, mixings, weight), self._geometry.gauges
        unknowns: list[Direction] = [
            *(Scaling(g.name) for g in gauges),
            *self._matrix_changes(terms),
            *self._numbers,
        ]
        rows: dict[Term, Rates] = {}
        for unknown in unknowns:
            for operator, slope in self.column(unknown).items():
                if self._geometry.weight(operator) <= weight:
                    rows.setdefault(operator, {})[unknown] = slope
        equations: list[_Equation] = [
            ({Parameter(g.coupling): ONE, Scaling(g.name): -symbol(g.coupling)}, ZERO)
            for g in gauges
        ]
        equations += [(row, terms.get(operator, ZERO)) for operator, row in rows.items()]
        rates, free = _eliminated(equations, unknowns)
        for name in (
            x.name for x in free if isinstance(x, Parameter) and not self.is_scale(x.name)
        ):
            raise InputError(
                f"the running of {name} is not determined, since the Lagrangian holds it only "
                "together with other parameters. Give them one name"
            )
        for gauge in gauges:
            if rates[Parameter(gauge.coupling)] - rates[Scaling(gauge.name)] * symbol(
                gauge.coupling
            ):
                raise InputError(
                    f"gauge fields that share {gauge.coupling} run differently: give each its own"
                )
        return mixings | rates

    def left(self, terms: Terms, rates: Rates, weight: int) -> Terms:
        """What the rates do not account for, up to the weight."""
        moved = (
            {op: -rate * x for op, x in self.column(own).items()} for own, rate in rates.items()
        )
        whole = added([terms, *moved]).items()
        return added([{op: times_i(x) for op, x in whole if self._geometry.weight(op) <= weight}])

    def require_free(self, operators: Collection[Term], rates: Collection[Direction]) -> None:
        """That no parameter has a say in these, whose running is unaccounted for."""
        own = (self.column(x) for x in rates if isinstance(x, Parameter | Matrix))
        for operator in (op for column in own for op in column if op in operators):
            raise InputError(
                f"the term {operator_writer.text(operator, self._geometry)} runs differently from "
                "others that share its parameters: give it one of its own, or declare in "
                "[couplings] that its coupling is complex"
            )

    def _column(self, direction: Direction) -> Terms:
        """𝒟 of the Lagrangian, for a unit rate."""
        return added(self.variations.of(direction, *item) for item in self.tree.items())

    def is_scale(self, name: str) -> bool:
        """Whether it only divides, as Λ does. It then runs only if no other parameter can."""
        [own] = symbol(name).reduced().names
        tops = (Form(form.names, form.top).reduced().names for form in self.tree.values())
        is_gauge = any(gauge.coupling == name for gauge in self._geometry.gauges)
        return not (is_gauge or name in self._geometry.couplings or any(own in x for x in tops))

    def _linear_matrices(self) -> dict[str, set[tuple[str, ...]]]:
        """For each matrix, the fields of the terms in which it is the only one."""
        found: dict[str, set[tuple[str, ...]]] = {}
        for operator in self.tree:
            names = [factor.name for factor in operator if factor.name.startswith(MATRIX)]
            for name in names:
                found.setdefault(name, set()).update([self._fields(operator)] * (len(names) == 1))
        traced = {
            letter.name for _, word in self.variations.traces.words.values() for letter in word
        }
        for name in sorted(name for name in {*found, *traced} if not found.get(name)):
            raise InputError(
                f"the running of {name[1:].removesuffix(words.STAR)} is not determined, since no "
                "term has it as its only matrix"
            )
        return found

    def _fields(self, operator: Term) -> tuple[str, ...]:
        return tuple(factor.name for factor in operator if self._geometry.end(factor.name))

    def _matrix_changes(self, terms: Terms) -> Iterator[Matrix]:
        for name, places in self._matrices.items():
            changes = [Matrix(name, (words.Letter(name),))]
            for operator in (op for op in terms if self._fields(op) in places):
                own = self.variations.matrices(name, operator)
                changes += (change for change in own if operator in self.column(change))
            yield from dict.fromkeys(changes)


def _eliminated(
    equations: list[_Equation], unknowns: list[Direction]
) -> tuple[Rates, list[Direction]]:
    """The solution, and the unknowns that it sets to zero for want of an equation."""
    present, pivots, free = {x for row, _ in equations for x in row}, [], []
    for unknown in (x for x in unknowns if x in present):
        rows = (equation for equation in equations if unknown in equation[0])
        if (pivot := min(rows, key=lambda equation: len(equation[0]), default=None)) is None:
            free.append(unknown)
            continue
        pivots.append((unknown, *pivot))
        equations = [_less(other, pivot, unknown) for other in equations if other is not pivot]
    rates: Rates = {}
    for unknown, row, value in reversed(pivots):
        known = total(slope * rates[x] for x, slope in row.items() if x in rates)
        rates[unknown] = over(value - known, row[unknown])
    return rates, free


def _less(equation: _Equation, pivot: _Equation, unknown: Direction) -> _Equation:
    """Less the multiple of the pivot that removes the unknown."""
    (row, value), (other, known) = equation, pivot
    if unknown not in row:
        return equation
    factor = over(row[unknown], other[unknown])
    left = {
        x: times_i(row.get(x, ZERO) - factor * other.get(x, ZERO)).reduced()
        for x in {**row, **other}
    }
    return {x: slope for x, slope in left.items() if slope}, value - factor * known
