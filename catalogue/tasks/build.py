"""Filling the file with a loop order, in a way that can be interrupted at any moment."""

import time

from catalogue.errors import CatalogueError
from catalogue.generate.completeness import connected_sum
from catalogue.generate.topologies import RULE, Unit, generate, units
from catalogue.store.queries import Filters, Store
from catalogue.store.rows import Row, row_of
from catalogue.tasks.progress import progress_bar
from catalogue.tasks.workers import Workers
from catalogue.topology import Topology

_SECONDS_PER_COMMIT = 1.0


def build_order(store: Store, loops: int, workers: Workers, progress: bool) -> None:
    """Compute the units that are missing. The order counts as built only if its sums prove it."""
    if store.is_complete(loops) and _reaches_its_sums(store, loops):
        return
    finished = store.finished_units(loops, RULE)
    everything = units(loops)
    missing = [unit for unit in everything if unit.root not in finished]
    roots: list[str] = []
    rows: list[Row] = []
    committed = time.monotonic()
    with progress_bar(f"{loops} loops", len(finished), len(everything), progress) as advance:
        for unit, result in zip(missing, workers.map(rows_of, missing, len(missing)), strict=True):
            roots.append(unit.root)
            rows += result
            if unit is missing[-1] or time.monotonic() - committed >= _SECONDS_PER_COMMIT:
                store.add_units(loops, RULE, roots, rows)
                roots, rows, committed = [], [], time.monotonic()
            advance()

    proven = _reaches_its_sums(store, loops)
    store.end_order(loops, store.count(loops, Filters()) if proven else None)
    if not proven:
        raise CatalogueError(
            f"the symmetry factors at {loops} loops do not reach their known sum, so a stored row "
            "must be wrong. Run `catalogue verify` to find it"
        )


def _reaches_its_sums(store: Store, loops: int) -> bool:
    sums = store.symmetry_sums(loops)
    return all(total == connected_sum(degrees) for degrees, total in sums.items())


def rows_of(unit: Unit) -> list[Row]:
    return [row_of(Topology(name, graph)) for name, graph in generate(unit)]
