"""A model: its fields and interactions, and the vertices that its diagrams may have."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Self

from catalogue.errors import InputError, quoted
from catalogue.generate.assignments import Budget, Legs, Species
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.model.couplings import Rules
from catalogue.theory.model.fields import End, Field, Kind
from catalogue.theory.model.gauge import RENORMALIZABLE, Geometry
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Size


@dataclass(frozen=True)
class Content:
    """All that diagrams depend on."""

    species: list[Species]
    vertices: set[Legs]
    budget: Budget | None = None


@dataclass(frozen=True)
class Model:
    fields: tuple[Field, ...]
    interactions: Tensor
    couplings: Mapping[str, Coupling]
    """Those that are not real numbers."""
    is_hermitian: bool = True

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(self.interactions.ring, self.fields, self.couplings)

    @property
    def sizes(self) -> set[Size]:
        """Of its groups and flavours."""
        slots = (slot for field in self.fields for slot in End(field, False, "").slots)
        return {slot.size for slot in slots}

    @property
    def weight(self) -> int:
        """Twice the highest dimension in the Lagrangian."""
        return max([RENORMALIZABLE, *(self.geometry.weight(t) for t, _ in self.interactions)])

    def rules(self, outer: bool = False) -> Rules:
        return Rules(self.geometry, self.interactions, outer)

    def with_all_backgrounds(self) -> Self:
        return self.with_backgrounds(f.name for f in self.fields if f.kind != Kind.GHOST)

    def with_backgrounds(self, names: Iterable[str]) -> Self:
        chosen = set(names)
        known = [field.name for field in self.fields if field.kind != Kind.GHOST]
        if unknown := chosen - set(known):
            raise InputError(f"the background {quoted(min(unknown))} is none of {', '.join(known)}")
        fields = (replace(field, background=field.name in chosen) for field in self.fields)
        return replace(self, fields=tuple(fields))

    @property
    def species(self) -> list[Species]:
        return [
            Species(f.name, f.anti, f.is_fermion, f.mass_squared) for f in self.fields if f.quantum
        ]

    @property
    def content(self) -> Content:
        plain = tuple(replace(field, background=False, quantum=True) for field in self.fields)
        vertices = replace(self, fields=plain).rules().couplings
        backgrounds = {name for f in self.fields if f.background for name in (f.name, f.anti)}
        return Content(self.species, with_two_point_couplings(vertices, backgrounds))


def with_two_point_couplings(vertices: Collection[Legs], backgrounds: Collection[str]) -> set[Legs]:
    """The vertices, and what is left of each when all but two of its legs are backgrounds."""
    return {
        *vertices,
        *(
            pair
            for legs in vertices
            for pair in combinations(legs, 2)
            if all(name in backgrounds for name in Counter(legs) - Counter(pair))
        ),
    }


def names_of(given: str | Iterable[str]) -> list[str]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return [*map(str, given)] if is_list else str(given).replace(",", " ").split()
