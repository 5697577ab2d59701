"""The fields of a model, and the factors that stand for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cached_property, lru_cache

from catalogue.algebra.formulas import Scalar
from catalogue.theory.model.representations import Representation
from catalogue.theory.model.slots import FLAVOUR, SPIN, Role, Slot, spinor
from catalogue.theory.tensors.terms import Factor, Hand, Index, Size

QUANTUM = "~"
"""In front of a name, it marks the fluctuation. The name alone is the background."""
OUTER = "^"
"""The fluctuation of a gauge field or ghost as a leg of a subgraph, where it is a background."""


class Kind(StrEnum):
    REAL_SCALAR = "real scalar"
    COMPLEX_SCALAR = "complex scalar"
    DIRAC_FERMION = "dirac fermion"
    WEYL_FERMION = "weyl fermion"
    MAJORANA_FERMION = "majorana fermion"
    GAUGE = "gauge"
    GHOST = "ghost"


_SPINORS = Kind.DIRAC_FERMION, Kind.WEYL_FERMION, Kind.MAJORANA_FERMION


@dataclass(frozen=True)
class Field:
    """A gauge field stands for −iA and its strength for W = −iF, so that D = ∂ + gA is real."""

    name: str
    kind: Kind
    mass: Scalar = Fraction(0)
    """A fermion's, with its sign."""
    mass_squared: Scalar = Fraction(0)
    charges: Mapping[str, Fraction] = field(default_factory=dict, hash=False)
    representations: tuple[Representation, ...] = ()
    """Those that are not singlets. A non-abelian gauge field has its own adjoint."""
    flavours: Size | None = None
    hand: Hand = Hand.NONE
    """The projector that leaves a Weyl fermion as it is."""
    background: bool = False
    suppression: int = 0
    """The weight that its background has beyond its own, as that of a heavy field does."""
    quantum: bool = True
    coupling: str = ""
    strength: str = ""
    mixing: Mapping[str, str] = field(default_factory=dict, hash=False)
    """For a U(1) gauge field, its coupling to the charge of each earlier one."""

    @property
    def is_complex(self) -> bool:
        return self.kind not in (Kind.REAL_SCALAR, Kind.MAJORANA_FERMION, Kind.GAUGE)

    @property
    def is_spinor(self) -> bool:
        return self.kind in _SPINORS

    @property
    def is_fermion(self) -> bool:
        return self.is_spinor or self.kind == Kind.GHOST

    @property
    def is_matter(self) -> bool:
        return self.kind not in (Kind.GAUGE, Kind.GHOST)

    @property
    def is_charged(self) -> bool:
        return any(self.charges.values()) or bool(self.representations)

    @property
    def weight(self) -> int:
        """Twice its mass dimension."""
        return 3 if self.is_spinor else 2

    @property
    def norm(self) -> int:
        """Of its kinetic term. Matrices T^a φ^a have tr T^a T^b = δ/2, which this makes up for."""
        return 1 << sum(own.is_adjoint for own in self.representations)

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
    def hand(self) -> Hand:
        return self.field.hand.mirrored if self.conjugate else self.field.hand

    @property
    def partner(self) -> "End":
        """The conjugate."""
        return End(self.field, self.field.is_complex and not self.conjugate, self.label)

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        """One for each link of its factor."""
        field = self.field
        slots = [slot for own in field.representations for slot in own.slots(self.conjugate)]
        if field.flavours:
            slots.append(Slot(FLAVOUR, field.flavours, Role.EITHER))
        if field.is_spinor:
            slots.append(spinor(Role.COLUMN if self.conjugate else Role.ROW))
        return tuple(slots)

    @cached_property
    def factor(self) -> Factor:
        links = tuple(
            f"{self.label} {'spin' if slot.space == SPIN else n}"
            for n, slot in enumerate(self.slots)
        )
        return Factor(self.name, (), (f"{self.label} mu",) * (self.field.kind == Kind.GAUGE), links)

    def links(self, space: str, role: Role) -> list[Index]:
        pairs = zip(self.slots, self.factor.links, strict=True)
        return [link for slot, link in pairs if (slot.space, slot.role) == (space, role)]

    def conjugated(self, links: Sequence[Index]) -> tuple[Index, ...]:
        """The links of its partner, if the rows of each are the columns of the other."""
        left = list(zip(self.slots, links, strict=True))

        def taken(slot: Slot) -> Index:
            return left.pop(next(n for n, (own, _) in enumerate(left) if own.fits(slot)))[1]

        return tuple(map(taken, self.partner.slots))

    def labelled(self, label: str) -> "End":
        return end_of(self.field, self.conjugate, label)

    def renaming(self, label: str, stars: int = 0) -> dict[Index, Index]:
        """To the indices under another label."""
        pairs = zip(self.factor.indices, self.labelled(label).factor.indices, strict=True)
        return dict(pairs) | {self.star(n): self.labelled(label).star(n) for n in range(stars)}

    def star(self, number: int) -> str:
        return f"{self.label} star {number}"


@lru_cache(maxsize=20_000)
def end_of(field: Field, conjugate: bool, label: str) -> End:
    """Every graph asks for the same few, whose factors are then made only once."""
    return End(field, conjugate, label)
