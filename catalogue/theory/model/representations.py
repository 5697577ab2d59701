"""Representations of SU(N), as tensors with rows and columns of the fundamental one."""

import re
from itertools import permutations
from math import factorial
from typing import Any, NamedTuple

from flint import fmpq

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.theory.model.slots import Role, Slot
from catalogue.theory.tensors.simplification import parity
from catalogue.theory.tensors.tensor import Ring, Tensor
from catalogue.theory.tensors.terms import EPSILON, EPSILON_BAR, Factor, Index, Size, delta

_NAMED = {
    "singlet": (0, 0, 1),
    "fundamental": (1, 0, 1),
    "adjoint": (1, 1, 1),
    "symmetric": (2, 0, 1),
    "antisymmetric": (2, 0, -1),
}


class Representation(NamedTuple):
    """Traceless. A whole spin j of SU(2) has j rows and j columns, so that it can be Hermitian."""

    gauge: str
    size: Size
    rows: int
    columns: int
    symmetry: int = 1
    """The sign for exchanging two rows, or two columns."""

    @property
    def is_adjoint(self) -> bool:
        return self.rows == self.columns == 1

    @property
    def is_real(self) -> bool:
        return self.rows == self.columns

    def slots(self, conjugate: bool) -> list[Slot]:
        counts = (self.columns, self.rows) if conjugate else (self.rows, self.columns)
        roles = [Role.ROW] * counts[0] + [Role.COLUMN] * counts[1]
        return [
            Slot(self.gauge, self.size, role, not self.rows, self.symmetry < 0) for role in roles
        ]

    def projector(self, ring: Ring, rows: list[Index], columns: list[Index]) -> Tensor:
        """Between a field and its conjugate. Each list has the field's indices first."""
        own, size = self.rows, self.size
        upper, lower = rows[:own], columns[self.columns :]
        if not self.is_real:
            return self._symmetriser(ring, rows, columns)
        if self.is_adjoint:
            crossed = [delta(size, rows[0], columns[1]), delta(size, rows[1], columns[0])]
            traces = [delta(size, *pair) for pair in zip(rows, columns, strict=True)]
            return ring.tensor([(1, crossed), (-ring.over(size), traces)])
        # With ε, the columns become rows too, and then all are symmetric.
        epsilons = []
        for n in range(own):
            upper.append(f"raised {n}")
            lower.append(f"lowered {n}")
            epsilons.append(Factor(EPSILON + self.gauge, (), (upper[-1], columns[n])))
            epsilons.append(Factor(EPSILON_BAR + self.gauge, (), (lower[-1], rows[own + n])))
        return self._symmetriser(ring, upper, lower).mapped(lambda term: [(1, [*term, *epsilons])])

    def _symmetriser(self, ring: Ring, rows: list[Index], columns: list[Index]) -> Tensor:
        return ring.tensor(
            (
                fmpq(parity(order) if self.symmetry < 0 else 1, factorial(len(rows))),
                [delta(self.size, row, columns[n]) for row, n in zip(rows, order, strict=True)],
            )
            for order in permutations(range(len(rows)))
        )


def representation(value: Any, gauge: str, size: Size) -> Representation:
    """By its name or its dimension.

    >>> representation("6bar", "G", 3)[2:], representation(5, "W", 2)[2:]
    ((0, 2, 1), (2, 2, 1))
    """
    # Other programs write −3 or 3* for the conjugate.
    name = re.sub(r"^\s*[-\u2212]\s*(\w+)\s*$|^\s*(\w+)\s*\*\s*$", r"\1\2bar", str(value))
    name = re.sub(r"(?<=\D)[-_\s]|[-_\s](?=\D)", "", name).strip()
    name = re.sub(r"(?i)^antifundamental$|^conjugate$", "fundamentalbar", name)
    stem = re.sub(r"(?i)bar$", "", name)
    known = {"1": "singlet", str(size).replace("_", ""): "fundamental"}
    if isinstance(size, int):
        sizes = size**2 - 1, size * (size + 1) // 2, size * (size - 1) // 2
        for dimension, word in zip(sizes, ("adjoint", "symmetric", "antisymmetric"), strict=True):
            known.setdefault(str(dimension), word)
    if shape := _NAMED.get(known.get(stem, stem.lower())):
        rows, columns, symmetry = shape
    elif size == 2 and re.fullmatch("[1-9][0-9]{0,5}", stem):
        limits.enforce(int(stem), limits.MULTIPLET, "the multiplet has", "components")
        columns = int(stem) // 2 if int(stem) % 2 else 0
        rows, symmetry = int(stem) - 1 - columns, 1
    else:
        raise InputError(
            f"the representation {quoted(value)} is not covered for SU({size}): only "
            f"{', '.join([*known, *_NAMED])}, and their conjugates such as {size}bar"
            + f". SU(2) has every dimension up to {limits.MULTIPLET}"
            * (size == 2)
        )
    if stem != name:
        rows, columns = columns, rows
    return Representation(gauge, size, rows, columns, symmetry)
