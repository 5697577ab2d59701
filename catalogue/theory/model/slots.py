"""The kinds of index that fields have, and which of them a product sums."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from catalogue.theory.tensors.terms import Size

SPIN, FLAVOUR, LORENTZ = "#spin", "#flavour", "#lorentz"
"""The spaces that are not named after a gauge field."""


class Role(StrEnum):
    ROW = "row"
    COLUMN = "column"
    EITHER = "either"
    ADJOINT = "adjoint"

    @property
    def opposite(self) -> "Role":
        return {Role.ROW: Role.COLUMN, Role.COLUMN: Role.ROW}.get(self, self)


class Slot(NamedTuple):
    space: str
    size: Size
    role: Role
    is_eager: bool = False
    """Of a conjugate representation, which is summed whichever factor comes first."""

    @property
    def is_gauge(self) -> bool:
        return not self.space.startswith("#")

    @property
    def opposite(self) -> "Slot":
        return self._replace(role=self.role.opposite)

    def fits(self, other: "Slot") -> bool:
        """Whether the sum over the two is invariant."""
        return self[:2] == other[:2] and (not self.is_gauge or self.role == other.role.opposite)


def spinor(role: Role) -> Slot:
    return Slot(SPIN, 4, role)


def joins(left: Sequence[Slot], right: Sequence[Slot]) -> dict[int, int]:
    """For the slots of a product's right factor, those of the left that they are summed with.

    As for matrices, a row takes the nearest column before it.

    >>> row, column = Slot("W", 2, Role.ROW), Slot("W", 2, Role.COLUMN)
    >>> joins([column, column], [row, column]), joins([row], [column])
    ({0: 1}, {})
    """
    found: dict[int, int] = {}
    for j, slot in enumerate(right):
        free = [i for i, own in enumerate(left) if own.fits(slot) and i not in found.values()]
        if slot.space == SPIN:
            # Two spinors pair up even if neither or both have a bar, but ψψ̄ is a matrix.
            is_first = not any(own.space == SPIN for own in right[:j])
            is_matrix = free and (left[free[-1]].role, slot.role) == (Role.ROW, Role.COLUMN)
            free = free if is_first and not is_matrix else []
        elif not slot.is_eager:
            is_row = slot.role != Role.COLUMN
            free = [i for i in free if left[i].is_eager or (is_row and left[i].role != Role.ROW)]
        if free:
            found[j] = free[-1]
    return found


def closings(slots: Sequence[Slot]) -> list[tuple[int, int]]:
    """The rows and columns that a trace sums. It leaves spin alone."""
    pairs: list[tuple[int, int]] = []
    for i, row in enumerate(slots):
        for j, column in enumerate(slots) if row.role == Role.ROW and row.space != SPIN else ():
            if column.role == Role.COLUMN and row.fits(column) and j not in dict(pairs).values():
                pairs.append((i, j))
                break
    return pairs
