"""The edges and legs of a Feynman graph."""

from collections.abc import Hashable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from catalogue import limits
from catalogue.algebra import formulas
from catalogue.errors import InputError, quoted
from catalogue.graphs.vertices import as_pair, as_vertex


@dataclass(frozen=True)
class Edge:
    """A propagator, which leaves `ends[0]` and enters `ends[1]`.

    None means not known, as when a file names a field and says no more of it.
    """

    ends: tuple[Hashable, Hashable]
    field: str | None = None
    _: KW_ONLY
    complex: bool | None = False
    """Whether it has an arrow, and so cannot be flipped. `field` flows along the arrow."""
    fermion: bool | None = False
    """Whether it anticommutes. Ghosts do."""
    derivatives: tuple[int, int] = (0, 0)
    """The number of stars at each end."""
    mass_squared: Any = 0
    """A number, or a formula such as "m**2"."""
    power: Any = 1

    def __post_init__(self) -> None:
        _require_text(self.field, "field")
        _require_flag(self.complex, "complex")
        _require_flag(self.fermion, "fermion")
        if not isinstance(self.derivatives, list | tuple) or len(self.derivatives) != 2:
            raise InputError(f"derivatives must be two numbers, not {quoted(self.derivatives)}")
        _normalise(
            self,
            ends=as_pair(self.ends, "ends"),
            derivatives=tuple(limits.whole_number(n, "derivatives") for n in self.derivatives),
            mass_squared=None if self.mass_squared is None else formulas.scalar(self.mass_squared),
            power=formulas.scalar(self.power),
        )


@dataclass(frozen=True)
class Leg:
    """An external line. Its field and momentum enter the vertex."""

    vertex: Hashable
    field: str | None = None
    momentum: str | None = None
    """A sum of named vectors, such as "-p1 - p2"."""

    def __post_init__(self) -> None:
        _require_text(self.field, "field")
        _normalise(self, vertex=as_vertex(self.vertex))
        if self.momentum is not None:
            text = str(formulas.scalar(self.momentum))
            formulas.momentum(text)
            _normalise(self, momentum=text)


def _normalise(part: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(part, name, value)


def _require_text(value: object, what: str) -> None:
    if value is not None and not (isinstance(value, str) and value):
        raise InputError(f"{what} must be a name, not {quoted(value)}")


def _require_flag(value: object, what: str) -> None:
    if value is not None and not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {quoted(value)}")
