"""The MS-bar counterterms: the R operation, summed over the graphs of each loop order.

With one mass M added to every propagator, each pole is ultraviolet and each integral has equal
masses. M keeps the gauge invariance of the background, but not that of the fluctuation. So the
lower orders are computed with fluctuations as legs too, and with their powers of M: as vertices,
they then subtract each subgraph's own poles. No symmetry of those is assumed.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from operator import add

from catalogue import limits
from catalogue.algebra.closed_forms.quotient import total
from catalogue.errors import CatalogueError
from catalogue.integrals.values.series import Series
from catalogue.theory.action import odd_traces
from catalogue.theory.action.grades import Window
from catalogue.theory.action.graph_sums import GraphSums
from catalogue.theory.action.schwinger import polynomial_of
from catalogue.theory.action.shares import Shares
from catalogue.theory.action.stage import Stage
from catalogue.theory.model.fields import OUTER
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import REGULATOR, Term


class Counterterms:
    """Without their loop factors. The interactions of a graph exceed dimension 4 by at most
    `excess`, or else have factors EXCESS by which the other graphs are left out."""

    def __init__(
        self, sums: GraphSums, model: Model, loops: int, weight: int, excess: int = 0
    ) -> None:
        limits.enforce(
            loops, max(limits.REDUCTION_DOTS), "counterterms would be needed at", "loops"
        )
        matter = [field for field in model.fields if field.is_matter and field.quantum]
        passing = {name for f in matter if not f.background for name in (f.name, f.anti)}
        passing |= set(outer_names(model))
        whole = model.with_backgrounds(f.name for f in model.fields if f.background or f in matter)
        inner = Window(
            RENORMALIZABLE + DERIVATIVE * excess, True, tuple(sorted(passing)), 0, excess
        )
        found: list[Tensor] = []
        for count in range(1, loops):
            # A graph of n more loops meets a subgraph in at most 2n ends.
            stage = Stage(whole, replace(inner, legs=2 * (loops - count)))
            found.append(_next_order(sums, stage, found))
        self.of_subgraphs = tuple(t.where(lambda term: _lacks(term, {REGULATOR})) for t in found)
        """For each order but the last, with the fields that `Rules.counterterm_vertices` takes."""
        found.append(_next_order(sums, Stage(model, Window(weight, True, excess=excess)), found))
        absent, geometry = {REGULATOR, *passing}, model.geometry
        self.of_backgrounds = [
            tensor.where(lambda term: _lacks(term, absent) and geometry.weight(term) <= weight)
            for tensor in found
        ]
        """For each order."""


def outer_names(model: Model) -> tuple[str, ...]:
    """Of the fluctuations of its gauge fields and ghosts, as legs."""
    others = (field for field in model.fields if not field.is_matter and field.quantum)
    return tuple(sorted({OUTER + name for f in others for name in (f.name, f.anti)}))


def excess_of(model: Model, weight: int) -> int:
    """Of a graph, if each background comes with an interaction of the highest dimension."""
    return (model.weight - RENORMALIZABLE) // DERIVATIVE * (weight // DERIVATIVE)


def _lacks(term: Term, names: set[str]) -> bool:
    return not any(factor.name in names for factor in term)


def _next_order(sums: GraphSums, stage: Stage, lower: list[Tensor]) -> Tensor:
    ring, loops = stage.model.interactions.ring, len(lower) + 1
    poles: dict[Term, dict[int, Series]] = defaultdict(dict)
    for own in range(loops, 0, -1):
        for _, result in sums.results(Shares(stage, own, tuple(lower[: loops - own])), -1):
            for operator, (series, _) in result.items():
                poles[operator][own] = series + poles[operator].get(own, Series({}, -1))
    # A pole of a mere subgraph keeps its mark, and is refused where it reaches a wanted operator.
    odd = (
        op
        for op in filter(odd_traces.is_odd, poles)
        if _lacks(op, {*stage.window.passing}) and reduce(add, poles[op].values()).coefficients
    )
    odd_traces.refuse(odd, loops, stage.rules.geometry)
    terms = {}
    for operator, by_loops in poles.items():
        _require_local(by_loops, loops)
        terms[operator] = ring.one * 0
        for power in range(1, loops + 1):
            pole = total(series[-power] for series in by_loops.values())
            terms[operator] -= polynomial_of(pole, ring) * ring.symbol("1/eps") ** power
    return Tensor(ring, terms)


def _require_local(by_loops: Mapping[int, Series], loops: int) -> None:
    """Graphs of l loops go with (μ/M)^(2lε), yet no pole may hold log M.

    That fixes every pole of the graphs without a counterterm, but the simple one, by lower orders.
    """
    deepest = max([loops, *(-series.lead for series in by_loops.values())])
    for power in range(-deepest, -1):
        poles = {own: series[power] for own, series in by_loops.items()}
        logarithms = range(0 if power < -loops else 1, -power)
        if any(total(pole * own**n for own, pole in poles.items()) for n in logarithms):
            raise CatalogueError(
                f"a pole at {loops} loops is not local, so no counterterm can cancel it. "
                "Run `catalogue verify`"
            )
