"""Identities of the ε tensor, which hold in four dimensions only."""

from collections.abc import Iterator
from itertools import permutations

from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.tensor import Pieces, Tensor
from catalogue.theory.tensors.terms import LEVI, Hand, Term, gamma, opened


def absorbed(tensor: Tensor, geometry: Geometry) -> Tensor:
    """Beside a Weyl spinor, LEVI is four Dirac matrices times γ5. Put d = 4 in the result."""

    def image(term: Term) -> Pieces:
        term = opened(term)
        levi = next((factor for factor in term if factor.name == LEVI), None)
        spinor = next((f for f in term if (end := geometry.end(f.name)) and end.hand), None)
        if not (levi and spinor):
            return [(1, term)]
        link, rest = spinor.links[-1], [*term]
        rest.remove(levi)
        rest.remove(spinor)
        matrix = gamma(link, "absorbed", *levi.lorentz, hand=Hand.FIVE)
        return [(1, [*rest, matrix, spinor.renamed({link: "absorbed"})])]

    with_levi = tensor.where(lambda term: any(factor.name == LEVI for factor in term))
    return tensor - with_levi + with_levi.mapped(image) if with_levi else tensor


def schouten_relations(geometry: Geometry, term: Term) -> Iterator[Tensor]:
    """Sums that vanish, and have this term: five indices cannot be antisymmetric."""
    for (m, levi), (n, factor) in permutations(enumerate(term), 2):
        if levi.name == LEVI and geometry.end(factor.name):
            others = [own for k, own in enumerate(term) if k not in (m, n)]
            for fifth in set(factor.lorentz) - set(levi.lorentz):
                swapped = (
                    (-1, [*others, levi.renamed({own: fifth}), factor.renamed({fifth: own})])
                    for own in levi.lorentz
                )
                yield geometry.ring.tensor([(1, term), *swapped])
