"""The stored values of integrals. A worse value never replaces a better one."""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select

from catalogue.errors import CatalogueError, InputError
from catalogue.graphs.sectors import share_a_sector
from catalogue.integrals.forms import key
from catalogue.integrals.forms.scalar import ScalarIntegral
from catalogue.integrals.results import CachedIntegral
from catalogue.integrals.values import exchange
from catalogue.integrals.values.value import LITERATURE, Value, without_spurious_poles
from catalogue.store.checksums import checksum_of
from catalogue.store.database import Database
from catalogue.store.former_keys import FormerKeys
from catalogue.store.graph_rows import GraphStore
from catalogue.store.reduction_rows import ReductionStore
from catalogue.store.schema import integral

_SEALED = [column.name for column in integral.c if column.name not in ("id", "checksum")]
_JSON = ("laurent", "correlation")
_BY_KEY = select(integral).where(integral.c.key == bindparam("key"))
_IS_VACUUM = integral.c.key.endswith('"products":[]}')
_PAGE = 500


class Outcome(NamedTuple):
    """What became of a value that was offered."""

    entry: CachedIntegral
    """The value with its id, or else the stored one that is as good, or that contradicts it."""
    added: bool
    conflict: str | None = None

    @property
    def warning(self) -> str:
        """For a conflict."""
        old = self.entry
        return (
            f"the result was not saved: it disagrees with the stored value {old.id} "
            f"({old.source or old.method}) {self.conflict}. If that is wrong, run "
            f"`catalogue integrals delete {old.id}`"
        )


class IntegralStore:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.reductions = ReductionStore(database)
        self.graphs = GraphStore(database)
        self._former = FormerKeys(self._keys_in_sector)

    def find(self, unit: ScalarIntegral) -> list[CachedIntegral]:
        keys = self._former.including(unit)
        return _entries([self._database.read(_BY_KEY, key=text) for text in keys], unit)

    def select(self, topology: str | None) -> Iterator[CachedIntegral]:
        """All values, or those on a topology and the vacuum integrals of its sector."""
        return map(_entry, self._rows(topology))

    def recorded(self) -> list[CachedIntegral]:
        return [*map(_entry, self._database.read(select(integral).filter_by(method=LITERATURE)))]

    def altered(self) -> list[int]:
        """The ids of the values that have changed since they were written."""
        return [row.id for row in self._rows(None) if _checksum(row._asdict()) != row.checksum]

    def _keys_in_sector(self, topology: str) -> Iterator[str]:
        return (row.key for row in self._rows(topology) if _checksum(row._asdict()) == row.checksum)

    def _rows(self, topology: str | None) -> Iterator[Any]:
        query = select(integral).order_by(integral.c.id).limit(_PAGE)
        if topology is not None:
            names = self._database.read(select(integral.c.topology).distinct())
            twins = [name for (name,) in names if _are_twins(topology, name)]
            in_sector = integral.c.topology.in_(twins) & _IS_VACUUM
            query = query.where((integral.c.topology == topology) | in_sector)
        page = self._database.read(query)
        while page:
            yield from page
            page = self._database.read(query.where(integral.c.id > page[-1].id))

    def offer(self, values: Iterable[tuple[ScalarIntegral, Value]]) -> list[Outcome]:
        """In one transaction, so that each is compared with what other processes have stored."""
        # One that is merged from an older file may come under its former key.
        entries = [CachedIntegral(None, key.canonical(unit).unit, value) for unit, value in values]
        new = [(entry, self._former.including(entry.unit)) for entry in entries]
        return self._database.write(lambda connection: [_offer(connection, *pair) for pair in new])

    def delete(self, ids: Collection[int]) -> None:
        """All or none."""
        for id in ids:
            if id >= 2**63 or not self._database.read(select(integral.c.id).filter_by(id=id)):
                raise InputError(f"no stored value has the id {id}")
        if ids:
            statements = [delete(integral).filter_by(id=id) for id in ids]
            self._database.write(lambda connection: [*map(connection.execute, statements)])


def _are_twins(topology: str, stored: object) -> bool:
    try:
        return share_a_sector(topology, str(stored))
    except InputError:  # an altered row, which `verify` reports
        return False


def _offer(connection: Connection, new: CachedIntegral, keys: list[str]) -> Outcome:
    unit, value = new.unit, new.value
    stored = _entries([connection.execute(_BY_KEY, {"key": text}).all() for text in keys], unit)
    for old in stored:
        if conflict := value.conflict(old.value):
            return Outcome(old, False, conflict)
    # What a user has recorded is kept for its source, even where a computed value is better.
    for old in stored:
        if old.value.covers(value) and (new.method != LITERATURE or old.source == new.source):
            return Outcome(old, False)
    for old in stored:
        if value.covers(old.value) and (old.method != LITERATURE or old.source == new.source):
            connection.execute(delete(integral).filter_by(id=old.id))
    row = exchange.of_value(value) | {"key": key.text_of(unit), "topology": new.topology}
    row |= {name: json.dumps(row[name]) for name in _JSON if row[name] is not None}
    added = connection.execute(insert(integral).values(row | {"checksum": _checksum(row)}))
    return Outcome(replace(new, id=added.lastrowid), True)


def _entries(found: Iterable[Iterable[Any]], unit: ScalarIntegral) -> list[CachedIntegral]:
    return [_entry(row, unit) for row in sorted(chain(*found), key=lambda row: row.id)]


def _entry(row: Any, unit: ScalarIntegral | None = None) -> CachedIntegral:
    fields = row._asdict()
    if _checksum(fields) != row.checksum:
        raise CatalogueError(
            f"the catalogue is damaged: the value {row.id} has changed since it was written. "
            f"Run `catalogue integrals delete {row.id}`"
        )
    fields |= {name: json.loads(fields[name]) for name in _JSON if fields[name] is not None}
    unit = unit or exchange.unit_of(json.loads(fields["key"]))
    return CachedIntegral(row.id, unit, without_spurious_poles(exchange.value_of(fields), unit))


def _checksum(row: dict[str, Any]) -> int:
    return checksum_of("" if row[name] is None else row[name] for name in _SEALED)
