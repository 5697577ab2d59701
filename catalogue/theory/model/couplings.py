"""The masses X and couplings C, from splitting each field into background and fluctuation."""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import permutations, product
from math import factorial
from operator import mul

from flint import fmpq, fmpq_mpoly

from catalogue.generate.assignments import Legs
from catalogue.theory.model.fields import OUTER, QUANTUM, End, Field, Kind
from catalogue.theory.model.gauge import Geometry, algebra_links, feels
from catalogue.theory.model.slots import FLAVOUR, SPIN, Role
from catalogue.theory.tensors.tensor import Pieces, Ring, Tensor
from catalogue.theory.tensors.terms import (
    Factor,
    Index,
    Term,
    delta,
    gamma,
    metric,
    opened,
)


class Rules:
    """The Feynman rules of a model in its background, in background Feynman gauge."""

    def __init__(self, geometry: Geometry, interactions: Tensor, outer: bool = False) -> None:
        """With `outer`, the fluctuations of gauge fields and ghosts can be legs too."""
        self.geometry, self._outer = geometry, outer
        kinetic = geometry.ring.sum(kinetic_term(geometry, field) for field in geometry.fields)
        self._kinetic, self._interactions = kinetic, interactions

    @cached_property
    def _expanded(self) -> dict[Legs, Tensor]:
        """Less what the heat kernel's D² and its spin term account for."""
        geometry = self.geometry
        strengths = {gauge.strength for gauge in geometry.gauges}

        def is_coupling(term: Term) -> bool:
            matter = (f for f in term if geometry.end(f.name) and f.name not in strengths)
            return len(legs_of(term)) > 2 or any(not f.name.startswith(QUANTUM) for f in matter)

        lagrangian = fluctuations(geometry, self._kinetic).where(is_coupling)
        lagrangian += fluctuations(geometry, self._interactions)
        for field in geometry.fields:
            if field.kind == Kind.GHOST:
                lagrangian += _ghost_vertex(geometry, field)
        return _vertices(_replaced(lagrangian, self._roles) if self._outer else lagrangian)

    def counterterm_vertices(self, counterterms: Tensor) -> dict[Legs, Tensor]:
        """The gauge fixing has no matter, so its fluctuations enter as its backgrounds do."""

        def roles(name: str) -> list[str]:
            if name.startswith(OUTER):
                return self._roles(QUANTUM + name.removeprefix(OUTER))
            if not (end := self.geometry.end(name)):
                return [name]
            field = end.field
            return [name] * field.background + [QUANTUM + name] * (
                field.quantum and field.is_matter
            )

        return _vertices(_replaced(counterterms, roles))

    def _roles(self, name: str) -> list[str]:
        is_outer = name.startswith(QUANTUM) and not self.geometry.field(name).is_matter
        return [name, OUTER + name.removeprefix(QUANTUM)] if is_outer and self._outer else [name]

    @cached_property
    def couplings(self) -> dict[Legs, Tensor]:
        """What is quadratic and not in X mixes fields, or has derivatives. It is a vertex too."""
        parts = {
            legs: part.where(lambda t: not self._is_mass(t))
            for legs, part in self._expanded.items()
        }
        return {legs: part for legs, part in parts.items() if part}

    def mass_term(self, field: Field) -> Tensor:
        """The part of the Lagrangian that is minus X between a scalar and its conjugate."""
        legs = tuple(sorted([field.name, field.anti]))
        return self._expanded.get(legs, self.geometry.ring.tensor()).where(self._is_mass)

    def _is_mass(self, term: Term) -> bool:
        match [(self.geometry.end(f.name), f) for f in term if f.name.startswith(QUANTUM)]:
            case [(End() as a, first), (End() as b, second)]:
                is_scalar = a.field.kind in (Kind.REAL_SCALAR, Kind.COMPLEX_SCALAR)
                is_diagonal = {a.name, b.name} == {a.field.name, a.field.anti}
                is_plain = not first.derivatives + second.derivatives
                return is_scalar and is_diagonal and is_plain and self.geometry.weight(term) > 0
        return False


def free_lagrangian(geometry: Geometry) -> Tensor:
    """The kinetic terms and masses."""
    ring, parts = geometry.ring, []
    for field in geometry.fields:
        parts.append(kinetic_term(geometry, field))
        if mass := field.mass if field.is_spinor else field.mass_squared:
            parts.append(mass_operator(ring, field) * -geometry.polynomial(mass))
    return ring.sum(parts)


