"""The kinds of index that fields have, and which of them a product sums."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple, TypeVar

from catalogue.errors import InputError
from catalogue.theory.tensors.terms import Size

Label = TypeVar("Label")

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
    is_skew: bool = False
    """One of the two of an antisymmetric representation."""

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


def nested(pairs: Sequence[tuple[Slot, Label]]) -> list[tuple[Slot, Label]]:
    """From the order of a field's components to that of a product, or back.

    Columns close like brackets, so that Ā*A is Ā^ij A_ij. Only an antisymmetric field can tell.
    """
    columns = [pair for pair in pairs if pair[0].is_skew and pair[0].role == Role.COLUMN]
    spaces = [slot.space for slot, _ in columns]
    others = {
        columns[n][1]: columns[n + 1 if spaces.index(space) == n else n - 1][1]
        for n, space in enumerate(spaces)
        if spaces.count(space) == 2
    }
    return [(slot, others.get(index, index)) for slot, index in pairs]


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
            is_outer = free and (left[free[-1]].role, slot.role) == (Role.ROW, Role.COLUMN)
            free = free if is_first and not is_outer else []
        elif not slot.is_eager:
            is_row = slot.role != Role.COLUMN
            free = [i for i in free if left[i].is_eager or (is_row and left[i].role != Role.ROW)]
        if free:
            found[j] = free[-1]
    return found


def is_matrix(slots: Sequence[Slot]) -> bool:
    """Whether there are two gauge indices, as in an adjoint, a sextet or a bidoublet."""
    return sum(slot.is_gauge for slot in slots) == 2


def joins_in_trace(left: Sequence[Slot], right: Sequence[Slot]) -> dict[int, int]:
    """There, two matrices have only one gauge index in common.

    >>> row, column = Slot("G", 3, Role.ROW), Slot("G", 3, Role.COLUMN)
    >>> joins_in_trace([column, column], [row, row]), joins_in_trace([row, row], [column, column])
    ({0: 1}, {0: 1})
    """
    found = joins(left, right)
    if not (is_matrix(left) and is_matrix(right)):
        return found
    fitting = [
        (own.role == Role.ROW, j, -i)
        for i, own in enumerate(left)
        for j, slot in enumerate(right)
        if slot.is_gauge and own.fits(slot)
    ]
    best = [pair for pair in sorted(fitting) if pair[0] == min(fitting)[0]]
    if len(spaces := sorted({right[j].space for _, j, _ in best})) > 1:
        raise InputError(
            f"in tr, it is unclear whether a product sums the index of {spaces[0]} or of "
            f'{spaces[1]}. Leave out tr to sum both, or make the field a matrix, as with "2" and '
            '"2bar"'
        )
    others = {j: i for j, i in found.items() if not right[j].is_gauge}
    return others | {j: -i for _, j, i in best[:1]}


def closings(slots: Sequence[Slot]) -> list[tuple[int, int]]:
    """The rows and columns that a trace sums. It leaves spin alone."""
    pairs: list[tuple[int, int]] = []
    for i, row in enumerate(slots):
        for j, column in enumerate(slots) if row.role == Role.ROW and row.space != SPIN else ():
            if column.role == Role.COLUMN and row.fits(column) and j not in dict(pairs).values():
                pairs.append((i, j))
                break
    return pairs
