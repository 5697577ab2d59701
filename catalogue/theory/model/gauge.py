"""Covariant derivatives of backgrounds, and how gauge fields act on other fields."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, TypeVar

from flint import fmpq, fmpq_mpoly

from catalogue.algebra import formulas
from catalogue.algebra.formulas import Scalar
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.model.fields import OUTER, QUANTUM, End, Field, Kind
from catalogue.theory.model.slots import Role
from catalogue.theory.tensors.tensor import Pieces, Ring, Tensor
from catalogue.theory.tensors.terms import SMALL, Factor, Index, Term

if TYPE_CHECKING:
    from catalogue.theory.tensors.bulk import Bulk

# Twice the mass dimension, so that it is whole for fermions too.
DERIVATIVE = 2
RENORMALIZABLE = 8

Sum = TypeVar("Sum", Tensor, "Bulk")


class Geometry:
    def __init__(
        self, ring: Ring, fields: Sequence[Field], couplings: Mapping[str, Coupling]
    ) -> None:
        self.ring, self.fields, self.couplings = ring, fields, couplings
        self.gauges = [field for field in fields if field.kind == Kind.GAUGE]
        self.backgrounds = [gauge for gauge in self.gauges if gauge.background]
        self._ends = {field.strength: End(field, False, "") for field in self.gauges}
        for field in fields:
            for end in End(field, field.is_complex, ""), End(field, False, ""):
                self._ends |= {mark + end.name: end for mark in ("", QUANTUM, OUTER)}

    def end(self, name: str) -> End | None:
        """What a factor is. None if it is no field."""
        return self._ends.get(name)

    def field(self, name: str) -> Field:
        return self._ends[name].field

    def fields_in(self, term: Term) -> list[Field]:
        return [end.field for factor in term if (end := self._ends.get(factor.name))]

    def polynomial(self, scalar: Scalar) -> fmpq_mpoly:
        result = self.ring.one * 0
        for monomial, coefficient in formulas.polynomial(str(scalar)):
            term = self.ring.number(coefficient)
            for (name,) in monomial:
                term *= self.ring.symbol(name)
            result += term
        return result

    def weight(self, term: Term) -> int:
        """Twice the dimension of its backgrounds and light scales."""
        weight = 0
        for name, derivatives, *_ in term:
            if (end := self._ends.get(name)) and name[0] != QUANTUM:
                weight += 4 if name == end.field.strength else end.field.weight
                weight += DERIVATIVE * len(derivatives) + end.field.suppression
            elif name == SMALL:
                weight += DERIVATIVE
        return weight

    def strength(self, gauge: Field, mu: Index, nu: Index, *derivatives: Index) -> Tensor:
        return self.ring.product(
            Factor(gauge.strength, derivatives, (mu, nu), algebra_links(gauge))
        )

    def acting(self, gauge: Field, element: Sum, end: End, tensor: Sum) -> Sum:
        """An element of the algebra, times the coupling, on the indices of one end of a tensor."""
        element = element * self.ring.symbol(gauge.coupling)
        if not gauge.representations:
            return element * self.ring.number(end.charge(gauge)) * tensor
        result = element * 0
        for row in end.links(gauge.name, Role.ROW):
            result += element.renamed({"row": row, "column": "in"}) * tensor.renamed({row: "in"})
        for column in end.links(gauge.name, Role.COLUMN):
            left = element.renamed({"row": "in", "column": column}) * -1
            result += left * tensor.renamed({column: "in"})
        return result

    def derivative(self, tensor: Tensor, index: Index) -> Tensor:
        """The index may be a vector."""

        def leibniz(term: Term) -> Pieces:
            for n, factor in enumerate(term):
                for value, factors in self._of_factor(factor, index):
                    yield value, [*term[:n], *factors, *term[n + 1 :]]

        return tensor.mapped(leibniz)

    def taylor(self, tensor: Tensor, vectors: Sequence[str], most: int) -> Iterator[Tensor]:
        """The terms of its series at the sum of these vectors, in Fock–Schwinger gauge."""
        for n in range(1, most + 2):
            yield tensor
            if n <= most:
                tensor = self.ring.sum(self.derivative(tensor, v) for v in vectors) * fmpq(1, n)

    def _of_factor(self, factor: Factor, index: Index) -> Pieces:
        """From D_μ e^(v·D) = ∂e^(v·D)/∂v^μ − Σ_k (v·D)^(k−1) v^ν W_νμ e^(v·D)/(k+1)!"""
        if not (end := self.end(factor.name)):
            return
        old = factor.derivatives
        yield 1, [factor._replace(derivatives=(index, *old))]
        for size in range(1, len(old) + 1) if self.backgrounds else ():
            for taken in combinations(range(len(old)), size):
                rest = factor._replace(
                    derivatives=tuple(x for n, x in enumerate(old) if n not in taken)
                )
                for first in taken:
                    slots = tuple(old[n] for n in taken if n != first), (old[first], index)
                    for value, factors in self._commutator(end, rest, *slots):
                        yield value * fmpq(-1, size * (size + 1)), factors

    def _commutator(self, end: End, factor: Factor, *slots: tuple[Index, ...]) -> Pieces:
        for gauge in self.backgrounds:
            coupling = self.ring.symbol(gauge.coupling)
            strength = Factor(gauge.strength, slots[0], slots[1])
            if charge := end.charge(gauge):
                yield coupling * self.ring.number(charge), [strength, factor]
            for slot, link in zip(end.slots, factor.links, strict=True):
                if slot.space == gauge.name:
                    sign = 1 if slot.role == Role.ROW else -1
                    matrix = strength._replace(links=(link, "in")[::sign])
                    yield coupling * sign, [matrix, factor.renamed({link: "in"})]


def algebra_links(gauge: Field) -> tuple[Index, ...]:
    """The free indices of something with values in a gauge field's algebra."""
    return ("row", "column") if gauge.representations else ()


def feels(end: End, gauge: Field) -> bool:
    return bool(end.charge(gauge)) or any(slot.space == gauge.name for slot in end.slots)
