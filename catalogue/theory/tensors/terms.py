"""The factors of a term, and their indices.

An index that occurs twice is summed. A Lorentz slot may also hold a vector, whose name starts with
@, any number of times.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

Index = int | str
Links = tuple[Index | None, Index | None, Index | None, Index | None]
"""The colour row and column, and the spinor row and column."""

NO_LINKS: Links = (None, None, None, None)
METRIC, DELTA, GAMMA = "#g", "#delta", "#gamma"
REGULATOR, EXCESS = "#M2", "#excess"
"""Factors without indices that count: the squared mass that regulates the infrared, and each
dimension by which an interaction exceeds four."""


class Factor(NamedTuple):
    name: str
    derivatives: tuple[Index, ...] = ()
    """Covariant and symmetrised."""
    lorentz: tuple[Index, ...] = ()
    """Antisymmetric."""
    links: Links = NO_LINKS

    def renamed(self, names: Mapping[Any, Index]) -> "Factor":
        name, derivatives, lorentz, links = self
        new: Any = names.get
        return Factor(
            name,
            derivatives and tuple(map(new, derivatives, derivatives)),
            lorentz and tuple(map(new, lorentz, lorentz)),
            links if links == NO_LINKS else tuple(map(new, links, links)),
        )

    def linked(self, place: int, index: Index) -> "Factor":
        links: Any = (*self.links[:place], index, *self.links[place + 1 :])
        return self._replace(links=links)

    @property
    def indices(self) -> tuple[Index, ...]:
        return (*self.derivatives, *self.lorentz, *[i for i in self.links if i is not None])


Term = tuple[Factor, ...]


def opened(term: Term) -> Term:
    """With names for its summed indices, so that it can be taken apart."""
    names = {index: f"sum {index}" for factor in term for index in factor.indices}
    return tuple(factor.renamed(names) for factor in term)


def is_vector(index: Index) -> bool:
    return isinstance(index, str) and index[0] == "@"


def metric(a: Index, b: Index) -> Factor:
    return Factor(METRIC, (a, b))


def delta(row: Index, column: Index) -> Factor:
    return Factor(DELTA, links=(row, column, None, None))


def gamma(row: Index, column: Index, *lorentz: Index) -> Factor:
    """The antisymmetrised product of the matrices iγ, with which no coefficient is imaginary."""
    return Factor(GAMMA, (), lorentz, (None, None, row, column))
