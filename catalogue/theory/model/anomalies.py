"""The gauge anomalies of a model's Weyl fermions."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import prod

from flint import fmpq, fmpq_mpoly

from catalogue.theory.model.fields import End, Field
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.representations import Representation
from catalogue.theory.tensors.tensor import Ring
from catalogue.theory.tensors.terms import Hand


def anomalies(geometry: Geometry) -> Iterator[str]:
    """What to say of each that does not cancel."""
    ring, fermions = geometry.ring, [field for field in geometry.fields if field.hand]
    for triangle in combinations_with_replacement(geometry.gauges, 3):
        signs = (1 if field.hand == Hand.LEFT else -1 for field in fermions)
        if sum(sign * _trace(ring, f, triangle) for sign, f in zip(signs, fermions, strict=True)):
            names = ", ".join(gauge.name for gauge in triangle)
            yield f"the gauge anomaly of the triangle {names} does not cancel"
    for gauge in geometry.gauges:
        if gauge.representations and gauge.representations[0].size == 2:
            twice = sum(
                (2 * _trace(ring, field, (gauge, gauge)) for field in fermions), ring.one * 0
            )
            if twice.is_constant() and twice and int(twice.leading_coefficient().numer()) % 2:
                yield f"{gauge.name} has Witten's anomaly: its doublets are odd in number"


def _trace(ring: Ring, field: Field, gauges: tuple[Field, ...]) -> fmpq_mpoly:
    """Of the symmetrised product of their generators, in units of δ and of the fundamental's d."""
    abelian = (gauge for gauge in gauges if not gauge.representations)
    result = ring.size(field.flavours or 1)
    result *= prod((ring.number(End(field, False, "").charge(g)) for g in abelian), start=ring.one)
    names = [gauge.name for gauge in gauges if gauge.representations]
    if not {own.gauge for own in field.representations} >= set(names):
        return result * 0
    for own in field.representations:
        result *= _invariants(ring, own)[names.count(own.gauge)]
    return result


def _invariants(ring: Ring, own: Representation) -> list[fmpq_mpoly]:
    """The traces of 0 to 3 generators: the dimension, 0, the index and the cubic index."""
    n, rank, zero = ring.size(own.size), own.rows + own.columns, ring.one * 0
    if own.size == 2 and own.symmetry > 0:
        return [
            ring.one * (rank + 1),
            zero,
            ring.one * fmpq(rank * (rank + 1) * (rank + 2), 12),
            zero,
        ]
    if own.is_adjoint:
        return [n**2 - 1, zero, n, zero]
    sign = ring.one * (1 if own.rows else -1)
    if rank == 1:
        return [n, zero, ring.one / 2, sign]
    cubic = zero if own.size == 2 else sign * (n + 4 * own.symmetry)
    return [n * (n + own.symmetry) / 2, zero, (n + 2 * own.symmetry) / 2, cubic]
