"""The graphs of the master formula, and what each gives before its τ integrals."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from catalogue.api import Catalogue
from catalogue.errors import InputError
from catalogue.feynman.fermions import closed_loops
from catalogue.feynman.feynman_graph import FeynmanGraph
from catalogue.feynman.parts import Edge
from catalogue.generate.assignments import Budget, Diagram, Legs
from catalogue.momentum.polynomials import Polynomials
from catalogue.theory import diagrams
from catalogue.theory.action.grades import Grade, Window
from catalogue.theory.action.schwinger import Integrals, Variables
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import Rules
from catalogue.theory.model.fields import QUANTUM, Field, Kind
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Content, Model
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, REGULATOR, Factor, Term

if TYPE_CHECKING:
    from catalogue.theory.action.propagators import Propagators
    from catalogue.theory.action.vertices import Vertices
    from catalogue.theory.tensors.bulk import Bulk

Shared = TypeVar("Shared")

_PRICE_OF_A_LOOP = 3


class Share(NamedTuple):
    kind: str
    """graph, trace (the one-loop term without a vertex) or counterterm."""
    diagram: Diagram

    @property
    def text(self) -> str:
        edges = (f"{edge.field}:{edge.ends[0]}-{edge.ends[1]}" for edge in self.diagram.graph.edges)
        return " ".join([self.kind, *edges])


class _Described:
    """Known by its text. So a worker that is sent it again still has what it made for it."""

    @cached_property
    def text(self) -> str:
        return repr(self)

    def __hash__(self) -> int:
        return hash(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Described) and self.text == other.text

    def __reduce__(self) -> tuple[Any, ...]:
        names: Any = getattr(self, "__match_args__", ())
        return _received, (type(self), *(getattr(self, name) for name in names))


def _received(kind: Any, *arguments: Any) -> Any:
    return _first_equal(kind(*arguments))


@lru_cache(maxsize=8)
def _first_equal(item: Shared) -> Shared:
    return item


@dataclass(frozen=True, eq=False)
class Stage(_Described):
    """A model in its background, and what is wanted of it."""

    model: Model
    window: Window

    @cached_property
    def rules(self) -> Rules:
        return self.model.rules(outer=self.window.legs > 0)

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.rules.geometry)

    @cached_property
    def propagators(self) -> "Propagators":
        # Only here is compiled code loaded, which a calculation that is stored does not wait for.
        from catalogue.theory.action.propagators import Propagators

        return Propagators(self.rules, self.window)


@dataclass(frozen=True, eq=False)
class Shares(_Described):
    """The graphs of one loop order, in which counterterms stand for exactly so many more loops as
    there are orders of them."""

    stage: Stage
    loops: int
    counterterms: tuple[Tensor, ...] = ()

    def listed(self, catalogue: Catalogue) -> Iterator[Share]:
        """Every insertion brings a background or a loop, so they are finite."""
        model, window, order = self.stage.model, self.stage.window, len(self.counterterms)
        if self.loops == 1 and not order:
            yield from (Share("trace", _ring_of(field)) for field in model.fields if field.quantum)
        options = self._options
        costs = {
            legs: min(cost + _PRICE_OF_A_LOOP * grade.order for cost, _, grade in own)
            for legs, own in options.items()
        }
        content = Content(
            model.species, set(costs), Budget(costs, self._budget + _PRICE_OF_A_LOOP * order)
        )
        weights = (
            w for legs in options if len(legs) == 2 for _, w, g in options[legs] if not g.order
        )
        for insertions in range(
            window.weight // min(weights, default=window.weight + 1) + order + 1
        ):
            for diagram in diagrams.of_content(catalogue, content, self.loops, insertions, True):
                if self._fits(diagram.graph):
                    yield Share("counterterm" if order else "graph", diagram)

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
        total = stage.basis.reduced(ring.sum(parts) * ring.number(Fraction(factor)))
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
        from catalogue.theory.action.vertices import Vertices

        stage = self.stage
        return Vertices(stage.rules.geometry, self._couplings, stage.window, stage.propagators.book)

    @property
    def _budget(self) -> int:
        return RENORMALIZABLE if self.stage.window.poles else self.stage.window.weight

    @cached_property
    def _options(self) -> dict[Legs, set[tuple[int, int, Grade]]]:
        """The cost, weight and grade of each vertex's terms.

        For poles, the cost is twice what the vertex takes from a graph's degree of divergence.
        """
        window, geometry = self.stage.window, self.stage.rules.geometry
        options: dict[Legs, set[tuple[int, int, Grade]]] = {}
        for order, couplings in enumerate(self._couplings):
            for legs, term in ((legs, term) for legs, own in couplings.items() for term, _ in own):
                names, weight = [factor.name for factor in term], geometry.weight(term)
                quantum = (f for f in term if f.name.startswith(QUANTUM))
                own = sum(
                    geometry.field(f.name).weight + DERIVATIVE * len(f.derivatives) for f in quantum
                )
                cost = RENORMALIZABLE - own - 2 * DERIVATIVE * names.count(REGULATOR)
                grade = Grade(0, order, sum(map(names.count, window.passing)), names.count(EXCESS))
                if window.has_room(grade, order):
                    options.setdefault(legs, set()).add(
                        (cost if window.poles else weight, weight, grade)
                    )
        return options

    def _fits(self, graph: FeynmanGraph) -> bool:
        window, order = self.stage.window, len(self.counterterms)
        entering: list[list[str]] = [[] for _ in graph.vertices]
        for edge, (tail, head) in zip(graph.edges, graph.reduced.ends, strict=True):
            field = self.stage.rules.geometry.field(edge.field or "")
            entering[head].append(field.name)
            entering[tail].append(field.anti)
        sums = {(0, 0, Grade())}
        for names in entering:
            sums = {
                (a + cost, b + weight, more)
                for a, b, grade in sums
                for cost, weight, own in self._options[tuple(sorted(names))]
                if b + weight <= window.weight and (more := window.added(grade, own, order))
            }
        return any(cost <= self._budget and grade.order == order for cost, _, grade in sums)


def _ring_of(field: Field) -> Diagram:
    edge = Edge(
        (0, 0),
        field.name,
        complex=field.is_complex,
        fermion=field.is_fermion,
        mass_squared=field.mass_squared,
    )
    graph = FeynmanGraph([edge])
    return Diagram(graph, "0|", graph.symmetry_factor)
