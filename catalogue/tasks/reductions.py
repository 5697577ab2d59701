"""Reducing integrals and computing masters, with the file as their memory and all cores at work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from typing import Any

from catalogue import limits
from catalogue.errors import CatalogueError, InputError
from catalogue.graphs.graph import Graph
from catalogue.integrals.forms.scalar import Propagator, ScalarIntegral
from catalogue.integrals.ibp import row_text
from catalogue.integrals.ibp.massive_sector import MassiveSector, placed
from catalogue.integrals.ibp.reducer import Reducer, masters_below, table_of
from catalogue.integrals.ibp.tables import Entry, Row
from catalogue.integrals.in_masters import reduction
from catalogue.integrals.masters import one_scale
from catalogue.integrals.masters.supply import Supply
from catalogue.integrals.request import Request
from catalogue.integrals.results import Reduction
from catalogue.integrals.values.value import Value
from catalogue.integrals.work import Spread
from catalogue.store.integral_rows import IntegralStore
from catalogue.store.queries import Store
from catalogue.tasks.progress import Status
from catalogue.tasks.row_check import Problem
from catalogue.tasks.sector_orders import sectors_at
from catalogue.tasks.workers import Workers

_BUILT_DOTS, _BUILT_ROWS, _BUILT_ORDER, _BUILT_BITS = 4, 250, 4, 200


class Keeper:
    """Between a calculation and the file. A result outlives a failure to save it."""

    def __init__(
        self, store: IntegralStore, workers: Workers, report: Callable[[str], None]
    ) -> None:
        self._store = store
        self.warnings: list[str] = []

        def on_workers(work: Callable[[Any], Any], pieces: Sequence[Any]) -> Iterable[Any]:
            return workers.as_finished(work, pieces, len(pieces))

        spread = Spread(on_workers, workers.width)
        # The elimination is compiled, so threads share it without the wait for new processes.
        for_primes = spread if workers.is_cluster else Spread(_on_threads, workers.width)
        self.reducer = Reducer(_Tables(store, self.saving), for_primes, report)
        self.supply = Supply(self, self.reducer, spread, report)

    def find(self, unit: ScalarIntegral) -> list[Value]:
        return [entry.value for entry in self._store.find(unit)]

    def save(self, values: Mapping[ScalarIntegral, Value]) -> None:
        def offer() -> None:
            outcomes = self._store.offer(values.items())
            self.warnings += [outcome.warning for outcome in outcomes if outcome.conflict]

        if values:
            self.saving(offer)

    def save_new(self, values: Mapping[ScalarIntegral, Value]) -> None:
        """Without a write, if the file has them all."""
        self.save({u: v for u, v in values.items() if not any(o.covers(v) for o in self.find(u))})

    def saving(self, save: Callable[[], None]) -> None:
        try:
            save()
        except InputError:
            raise
        except CatalogueError as error:
            self.warnings = [*dict.fromkeys([*self.warnings, f"the result was not saved: {error}"])]


class _Tables:
    def __init__(self, store: IntegralStore, saving: Callable[[Callable[[], None]], None]) -> None:
        self._rows, self._saving = store.reductions, saving

    def find(self, entries: Iterable[Entry]) -> dict[Entry, Row]:
        return self._rows.find(entries)

    def save(self, rows: Mapping[Entry, Row]) -> None:
        self._saving(lambda: self._rows.save(rows))


def _on_threads(work: Callable[[Any], Any], pieces: Sequence[Any]) -> list[Any]:
    pool = ThreadPoolExecutor(len(pieces))
    try:
        return list(pool.map(work, pieces))
    finally:
        pool.shutdown(wait=False)  # Ctrl-C is not to wait for a prime


def reduce(store: IntegralStore, request: Request, workers: Workers, progress: bool) -> Reduction:
    with Status("reducing", progress) as status:
        keeper = Keeper(store, workers, status.set)
        terms = reduction(request, keeper.reducer)
    warnings = (*request.warnings, *keeper.warnings)
    return Reduction(tuple(terms), not keeper.reducer.solved, warnings)


def precompute(store: Store, loops: int, workers: Workers, progress: bool) -> None:
    """The tables of one mass scale, and the masters of equal masses in four dimensions."""
    loops = limits.whole_number(loops, "the loops of the integrals")
    limits.enforce(loops, max(limits.REDUCTION_DOTS), "integrals cannot be reduced at", "loops")
    with Status("integrals", progress) as status:
        keeper = Keeper(store.integrals, workers, lambda text: status.set(f"{title}: {text}"))
        for order in range(2, loops + 1):
            status.set(title := f"integrals of {order} loops")
            sectors = one_scale_sectors(
                [s.name for s in sectors_at(store.sectors, order, False)], order
            )
            for sector in sectors:
                keeper.reducer.rows(table_of(sector, _BUILT_DOTS, _BUILT_ROWS))
            keeper.reducer.raised(masters := masters_below(sectors))
            equal = (m for m in masters if all(m.sector.masses) and len(m.sector.blocks) == 1)
            orders = dict.fromkeys(map(one_scale.unit_of, equal), _BUILT_ORDER)
            keeper.supply.ensure(orders, _BUILT_BITS, _BUILT_BITS)
            if keeper.warnings:
                raise CatalogueError(keeper.warnings[0])


def one_scale_sectors(names: list[str], loops: int) -> list[MassiveSector]:
    """With every choice of massless lines that can be reduced."""
    found = []
    for ends in (Graph.from_name(name).ends for name in names):
        for masses in product([1, 0] if loops <= 3 else [1], repeat=len(ends)):
            lines = tuple(Propagator(Fraction(mass), Fraction(1)) for mass in masses)
            found.append(placed(ScalarIntegral(ends, lines, one_scale.DIM)))
    return sorted({pair[0] for pair in found if pair})


def problems(store: IntegralStore, progress: bool) -> Iterator[Problem]:
    """Each stored reduction must follow from the identities."""
    from catalogue.integrals.ibp.proof import wrong

    def problem(id: int, detail: str) -> Problem:
        return Problem("reduction", None, f"{id} {detail}. Delete it from the table reduction")

    ids, rows = {}, {}
    for id, record in store.reductions.records():
        try:
            entry, row = row_text.checked(record)
        except InputError:
            yield problem(id, "has changed")
        else:
            ids[entry], rows[entry] = id, row
    with Status("checking reductions", progress) as status:
        yield from [problem(ids[entry], "does not hold") for entry in wrong(rows, status.set)]
