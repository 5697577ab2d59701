"""Δ, ΔQ, ΔR and ΔU of a reduced graph in its own labels, from the masks of its topology."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement
from typing import TypeVar

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from numpy.typing import NDArray

from catalogue import limits
from catalogue.algebra.expression import Atom, Expression, Monomial, dot
from catalogue.algebra.formulas import Momentum
from catalogue.feynman.kinematics import Kinematics
from catalogue.graphs.adjacency import members
from catalogue.graphs.cycles import tree_paths
from catalogue.graphs.graph import Graph
from catalogue.graphs.reduction import EdgeMap, edges_along
from catalogue.momentum import symbols
from catalogue.momentum.kirchhoff import Kirchhoff
from catalogue.momentum.routing import routing

Matrix = list[list[fmpq_mpoly]]
Key = TypeVar("Key")


def rational(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


class Polynomials:
    """python-flint polynomials in t1 ... tP. Each is expanded when first asked for."""

    def __init__(self, graph: Graph, edge_map: EdgeMap, kirchhoff: Kirchhoff) -> None:
        self._graph = graph
        self._edge_map = edge_map
        self._kirchhoff = kirchhoff
        self._monomials = np.array(kirchhoff.monomials, dtype=np.int64)
        self._ring = fmpq_mpoly_ctx.get(symbols.taus(len(edge_map)), "lex")
        self._tau = self._ring.gens()
        self._zero = self._ring.constant(0)
        self._chains = edges_along(edge_map)

    def __reduce__(self) -> tuple[object, ...]:
        """For worker processes, which expand them anew."""
        return Polynomials, (self._graph, self._edge_map, self._kirchhoff)

    @cached_property
    def delta(self) -> fmpq_mpoly:
        return self._along_chains(self._from_masks(self._monomials))

    @cached_property
    def delta_Q(self) -> Matrix:
        def entry(a: int, b: int, sign: int) -> fmpq_mpoly:
            return sign * self._topology_delta_Q[a, b]

        self._require_room("ΔQ", len(self._edge_map) ** 2)
        return [
            [
                entry(i.edge, j.edge, i.sign * j.sign) if i and j else self._zero
                for j in self._edge_map
            ]
            for i in self._edge_map
        ]

    @cached_property
    def delta_R(self) -> Matrix:
        """ΔX − ΔQ T X, where the product is taken once for a whole chain."""
        size = len(self._graph.vertices)
        self._require_room("ΔR", len(self._edge_map) * size)
        flows = routing(self._graph.ends).flows.tolist()
        rows: Matrix = [[] for _ in flows]
        for n in range(size):
            drops = {
                b: self._sum(sign * flows[j][n] * self._tau[j] for j, sign in chain)
                for b, chain in self._chains.items()
            }
            circulating = {
                a: self._sum(self._topology_delta_Q[a, b] * drop for b, drop in drops.items())
                for a in self._chains
            }
            for row, flow, image in zip(rows, flows, self._edge_map, strict=True):
                entry = flow[n] * self.delta
                if image:
                    entry -= image.sign * circulating[image.edge]
                row.append(entry * fmpq(1, size))
        return rows

    @cached_property
    def delta_U(self) -> Matrix:
        """From BᵀU = −TR: rows differ by τR along an edge, and each column sums to zero."""
        size = len(self._graph.vertices)
        # A spanning two-forest is a spanning tree less one edge.
        self._require_room("ΔU", size**2 * max(1, size // (self._graph.loops + 2)))
        rows = {0: [self._zero] * size}
        paths = tree_paths(self._graph.ends)
        for vertex, path in list(paths.items())[1:]:
            edge = next(i for i in members(path.edges) if vertex in self._graph.ends[i])
            tail, head = self._graph.ends[edge]
            parent, step = (tail, -self._tau[edge]) if vertex == head else (head, self._tau[edge])
            rows[vertex] = [
                u + step * r for u, r in zip(rows[parent], self.delta_R[edge], strict=True)
            ]
        means = [self._sum(column) * fmpq(1, size) for column in zip(*rows.values(), strict=True)]
        return [[u - mean for u, mean in zip(rows[n], means, strict=True)] for n in range(size)]

    def along(
        self, row: Sequence[fmpq_mpoly], entering: Sequence[Momentum]
    ) -> dict[str, fmpq_mpoly]:
        """Σ_n row[n] p_n, as the coefficient of each vector that the p_n are made of."""
        return self._collect(
            (name, coefficient, entry)
            for entry, momentum in zip(row, entering, strict=True)
            for name, coefficient in momentum.items()
        )

    def quadratic_form(self, entering: Sequence[Momentum]) -> dict[Atom, fmpq_mpoly]:
        """Δ pᵀUp, as the coefficient of each scalar product."""
        return self._collect(
            (dot(a, b), coefficient, entry)
            for n, momentum in enumerate(entering)
            if momentum
            for b, entry in self.along(self.delta_U[n], entering).items()
            for a, coefficient in momentum.items()
        )

    def second_symanzik(
        self, masses_squared: Sequence[Expression], kinematics: Kinematics
    ) -> dict[Monomial, fmpq_mpoly]:
        """F = Δ (pᵀUp + Σ m²τ), as the coefficient of each product of masses or momenta."""
        parts = [
            (mass, tau * self.delta)
            for mass, tau in zip(masses_squared, self._tau, strict=True)
            if mass
        ]
        for atom, polynomial in self.quadratic_form(kinematics.at_vertices).items():
            parts.append((kinematics.evaluated(Expression.of(atom)), polynomial))
        return self._collect(
            (monomial, coefficient, polynomial)
            for expression, polynomial in parts
            for monomial, coefficient in expression
        )

    def _collect(self, terms: Iterable[tuple[Key, Fraction, fmpq_mpoly]]) -> dict[Key, fmpq_mpoly]:
        """Σ coefficient × polynomial for each key, less the sums that vanish."""
        total: dict[Key, fmpq_mpoly] = {}
        for key, coefficient, polynomial in terms:
            total[key] = total.get(key, self._zero) + polynomial * rational(coefficient)
        return {key: polynomial for key, polynomial in total.items() if polynomial}

    @cached_property
    def _topology_delta_Q(self) -> dict[tuple[int, int], fmpq_mpoly]:
        pairs = combinations_with_replacement(sorted(self._chains), 2)
        entries = dict.fromkeys(pairs, self._zero)
        for edges, against in self._kirchhoff.cycles:
            first = edges & -edges
            contracted = self._from_masks(self._monomials[self._monomials & edges == first] ^ first)
            signed = contracted, -contracted
            for a, b in combinations_with_replacement(members(edges), 2):
                entries[a, b] += signed[(against >> a ^ against >> b) & 1]
        for a, b in list(entries):
            entries[a, b] = entries[b, a] = self._along_chains(entries[a, b])
        return entries

    def _from_masks(self, masks: NDArray[np.int64]) -> fmpq_mpoly:
        """A polynomial of the topology, with the τ of each chain's first edge for the chain."""
        exponents = np.zeros((len(masks), len(self._tau)), dtype=np.int8)
        firsts = [chain[0][0] for chain in self._chains.values()]
        exponents[:, firsts] = masks[:, None] >> np.array([*self._chains], dtype=np.int64) & 1
        return self._ring.from_dict(dict.fromkeys(map(tuple, exponents.tolist()), 1))

    def _along_chains(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """Replace each chain's τ by the sum along it. No τ occurs squared."""
        for (first, _), *rest in self._chains.values():
            if rest:
                polynomial += polynomial.derivative(first) * self._sum(
                    self._tau[i] for i, _ in rest
                )
        return polynomial

    def _sum(self, terms: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
        return sum(terms, self._zero)

    def _require_room(self, matrix: str, multiple_of_delta: int) -> None:
        terms = multiple_of_delta * len(self.delta)
        advice = " (Δ, and all values at a point, can still be computed)"
        limits.enforce(terms, limits.MATRIX_TERMS, f"{matrix} would have about", "terms", advice)
