"""The effective Lagrangian whose graphs without light bridges equal those of the full theory.

The hard region, with its heavy trees summed, is the bare effective Lagrangian: c + δ(c), with
the effective theory's counterterms δ. So its poles are a check, and its finite part gives c.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from catalogue.algebra.closed_forms.quotient import ZERO
from catalogue.errors import CatalogueError
from catalogue.integrals.values.series import EPS
from catalogue.theory.action.counterterms import Counterterms
from catalogue.theory.action.grades import Window
from catalogue.theory.action.graph_sums import GraphSums
from catalogue.theory.action.listing import Share
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.action.odd_traces import unmarked
from catalogue.theory.action.schwinger import poles_of
from catalogue.theory.action.shares import Shares
from catalogue.theory.action.stage import Stage
from catalogue.theory.matching.bridges import Bridges
from catalogue.theory.matching.hard_region import LEGS, HardRegion, Parts
from catalogue.theory.matching.orders import (
    Algebra,
    Expansion,
    Key,
    collected,
    minus,
    plus,
    where,
)
from catalogue.theory.matching.scales import Scales
from catalogue.theory.matching.substitution import Order, least, order_of
from catalogue.theory.model.couplings import fluctuations, kinetic_term
from catalogue.theory.model.fields import OUTER, QUANTUM
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.motion import with_quantum
from catalogue.theory.model.operators import operator_writer


class OffShell:
    def __init__(self, model: Model, scales: Scales, weight: int, cancel_tadpoles: bool) -> None:
        self._model, self._scales, self._weight = model, scales, weight
        self._cancels = cancel_tadpoles
        self._geometry = geometry = scales.expanded.geometry
        self.algebra, ring = Algebra(geometry), geometry.ring
        self.light = tuple(f for f in geometry.fields if f not in scales.heavy)
        kinetic = ring.sum(kinetic_term(geometry, field) for field in scales.heavy)
        self._sources = scales.expanded.interactions + kinetic
        self._classical = Bridges(self.algebra, scales.heavy, self._sources, Order(0, weight))
        self.kinetic = self.algebra.expansion(
            ring.sum(kinetic_term(geometry, f) for f in self.light)
        )
        self._interactions = cache(self._tree_level)
        self.tree = plus(self.kinetic, _through(self._interactions(weight), 0))
        self._graphs: Parts = []

    def corrections(self, sums: GraphSums, numbers: Numbers, loops: int) -> Expansion:
        """From one loop up to one or two."""
        algebra, weight, solution = self.algebra, self._weight, self._classical.solution
        hard = HardRegion(sums, algebra, self._model, self._scales, loops, weight)
        weights = {
            f.name: least(solution[f.name], self._geometry).weight if solution[f.name] else None
            for f in self._scales.heavy
        }
        self._graphs = hard.last_order(weights)
        last = self._without_heavy(self._total(self._graphs))
        effective = self._effective(weight)
        excess = max(weight - RENORMALIZABLE, 0) // DERIVATIVE
        own = Counterterms(sums, effective, loops, weight, excess)
        last = minus(last, algebra.expansion(own.of_backgrounds[-1], loops))
        if loops == 1:
            return self._finite(last, numbers, 0)
        bridged = self._bridged(hard)
        first = where(bridged, lambda key: key.loops == 1)
        first = minus(first, algebra.expansion(own.of_subgraphs[0], 1))
        first = self._finite(where(first, lambda key: algebra.weight(key) <= weight), numbers, 1)
        last = plus(last, where(bridged, lambda key: key.loops == 2), self._poles_with(sums, first))
        return plus(_through(where(first, _is_plain), 0), self._finite(last, numbers, 0))

    def shares(self) -> Iterator[tuple[Share, Expansion]]:
        """The finite part of each graph without a bridge, with the heavy trees that hang on it."""
        for share, part in self._graphs:
            if share and (
                own := self._without_heavy(self._total([(share, where(part, _is_plain))]))
            ):
                yield share, collected((key, poles_of(x).get(0, ZERO)) for key, x in own.items())

    def _tree_level(self, weight: int) -> Expansion:
        """At tree level, in d dimensions."""
        whole = self._sources + self._classical.masses
        return self.algebra.expansion(self._classical.removed(whole, Order(0, weight)))

    def _effective(self, weight: int) -> Model:
        interactions = self.algebra.tensor(self._interactions(weight))
        return replace(self._scales.expanded, fields=self.light, interactions=interactions)

    def _without_heavy(self, expansion: Expansion) -> Expansion:
        most = Order(2, self._weight)
        return self.algebra.expansion(self._classical.removed(self.algebra.tensor(expansion), most))

    def _total(self, parts: Parts) -> Expansion:
        """A linear term cancels a tadpole, except for the poles that the light theory has too."""
        whole = plus(*(part for _, part in parts))
        tadpoles = where(whole, self._is_tadpole) if self._cancels else {}
        return plus(minus(whole, tadpoles), _through(tadpoles, -1))

    def _is_tadpole(self, key: Key) -> bool:
        is_linear = len(self._geometry.fields_in(key.operator)) == 1
        return is_linear and self._scales.has_heavy(key.operator)

    def _bridged(self, hard: HardRegion) -> Expansion:
        """One loop, and two such parts with a heavy bridge between them."""
        geometry, weight = self._geometry, self._weight
        # A tadpole gives a neutral scalar a value of no dimension.
        is_neutral = any(not f.is_spinor and not f.is_charged for f in self._scales.heavy)
        parts = hard.as_vertices(weight + DERIVATIVE * is_neutral)
        self._graphs = parts + self._graphs
        gauges = with_quantum(geometry, {g.name for g in geometry.gauges if g.quantum})
        tree = fluctuations(gauges, self._sources.where(self._scales.has_heavy)).mapped(
            lambda term: [(1, [f._replace(name=f.name.replace(QUANTUM, OUTER)) for f in term])]
        )
        sources = tree + self.algebra.tensor(self._total(parts))
        bridges = Bridges(self.algebra, self._scales.heavy, sources, Order(1, weight, LEGS))
        whole = bridges.removed(sources + bridges.masses, Order(2, weight, LEGS))
        orders = whole.by(lambda term: order_of(term, geometry))
        wanted = (x for order, x in orders.items() if order.loops == 1 or order[::2] == (2, 0))
        return self.algebra.expansion(geometry.ring.sum(wanted))

    def _poles_with(self, sums: GraphSums, first: Expansion) -> Expansion:
        """Of the effective theory's graphs of one loop, with one vertex of the order of one loop.

        That vertex may be a large mass, which takes two dimensions from the others.
        """
        model = self._effective(self._weight + 2 * DERIVATIVE)
        plain = {key._replace(loops=0): form for key, form in first.items()}
        shares = Shares(Stage(model, Window(self._weight, True)), 1, (self.algebra.tensor(plain),))
        poles = (
            (unmarked(operator), series[-1] / EPS)
            for _, result in sums.results(shares, -1)
            for operator, (series, _) in result.items()
        )
        return self.algebra.of_forms(poles, 2)

    def _finite(self, expansion: Expansion, numbers: Numbers, order: int) -> Expansion:
        for key, form in _through(expansion, -1).items():
            if not all(map(numbers.is_zero, poles_of(form).values())):
                plain = tuple(f._replace(name=f.name.lstrip(OUTER)) for f in key.operator)
                raise CatalogueError(
                    f"at loop order {key.loops}, the infrared pole of "
                    f"{operator_writer.text(plain, self._geometry)} is not that of the effective "
                    "theory. Run `catalogue verify`"
                )
        return minus(_through(expansion, order), _through(expansion, -1))


def _is_plain(key: Key) -> bool:
    return not any(factor.name.startswith(OUTER) for factor in key.operator)


def _through(expansion: Expansion, order: int) -> Expansion:
    """Without the powers of ε above the order."""
    return collected(
        (key, part * EPS**n)
        for key, form in expansion.items()
        for n, part in poles_of(form).items()
        if n <= order
    )
