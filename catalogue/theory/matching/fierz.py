"""Identities of four Weyl spinors, which hold in four dimensions only."""

from collections.abc import Iterator

from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.index_identities import without_projectors
from catalogue.theory.tensors.simplification import parity
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import GAMMAS, Term

# Γ ⊗ Γ between (a, b) and (c, d), by its rank and by whether b and d have one chirality. It is
# the sum of these numbers times (ab)(cd), (ac)(bd) and (ad)(bc).
_PAIRINGS = {
    (1, True): (0, -2, 0),
    (1, False): (0, 0, 2),
    (2, True): (4, 0, 8),
    (3, True): (0, -12, 0),
    (3, False): (0, 0, -12),
    (4, True): (24, 0, 0),
    (4, False): (-24, 0, 0),
}


def fierz_relations(geometry: Geometry, term: Term) -> Iterator[Tensor]:
    """Sums that vanish, and have this term."""
    ring, ends = geometry.ring, [geometry.end(factor.name) for factor in term]
    spinors = [n for n, end in enumerate(ends) if end and end.hand]
    matrices = [factor for factor in term if factor.name in GAMMAS]
    if len(spinors) != 4 or any(factor.derivatives for factor in term):
        return
    hands = {n: end.hand for n, end in enumerate(ends) if end}
    others = [f for n, f in enumerate(term) if n not in spinors and f not in matrices]

    def paired(numbers: tuple[int, int, int], a: int, b: int, c: int, d: int) -> Tensor:
        ways = (a, b, c, d), (a, c, b, d), (a, d, b, c)
        pieces = (
            (
                number,
                others
                + [
                    term[n].renamed({term[n].links[-1]: f"pair {k // 2}"})
                    for k, n in enumerate(way)
                ],
            )
            for number, way in zip(numbers, ways, strict=True)
        )
        return without_projectors(ring.tensor(pieces), geometry)

    if not matrices and len({hands[n] for n in spinors}) == 1:
        yield paired((1, 1, 1), *spinors)
    if len(matrices) == 2 and {*matrices[0].lorentz} == {*matrices[1].lorentz}:
        a, b, c, d = (
            n for m in matrices for x in m.links for n in spinors if term[n].links[-1] == x
        )
        sign = parity([*map(matrices[0].lorentz.index, matrices[1].lorentz)])
        numbers = _PAIRINGS.get((len(matrices[0].lorentz), hands[b] == hands[d]), (0, 0, 0))
        yield ring.product(*term) - paired(numbers, a, b, c, d) * sign
