"""Filling the file with loop orders, in a way that can be interrupted at any moment."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.store.filters import Filters
from catalogue.store.lock import build_lock
from catalogue.store.queries import Store
from catalogue.tasks import units
from catalogue.tasks.estimate import announce
from catalogue.tasks.plan import Order
from catalogue.tasks.progress import progress_bar
from catalogue.tasks.workers import Workers

_SECONDS_PER_COMMIT = 1.0
_LEAST_BLOCKS_PER_COMMIT = 3


def build(store: Store, orders: list[Order], workers: Workers, progress: bool) -> None:
    """Compute the rows that are missing. An order counts as built only if its sums prove it."""
    missing = [order for order in orders if not _is_built(store, order)]
    if not missing:
        return
    with build_lock(store.path):
        store.require_intact()
        if missing[-1].loops > units.PLAIN_LOOPS:
            units.start_kernels(workers, progress)
            if progress:
                announce(store, missing)
        for order in missing:
            if not _is_built(store, order):  # by a build that this one has waited for
                _build_order(store, order, workers, progress)


def _is_built(store: Store, order: Order) -> bool:
    return (
        store.is_complete(order.loops, order.family)
        and not (order.polynomials and store.lacks_polynomials(order.loops, order.family))
        and _reaches_its_sums(store, order)
    )


def _build_order(store: Store, order: Order, workers: Workers, progress: bool) -> None:
    loops, family, polynomials = order
    count, blocks = units.name_blocks(loops, family, workers, progress)
    resuming = store.count(loops, Filters.of(family)) > 0
    rows: list[tuple[Any, ...]] = []
    committed = time.monotonic()
    with progress_bar(f"{loops} loops, rows", count, progress and count > 3) as advance:

        def unfinished() -> Iterator[list[str]]:
            for block in blocks:
                if names := store.missing(block, polynomials) if resuming else block:
                    yield names
                else:
                    advance()

        results = workers.map(partial(units.rows_of, loops, polynomials), unfinished(), count)
        for done, result in enumerate(results, start=1):
            rows += result
            # Commits shrink towards the end, since the workers have nothing to do during the last.
            ending = len(rows) >= max(count - done, _LEAST_BLOCKS_PER_COMMIT) * units.BLOCK
            if ending or time.monotonic() - committed >= _SECONDS_PER_COMMIT:
                store.add(rows)
                rows, committed = [], time.monotonic()
            advance()
    if rows:
        store.add(rows)
    if not _reaches_its_sums(store, order):
        raise CatalogueError(
            f"the symmetry factors at {loops} loops do not reach their known sum, so a stored row "
            "must be wrong. Run `catalogue verify` to find it"
        )
    store.record(loops, family)


def _reaches_its_sums(store: Store, order: Order) -> bool:
    sums = store.symmetry_sums(order.loops, order.family)
    return all(total == order.family.symmetry_sum(degrees) for degrees, total in sums.items())