def mass_operator(ring: Ring, field: Field) -> Tensor:
    pair = (factor.renamed({"left spin": "right spin"}) for factor in _pair(field))
    return ring.product(*pair) * _norm(field)


def _replaced(lagrangian: Tensor, roles: Callable[[str], list[str]]) -> Tensor:
    """Each field by a sum of others."""

    def expanded(term: Term) -> Pieces:
        choices = ([factor._replace(name=name) for name in roles(factor.name)] for factor in term)
        return ((1, factors) for factors in product(*choices))

    return lagrangian.mapped(expanded)


def _vertices(lagrangian: Tensor) -> dict[Legs, Tensor]:
    return {legs: part for legs, part in lagrangian.by(legs_of).items() if len(legs) > 1}


def legs_of(term: Term) -> Legs:
    return tuple(sorted(f.name[1:] for f in term if f.name.startswith(QUANTUM)))


def differentiated(lagrangian: Tensor, ends: Sequence[End]) -> dict[tuple[int, ...], Tensor]:
    """The coupling C of these ends, for each number of stars that they can have."""
    pieces: dict[tuple[int, ...], list[tuple[object, list[Factor]]]] = {}
    for term, value in lagrangian:
        background = [factor for factor in term if not factor.name.startswith(QUANTUM)]
        for order in permutations(factor for factor in term if factor.name.startswith(QUANTUM)):
            pairs = list(zip(order, ends, strict=True))
            if all(factor.name[1:] == end.name for factor, end in pairs):
                links = [link for factor, end in pairs for link in handed_on(factor, end)]
                stars = tuple(len(factor.derivatives) for factor in order)
                pieces.setdefault(stars, []).append((value, background + links))
    return {stars: lagrangian.ring.tensor(parts) for stars, parts in pieces.items()}  # type: ignore[arg-type]


def handed_on(factor: Factor, end: End) -> list[Factor]:
    """What hands the indices of a factor on to an end."""
    outer = end.factor
    links = [metric(index, end.star(n)) for n, index in enumerate(factor.derivatives)]
    links += [metric(a, b) for a, b in zip(factor.lorentz, outer.lorentz, strict=True)]
    for slot, inner, label in zip(end.slots, factor.links, outer.links, strict=True):
        links.append(gamma(inner, label) if slot.space == SPIN else delta(slot.size, inner, label))
    return links


def unit(ring: Ring, end: End, partner: End, is_whole: bool = False) -> Tensor:
    """The indices of a propagator between the two, without a chiral projector.

    For the adjoint it is Σ T^a ⊗ T^a. A gauge field or ghost that `is_whole` keeps its trace.
    """
    field, ours, theirs = end.field, end.factor, partner.factor
    if is_whole:
        return ring.product(*handed_on(ours._replace(links=ours.links[::-1]), partner)) * fmpq(1, 2)
    factors = [*map(metric, ours.lorentz, theirs.lorentz)]
    if field.flavours:
        [a], [b] = (own.links(FLAVOUR, Role.EITHER) for own in (end, partner))
        factors.append(delta(field.flavours, a, b))
    if field.is_spinor:
        factors.append(gamma(ours.links[-1], theirs.links[-1]))
    result = ring.product(*factors) * fmpq(1, field.norm)
    for own in field.representations:
        rows, columns = (
            end.links(own.gauge, role) + partner.links(own.gauge, role)
            for role in (Role.ROW, Role.COLUMN)
        )
        result *= own.projector(ring, rows, columns)
    return result


def fluctuations(geometry: Geometry, lagrangian: Tensor) -> Tensor:
    """With each field replaced by the sum of its background and its fluctuation."""
    ring = geometry.ring

    def of_term(term: Term) -> Tensor:
        return reduce(mul, (_split(geometry, f) for f in opened(term)), ring.product())

    return ring.sum(of_term(term) * value for term, value in lagrangian)


