"""Power counting, ultraviolet and infrared, over every set of edges.

In Feynman parameters x, with V = F/Δ and ω = Σa − Ld/2, the integral is

    Γ(ω)/ΠΓ(a) ∫ Π x^a dx/x  Δ^(−d/2) V^(−ω)     over the x up to a common factor.

When the x of the edges γ vanish like λ, the integrand does like λ^ω(γ). Here ω(γ) is
Σ_γ a − L_γ d/2, less ω if γ holds every scale. For Euclidean momenta the integral over the x
converges exactly if ω(γ) > 0 for every γ but the empty and the full set.

M. Borinsky, Tropical Monte Carlo quadrature for Feynman integrals, arXiv:2008.12310.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue import limits
from catalogue.graphs.adjacency import members
from catalogue.graphs.cycles import cycle_basis
from catalogue.integrals.forms.scalar import ScalarIntegral

Table = NDArray[np.float64]
"""A number for each set of edges, by its bit mask."""

# Closer to a divergence than this, the sampler's x would underflow where they still matter.
_MARGIN = 0.05


class Divergence(NamedTuple):
    edges: tuple[int, ...]
    """Those whose momenta are large, or small, together."""
    infrared: bool
    degree: float
    """0 if it is logarithmic. Just below 0, it converges too slowly to be sampled."""


@lru_cache(maxsize=1000)
def subdivergence(integral: ScalarIntegral) -> Divergence | None:
    """That of the fewest edges, for an integral with a scale and no cut vertex or bridge."""
    table = omegas(integral)
    divergent = np.flatnonzero(table[1:-1] < _MARGIN) + 1
    if not len(divergent):
        return None
    infrared = remaining_scales(integral)[divergent] == 0
    culprits = np.where(infrared, divergent ^ (len(table) - 1), divergent)
    least = np.argmin(_sums([1] * len(integral.ends))[culprits])
    degree = round(-2 * float(table[divergent[least]]), 9) + 0.0
    return Divergence(tuple(members(int(culprits[least]))), bool(infrared[least]), degree)


@lru_cache(maxsize=1000)
def highest_pole(integral: ScalarIntegral) -> int:
    """A bound on the order of its poles in ε, for the same integrals.

    A set γ gives a pole only if ω(γ) is 0, −1, ... Poles multiply along a chain of such sets, each
    of which has more loops than the one within it, or is the first to hold every scale.
    """
    table = omegas(integral)
    is_singular = (table < _MARGIN) & np.isclose(table, np.round(table), rtol=0, atol=1e-9)
    is_singular[[0, -1]] = False
    ranks = _loops(integral) + integral.loops * (remaining_scales(integral) == 0)
    longest = _empty(integral)
    for rank in np.unique(ranks[is_singular]):
        longest = _over_subsets(np.maximum, longest + (is_singular & (ranks == rank)))
    overall = integral.omega <= 0 and integral.omega.denominator == 1
    return min(int(longest[-1]) + overall, integral.loops)


def infrared_degree(integral: ScalarIntegral) -> int:
    """0 for a logarithmic divergence, more for a power, −1 for none. For any vacuum graph."""
    massive = sum(1 << edge for edge, mass in enumerate(integral.masses) if mass)
    if all(integral.masses):
        return -1
    table = _ultraviolet(integral)[:-1]
    hard = np.arange(len(table)) & massive == massive
    return max(round(float(integral.omega) - table[hard].min()), -1)


def omegas(integral: ScalarIntegral) -> Table:
    table = _ultraviolet(integral)
    table[remaining_scales(integral) == 0] -= float(integral.omega)
    return table


def _ultraviolet(integral: ScalarIntegral) -> Table:
    """Σ_γ a − L_γ d/2"""
    return _sums(map(float, integral.powers)) - float(integral.dim) / 2 * _loops(integral)


def _loops(integral: ScalarIntegral) -> Table:
    even = [0]
    for cycle in cycle_basis(integral.ends):
        even += [edges ^ cycle.edges for edges in even]
    # A set of edges with n loops holds 2^n sums of cycles.
    counts = _empty(integral)
    counts[even] = 1
    return np.log2(_over_subsets(np.add, counts))


def remaining_scales(integral: ScalarIntegral) -> Table:
    """The largest m² or p² that is left when the set is contracted."""
    scales = _empty(integral)
    for edge, mass in enumerate(integral.masses):
        scales[1 << edge] = float(mass)
    for bond in integral.structure.bonds if integral.products else ():
        scales[sum(1 << edge for edge in bond)] = float(integral.momentum_squared(bond))
    return _over_subsets(np.maximum, scales)[::-1]


def _empty(integral: ScalarIntegral) -> Table:
    edges = len(integral.ends)
    limits.enforce(edges, limits.INTEGRAL_EDGES, "a factor of the integral has", "propagators")
    return np.zeros(1 << edges)


def _sums(values: Iterable[float]) -> Table:
    sums = np.zeros(1)
    for value in values:
        sums = np.concatenate([sums, sums + value])
    return sums


def _over_subsets(combine: np.ufunc, table: Table) -> Table:
    for edge in range(len(table).bit_length() - 1):
        halves = table.reshape(-1, 2, 1 << edge)
        combine(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return table
