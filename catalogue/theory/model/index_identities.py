"""What relates operators when no derivative is moved: chirality, and symmetries of indices."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations
from math import factorial, prod

from flint import fmpq

from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.slots import Role
from catalogue.theory.model.words import coupling_of
from catalogue.theory.tensors.simplification import parity
from catalogue.theory.tensors.tensor import Pieces, Tensor
from catalogue.theory.tensors.terms import EPSILON, GAMMAS, MATRIX, Factor, Hand, Index, Term, gamma


def without_projectors(tensor: Tensor, geometry: Geometry) -> Tensor:
    """A Weyl fermion absorbs a projector or γ5. Between other spinors, 1 and γ5 remain."""

    def is_chiral(term: Term) -> bool:
        ends = filter(None, (geometry.end(factor.name) for factor in term))
        return any(GAMMAS.get(f.name, 0) >= Hand.LEFT for f in term) or any(e.hand for e in ends)

    def image(term: Term) -> Pieces:
        hands: dict[Index, list[Hand]] = {}
        for factor in term:
            if (end := geometry.end(factor.name)) and end.field.is_spinor:
                hands.setdefault(factor.links[-1], []).append(end.hand)
        if any({*pair} == {Hand.LEFT, Hand.RIGHT} for pair in hands.values()):
            return []
        pieces: list[tuple[fmpq, list[Factor]]] = [(fmpq(1), [])]
        for factor in term:
            is_closed = factor.name in GAMMAS and hands.keys() >= set(factor.links)
            own = [(fmpq(1), factor)]
            if is_closed:
                own = _between(factor, *(hands[link][0] for link in factor.links))
            pieces = [(a * b, [*done, new]) for a, done in pieces for b, new in own]
        return pieces

    if not (chiral := tensor.where(is_chiral)):
        return tensor
    return tensor - chiral + chiral.mapped(image)


def _between(matrix: Factor, left: Hand, right: Hand) -> list[tuple[fmpq, Factor]]:
    def having(hand: Hand) -> Factor:
        return gamma(*matrix.links, *matrix.lorentz, hand=hand)

    own = GAMMAS[matrix.name]
    number, outer = left.past(len(matrix.lorentz))[1].times(right)
    if outer:
        return [(fmpq(number * own.times(outer)[0]), having(Hand.NONE))]
    if own >= Hand.LEFT:
        half = fmpq(1, 2)
        return [(half, having(Hand.NONE)), (half * Hand.FIVE.times(own)[0], having(Hand.FIVE))]
    return [(fmpq(1), matrix)]


def index_relations(term: Term, geometry: Geometry) -> Iterator[Tensor]:
    """Sums that vanish, and have this term."""
    ring, symmetric = geometry.ring, set()
    for n, factor in enumerate(term):
        for sign, a, b in _exchanges(factor, geometry):
            if sign > 0:
                symmetric.add(frozenset((a, b)))
            swapped = [*term[:n], factor.renamed({a: b, b: a}), *term[n + 1 :]]
            yield ring.tensor([(1, term), (-sign, swapped)])
    for factors in _with_a_trace(term, geometry):
        yield ring.tensor([(1, term), (-1, factors)])
    # At most N indices of SU(N) can be antisymmetric. All identities of one N follow from that.
    for gauge in geometry.gauges:
        for size in (own.size for own in gauge.representations if isinstance(own.size, int)):
            owners = _columns(term, gauge.name, geometry)
            for chosen in combinations(owners, size + 1):
                if not symmetric.isdisjoint(map(frozenset, combinations(chosen, 2))):
                    continue  # an exchange has said it all
                yield ring.tensor(
                    (parity(order), _rewired(term, owners, chosen, order))
                    for order in permutations(range(size + 1))
                )


def orderings(term: Term, geometry: Geometry) -> int:
    """In how many ways its fields can order their symmetric indices. Relations reach them all."""
    ends = filter(None, (geometry.end(factor.name) for factor in term))
    return prod(factorial(count) for end in ends for count in Counter(end.slots).values())


def _exchanges(factor: Factor, geometry: Geometry) -> Iterator[tuple[int, Index, Index]]:
    """The pairs of its links that it is symmetric or antisymmetric in, with the sign."""
    if factor.name.startswith(MATRIX) and (sign := coupling_of(factor.name, geometry).symmetry):
        yield sign, factor.links[0], factor.links[1]
    if end := geometry.end(factor.name):
        signs = {own.gauge: own.symmetry for own in end.field.representations}
        for (slot, a), (other, b) in pairwise(zip(end.slots, factor.links, strict=True)):
            if slot == other:
                yield signs[slot.space], a, b


def _with_a_trace(term: Term, geometry: Geometry) -> Iterator[list[Factor]]:
    """A product of matrices between two indices of one flavour is a number: its trace."""
    sizes = {
        (n, link): size
        for n, factor in enumerate(term)
        if factor.name.startswith(MATRIX)
        for link, size in zip(factor.links, coupling_of(factor.name, geometry).shape, strict=True)
    }
    for first, start in (place for place, size in sizes.items() if size == 1):
        inner, link = [first], start
        while True:
            link = term[inner[-1]].links[term[inner[-1]].links[0] == link]
            following = [n for n, own in sizes if own == link and n != inner[-1]]
            if sizes[inner[-1], link] == 1 or not following:
                break
            inner += following
        if sizes[inner[-1], link] == 1 and link != start:
            names = [{link: start} if n in inner else {start: link} for n in range(len(term))]
            yield [*map(Factor.renamed, term, names)]


def _columns(term: Term, gauge: str, geometry: Geometry) -> dict[Index, int]:
    """For each index of one group, the factor that has it as a column."""
    owners: dict[Index, int] = {}
    for n, factor in enumerate(term):
        if factor.name == EPSILON + gauge:
            owners |= dict.fromkeys(factor.lorentz, n)
        elif end := geometry.end(factor.name):
            for slot, link in zip(end.slots, factor.links, strict=True):
                if (slot.space, slot.role) == (gauge, Role.COLUMN):
                    owners[link] = n
    return owners


def _rewired(
    term: Term, owners: dict[Index, int], chosen: tuple[Index, ...], order: tuple[int, ...]
) -> list[Factor]:
    new = {old: chosen[place] for old, place in zip(chosen, order, strict=True)}
    return [
        factor.renamed({old: new[old] for old in chosen if owners[old] == n})
        for n, factor in enumerate(term)
    ]
