"""The integral cache as users meet it."""

import json
import os
import shlex
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import fields
from itertools import filterfalse
from pathlib import Path
from typing import Any, Unpack

from catalogue import limits
from catalogue.errors import CatalogueError, InputError, NotBuiltError, quoted
from catalogue.formats import text
from catalogue.integrals import key, literature, records
from catalogue.integrals.exact.closed import closed_form
from catalogue.integrals.exact.series import Series
from catalogue.integrals.request import Definition, Request, request, require_values_used
from catalogue.integrals.results import CachedIntegral, Integral, Merge
from catalogue.integrals.scalar import ScalarIntegral
from catalogue.integrals.value import Value
from catalogue.store.queries import Store
from catalogue.tasks.integrate import Goal, integrate_all
from catalogue.topology import Match
from catalogue.writing import files


class IntegralCache:
    """The values of integrals in a catalogue's file. Get it as `Catalogue.integrals`."""

    def __init__(self, store: Store, lookup: Callable[[Any], Match]) -> None:
        self._store, self._path, self._lookup = store.integrals, store.path, lookup

    def list(self, topology: Any = None) -> Iterator[CachedIntegral]:
        """Stream all values, oldest first, or those on the topology of a name or graph."""
        return self._store.select(
            None if topology is None else self._lookup(topology).topology.name
        )

    def record(
        self,
        graph: Any,
        laurent: Mapping[Any, Any],
        *,
        source: str,
        **definition: Unpack[Definition],
    ) -> CachedIntegral:
        """Store a value from the literature, unless it disagrees with one that we have or can get.

        `laurent` maps each power of ε, from the first pole on, to a closed form such as
        "2*zeta(3)", a rounded decimal, "1.234(5)" or "1.234 +- 0.005".
        """
        asked = request(self._lookup(graph).momentum_integral, **definition)
        require_values_used([asked])
        unit, value = literature.value_of(asked, laurent, source)
        own = literature.own_estimate(unit, value.order)
        if own and (conflict := value.conflict(own)):
            raise InputError(
                f"not recorded: with the largest scale set to 1, the value disagrees with our own "
                f"({own.method}) {conflict}. Check its sign, measure and poles"
            )
        [(entry, _, conflict)] = self._store.offer([(unit, value)])
        if conflict:
            raise InputError(f"not recorded: it {_disagreement(entry, conflict)}")
        return entry

    def delete(self, *ids: int) -> None:
        self._store.delete({limits.whole_number(id, "an id") for id in ids})

    def export(self, path: str | os.PathLike[str]) -> int:
        """Write all values as JSON Lines, for `merge`. Returns their number."""
        lines = [json.dumps(_exported(entry)) + "\n" for entry in self.list()]
        if not lines:
            raise NotBuiltError(f"no value is stored in {self._path}, so nothing was exported")
        files.write(lines, path)
        return len(lines)

    def merge(self, path: str | os.PathLike[str]) -> Merge:
        """Add the values of an exported file, or of another catalogue. A bad file adds nothing."""
        conflicts, offered = [], {}
        for place, unit, value in _read(Path(path)):
            series = closed_form(unit)
            if series and (conflict := value.conflict(Value.of_series(series(value.order)))):
                conflicts.append(f"{place} disagrees with the closed form {conflict}")
            else:
                offered[place] = unit, value
        outcomes = self._store.offer(offered.values()) if offered else []
        conflicts += [
            f"{place} {_disagreement(entry, conflict)}"
            for place, (entry, _, conflict) in zip(offered, outcomes, strict=True)
            if conflict
        ]
        known = sum(not outcome.added and not outcome.conflict for outcome in outcomes)
        return Merge(sum(outcome.added for outcome in outcomes), known, tuple(conflicts))

    def _integrate_all(
        self, requests: Iterable[Mapping[str, Any]], **running: Any
    ) -> Iterator[Integral]:
        tasks = [*map(self._task, requests)]
        for asked, _ in tasks:
            require_values_used([asked])
        for result in self._results(tasks, **running):
            if isinstance(result, CatalogueError):
                raise result
            for warning in result.warnings:
                warnings.warn(warning, stacklevel=3)
            yield result

    def _closed_form(self, asked: Request, order: int) -> Series:
        """For a calculation with symbols, in which a sampled number has no place."""
        for unit in filterfalse(closed_form, asked.units):
            stored = (entry._value for entry in self._store.find(unit))
            if all(value.largest_error(value.order) for value in stored):
                raise InputError(
                    "integrals without a closed form are not covered here, unless one is recorded. "
                    f"This needs: {_record_command(unit)} --term N=VALUE ... --source TEXT"
                )
        [result] = self._results([(asked, Goal(order))], jobs=1, scheduler=None, progress=False)
        if isinstance(result, CatalogueError):
            raise result
        for warning in result.warnings:
            warnings.warn(warning, stacklevel=1)
        if not all(coefficient.exact_text for coefficient in result.laurent.values()):
            raise InputError(
                "orders in ε at which an integral has no closed form are not covered here. The "
                "sunset with three masses, or two different ones, has one through ε⁰"
            )
        forms = {power: coefficient._parsed for power, coefficient in result.laurent.items()}
        return Series({power: form for power, form in forms.items() if form}, order)

    def _task(self, arguments: Mapping[str, Any]) -> tuple[Request, Goal]:
        if not isinstance(arguments, Mapping) or "graph" not in arguments:
            raise InputError(f'a request is a mapping with a "graph", not {quoted(arguments)}')
        given = dict(arguments)
        goal = Goal(**{f.name: given.pop(f.name) for f in fields(Goal) if f.name in given})
        return request(self._lookup(given.pop("graph")).momentum_integral, **given), goal

    def _results(
        self, tasks: Sequence[tuple[Request, Goal]], **running: Any
    ) -> Iterator[Integral | CatalogueError]:
        return integrate_all(self._store, tasks, **running)


def _record_command(unit: ScalarIntegral) -> str:
    known = key.fields_of(unit)
    line = ["catalogue", "integrals", "record", " ".join(f"{a}-{b}" for a, b in unit.ends)]
    line += ["--dim", known["dim"], "--masses-squared", ",".join(known["masses_squared"])]
    return shlex.join([*line, "--powers", ",".join(known["powers"])])


def _disagreement(stored: CachedIntegral, conflict: str) -> str:
    return (
        f"disagrees with the stored value {stored.id} ({stored.source or stored.method}) {conflict}"
    )


def _exported(entry: CachedIntegral) -> records.Record:
    return {"topology": entry.topology, "key": entry.key} | records.of_value(entry._value)


def _read(path: Path) -> Iterator[tuple[str, ScalarIntegral, Value]]:
    for place, record in _records(path):
        try:
            yield place, *records.checked(record)
        except InputError as error:
            raise InputError(f"{place}: {error}") from error


def _records(path: Path) -> Iterator[tuple[str, Any]]:
    if os.access(path, os.R_OK) and files.is_database(path):
        with closing(Store(path)) as store:
            for entry in store.integrals.select(None):
                yield f"{path}, value {entry.id}", _exported(entry)
        return
    with text.opened(path) as stream:
        for number, line in text.content(text.lines_of(stream)):
            try:
                yield f"{path}, line {number}", json.loads(line)
            except (ValueError, RecursionError) as error:
                raise InputError(f"{path}, line {number}: this is not a line of JSON") from error
