"""The factors of a term, and their indices.

An index that occurs twice is summed. A Lorentz slot may also hold a vector, whose name starts with
@, any number of times.
"""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any, NamedTuple

Index = int | str
Size = int | str
"""How many values an index takes: a number, or the name of a symbol."""

METRIC, DELTA, GAMMA = "#g", "#delta ", "#gamma"
EPSILON, EPSILON_BAR = "#epsilon ", "#epsilonbar "
"""Before the name of an SU(N): the antisymmetric tensor with N columns, and that with N rows."""
LEVI = "#levi"
"""−iε of Minkowski space. It is tr(γγγγγ5)/4, and its square is the determinant of metrics."""
MATRIX = "$"
"""Before the name of a coupling that is a matrix in flavour."""
REGULATOR, EXCESS, SMALL, ODD = "#M2", "#excess", "#small", "#odd"
"""Factors without indices that count: the squared mass that regulates the infrared, each dimension
by which an interaction exceeds four, each power of a light scale, and each trace that γ5 has turned
into LEVI."""


class Hand(IntEnum):
    """What follows a product of Dirac matrices: 1, γ5 or a chiral projector."""

    NONE = 0
    FIVE = 1
    LEFT = 2
    RIGHT = 3

    @property
    def mirrored(self) -> "Hand":
        return Hand(self ^ 1) if self >= Hand.LEFT else self

    def past(self, matrices: int) -> tuple[int, "Hand"]:
        """The sign and what it becomes, when it is moved through so many Dirac matrices."""
        return (-1 if self == Hand.FIVE else 1, self.mirrored) if matrices % 2 else (1, self)

    def times(self, other: "Hand") -> tuple[int, "Hand"]:
        low, high = sorted((self, other))
        if low == Hand.FIVE:
            return (1, Hand.NONE) if high == low else (-1 if high == Hand.LEFT else 1, high)
        return int(low in (Hand.NONE, high)), high


GAMMAS = {GAMMA + suffix: hand for suffix, hand in zip(("", "5", "L", "R"), Hand, strict=True)}
_GAMMA_NAMES = list(GAMMAS)


class Factor(NamedTuple):
    name: str
    derivatives: tuple[Index, ...] = ()
    """Covariant and symmetrised."""
    lorentz: tuple[Index, ...] = ()
    """Antisymmetric. An SU(N)'s ε has its indices here too."""
    links: tuple[Index, ...] = ()
    """Of the gauge groups, then of flavour, then of spin. The name tells which is which."""

    def renamed(self, names: Mapping[Any, Index]) -> "Factor":
        name, derivatives, lorentz, links = self
        new: Any = names.get
        return Factor(
            name,
            derivatives and tuple(map(new, derivatives, derivatives)),
            lorentz and tuple(map(new, lorentz, lorentz)),
            links and tuple(map(new, links, links)),
        )

    @property
    def indices(self) -> tuple[Index, ...]:
        return (*self.derivatives, *self.lorentz, *self.links)


Term = tuple[Factor, ...]


def opened(term: Term) -> Term:
    """With names for its summed indices, so that it can be taken apart."""
    names = {
        index: f"sum {index}"
        for factor in term
        for index in factor.indices
        if isinstance(index, int)
    }
    return tuple(factor.renamed(names) for factor in term)


def is_vector(index: Index) -> bool:
    return isinstance(index, str) and index[0] == "@"


def metric(a: Index, b: Index) -> Factor:
    return Factor(METRIC, (a, b))


def is_field(name: str) -> bool:
    """Two links of one field never meet: a field is traceless."""
    return name[0] not in ("#", MATRIX)


def delta(size: Size, a: Index, b: Index) -> Factor:
    return Factor(f"{DELTA}{size}", (a, b))


def gamma(row: Index, column: Index, *lorentz: Index, hand: Hand = Hand.NONE) -> Factor:
    """The antisymmetrised product of the matrices iγ, with which no coefficient is imaginary."""
    return Factor(_GAMMA_NAMES[hand], (), lorentz, (row, column))


def transposed(matrix: Factor) -> tuple[int, Factor]:
    """The same Dirac matrix, read from its other end, and the sign for that.

    Spinor links have no direction: ψ̄ stands for the charge conjugate of ψ. Pairs of spinors
    commute, so with −1 for each closed line, this is all that their statistics does.
    """
    rank = len(matrix.lorentz)
    sign, hand = GAMMAS[matrix.name].past(rank)
    row, column = matrix.links
    return sign * (-1) ** (rank * (rank + 1) // 2), gamma(column, row, *matrix.lorentz, hand=hand)
