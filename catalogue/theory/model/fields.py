"""The fields of a model, and the factors that stand for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from catalogue.algebra.formulas import Scalar
from catalogue.theory.tensors.terms import Factor, Index

QUANTUM = "~"
"""In front of a name, it marks the fluctuation. The name alone is the background."""
OUTER = "^"
"""The fluctuation of a gauge field or ghost as a leg of a subgraph, where it is a background."""


class Kind(StrEnum):
    REAL_SCALAR = "real scalar"
    COMPLEX_SCALAR = "complex scalar"
    DIRAC_FERMION = "dirac fermion"
    GAUGE = "gauge"
    GHOST = "ghost"


class Representation(StrEnum):
    SINGLET = "singlet"
    FUNDAMENTAL = "fundamental"
    ADJOINT = "adjoint"


@dataclass(frozen=True)
class Field:
    """A gauge field stands for −iA and its strength for W = −iF, so that D = ∂ + gA is real."""

    name: str
    kind: Kind
    mass: Scalar = Fraction(0)
    """A fermion's, with its sign."""
    mass_squared: Scalar = Fraction(0)
    charges: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    representation: Representation = Representation.SINGLET
    background: bool = False
    quantum: bool = True
    coupling: str = ""
    strength: str = ""

    @property
    def is_complex(self) -> bool:
        return self.kind not in (Kind.REAL_SCALAR, Kind.GAUGE)

    @property
    def is_fermion(self) -> bool:
        return self.kind in (Kind.DIRAC_FERMION, Kind.GHOST)

    @property
    def is_matter(self) -> bool:
        return self.kind not in (Kind.GAUGE, Kind.GHOST)

    @property
    def is_charged(self) -> bool:
        return any(self.charges.values()) or self.representation != Representation.SINGLET

    @property
    def weight(self) -> int:
        """Twice its mass dimension."""
        return 3 if self.kind == Kind.DIRAC_FERMION else 2

    @property
    def is_adjoint(self) -> bool:
        return self.representation == Representation.ADJOINT

    @property
    def anti(self) -> str:
        return f"{self.name}bar" if self.is_complex else self.name


@dataclass(frozen=True)
class End:
    """A field or its conjugate, with names for its indices: a factor, or an end of a propagator."""

    field: Field
    conjugate: bool
    label: str

    @property
    def name(self) -> str:
        return self.field.anti if self.conjugate else self.field.name

    def charge(self, gauge: Field) -> Fraction:
        return self.field.charges.get(gauge.name, Fraction(0)) * (-1 if self.conjugate else 1)

    @property
    def factor(self) -> Factor:
        field, label = self.field, self.label
        fundamental = field.representation == Representation.FUNDAMENTAL
        spinor = field.kind == Kind.DIRAC_FERMION
        links = (
            f"{label} row" if field.is_adjoint or (fundamental and not self.conjugate) else None,
            f"{label} column" if field.is_adjoint or (fundamental and self.conjugate) else None,
            f"{label} spin" if spinor and not self.conjugate else None,
            f"{label} spin" if spinor and self.conjugate else None,
        )
        return Factor(self.name, (), (f"{label} mu",) * (field.kind == Kind.GAUGE), links)

    def labelled(self, label: str) -> "End":
        return End(self.field, self.conjugate, label)

    def renaming(self, label: str, stars: int = 0) -> dict[Index, Index]:
        """To the indices under another label."""
        pairs = zip(self.factor.indices, self.labelled(label).factor.indices, strict=True)
        return dict(pairs) | {self.star(n): self.labelled(label).star(n) for n in range(stars)}

    def star(self, number: int) -> str:
        return f"{self.label} star {number}"
