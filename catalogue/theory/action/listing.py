"""The graphs that can give something in a window, by the power counting of their vertices."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from catalogue.api import Catalogue
from catalogue.feynman.feynman_graph import FeynmanGraph
from catalogue.feynman.parts import Edge
from catalogue.generate.assignments import Budget, Diagram, Legs
from catalogue.theory import diagrams
from catalogue.theory.action.grades import Grade
from catalogue.theory.action.stage import Stage
from catalogue.theory.model.fields import QUANTUM, Field
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Content
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, REGULATOR

# Any price is right. This one keeps counterterms that cost nothing else from multiplying.
_PRICE_OF_A_LOOP = 3


class Share(NamedTuple):
    kind: str
    """graph, trace (the one-loop term without a vertex) or counterterm."""
    diagram: Diagram

    @property
    def text(self) -> str:
        edges = (f"{edge.field}:{edge.ends[0]}-{edge.ends[1]}" for edge in self.diagram.graph.edges)
        return " ".join([self.kind, *edges])


class Listing:
    def __init__(self, stage: Stage, couplings: Sequence[Mapping[Legs, Tensor]]) -> None:
        """`couplings` has those of the Lagrangian, and then the counterterms of each loop order."""
        self._stage, self._couplings = stage, couplings

    def of(self, catalogue: Catalogue, loops: int) -> Iterator[Share]:
        """Every insertion brings a background, a loop or a mass, so they are finite."""
        model, window, order = self._stage.model, self._stage.window, len(self._couplings) - 1
        if loops == 1 and not order:
            fields = (f for f in model.fields if f.quantum and (f.mass_squared or not window.hard))
            yield from (Share("trace", _ring_of(field)) for field in fields)
        options = self._options
        # A vertex above dimension 4 may have a negative cost, which would rule nothing out.
        is_by_weight = any(cost < 0 for own in options.values() for cost, _, _ in own) and not any(
            grade.excess for own in options.values() for *_, grade in own
        )
        costs = {
            legs: min((w if is_by_weight else c) + _PRICE_OF_A_LOOP * g.order for c, w, g in own)
            for legs, own in options.items()
        }
        total = (window.weight if is_by_weight else self._budget) + _PRICE_OF_A_LOOP * order
        content = Content(model.species, set(costs), Budget(costs, total, window.hard))
        pairs = (option for legs, own in options.items() if len(legs) == 2 for option in own)
        weights = {weight for _, weight, grade in pairs if not grade.order}
        most = order + (window.weight // min(weights - {0}) if any(weights) else 0)
        if 0 in weights:  # a mass that mixes fields, which lowers the degree of divergence
            most = max(most, order + self._budget // DERIVATIVE + window.excess)
        for insertions in range(most + 1):
            for diagram in diagrams.of_content(catalogue, content, loops, insertions, True):
                if self._fits(diagram.graph):
                    yield Share("counterterm" if order else "graph", diagram)

    @property
    def _budget(self) -> int:
        return RENORMALIZABLE if self._stage.window.poles else self._stage.window.weight

    @cached_property
    def _options(self) -> dict[Legs, set[tuple[int, int, Grade]]]:
        """The cost, weight and grade of each vertex's terms.

        For poles, the cost is twice what the vertex takes from a graph's degree of divergence.
        """
        window, geometry = self._stage.window, self._stage.rules.geometry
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
        window, order = self._stage.window, len(self._couplings) - 1
        if window.hard and not all(
            any(graph.edges[edge].mass_squared for edge in block)
            for block in graph.reduced.structure.blocks
        ):
            return False
        entering: list[list[str]] = [[] for _ in graph.vertices]
        for edge, (tail, head) in zip(graph.edges, graph.reduced.ends, strict=True):
            field = self._stage.rules.geometry.field(edge.field or "")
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
