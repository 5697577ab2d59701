"""A part of an operator with its open indices, which a product sums by their order or names."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from catalogue import limits
from catalogue.errors import InputError
from catalogue.theory.model import hermitian
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.slots import (
    FLAVOUR,
    LORENTZ,
    SPIN,
    Role,
    Slot,
    closings,
    joins,
    nested,
    spinor,
)
from catalogue.theory.tensors.tensor import Number, Tensor
from catalogue.theory.tensors.terms import Index, gamma, is_field

VECTOR = Slot(LORENTZ, 4, Role.EITHER)
DIRAC_MATRIX = spinor(Role.ROW), spinor(Role.COLUMN)

Joins = Callable[[Sequence[Slot], Sequence[Slot]], dict[int, int]]


@dataclass(frozen=True)
class Operand:
    tensor: Tensor
    slots: tuple[Slot, ...]
    """Of the indices without a name, which the tensor calls `place(0)` and so on."""
    named: Mapping[str, Slot]
    """The tensor calls them `label(name)`. An adjoint one is a row and a column there."""

    @staticmethod
    def of(
        tensor: Tensor,
        ordered: Iterable[tuple[Slot, Index]] = (),
        named: Iterable[tuple[str, Slot]] = (),
    ) -> "Operand":
        """From the tensor's own labels of the ordered indices. A repeated name is summed."""
        pairs = sorted(ordered, key=lambda p: (p[0].space, p[0].is_gauge and p[0].role != Role.ROW))
        names = {old: place(n) for n, (_, old) in enumerate(pairs) if old != place(n)}
        tensor = tensor.renamed(names) if names else tensor
        return Operand(tensor, tuple(slot for slot, _ in pairs), _unpaired([*named]))

    @property
    def ordered(self) -> list[tuple[Slot, Index]]:
        return [(slot, place(n)) for n, slot in enumerate(self.slots)]

    @property
    def is_constant(self) -> bool:
        return not any(is_field(factor.name) for term, _ in self.tensor for factor in term)

    @property
    def open_indices(self) -> str:
        """In words."""
        return ", ".join([*map(_kind, self.slots), *sorted(self.named)]) or "none"

    def scaled(self, number: Number) -> "Operand":
        return replace(self, tensor=self.tensor * number)

    def __add__(self, other: "Operand") -> "Operand":
        if not self.tensor or not other.tensor:
            return self if self.tensor else other
        a, b = self._as_matrix_like(other), other._as_matrix_like(self)
        if [own[:3] for own in a.slots] != [own[:3] for own in b.slots] or a.named != b.named:
            raise InputError(
                f"the terms of a sum differ in their open indices: one has {a.open_indices}, and "
                f"another {b.open_indices}"
            )
        return replace(a, tensor=a.tensor + b.tensor)

    def __mul__(self, other: "Operand") -> "Operand":
        return self.times(other, joins)

    def times(self, other: "Operand", rule: Joins) -> "Operand":
        joined, count = rule(self.slots, other.slots), len(self.slots)
        places = [place(joined.get(n, count + n)) for n in range(len(other.slots))]
        names: dict[Index, Index] = {place(n): new for n, new in enumerate(places)}
        adjoint = [x for x, slot in other.named.items() if slot.role == Role.ADJOINT]
        summed = [name for name in adjoint if name in self.named]
        named = [*self.named.items(), *other.named.items()]
        _unpaired(named)
        tensor = self.tensor * other.tensor.renamed(names | _turned(summed)) * 2 ** len(summed)
        sizes = (sum(is_field(factor.name) for factor in term) for term in tensor.terms)
        limits.enforce(max(sizes, default=0), limits.ACTION_DIMENSION, "a term has", "factors")
        left = [pair for n, pair in enumerate(self.ordered) if n not in joined.values()]
        left += [(slot, places[n]) for n, slot in enumerate(other.slots) if n not in joined]
        return Operand.of(tensor, left, named)

    def traced(self) -> "Operand":
        if not (pairs := closings(self.slots)) and self.tensor:
            raise InputError("tr takes a product of matrices, of colour or of flavour")
        tensor = self.tensor.renamed({place(row): place(column) for row, column in pairs})
        closed = {n for pair in pairs for n in pair}
        left = (pair for n, pair in enumerate(self.ordered) if n not in closed)
        return Operand.of(tensor, left, self.named.items())

    def conjugated(self, geometry: Geometry) -> "Operand":
        """Of a matrix, the Hermitian conjugate. Of a Dirac matrix, γ⁰Γ†γ⁰."""
        adjoint = (name for name, slot in self.named.items() if slot.role == Role.ADJOINT)
        return Operand.of(
            hermitian.conjugate(self.tensor, geometry).renamed(_turned(adjoint)),
            ((slot.opposite, index) for slot, index in reversed(self.ordered)),
            ((name, slot.opposite) for name, slot in self.named.items()),
        )

    def transposed(self) -> "Operand":
        """Of a matrix in flavour."""
        ordered = ((slot.opposite, index) for slot, index in reversed(self.ordered))
        return Operand.of(self.tensor, ordered, self.named.items())

    def with_names(self, space: str, names: Sequence[str]) -> "Operand":
        """For its open indices of one space. One name makes a matrix X into X^a = 2 tr T^a X."""
        own = nested([(slot, index) for slot, index in self.ordered if slot.space == space])
        if (
            [slot.role for slot, _ in own] == [Role.ROW, Role.COLUMN]
            and own[0][0].is_gauge
            and len(names) == 1
        ):
            labels = _pair(names[0])
            named = [(names[0], own[0][0]._replace(role=Role.ADJOINT))]
        elif len(own) == len(names):
            labels = [*map(label, names)]
            named = [(name, slot) for name, (slot, _) in zip(names, own, strict=True)]
        else:
            raise InputError(
                f"a factor with {len(own)} indices of {_spoken(space)} is given {len(names)}"
            )
        named += self.named.items()
        _unpaired(named)
        tensor = self.tensor.renamed({old: new for (_, old), new in zip(own, labels, strict=True)})
        return Operand.of(tensor, (pair for pair in self.ordered if pair[0].space != space), named)

    def _as_matrix_like(self, other: "Operand") -> "Operand":
        """The 1 of 1 − γ5 is the unit matrix."""
        spins = [tuple(s for s in own.slots if s.space == SPIN) for own in (self, other)]
        return (
            self * dirac_matrix(self.tensor.ring.product(gamma("row", "column")))
            if spins == [(), DIRAC_MATRIX]
            else self
        )


