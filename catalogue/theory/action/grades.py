"""What is counted along the product of a graph's factors, and which totals are wanted."""

from dataclasses import dataclass
from operator import add
from typing import NamedTuple


class Grade(NamedTuple):
    degree: int = 0
    """Of divergence in the ultraviolet."""
    order: int = 0
    """The loops that counterterms stand for."""
    legs: int = 0
    """The backgrounds that stand for fluctuations."""
    excess: int = 0
    """The dimensions by which the interactions exceed four."""


@dataclass(frozen=True)
class Window:
    weight: int
    """The most that the backgrounds may have."""
    poles: bool = False
    """Whether only ultraviolet poles are wanted. Every propagator then has the squared mass 1, and
    is expanded in its own."""
    passing: tuple[str, ...] = ()
    """The names of the backgrounds that stand for fluctuations of a larger graph."""
    legs: int = 0
    """How many of those a term may have. 0 if the graphs are no part of larger ones."""
    excess: int = 0
    hard: bool = False
    """Whether the graphs that have a part without a mass, and so vanish, are left out."""

    def has_room(self, grade: Grade, order: int) -> bool:
        return grade.order <= order and grade.legs <= self.legs and grade.excess <= self.excess

    def added(self, first: Grade, second: Grade, order: int) -> Grade | None:
        """None if there is no room for both."""
        degree, *rest = map(add, first, second)
        total = Grade(self.counted(degree), *rest)
        return total if self.has_room(total, order) else None

    def holds(self, grade: Grade, loops: int, order: int) -> bool:
        """A pole of positive degree goes with the regulator, so only subgraphs need it."""
        if grade.degree % 2 or grade.order != order or not self.has_room(grade, order):
            return False
        degree = 4 * loops + grade.degree
        return not self.poles or degree == 0 or (degree > 0 and self.legs > 0)

    def counted(self, degree: int) -> int:
        """A finite part needs only an even number of vectors."""
        return degree if self.poles else degree % 2
