"""Integrals of one scale that are products of Γ functions, at any loop order.

A massless bubble is a massless propagator with another power. Once none is left, what remains must
be a propagator, or a vacuum graph with one massless propagator and one or two of the same mass.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from flint import fmpq_poly

from catalogue.integrals.forms.scalar import ScalarIntegral
from catalogue.integrals.values.series import Linear, Series, gammas


class _Massless(NamedTuple):
    ends: frozenset[int]
    power: Linear


@dataclass
class GammaProduct:
    loops: int
    half_dim: Linear
    above: list[Linear] = field(default_factory=list)
    below: list[Linear] = field(default_factory=list)

    @classmethod
    def of(cls, unit: ScalarIntegral) -> "GammaProduct | None":
        """For an integral in units of its scale. None if Γ functions do not suffice."""
        if not set(unit.masses) <= {0, 1}:
            return None
        product = cls(unit.loops, (unit.dim / 2, -1))
        pairs = list(zip(map(frozenset, unit.ends), unit.propagators, strict=True))
        massive = [(ends, (p.power, 0)) for ends, p in pairs if p.mass_squared]
        massless = [_Massless(ends, (p.power, 0)) for ends, p in pairs if not p.mass_squared]
        pinned = {u for u, _, _ in unit.products}.union(*(ends for ends, _ in massive))
        while product._merge_two(massless, pinned):
            pass
        powers: list[Linear] = [power for _, power in massive]
        if len(massless) > 1 or len(pinned) > 2:
            return None
        if unit.products:
            return None if massive else product
        product._vacuum(powers, massless[0].power if massless else None)
        return product if len(massive) == 1 or (len(massive) == 2 and massless) else None

    def series(self, order: int) -> Series:
        return gammas(self.above, self.below, self.loops, order)

    def over(self, other: "GammaProduct") -> tuple[fmpq_poly, fmpq_poly]:
        """A quotient of polynomials in ε, if the two differ in whole powers and even dimensions."""
        parts = [fmpq_poly([1]), fmpq_poly([1])]
        for side, lists in enumerate([(self.above, other.above), (self.below, other.below)]):
            for (r, s), (start, _) in zip(*lists, strict=True):
                for n in range(int(min(r, start)), int(max(r, start))):
                    parts[side ^ (r < start)] *= fmpq_poly([n, s])
        return parts[0], parts[1]

    def _merge_two(self, edges: list[_Massless], pinned: set[int]) -> bool:
        """Replace two massless edges, parallel or in series, by one."""
        h = self.half_dim
        for first, second in combinations(edges, 2):
            a, b = first.power, second.power
            shared = (first.ends & second.ends) - pinned
            if first.ends == second.ends:
                merged = _Massless(first.ends, _sum([a, b], [h]))
                self.above += [_sum([h], [a]), _sum([h], [b]), merged.power]
                self.below += [a, b, _sum([h], [merged.power])]
            elif shared and sum(shared <= edge.ends for edge in edges) == 2:
                merged = _Massless(first.ends ^ second.ends, _sum([a, b], []))
            else:
                continue
            edges.remove(first)
            edges.remove(second)
            edges.append(merged)
            return True
        return False

    def _vacuum(self, massive: list[Linear], c: Linear | None) -> None:
        h = self.half_dim
        self.below += massive
        self.above += [_sum([a, c or (0, 0)], [h]) for a in massive]
        if c:
            self.above.append(_sum([h], [c]))
            self.below.append(h)
            if len(massive) == 2:
                self.above.append(_sum([*massive, c], [h, h]))
                self.below.append(_sum([*massive, c, c], [h, h]))


def _sum(added: list[Linear], subtracted: list[Linear]) -> Linear:
    terms = [*added, *((-r, -s) for r, s in subtracted)]
    return Fraction(sum(r for r, _ in terms)), sum(s for _, s in terms)
