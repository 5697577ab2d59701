"""Equations of motion, and the changes of the fields that multiply them in an operator."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import permutations
from math import factorial

from flint import fmpq

from catalogue.theory.model.couplings import differentiated, fluctuations, legs_of, unit
from catalogue.theory.model.fields import QUANTUM, End, Kind
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.tensor import Pieces, Tensor
from catalogue.theory.tensors.terms import GAMMAS, Factor, Term, gamma, metric, opened


def equation(geometry: Geometry, lagrangian: Tensor, end: End) -> Tensor:
    """δL/δφ, which has the indices of the end."""

    def varied(term: Term) -> Pieces:
        for n, factor in enumerate(term):
            if factor.name == end.name:
                yield 1, [*term[:n], factor._replace(name=QUANTUM + end.name), *term[n + 1 :]]

    if end.field.is_matter:
        linear = lagrangian.mapped(varied)
    else:
        whole = fluctuations(with_quantum(geometry, {end.name}), lagrangian)
        linear = whole.where(lambda term: len(legs_of(term)) == 1)
    parts = []
    for (count,), part in differentiated(linear, [end]).items():
        orders = permutations(map(end.star, range(count)))
        moved = geometry.ring.sum(reduce(geometry.derivative, order, part) for order in orders)
        parts.append(moved * fmpq((-1) ** count, factorial(count)))
    return geometry.ring.sum(parts)


def with_quantum(geometry: Geometry, names: set[str]) -> Geometry:
    """In which only these fields fluctuate."""
    fields = [replace(field, quantum=field.name in names) for field in geometry.fields]
    return Geometry(geometry.ring, fields, geometry.couplings)


def changes(geometry: Geometry, term: Term) -> Iterator[tuple[End, Tensor]]:
    """For each D²φ, derivative of ψ or D·F in it, the change of a field that gives such a term."""
    ring, factors = geometry.ring, list(opened(term))
    for n, factor in enumerate(factors):
        end = geometry.end(factor.name)
        if end and (rest := _without(factor, end, factors[:n] + factors[n + 1 :])) is not None:
            own, varied = end.labelled("own"), end.partner.labelled("varied")
            change = ring.product(*rest).renamed(
                dict(zip(factor.links, own.factor.links, strict=True))
            )
            # The change lies in the field's representation, and has its chirality.
            projector = unit(ring, own, varied).renamed({"own spin": "chiral"})
            if end.field.is_spinor:
                projector *= ring.product(gamma("own spin", "chiral", hand=varied.hand))
            yield varied, change * projector


def _without(factor: Factor, end: End, others: list[Factor]) -> list[Factor] | None:
    """What multiplies the kinetic part of the factor's equation of motion. None if it has none."""
    match end.field.kind, factor.derivatives:
        case Kind.REAL_SCALAR | Kind.COMPLEX_SCALAR, (a, b) if a == b:
            return others
        case Kind.GAUGE, (a,) if a in factor.lorentz:
            [other] = {*factor.lorentz} - {a}
            return [*others, metric(other, "own mu")]
        case _, (a,) if end.field.is_spinor:
            spin = factor.links[-1]
            for n, own in enumerate(others):
                if own.name in GAMMAS and spin in own.links and a in own.lorentz:
                    shorter = own._replace(lorentz=tuple(i for i in own.lorentz if i != a))
                    return [*others[:n], shorter, *others[n + 1 :]]
            spins = (spin, "next") if end.conjugate else ("next", spin)
            return [*(own.renamed({spin: "next"}) for own in others), gamma(*spins, a)]
    return None
