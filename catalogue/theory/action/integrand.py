"""[I_G0 Γ_G] of one graph: its operators, each with a polynomial in the τ and 1/Δ.

The first vertex is put at the origin, which changes the result by a total derivative. I_G0 then
averages over Gaussian positions x and momenta κ = −ik, with

    ⟨κ_i κ_j⟩ = g Q_ij/2,      ⟨κ_i x_n⟩ = −g (R_in − R_i1),
    ⟨x_m x_n⟩ = 2g (U_mn − U_m1 − U_1n + U_11).
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

from flint import fmpq_mpoly

from catalogue import limits
from catalogue.feynman.feynman_graph import FeynmanGraph
from catalogue.feynman.orbits import Term
from catalogue.momentum.polynomials import Polynomials
from catalogue.theory.action.grades import Grade, Window
from catalogue.theory.action.heat_kernel import U, Y, ends_of
from catalogue.theory.action.network import Element, Half, Network, Part, Weights
from catalogue.theory.action.propagators import KAPPA, Propagators
from catalogue.theory.action.schwinger import Variables
from catalogue.theory.action.vertex_series import PLACE, Vertices
from catalogue.theory.model.fields import End
from catalogue.theory.tensors.bulk import Bulk

_HEAD, _TAIL = 0, 1


class Integrand:
    def __init__(
        self,
        graph: FeynmanGraph,
        polynomials: Polynomials,
        variables: Variables,
        vertices: Vertices,
        propagators: Propagators,
    ) -> None:
        limits.enforce(len(graph.edges), limits.ACTION_EDGES, "a graph has", "edges")
        self._graph, self._polynomials, self._variables = graph, polynomials, variables
        self._vertices, self._propagators, self._book = vertices, propagators, propagators.book
        self._fields = [vertices.geometry.field(edge.field or "") for edge in graph.edges]
        self._halves: list[list[Half]] = [[] for _ in graph.vertices]
        for edge, (tail, head) in enumerate(graph.reduced.ends):
            self._halves[head].append((edge, _HEAD))
            self._halves[tail].append((edge, _TAIL))
        for halves in self._halves:
            halves.sort(key=lambda half: self._end(*half).name)
        self._momenta = {f"@k{edge}": edge for edge in range(len(graph.edges))}
        self._positions: dict[str, tuple[int, int]] = {}
        """Each is the step from one vertex to a later one."""

    def within(self, window: Window, order: int) -> Iterator[tuple[Grade, Bulk]]:
        """Γ falls into terms by the weight of each factor. Each orbit of those is done once."""
        graph, numbers = self._graph, range(len(self._halves))
        least = [self._vertices.least(self._ends(vertex)) for vertex in numbers]
        spare = window.weight - sum(least)
        vertices = [self._vertex(vertex, spare + least[vertex]) for vertex in numbers]
        stars = defaultdict(set)
        for element in vertices:
            for half, count in {s for own in element.parts.values() for p in own for s in p.stars}:
                stars[half].add(count)
        lines = [
            self._line(edge, stars[edge, _HEAD], stars[edge, _TAIL], spare)
            for edge in range(len(self._fields))
        ]
        elements = lines + vertices
        network = Network(elements, window, graph.reduced.loops, order)
        ways, still = self._orbits(network.weights(window.weight)), {}
        if len(graph.reduced.structure.alliances) < len(lines):
            is_still = cache(lambda n, weight: self._is_still(elements[n].parts[weight]))
            still = {way: x for way, x in ways.items() if all(map(is_still, range(len(way)), way))}
        products = [
            network.product({w: x for w, x in ways.items() if w not in still}, self._book.one)
        ]
        if still:
            allied = [
                self._allied(n, line, {way[n] for way in still}) for n, line in enumerate(lines)
            ]
            network = Network(allied + vertices, window, graph.reduced.loops, order)
            products.append(network.product(still, self._book.one))
        sums = defaultdict(list)
        for grade, terms in (item for found in products for item in found.items()):
            sums[Grade(grade.degree if window.poles else 0)].append(terms)
        covariance, vectors = cache(self._covariance), {*self._momenta, *self._positions}
        for grade, parts in sums.items():
            yield grade, self._book.sum(parts).averaged(vectors, covariance)

    def _orbits(self, ways: list[Weights]) -> dict[Weights, int]:
        """Under the symmetries that keep the origin."""
        if len(ways) < 2 or self._graph.symmetry_factor == 1:
            return dict.fromkeys(ways, 1)
        edges = len(self._fields)
        terms = (Term(way[:edges], [(None, way[edges]), *way[edges + 1 :]]) for way in ways)
        return {ways[orbit.members[0]]: orbit.weight for orbit in self._graph.orbits(terms)}

    def _is_still(self, parts: list[Part]) -> bool:
        return all(part.terms.by_counts(self._positions).keys() <= {(0,)} for part in parts)

    def _allied(self, edge: int, line: Element, weights: set[int]) -> Element:
        """Without positions no momentum enters, so the edges of one alliance have the same."""
        [first] = [own[0] for own in self._graph.reduced.structure.alliances if edge in own]
        row = self._polynomials.delta_Q[first]

        def moved(part: Part) -> Part:
            terms = part.terms if row[edge] == row[first] else part.terms.flipped(f"@k{edge}")
            return part._replace(terms=terms.renamed({f"@k{edge}": f"@k{first}"}))

        return Element(line.halves, {w: [*map(moved, line.parts[w])] for w in weights})

    def _end(self, edge: int, side: int) -> End:
        return ends_of(self._fields[edge])[side].labelled(f"{edge}.{side}")

    def _ends(self, vertex: int) -> tuple[End, ...]:
        return tuple(
            self._end(*half).labelled(str(n)) for n, half in enumerate(self._halves[vertex])
        )

    def _has_trace(self, half: Half) -> bool:
        [vertex] = [n for n, halves in enumerate(self._halves) if half in halves]
        ends = self._ends(vertex)
        return self._vertices.has_trace(ends, ends[self._halves[vertex].index(half)])

    def _step(self, first: int, second: int) -> str:
        pair = min(first, second), max(first, second)
        self._positions[name := f"@x{pair}"] = pair
        return name

    def _vertex(self, vertex: int, weight: int) -> Element:
        halves, ends, parts = self._halves[vertex], self._ends(vertex), defaultdict(list)
        for (own, grade, stars), terms in self._vertices.at(ends, not vertex, weight).items():
            names: dict[Any, Any] = {PLACE: self._step(0, vertex)}
            for end, half, count in zip(ends, halves, stars, strict=True):
                names |= end.renaming(self._end(*half).label, count)
            parts[own].append(
                Part(grade, frozenset(zip(halves, stars, strict=True)), terms.renamed(names))
            )
        return Element(frozenset(halves), dict(parts))

    def _line(self, edge: int, at_head: set[int], at_tail: set[int], weight: int) -> Element:
        tail, head = self._graph.reduced.ends[edge]
        field, tau, parts = self._fields[edge], self._book.ring.tau[edge], defaultdict(list)
        halves = (edge, _HEAD), (edge, _TAIL)
        is_whole = not field.is_matter and field.norm > 1 and not all(map(self._has_trace, halves))
        for stars in product(at_head, at_tail):
            line = self._propagators.line(
                field, stars, (not head, not tail), head == tail, weight, is_whole
            )
            fixed, moving = (tail, head) if line.fixed else (head, tail)
            names: dict[Any, Any] = {U: self._step(fixed, moving), Y: self._step(0, fixed)}
            names[KAPPA] = f"@k{edge}"
            for side, end in enumerate(ends_of(field)):
                names |= end.renaming(self._end(edge, side).label, stars[side])
            for (own, grade), powers in line.parts.items():
                terms = self._book.sum(part * tau**n if n else part for n, part in powers)
                terms = (terms.flipped(U) if moving < fixed else terms).renamed(names)
                parts[own].append(Part(grade, frozenset(zip(halves, stars, strict=True)), terms))
        return Element(frozenset(halves), dict(parts))

    def _covariance(self, first: str, second: str) -> fmpq_mpoly:
        (first, second), polynomials = sorted((first, second)), self._polynomials
        if second in self._momenta:
            entry = polynomials.delta_Q[self._momenta[first]][self._momenta[second]] / 2
            return self._variables.in_sums(entry)
        start, stop = self._positions[second]
        if first in self._momenta:
            row = polynomials.delta_R[self._momenta[first]]
            return self._variables.in_taus(row[start] - row[stop])
        below, above = (polynomials.delta_U[vertex] for vertex in self._positions[first])
        return self._variables.in_taus(
            2 * (above[stop] - above[start] - below[stop] + below[start])
        )
