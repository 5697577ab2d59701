"""Everything that the catalogue asks of its file, and writes to it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from sqlalchemy import ColumnElement, Connection, bindparam, delete, func, insert, select, text
from sqlalchemy.dialects import sqlite

from catalogue.generate.completeness import Degrees, degree_sequences
from catalogue.store.database import Database
from catalogue.store.encoding import encode_degrees
from catalogue.store.rows import Row
from catalogue.store.schema import finished_unit, loop_order, polynomials, topology

PAGE = 500

_COLUMNS = {column.name: column for column in (*topology.c, *polynomials.c)}
_ROWS = select(*[_COLUMNS[field] for field in Row._fields]).outerjoin(polynomials)
_FIND = str(_ROWS.where(topology.c.name == bindparam("name")).compile(dialect=sqlite.dialect()))


@dataclass(frozen=True)
class Filters:
    """For each property, True keeps the topologies that have it, False those that do not."""

    one_pi: bool | None = None
    self_loops: bool | None = None
    nonseparable: bool | None = None
    planar: bool | None = None
    degrees: frozenset[int] | None = None
    """The degrees that vertices may have."""

    def conditions(self) -> Iterator[ColumnElement[bool]]:
        for name in "one_pi", "self_loops", "nonseparable", "planar":
            if (wanted := getattr(self, name)) is not None:
                yield topology.c[name] != 0 if wanted else topology.c[name] == 0

    def sequences(self, loops: int) -> list[str]:
        return [
            encode_degrees(sequence)
            for sequence in degree_sequences(loops)
            if self.degrees is None or self.degrees.issuperset(sequence)
        ]


class Store:
    def __init__(self, path: Path) -> None:
        self._database = Database(path)

    def close(self) -> None:
        self._database.close()

    def find(self, name: str) -> Row | None:
        row = self._database.read_one(_FIND, name)
        return None if row is None else Row._make(row)

    def select(self, loops: int, filters: Filters) -> Iterator[Row]:
        """By number of vertices, then degrees, then name. No lock is held between pages."""
        query = (
            _ROWS.where(topology.c.loops == loops, *filters.conditions())
            .where(topology.c.degrees == bindparam("degrees"), topology.c.name > bindparam("after"))
            .order_by(topology.c.name)
            .limit(PAGE)
        )
        for degrees in filters.sequences(loops):
            after = ""
            while page := self._database.read(query, degrees=degrees, after=after):
                yield from map(Row._make, page)
                after = page[-1].name

    def count(self, loops: int, filters: Filters) -> int:
        query = select(func.count()).where(
            topology.c.loops == loops,
            topology.c.degrees.in_(filters.sequences(loops)),
            *filters.conditions(),
        )
        return sum(count for (count,) in self._database.read(query))

    def pages(self) -> Iterator[list[Row]]:
        """Every row, whatever it holds."""
        query = _ROWS.add_columns(topology.c.id).order_by(topology.c.id).limit(PAGE)
        page = self._database.read(query)
        while page:
            yield [Row(*row[:-1]) for row in page]
            page = self._database.read(query.where(topology.c.id > page[-1].id))

    def size(self) -> int:
        return sum(n for (n,) in self._database.read(select(func.count()).select_from(topology)))

    def repeated_names(self) -> list[str]:
        query = select(topology.c.name).group_by(topology.c.name).having(func.count() > 1)
        return [name for (name,) in self._database.read(query)]

    def corruption(self) -> list[str]:
        """What SQLite's own check finds wrong with the pages and indexes of the file."""
        return [
            line for (line,) in self._database.read(text("PRAGMA integrity_check")) if line != "ok"
        ]

    def symmetry_sums(self, loops: int) -> dict[Degrees, Fraction]:
        """Σ 1/|Aut| over the rows of each degree sequence."""
        order = topology.c.automorphisms
        query = (
            select(topology.c.degrees, order, func.count())
            .where(topology.c.loops == loops, func.typeof(order) == "integer", order > 0)
            .group_by(topology.c.degrees, order)
        )
        sums: dict[str, Fraction] = defaultdict(Fraction)
        for degrees, automorphisms, count in self._database.read(query):
            sums[degrees] += Fraction(count, automorphisms)
        return {degrees: sums[encode_degrees(degrees)] for degrees in degree_sequences(loops)}

    def finished_orders(self) -> dict[int, int]:
        """The number of topologies that each finished loop order had when it was built."""
        query = select(loop_order).order_by(loop_order.c.loops)
        return {row.loops: row.topologies for row in self._database.read(query)}

    def is_complete(self, loops: int) -> bool:
        """Whether a loop order was finished, and has lost or gained no row since."""
        recorded = self.finished_orders().get(loops)
        return recorded is not None and recorded == self.count(loops, Filters())

    def finished_units(self, loops: int, rule: str) -> set[str]:
        query = select(finished_unit.c.root).filter_by(loops=loops, rule=rule)
        return {root for (root,) in self._database.read(query)}

    def add(self, rows: Sequence[Row]) -> None:
        with self._database.writing() as connection:
            _insert(connection, rows)

    def add_units(self, loops: int, rule: str, roots: Collection[str], rows: Sequence[Row]) -> None:
        """Store some units' rows together with the fact that they are stored."""
        with self._database.writing() as connection:
            _insert(connection, rows)
            marks = [{"loops": loops, "rule": rule, "root": root} for root in roots]
            connection.execute(insert(finished_unit).prefix_with("OR IGNORE"), marks)

    def end_order(self, loops: int, topologies: int | None) -> None:
        """Forget an order's units, and record it as finished unless `topologies` is None."""
        with self._database.writing() as connection:
            connection.execute(delete(finished_unit).filter_by(loops=loops))
            if topologies is not None:
                record = insert(loop_order).values(loops=loops, topologies=topologies)
                connection.execute(record.prefix_with("OR REPLACE"))


def _insert(connection: Connection, rows: Sequence[Row]) -> None:
    """Add the rows whose names are new."""
    values: list[dict[str, Any]] = [row._asdict() for row in rows]
    connection.execute(insert(topology).prefix_with("OR IGNORE"), values)
    if expanded := [value for value in values if value["monomials"] is not None]:
        blobs: Any = select(topology.c.id, bindparam("monomials"), bindparam("cycles"))
        named = blobs.where(topology.c.name == bindparam("name"))
        # A row that was deleted by hand leaves its polynomials behind, under an id that may recur.
        statement = insert(polynomials).prefix_with("OR REPLACE")
        connection.execute(statement.from_select(polynomials.c.keys(), named), expanded)
