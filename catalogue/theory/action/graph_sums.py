"""Every graph's series in ε: from the file, or else computed on all cores and stored."""

import gc
import hashlib
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from catalogue.algebra.closed_forms.quotient import Form
from catalogue.api import Catalogue
from catalogue.integrals.summation import Summation
from catalogue.integrals.values.series import Series
from catalogue.momentum.polynomials import Polynomials
from catalogue.tasks.progress import Status
from catalogue.tasks.reductions import Keeper
from catalogue.tasks.worker_process import GC_THRESHOLD
from catalogue.tasks.workers import Workers
from catalogue.theory.action import odd_traces
from catalogue.theory.action.listing import Share
from catalogue.theory.action.schwinger import Integrals, Integrated, Variables
from catalogue.theory.action.shares import Shares
from catalogue.theory.tensors.terms import Factor, Term

Result = dict[Term, Integrated]
_Piece = tuple[int, Shares, Share, Polynomials]

# Other processes are worth starting once this much is spent, and as much seems to be left.
_ALONE_SECONDS = 3.0
_SAVE_SECONDS = 1.0


class GraphSums:
    def __init__(self, catalogue: Catalogue, workers: Workers, status: Status) -> None:
        self.catalogue, self._workers, self._status = catalogue, workers, status
        self._store, self._title = catalogue.integrals.store, ""
        self.keeper = Keeper(
            self._store, workers, lambda text: status.set(f"{self._title}: {text}")
        )
        self._recorded = {
            entry.unit: Series(
                {n: c.form for n, c in entry.value.laurent.items() if c.form}, entry.value.order
            )
            for entry in self._store.recorded()
            if all(c.exact_text for c in entry.value.laurent.values())
        }
        self.summation = Summation(self.keeper.supply, self._recorded)
        self._for_poles = Summation(self.keeper.supply, {}) if self._recorded else self.summation
        self._listed = cache(lambda shares: [*shares.listed(catalogue)])
        self._is_shared = workers.is_cluster

    def say(self, text: str) -> None:
        """What is going on between the graphs."""
        self._status.set(text)

    def is_stored(self, shares: Shares, order: int) -> bool:
        stored = self._store.graphs.find(self._name(shares, order))
        return all(share.text in stored for share in self._listed(shares))

    def results(self, shares: Shares, order: int) -> list[tuple[Share, Result]]:
        """Through ε^order."""
        what = "poles at loop order" if shares.stage.window.poles else "loop order"
        what += f" {shares.loops + len(shares.counterterms)}"
        what += f", counterterms in {shares.loops}-loop graphs" * bool(shares.counterterms)
        self._status.set(f"{what}: listing the graphs")
        name, listed = self._name(shares, order), self._listed(shares)
        found = {
            text: _of_data(data, order) for text, data in self._store.graphs.find(name).items()
        }
        missing = [share for share in listed if share.text not in found]
        summation = self._for_poles if shares.stage.window.poles else self.summation
        unsaved: dict[str, Any] = {}

        def announce() -> None:
            self._title = f"{what}, graph {min(len(found) + 1, len(listed))} of {len(listed)}"
            self._status.set(self._title)

        def save() -> float:
            self.keeper.saving(lambda: self._store.graphs.save(name, unsaved))
            unsaved.clear()
            return time.monotonic()

        announce()
        saved = time.monotonic()
        try:
            for number, integrals in self._computed(shares, missing):
                variables, text = shares.variables(missing[number]), missing[number].text
                integrals = _unambiguous(integrals, shares, variables, summation, order)
                found[text] = {
                    operator: variables.integrated(own, summation, order)
                    for operator, own in integrals.items()
                }
                unsaved[text] = _as_data(found[text])
                announce()
                if time.monotonic() > saved + _SAVE_SECONDS:
                    saved = save()
        finally:
            save()
        return [(share, found[share.text]) for share in listed]

    def _computed(
        self, shares: Shares, missing: list[Share]
    ) -> Iterator[tuple[int, dict[Term, Integrals]]]:
        def piece(number: int) -> _Piece:
            match = self.catalogue.lookup(missing[number].diagram.graph)
            return number, shares, missing[number], match.momentum_integral.polynomials

        done, spent = 0, 0.0
        while done < len(missing) and not self._is_shared:
            start = time.monotonic()
            result = _integrals(piece(done))
            done, spent = done + 1, spent + time.monotonic() - start
            self._is_shared = min(spent, spent / done * (len(missing) - done)) > _ALONE_SECONDS
            yield result
        if left := range(done, len(missing)):
            yield from self._workers.as_finished(_integrals, map(piece, left), len(left))

    def _name(self, shares: Shares, order: int) -> str:
        recorded = [
            (unit, s.order, {n: c.data() for n, c in s.coefficients.items()})
            for unit, s in self._recorded.items()
        ]
        parts = _program(), shares.text, order, not shares.stage.window.poles and recorded
        return hashlib.sha256(repr(parts).encode()).hexdigest()


@contextmanager
def graph_sums(
    catalogue: Catalogue, jobs: int | None, scheduler: str | None, progress: bool
) -> Iterator[GraphSums]:
    with Workers(jobs, scheduler) as workers, Status("estimating the cost", progress) as status:
        thresholds = gc.get_threshold()
        gc.set_threshold(max(thresholds[0], GC_THRESHOLD) if thresholds[0] else 0)
        try:
            yield (sums := GraphSums(catalogue, workers, status))
        finally:
            gc.set_threshold(*thresholds)
    sums.keeper.save_new(sums.summation.unknowns.used)
    for warning in sums.keeper.warnings:
        warnings.warn(warning, stacklevel=4)


def _unambiguous(
    integrals: dict[Term, Integrals],
    shares: Shares,
    variables: Variables,
    summation: Summation,
    order: int,
) -> dict[Term, Integrals]:
    """Poles beyond one loop keep their marks, since those of different graphs may cancel."""
    loops, lower = shares.loops + len(shares.counterterms), len(shares.counterterms)
    if shares.stage.window.poles and loops > 1:
        return integrals
    doubtful = (
        operator
        for operator in filter(odd_traces.is_odd, integrals)
        if variables.any_starts_by(integrals[operator], summation, order + lower - 1)
    )
    odd_traces.refuse(doubtful, loops, shares.stage.rules.geometry)
    return odd_traces.accepted(integrals)


def _integrals(piece: _Piece) -> tuple[int, dict[Term, Integrals]]:
    number, shares, share, polynomials = piece
    return number, shares.integrals(share, polynomials)


@cache
def _program() -> str:
    """A digest of this program, so that no result outlives a correction to it."""
    root, digest = Path(str(files("catalogue"))), hashlib.sha256()
    for path in sorted(root.rglob("*")):
        if path.suffix in (".py", ".json"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _as_data(result: Result) -> Any:
    return [
        [operator, infrared, [[n, form.data()] for n, form in series.coefficients.items()]]
        for operator, (series, infrared) in result.items()
    ]


def _of_data(data: Any, order: int) -> Result:
    def factor(name: str, derivatives: Any, lorentz: Any, links: Any) -> Factor:
        return Factor(name, tuple(derivatives), tuple(lorentz), tuple(links))

    return {
        tuple(factor(*fields) for fields in operator): Integrated(
            Series({n: Form.of_data(form) for n, form in forms}, order), infrared
        )
        for operator, infrared, forms in data
    }
