"""What each graph of the master formula gives, before its τ integrals."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from catalogue.api import Catalogue
from catalogue.errors import InputError
from catalogue.feynman.fermions import closed_loops
from catalogue.generate.assignments import Diagram, Legs
from catalogue.momentum.polynomials import Polynomials
from catalogue.theory.action.grades import Grade
from catalogue.theory.action.listing import Listing, Share
from catalogue.theory.action.odd_traces import with_hermitian_traces
from catalogue.theory.action.schwinger import Integrals, Variables
from catalogue.theory.action.stage import Described, Stage
from catalogue.theory.model.fields import Kind
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import REGULATOR, Factor, Term

if TYPE_CHECKING:
    from catalogue.theory.action.vertex_series import Vertices
    from catalogue.theory.tensors.bulk import Bulk


@dataclass(frozen=True, eq=False)
class Shares(Described):
    """The graphs of one loop order, in which counterterms stand for exactly so many more loops as
    there are orders of them."""

    stage: Stage
    loops: int
    counterterms: tuple[Tensor, ...] = ()

    def listed(self, catalogue: Catalogue) -> Iterator[Share]:
        return Listing(self.stage, self._couplings).of(catalogue, self.loops)

    def variables(self, share: Share) -> Variables:
        graph, poles = share.diagram.graph, self.stage.window.poles
        masses = [Fraction(1) if poles else edge.mass_squared for edge in graph.edges]
        return Variables(graph.reduced, masses, self.stage.model.interactions.ring)

    def integrals(self, share: Share, polynomials: Polynomials) -> dict[Term, Integrals]:
        """For each operator in the basis."""
        stage, variables = self.stage, self.variables(share)
        ring, book = stage.rules.geometry.ring, stage.propagators.book
        parts = []
        for grade, terms in self._integrand(share, polynomials, variables):
            masses = 2 * self.loops + grade.degree // 2 if stage.window.poles else 0
            parts.append(book.unpacked(terms * book.product(*[Factor(REGULATOR)] * masses)))
        factor = 1 if share.kind == "trace" else self._factor(share.diagram)
        total = ring.sum(parts) * ring.number(Fraction(factor))
        if stage.model.is_hermitian and not stage.window.poles:
            total = with_hermitian_traces(total, stage.rules.geometry)
        total = stage.basis.reduced(total)
        return {operator: variables.integrals(polynomial) for operator, polynomial in total}

    def _integrand(
        self, share: Share, polynomials: Polynomials, variables: Variables
    ) -> Iterator[tuple[Grade, "Bulk"]]:
        from catalogue.theory.action.integrand import Integrand

        graph, window, propagators = share.diagram.graph, self.stage.window, self.stage.propagators
        geometry = self.stage.rules.geometry
        if share.kind != "trace":
            integrand = Integrand(graph, polynomials, variables, self._vertices, propagators)
            yield from integrand.within(window, len(self.counterterms))
            return
        for (_, grade), powers in propagators.trace(
            geometry.field(graph.edges[0].field or "")
        ).items():
            for n, terms in powers if window.holds(grade, 1, 0) else ():
                yield grade, terms * (geometry.ring.tau[0] ** n * geometry.ring.over_delta)

    def _factor(self, diagram: Diagram) -> Fraction:
        """The sign of a loop of fermions comes with its Dirac trace."""
        geometry = self.stage.rules.geometry
        ghosts = [
            e for e in diagram.graph.edges if geometry.field(e.field or "").kind == Kind.GHOST
        ]
        return diagram.symmetry_factor * (1 - 2 * ((closed_loops(ghosts, (), str) or 0) % 2))

    @cached_property
    def _couplings(self) -> list[dict[Legs, Tensor]]:
        rules = self.stage.rules
        for term in (term for tensor in self.counterterms for term, _ in tensor):
            ends = filter(None, (rules.geometry.end(factor.name) for factor in term))
            if sum(end.field.kind == Kind.GHOST for end in ends) > 2:
                raise InputError("a counterterm of four ghosts is needed, and is not covered")
        return [rules.couplings, *map(rules.counterterm_vertices, self.counterterms)]

    @cached_property
    def _vertices(self) -> "Vertices":
        from catalogue.theory.action.vertex_series import Vertices

        stage = self.stage
        return Vertices(stage.rules.geometry, self._couplings, stage.window, stage.propagators.book)
