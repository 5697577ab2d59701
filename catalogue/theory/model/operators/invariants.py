"""The invariant tensors that an operator may hold: generators, f, d and ε."""

from collections.abc import Sequence

from catalogue import limits
from catalogue.errors import InputError
from catalogue.theory.model.fields import Field
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators.operands import VECTOR, Operand, chain, label
from catalogue.theory.model.slots import SPIN, Role, Slot, is_matrix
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
    geometry: Geometry, gauge: Field, name: str, factors: list[Operand], in_trace: bool
) -> list[Operand]:
    """T^a times the factors. It is in the representation of the first on which it can act."""
    matrix = generator(geometry, gauge, name)
    if (n := _other_representation(gauge.name, factors, in_trace)) is None:
        return [matrix, *factors]
    return [*factors[:n], _acted_on(matrix, factors[n]), *factors[n + 1 :]]


def require_fundamental(constant: Operand, factors: Sequence[Operand], in_trace: bool) -> None:
    """Generators in a bracket do not see the factors after it."""
    for space in {slot.space for slot in constant.slots if slot.is_gauge}:
        if _other_representation(space, factors, in_trace) is not None:
            raise InputError(
                f"T({space}, ...) in a bracket is the fundamental generator, but the field after "
                "it has another representation. Multiply out the bracket"
            )


def _other_representation(space: str, factors: Sequence[Operand], in_trace: bool) -> int | None:
    """The place of the first factor with indices of the group, unless a matrix can multiply it."""
    for n, operand in enumerate(factors):
        if slots := [slot for slot in operand.slots if slot.space == space]:
            is_other = any(s.is_eager for s in slots) or sum(s.role == Role.ROW for s in slots) > 1
            return n if is_other and not (in_trace and is_matrix(operand.slots)) else None
    return None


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
    """With ε^0123 = +1, so that tr(γγγγγ5) = −4iε."""
    tensor = geometry.ring.product(Factor(LEVI, (), tuple(map(label, names)))) * geometry.ring.i
    return Operand.of(tensor, (), ((name, VECTOR) for name in names))


def epsilon(geometry: Geometry, gauge: Field, names: Sequence[str], role: Role) -> Operand:
    size = gauge.representations[0].size
    if not isinstance(size, int):
        raise InputError(f"the ε of SU({size}) needs a number for {size}")
    if len(names) != size:
        raise InputError(
            f"the ε of SU({size}) takes {size} indices of the fundamental representation. For "
            f"adjoint ones, there is f({gauge.name}, a, b, c)"
        )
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
    result = operand.conjugated(geometry)
    indices = [*result.ordered, *((slot, label(name)) for name, slot in result.named.items())]
    spaces = [slot.space for slot, _ in indices]
    doublets = {
        index: slot
        for slot, index in indices
        if slot.is_gauge and slot.size == 2 and slot.role != Role.ADJOINT
        if spaces.count(slot.space) == 1
    }
    if not doublets:
        raise InputError("tilde takes a doublet of SU(2), or a field strength")
    tensor = result.tensor
    for index, slot in doublets.items():
        name = (EPSILON if slot.role == Role.ROW else EPSILON_BAR) + slot.space
        turn = geometry.ring.product(Factor(name, (), (index, "inner")))
        tensor = turn * tensor.renamed({index: "inner"})
    # A spinor's charge conjugate stands where the spinor would.
    ordered = [
        (s.opposite if i in doublets or s.space == SPIN else s, i) for s, i in result.ordered
    ]
    named = [(x, s.opposite if label(x) in doublets else s) for x, s in result.named.items()]
    return Operand.of(tensor, ordered, named)


def _named(operand: Operand, index: Index, name: str) -> Operand:
    """With a name for one index. The others keep their labels, and take no part in products."""
    [slot] = [slot for slot, own in operand.ordered if own == index]
    return Operand(operand.tensor.renamed({index: label(name)}), (), {**operand.named, name: slot})
