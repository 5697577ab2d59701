"""The graphs without bridges, expanded in all that is light, with their counterterms."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from catalogue.algebra.closed_forms.quotient import total
from catalogue.integrals.values.series import EPS
from catalogue.theory.action.counterterms import Counterterms, excess_of, outer_names
from catalogue.theory.action.grades import Window
from catalogue.theory.action.graph_sums import GraphSums
from catalogue.theory.action.listing import Share
from catalogue.theory.action.master import graph_total
from catalogue.theory.action.shares import Shares
from catalogue.theory.action.stage import Stage
from catalogue.theory.matching.orders import Algebra, Expansion
from catalogue.theory.matching.scales import Scales
from catalogue.theory.model.fields import Field
from catalogue.theory.model.gauge import RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model

LEGS = 2
"""That a vertex has in a graph of one loop."""

Parts = list[tuple[Share | None, Expansion]]
"""Of each graph, and with None those of the counterterms that are in no graph."""


class HardRegion:
    """Its poles are infrared. Heavy fields are still backgrounds in it."""

    def __init__(
        self,
        sums: GraphSums,
        algebra: Algebra,
        model: Model,
        scales: Scales,
        loops: int,
        weight: int,
    ) -> None:
        self._sums, self._algebra, self._scales = sums, algebra, scales
        self._loops, self._weight = loops, weight
        own = weight if model.weight > RENORMALIZABLE else RENORMALIZABLE
        self._counterterms = Counterterms(sums, model, loops, own, excess_of(model, own))

    def as_vertices(self, weight: int) -> Parts:
        """One loop, as a part of two: through ε, and with the fluctuations of gauge fields."""
        model = self._scales.expanded
        window = Window(weight, passing=outer_names(model), legs=LEGS, hard=True)
        overall = self._scales.marked(self._counterterms.of_subgraphs[0])
        graphs = self._graphs(Shares(Stage(model, window), 1), 1)
        return [*graphs, (None, self._algebra.expansion(overall, 1))]

    def last_order(self, weights: Mapping[str, int | None]) -> Parts:
        """Each heavy field counts with the weight of its value, or has no background if None."""
        model = self._scales.expanded

        def counted(field: Field) -> Field:
            if (weight := weights.get(field.name, field.weight)) is None:
                return replace(field, background=False)
            return replace(field, suppression=weight - field.weight)

        model = replace(model, fields=tuple(map(counted, model.fields)))
        stage = Stage(model, Window(self._weight, hard=True))
        lower = tuple(map(self._scales.marked, self._counterterms.of_subgraphs))
        parts: Parts = []
        for own in range(self._loops, 0, -1):
            parts += self._graphs(Shares(stage, own, lower[: self._loops - own]), 0)
        overall = self._scales.marked(self._counterterms.of_backgrounds[-1])
        return [*parts, (None, self._algebra.expansion(overall, self._loops))]

    def _graphs(self, shares: Shares, order: int) -> Iterator[tuple[Share, Expansion]]:
        for share, result in self._sums.results(shares, order):
            forms = (
                (operator, total(c * EPS**n for n, c in series.coefficients.items()))
                for operator, series in graph_total([(share, result)]).items()
            )
            if own := self._algebra.of_forms(forms, shares.loops + len(shares.counterterms)):
                yield share, own
