"""What a listing may ask of its topologies."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from sqlalchemy import ColumnElement

from catalogue.generate.family import Family
from catalogue.store.encoding import encode_degrees
from catalogue.store.schema import topology


@dataclass(frozen=True)
class Filters:
    """For each property, True keeps the topologies that have it, False those that do not."""

    one_pi: bool | None = None
    self_loops: bool | None = None
    nonseparable: bool | None = None
    planar: bool | None = None
    degrees: frozenset[int] | None = None
    """The degrees that vertices may have."""

    @classmethod
    def of(cls, family: Family) -> Self:
        self_loops = None if family.self_loops else False
        return cls(family.one_pi or None, self_loops, degrees=family.degrees)

    @property
    def family(self) -> Family:
        """The smallest that holds all that these filters keep."""
        # A nonseparable topology has no bridge, since its two ends would be cut vertices.
        self_loops = not self.nonseparable and self.self_loops in (True, None)
        return Family(self.degrees, bool(self.one_pi or self.nonseparable), self_loops)

    def conditions(self) -> Iterator[ColumnElement[bool]]:
        for name in "one_pi", "self_loops", "nonseparable", "planar":
            if (wanted := getattr(self, name)) is not None:
                yield topology.c[name] != 0 if wanted else topology.c[name] == 0

    def sequences(self, loops: int) -> list[str]:
        return [encode_degrees(sequence) for sequence in self.family.sequences(loops)]
