"""L_eff = Σ_G (−1)^(fermion loops) SF ∫dτ [I_G0 Γ_G], bare or in MS-bar."""

from collections.abc import Iterable
from functools import cache, cached_property

from catalogue import limits
from catalogue.errors import CatalogueError, InputError, quoted
from catalogue.integrals.values.series import Series
from catalogue.theory.action import schwinger
from catalogue.theory.action.contributions import Action, Coefficients, Contribution, Printer
from catalogue.theory.action.counterterms import Counterterms, excess_of
from catalogue.theory.action.forecast import require_feasible
from catalogue.theory.action.grades import Window
from catalogue.theory.action.graph_sums import GraphSums, Result
from catalogue.theory.action.listing import Share
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.action.shares import Shares
from catalogue.theory.action.stage import Stage
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.tensors.terms import Term

SCHEMES = ("bare", "msbar")

_Graphs = list[tuple[Share, Result]]


def action(
    sums: GraphSums,
    model: Model,
    loops: int,
    dimension: int,
    scheme: str,
    order: int,
    numbers: Numbers,
) -> Action:
    loops = limits.whole_number(loops, "loops", 1)
    dimension = limits.whole_number(dimension, "the dimension")
    limits.enforce(dimension, limits.ACTION_DIMENSION, "the operators have", "dimensions")
    order = limits.whole_number(order, "the order")
    limits.enforce(order, limits.INTEGRAL_ORDER - 1, "the series has", "orders")
    if scheme not in SCHEMES:
        raise InputError(f"the scheme {quoted(scheme)} is none of {', '.join(SCHEMES)}")
    _require_mass_eigenstates(model)
    stage, is_bare = Stage(model, Window(DERIVATIVE * dimension)), scheme == "bare"
    orders = _Orders(sums, stage, loops, order, numbers)
    if not is_bare and (why := orders.obstacle):
        raise InputError(f"{why} is not covered. The bare result is")
    if not sums.is_stored(Shares(stage, loops), order):
        require_feasible(sums.catalogue, model, loops, dimension)
    printer = Printer(model.geometry, stage.basis, numbers)
    terms, counterterms, shares = [], [], []
    for count in range(1, loops + 1):
        graphs = orders.bare(count) if is_bare else orders.subtracted(count)
        total = graph_total(graphs) if is_bare else orders.renormalised(count)
        marked = orders.infrared(count, graphs)
        terms += printer.terms(count, total, marked)
        counterterms += [] if is_bare else printer.terms(count, orders.overall(count), ())
        shares += [(count, share, result, marked) for share, result in graphs]

    def by_graph() -> list[Contribution]:
        return [
            term
            for count, share, result, marked in shares
            for term in printer.terms(
                count, graph_total([(share, result)]), marked & _reaching(0, [result]), share
            )
        ]

    # Numbers need the file, which may be closed by the time that the shares are asked for.
    forms = (
        c
        for *_, result, _ in shares
        for own in result.values()
        for c in own.series.coefficients.values()
    )
    if all(map(numbers.is_exact, forms)):
        return Action(printer, terms, counterterms, by_graph)
    return Action(printer, terms, counterterms, by_graph().copy)


def _require_mass_eigenstates(model: Model) -> None:
    geometry = model.geometry
    for term, _ in model.interactions:
        fields = geometry.fields_in(term)
        if len(fields) == 2 and all(field.quantum for field in fields):
            raise InputError(
                f"the mass term {operator_writer.text(term, geometry)} is not covered: an action "
                "is exact in the masses, so write the model in fields that each have their own"
            )


class _Orders:
    """Each loop order, less its loop factor."""

    def __init__(
        self, sums: GraphSums, stage: Stage, loops: int, order: int, numbers: Numbers
    ) -> None:
        self._sums, self._stage, self._loops, self._order = sums, stage, loops, order
        self._numbers = numbers
        self.bare, self.subtracted = cache(self._bare), cache(self._subtracted)
        self.renormalised = cache(self._renormalised)

    @property
    def obstacle(self) -> str | None:
        """To MS-bar."""
        if self._loops > max(limits.REDUCTION_DOTS):
            return "MS-bar beyond four loops"
        if self._loops > 1 and self._stage.model.weight > RENORMALIZABLE:
            return "MS-bar beyond one loop with interactions above dimension 4"
        return None

    def overall(self, loops: int) -> Coefficients:
        """The counterterms of the backgrounds."""
        tensor = self._counterterms.of_backgrounds[loops - 1]
        forms = ((operator, schwinger.form_of(value, tensor.ring)) for operator, value in tensor)
        return {operator: Series(schwinger.poles_of(form), self._order) for operator, form in forms}

    def infrared(self, loops: int, graphs: _Graphs) -> set[Term]:
        """A logarithmic divergence is a pole that MS-bar leaves. A power has none to show."""
        results = [result for _, result in graphs]
        divergent, powers = _reaching(0, results), _reaching(1, results)
        if divergent == powers or self.obstacle:
            return divergent
        total = self.renormalised(loops)
        return powers | {op for op in divergent - powers if self._has_pole(total[op])}

    @cached_property
    def _counterterms(self) -> Counterterms:
        model, weight = self._stage.model, self._stage.window.weight
        if model.weight == RENORMALIZABLE:
            weight = min(weight, RENORMALIZABLE)
        return Counterterms(self._sums, model, self._loops, weight, excess_of(model, weight))

    def _bare(self, loops: int) -> _Graphs:
        return self._sums.results(Shares(self._stage, loops), self._order)

    def _subtracted(self, loops: int) -> _Graphs:
        graphs = self.bare(loops).copy()
        for own in range(loops - 1, 0, -1):
            lower = self._counterterms.of_subgraphs[: loops - own]
            graphs += self._sums.results(Shares(self._stage, own, lower), self._order)
        return graphs

    def _renormalised(self, loops: int) -> Coefficients:
        graphs = self.subtracted(loops)
        total = _added([*graph_total(graphs).items(), *self.overall(loops).items()])
        for operator in total.keys() - _reaching(0, [result for _, result in graphs]):
            if self._has_pole(total[operator]):
                raise CatalogueError(
                    f"the counterterms leave a pole at {loops} loops: run `catalogue verify`"
                )
        return total

    def _has_pole(self, series: Series) -> bool:
        return not all(self._numbers.is_zero(c) for n, c in series.coefficients.items() if n < 0)


def _reaching(degree: int, results: list[Result]) -> set[Term]:
    """The operators with an integral of this infrared degree, or a worse one."""
    return {op for result in results for op, own in result.items() if own.infrared >= degree}


def graph_total(graphs: _Graphs) -> Coefficients:
    """With μ^(2ε) for each loop integral."""
    by_loops: dict[int, list[tuple[Term, Series]]] = {}
    for share, result in graphs:
        parts = by_loops.setdefault(share.diagram.graph.reduced.loops, [])
        parts += [(operator, series) for operator, (series, _) in result.items()]
    return _added(
        (
            operator,
            series.scaled(schwinger.MU_SQUARED, (0, loops)) if series.coefficients else series,
        )
        for loops, parts in by_loops.items()
        for operator, series in _added(parts).items()
    )


def _added(parts: Iterable[tuple[Term, Series]]) -> Coefficients:
    total: Coefficients = {}
    for operator, series in parts:
        total[operator] = total[operator] + series if operator in total else series
    return total