def _split(geometry: Geometry, factor: Factor) -> Tensor:
    ring = geometry.ring
    if not (end := geometry.end(factor.name)):
        return ring.product(factor)
    end = end.labelled("split")
    plain = factor._replace(derivatives=(), links=end.factor.links)
    if end.field.kind == Kind.GAUGE:
        plain = plain._replace(lorentz=("mu", "nu"))
    field = ring.product(plain) * int(end.field.background)
    if end.field.kind == Kind.GAUGE:
        links = dict(zip(algebra_links(end.field), plain.links, strict=True))
        mu, nu = (_potential(geometry, end.field, i).renamed(links) for i in ("mu", "nu"))
        field += _full_derivative(geometry, end, nu, "mu") - geometry.derivative(mu, "nu")
    elif end.field.quantum:
        field += ring.product(plain._replace(name=QUANTUM + plain.name))
    names: dict[Index, Index] = dict(
        zip(plain.indices, factor._replace(derivatives=()).indices, strict=True)
    )
    slots = [f"slot {n}" for n in range(len(factor.derivatives))]
    for slot in slots:
        field = _full_derivative(geometry, end, field, slot)
    orders = (dict(zip(slots, order, strict=True)) for order in permutations(factor.derivatives))
    return ring.sum(field.renamed({**names, **order}) for order in orders) * fmpq(
        1, factorial(len(slots))
    )


def _full_derivative(geometry: Geometry, end: End, tensor: Tensor, index: str) -> Tensor:
    result = geometry.derivative(tensor, index)
    for gauge in geometry.gauges:
        if feels(end, gauge):
            result += geometry.acting(gauge, _potential(geometry, gauge, index), end, tensor)
    return result


def _potential(geometry: Geometry, gauge: Field, index: str) -> Tensor:
    """The fluctuation of what D has for the gauge field: with its share of those that mix in."""
    ring = geometry.ring
    shares = {gauge: ring.one} | {
        other: _share(ring, other, gauge) for other in geometry.gauges if gauge.name in other.mixing
    }
    return ring.tensor(
        (share, [Factor(QUANTUM + own.name, (), (index,), algebra_links(gauge))])
        for own, share in shares.items()
        if own.quantum
    )


def _share(ring: Ring, gauge: Field, earlier: Field) -> fmpq_mpoly:
    return ring.symbol(gauge.mixing[earlier.name]) * ring.symbol(f"1/{earlier.coupling}")


def _normalised_strength(geometry: Geometry, gauge: Field) -> Tensor:
    """The background is what D has, so for it the mixing is in the kinetic term."""
    strength = geometry.strength(gauge, "mu", "nu")
    for other in geometry.gauges:
        if gauge.name in other.mixing:
            strength -= _normalised_strength(geometry, other) * _share(geometry.ring, other, gauge)
    return strength


def _pair(field: Field) -> tuple[Factor, Factor]:
    """Conjugate and field, with all indices summed but the spinor ones, left and right."""
    end = End(field, False, "right")
    first = Factor(field.anti, links=end.conjugated(end.factor.links))
    return first.renamed({"right spin": "left spin"}), end.factor


def _norm(field: Field) -> fmpq:
    return fmpq(field.norm, 1 if field.is_complex else 2)


def kinetic_term(geometry: Geometry, field: Field) -> Tensor:
    """Without the mass."""
    first, second = _pair(field)
    pieces: Pieces = []
    if field.kind == Kind.GAUGE:
        strength = _normalised_strength(geometry, field)
        return strength * strength.renamed({"row": "column", "column": "row"}) * (_norm(field) / 2)
    if field.is_spinor:
        moving = second._replace(derivatives=("mu",))
        pieces = [(1, [first, gamma("left spin", "right spin", "mu"), moving])]
    elif field.kind != Kind.GHOST:
        pieces = [(1, [f._replace(derivatives=("mu",)) for f in (first, second)])]
    return geometry.ring.tensor(pieces) * _norm(field)


def _ghost_vertex(geometry: Geometry, ghost: Field) -> Tensor:
    """2 tr(D^μ c̄ [g a_μ, c])"""
    gauge = geometry.field(ghost.representations[0].gauge)
    first, second = (f._replace(name=QUANTUM + f.name) for f in _pair(ghost))
    potential, end = _potential(geometry, gauge, "mu"), End(ghost, False, "right")
    moved = geometry.acting(gauge, potential, end, geometry.ring.product(second))
    return geometry.ring.product(first._replace(derivatives=("mu",))) * moved * 2