def dirac_matrix(tensor: Tensor, indices: Iterable[str] = ()) -> Operand:
    """From one whose spinor indices are "row" and "column"."""
    ordered = zip(DIRAC_MATRIX, ("row", "column"), strict=True)
    return Operand.of(tensor, ordered, ((name, VECTOR) for name in indices))


def chain(factors: Sequence[Operand], rule: Joins = joins) -> Operand:
    """A coupling matrix in front of exactly two flavoured factors stands between them."""
    require_pairs(name for factor in factors for name in factor.named)
    own = [n for n, factor in enumerate(factors) if any(s.space == FLAVOUR for s in factor.slots)]
    fields = [n for n in own if not factors[n].is_constant]
    if len(fields) == 2 and own[-2:] == fields and len(own) > 2:
        front = [factors[n] for n in own[:-2]]
        before = [factor for n, factor in enumerate(factors[: fields[0] + 1]) if n not in own[:-2]]
        factors = [*before, *front, *factors[fields[0] + 1 :]]
    _require_matrices_between_spinors(factors)
    return reduce(lambda left, right: left.times(right, rule), factors)


def _require_matrices_between_spinors(factors: Sequence[Operand]) -> None:
    """In front of both, a Dirac matrix would act on the first, and so be transposed."""
    spinors, is_early = 0, False
    for factor in factors:
        count = sum(slot.space == SPIN for slot in factor.slots)
        is_early |= count == 2 and spinors % 2 == 0
        spinors += count % 2
        if is_early and count == 1 and spinors % 2 == 0:
            raise InputError(
                "Gamma, gamma5, PL and PR stand between their two spinors, as in psibar * PL * psi"
            )


def require_pairs(names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 2:
            raise InputError(f"the index {name} occurs {count} times: give each sum its own index")


def place(number: int) -> str:
    return f"open {number}"


def label(name: str) -> str:
    return f"index {name}"


def _spoken(space: str) -> str:
    return {SPIN: "spin", FLAVOUR: "flavour", LORENTZ: "Lorentz"}.get(space, space)


def _pair(name: str) -> list[str]:
    return [f"{label(name)} row", f"{label(name)} column"]


def _turned(names: Iterable[str]) -> dict[Index, Index]:
    return {a: b for name in names for a, b in zip(_pair(name), _pair(name)[::-1], strict=True)}


def _unpaired(named: Sequence[tuple[str, Slot]]) -> dict[str, Slot]:
    require_pairs(name for name, _ in named)
    left: dict[str, Slot] = {}
    for name, slot in named:
        if name not in left:
            left[name] = Slot(*slot[:3])
        elif not (other := left.pop(name)).fits(slot):
            raise InputError(
                f"the sum over {name} is not invariant: it joins {_kind(other)} and {_kind(slot)}"
                + ". epsilon is summed with fields, and epsilonbar with their conjugates"
                * (slot.is_gauge and slot[:3] == other[:3])
            )
    return left


def _kind(slot: Slot) -> str:
    if slot.role == Role.ADJOINT:
        return f"an adjoint index of {slot.space}"
    if slot.is_gauge:
        return f"a {slot.role} of {slot.space}"
    return f"a {_spoken(slot.space)} index" + f" of {slot.size} values" * (slot.space == FLAVOUR)
