"""Computing integrals, one or many. Only the process that asked reads and writes the file."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from catalogue import limits
from catalogue.errors import CatalogueError, InputError, quoted
from catalogue.integrals.evaluation import Evaluation
from catalogue.integrals.exact.closed import closed_form
from catalogue.integrals.forms.scalar import ScalarIntegral
from catalogue.integrals.numeric.method import Effort
from catalogue.integrals.precise import PreciseEvaluation
from catalogue.integrals.request import Request, request, require_values_used
from catalogue.integrals.results import CachedIntegral, Integral
from catalogue.integrals.road import NUMERIC, takes_masters
from catalogue.integrals.values.value import MASTERS, Coefficient, Value
from catalogue.store.integral_rows import IntegralStore
from catalogue.tasks.cores import cores
from catalogue.tasks.progress import Status, counted
from catalogue.tasks.reductions import Keeper
from catalogue.tasks.workers import Workers
from catalogue.topology import Match

_FINEST_RTOL = 1e-12


@dataclass(frozen=True)
class Goal:
    order: int = 0
    rtol: float = 1e-3
    seed: int = 0
    max_seconds: float = 600
    digits: int | None = None
    method: str | None = None

    def __post_init__(self) -> None:
        order = limits.whole_number(self.order, "the order", -limits.GRAPH_LOOPS)
        limits.enforce(order, limits.INTEGRAL_ORDER, "the series has", "orders")
        limits.whole_number(self.seed, "the seed")
        if not _is_real(self.rtol) or not _FINEST_RTOL <= self.rtol < 1:
            raise InputError(
                f"rtol must be from {_FINEST_RTOL} to below 1, not {quoted(self.rtol)}"
            )
        if not _is_real(self.max_seconds) or not self.max_seconds >= 0:
            raise InputError(f"max_seconds must be from 0 up, not {quoted(self.max_seconds)}")
        if self.method not in (None, MASTERS, NUMERIC):
            raise InputError(f"the method is {MASTERS} or {NUMERIC}, not {quoted(self.method)}")
        if self.digits is not None:
            digits = limits.whole_number(self.digits, "the digits", 1)
            limits.enforce(digits, limits.INTEGRAL_DIGITS, "the result would have", "digits")
            if self.method == NUMERIC:
                raise InputError(f"digits come from {MASTERS}. With {NUMERIC}, ask for an rtol")


def _is_real(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


@dataclass
class _Job:
    """All that a worker needs, and all that it sends back."""

    request: Request
    goal: Goal
    stored: dict[ScalarIntegral, list[CachedIntegral]]
    threads: int
    progress: bool
    laurent: dict[int, Coefficient] | CatalogueError = field(default_factory=dict)
    used: dict[ScalarIntegral, Value] = field(default_factory=dict)
    computed: dict[ScalarIntegral, Value] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def run(self) -> "_Job":
        def report(text: str) -> None:
            status.set(text, at_once="pySecDec" in text)  # its stages are few and long

        goal, status = self.goal, Status("integrating", self.progress)
        effort = Effort(int(goal.seed), self.threads, float(goal.max_seconds), report)
        values = {unit: [entry.value for entry in found] for unit, found in self.stored.items()}
        evaluation = Evaluation(self.request, values, effort)
        self.used, self.computed = evaluation.used, evaluation.computed
        self.warnings = evaluation.warnings
        try:
            with status:
                self.laurent = evaluation.run(int(goal.order), float(goal.rtol))
        except CatalogueError as error:
            self.laurent = error
        return self


def integrate_all(
    store: IntegralStore,
    lookup: Callable[[Any], Match],
    requests: Iterable[Mapping[str, Any]],
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> Iterator[Integral]:
    """For requests given as the arguments of `Catalogue.integrate`. The first failure is raised."""
    with counted(requests, "taking integrals apart", progress) as each:
        tasks = [_task(arguments, lookup) for arguments in each]
    for asked, _ in tasks:
        require_values_used([asked])
    yield from map(_heeded, outcomes(store, tasks, jobs, scheduler, progress))


def _task(arguments: Mapping[str, Any], lookup: Callable[[Any], Match]) -> tuple[Request, Goal]:
    if not isinstance(arguments, Mapping) or "graph" not in arguments:
        raise InputError(f'a request is a mapping with a "graph", not {quoted(arguments)}')
    given = dict(arguments)
    goal = Goal(**{f.name: given.pop(f.name) for f in fields(Goal) if f.name in given})
    return request(lookup(given.pop("graph")).momentum_integral, **given), goal


def _heeded(outcome: Integral | CatalogueError) -> Integral:
    if isinstance(outcome, CatalogueError):
        raise outcome
    for warning in outcome.warnings:
        warnings.warn(warning, stacklevel=4)
    return outcome


def outcomes(
    store: IntegralStore,
    tasks: Sequence[tuple[Request, Goal]],
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> Iterator[Integral | CatalogueError]:
    """In order. Workers get each new numerical integral once; repeats then find it stored."""

    def job(task: tuple[Request, Goal], threads: int, shown: bool) -> _Job:
        return _Job(*task, {unit: store.find(unit) for unit in task[0].units}, threads, shown)

    with Workers(jobs, scheduler) as workers:
        threads = jobs or cores()
        roads = [_road(store, *task) for task in tasks]
        direct = {number: task for number, task in enumerate(tasks) if roads[number] is False}
        shared = _first_to_need(direct, lambda unit: bool(scheduler) or not store.find(unit))
        if not scheduler and min(len(shared), threads) < 2:
            shared = {}
        pieces = ((n, job(task, 1, progress and not scheduler)) for n, task in shared.items())
        finished = workers.as_finished(_run_numbered, pieces, len(shared))
        early: dict[int, Integral | CatalogueError] = {}

        def collect() -> None:
            with Status("waiting for the workers", progress and bool(scheduler)):
                arrived, done = next(finished)
            early[arrived] = _result(store, done)  # saved now, in case of an interrupt

        for number, task in enumerate(tasks):
            if isinstance(road := roads[number], CatalogueError):
                yield road
                continue
            if road:
                while len(early) < sum(later > number for later in shared):  # to free the workers
                    collect()
                yield _by_masters(store, *task, workers, progress)
                continue
            if number in shared:
                while number not in early:
                    collect()
                yield early.pop(number)
                continue
            own = job(task, threads, progress)
            try:
                own.run()
            except KeyboardInterrupt:
                _save(store, own)
                raise
            yield _result(store, own)


def _road(store: IntegralStore, asked: Request, goal: Goal) -> bool | CatalogueError:
    """Whether it goes through masters."""

    def stored(unit: ScalarIntegral) -> list[Value]:
        return [entry.value for entry in store.find(unit)]

    method = MASTERS if goal.digits else goal.method
    try:
        return takes_masters(asked, goal.order, goal.rtol, method, stored, store.reductions)
    except InputError as error:
        return error


def _by_masters(
    store: IntegralStore, asked: Request, goal: Goal, workers: Workers, progress: bool
) -> Integral | CatalogueError:
    """In this process, since tables and masters are read and stored along the way."""
    with Status("integrating", progress) as status:
        keeper = Keeper(store, workers, status.set)
        evaluation = PreciseEvaluation(asked, keeper.supply)
        try:
            laurent = evaluation.run(int(goal.order), goal.digits and int(goal.digits))
        except CatalogueError as error:
            return error
    keeper.save_new(evaluation.unknowns.used)
    used = evaluation.unknowns.used | keeper.supply.used
    return Integral(
        laurent,
        cached=keeper.supply.is_cached,
        saved=not keeper.warnings,
        parts=tuple(_part(unit, value, store.find(unit)) for unit, value in used.items()),
        warnings=(*asked.warnings, *keeper.warnings),
        masses_squared=tuple(asked.given.masses),
        powers=tuple(asked.given.powers),
        dim=asked.given.dim,
        fitted=evaluation.unknowns.fitted,
    )


def _part(unit: ScalarIntegral, value: Value, stored: Iterable[CachedIntegral]) -> CachedIntegral:
    return next(
        (e for e in stored if e.value.laurent == value.laurent), CachedIntegral(None, unit, value)
    )


def _run_numbered(piece: tuple[int, _Job]) -> tuple[int, _Job]:
    return piece[0], piece[1].run()


def _first_to_need(
    tasks: Mapping[int, tuple[Request, Goal]], is_wanted: Callable[[ScalarIntegral], bool]
) -> dict[int, tuple[Request, Goal]]:
    first: dict[ScalarIntegral, int] = {}
    for number, (asked, _) in tasks.items():
        for unit in asked.units:
            first.setdefault(unit, number)
    numbers = {n for unit, n in first.items() if not closed_form(unit) and is_wanted(unit)}
    return {number: tasks[number] for number in sorted(numbers)}


def _result(store: IntegralStore, job: _Job) -> Integral | CatalogueError:
    if isinstance(job.laurent, InputError):
        return job.laurent
    saved = _save(store, job)
    if isinstance(job.laurent, CatalogueError):
        return job.laurent
    parts = (
        _part(unit, value, [*job.stored[unit], *filter(None, [saved.get(unit)])])
        for unit, value in job.used.items()
    )
    given = job.request.given
    return Integral(
        job.laurent,
        cached=bool(job.used) and not job.computed,
        saved=len(saved) == len(job.computed),
        parts=tuple(parts),
        warnings=tuple(job.warnings),
        masses_squared=tuple(given.masses),
        powers=tuple(given.powers),
        dim=given.dim,
    )


def _save(store: IntegralStore, job: _Job) -> dict[ScalarIntegral, CachedIntegral]:
    """The values that are now in the file, or bettered there. A result outlives a failure here."""
    try:
        offered = store.offer(job.computed.items()) if job.computed else []
    except CatalogueError as error:
        job.warnings.append(f"the result was not saved: {error}")
        return {}
    job.warnings += [outcome.warning for outcome in offered if outcome.conflict]
    return {entry.unit: entry for entry, _, conflict in offered if not conflict}
