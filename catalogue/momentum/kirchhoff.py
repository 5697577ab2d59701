"""Δ and ΔQ of a topology as bit masks: the expensive part of I_G0, and all that is stored."""

from collections.abc import Sequence
from typing import NamedTuple

from catalogue.graphs.adjacency import Ends, members
from catalogue.graphs.cycles import Walk, cycle_basis, simple_cycles


class Kirchhoff(NamedTuple):
    """Δ = Σ_m Π_{i ∈ m} τ_i over the monomials m, and ΔQ = Σ_c Δ_c c cᵀ over the cycles c.

    Δ_c belongs to the graph with c contracted. Its monomials are those of Δ that share exactly
    c's first edge with c, with that edge's bit cleared.
    """

    monomials: Sequence[int]
    """For each spanning tree, the edges outside it. In ascending order."""
    cycles: Sequence[Walk]


def expand(ends: Ends) -> Kirchhoff:
    """
    >>> expand([(0, 1), (0, 1), (0, 1)]).monomials == [0b011, 0b101, 0b110]
    True
    """
    # The complement of a spanning tree is a set of edges on which the cycle basis has a minor ±1;
    # every other minor is 0. Modulo 2, the minors are the coefficients of Π_c Σ_{i ∈ c} τ_i with
    # τ_i² = 0. Each partial product is the Δ of a subgraph, so none is larger than the result.
    monomials = {0}
    for cycle in cycle_basis(ends):
        product: set[int] = set()
        for edge in members(cycle.edges):
            bit = 1 << edge
            product ^= {monomial | bit for monomial in monomials if not monomial & bit}
        monomials = product
    return Kirchhoff(sorted(monomials), simple_cycles(ends))


def count_spanning_trees(ends: Ends) -> int:
    """det CᵀC, which is Δ with every τ set to 1, without listing the trees."""
    from flint import fmpz_mat

    basis = fmpz_mat([list(cycle.vector(len(ends))) for cycle in cycle_basis(ends)])
    return int((basis * basis.transpose()).det())
