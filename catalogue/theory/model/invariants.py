"""The invariant tensors that an operator may hold: generators, f, d and ε."""

from collections.abc import Sequence

from catalogue import limits
from catalogue.errors import InputError
from catalogue.theory.model.fields import Field
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operands import VECTOR, Operand, chain, label
from catalogue.theory.model.slots import SPIN, Role, Slot
from catalogue.theory.tensors.terms import EPSILON, EPSILON_BAR, LEVI, Factor, Index


def generator(geometry: Geometry, gauge: Field, name: str) -> Operand:
    """T^a of the fundamental representation."""
    [adjoint], ring = gauge.representations, geometry.ring
    tensor = adjoint.projector(ring, ["row", "first"], ["column", "second"]) * ring.over(2)
    slots = adjoint.slots(False)
    named = Operand.of(tensor, zip(slots, ("first", "second"), strict=True)).with_names(
        gauge.name, [name]
    )
    return Operand.of(named.tensor, zip(slots, ("row", "column"), strict=True), named.named.items())


def after_generator(
    geometry: Geometry, gauge: Field, name: str, factors: list[Operand]
) -> list[Operand]:
    """T^a times the factors. It is in the representation of the first on which it can act."""
    matrix = generator(geometry, gauge, name)
    for n, operand in enumerate(factors):
        if slots := [slot for slot in operand.slots if slot.space == gauge.name]:
            if any(slot.is_eager for slot in slots) or sum(s.role == Role.ROW for s in slots) > 1:
                return [*factors[:n], _acted_on(matrix, operand), *factors[n + 1 :]]
            break
    return [matrix, *factors]


def _acted_on(matrix: Operand, operand: Operand) -> Operand:
    space = matrix.slots[0].space
    parts = []
    for slot, index in (pair for pair in operand.ordered if pair[0].space == space):
        sign = 1 if slot.role == Role.ROW else -1
        inner = _named(operand, index, "#inner")
        product = matrix.with_names(space, ["#outer", "#inner"][::sign]) * inner
        parts.append(product.tensor.renamed({label("#outer"): index}) * sign)
    named = [*operand.named.items(), *matrix.named.items()]
    return Operand.of(matrix.tensor.ring.sum(parts), operand.ordered, named)


def structure_constant(
    geometry: Geometry, gauge: Field, names: Sequence[str], sign: int
) -> Operand:
    """f = −2i tr([T, T] T) for the sign −1, and d = 2 tr({T, T} T) for +1."""
    a, b, c = (generator(geometry, gauge, name) for name in names)
    both = chain([a, b, c]).traced() + chain([b, a, c]).traced().scaled(sign)
    return both.scaled(2 if sign > 0 else -2 * geometry.ring.i)


def levi_civita(geometry: Geometry, names: Sequence[str]) -> Operand:
    """With ε^0123 = −1, so that tr(γγγγγ5) = −4iε."""
    tensor = geometry.ring.product(Factor(LEVI, (), tuple(map(label, names)))) * geometry.ring.i
    return Operand.of(tensor, (), ((name, VECTOR) for name in names))


def epsilon(geometry: Geometry, gauge: Field, names: Sequence[str], role: Role) -> Operand:
    size = gauge.representations[0].size
    if len(names) != size:
        raise InputError(f"the ε of SU({size}) takes {size} indices, and N must be a number")
    limits.enforce(len(names), limits.MULTIPLET, "the ε tensor has", "indices")
    name = (EPSILON if role == Role.COLUMN else EPSILON_BAR) + gauge.name
    tensor = geometry.ring.product(Factor(name, (), tuple(map(label, names))))
    return Operand.of(tensor, (), ((own, Slot(gauge.name, size, role)) for own in names))


def antisymmetrised(
    geometry: Geometry, gauges: Sequence[Field], operands: Sequence[Operand]
) -> Operand:
    """Their product, with ε for the one of these groups of which they have N rows or N columns."""
    fitting = {
        gauge: own[0].role
        for gauge in gauges
        if len(own := [s for x in operands for s in x.slots if s.space == gauge.name])
        == gauge.representations[0].size
        and len({slot.role for slot in own}) == 1
    }
    if len(fitting) != 1:
        raise InputError(
            "epsilon takes factors with N rows in all, or N columns, of one SU(N). If several "
            "groups fit, name the gauge field first"
        )
    [(gauge, role)] = fitting.items()
    names: list[str] = []
    factors = []
    for operand in operands:
        count = sum(slot.space == gauge.name for slot in operand.slots)
        names += (new := [f"#{len(names) + n}" for n in range(count)])
        factors.append(operand.with_names(gauge.name, new))
    return chain(factors) * epsilon(geometry, gauge, names, role.opposite)


def tilde(geometry: Geometry, operand: Operand) -> Operand:
    """εH* for a doublet of SU(2), and ε F/2 for a field strength."""
    vectors = [name for name, slot in operand.named.items() if slot == VECTOR]
    ends = [geometry.end(f.name) for term, _ in operand.tensor for f in term]
    if len(vectors) == 2 and ends and all(end and not end.field.is_matter for end in ends):
        inner = operand.tensor.renamed({label(name): label(f"#{name}") for name in vectors})
        dual = levi_civita(geometry, [*vectors, *(f"#{name}" for name in vectors)]).tensor * inner
        return Operand(dual * geometry.ring.over(2), operand.slots, operand.named)
    result, spaces = operand.conjugated(geometry), [slot.space for slot in operand.slots]
    doublets = [
        s for s in result.slots if s.is_gauge and s.size == 2 and spaces.count(s.space) == 1
    ]
    if not doublets:
        raise InputError("tilde takes a doublet of SU(2), or a field strength")
    for slot in doublets:
        both = result.with_names(slot.space, ["#inner"])
        both *= epsilon(
            geometry, geometry.field(slot.space), ["#outer", "#inner"], slot.role.opposite
        )
        named = (pair for pair in both.named.items() if pair[0] != "#outer")
        result = Operand.of(both.tensor, [*both.ordered, (slot.opposite, label("#outer"))], named)
    # A spinor's charge conjugate stands where the spinor would.
    slots = tuple(slot.opposite if slot.space == SPIN else slot for slot in result.slots)
    return Operand(result.tensor, slots, result.named)


def _named(operand: Operand, index: Index, name: str) -> Operand:
    """With a name for one index. The others keep their labels, and take no part in products."""
    [slot] = [slot for slot, own in operand.ordered if own == index]
    return Operand(operand.tensor.renamed({index: label(name)}), (), {**operand.named, name: slot})
