"""Opening the file: is it a catalogue, does it need a migration, and whose turn it is."""

import sqlite3
import threading
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any, TypeVar, cast

from sqlalchemy import Connection, Executable, QueuePool, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from catalogue.errors import InputError, quoted
from catalogue.store import schema
from catalogue.store.failures import SQLITE_ERRORS, explained, require_recent_sqlite
from catalogue.store.file_format import IN_MEMORY
from catalogue.store.images import attached
from catalogue.store.waiting import STEP_SECONDS, Wait, is_busy

_STEPS_BETWEEN_SIGNALS = 1_000_000
_PAGE_BYTES = 16384
"""Of a new file. A commit costs by the page, and larger ones than these slow a lookup down."""
_READER, _WRITER = "a reader", "a writer"

# Alembic keeps its connection in a global, so two threads would migrate each other's files.
_ALEMBIC = threading.Lock()

Result = TypeVar("Result")


class Database:
    """A catalogue file. It is created by the first write; until then it reads as empty."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # In memory there is one connection, which threads take in turns.
        self._turn: AbstractContextManager[Any] = threading.RLock()
        pool: dict[str, Any] = {"poolclass": StaticPool}
        if path != IN_MEMORY:
            self._turn, pool = nullcontext(), {"poolclass": QueuePool, "max_overflow": -1}
        self._engine = create_engine("sqlite://", creator=lambda: _connect(path), **pool)
        self._format: str | None = None
        try:
            self._open(create=False)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._turn:
            self._engine.dispose()
            self._format = None

    def read(self, query: Executable, **parameters: Any) -> Sequence[Any]:
        """All rows at once, so that no reader holds a lock while its caller works."""

        def rows() -> Sequence[Any]:
            with self._engine.connect() as connection:
                try:
                    return connection.execute(query, parameters).all()
                except DBAPIError as error:
                    if self._is_not_there_yet(error):
                        return []
                    raise

        return self._patiently(rows) if self._open(create=False) else []

    def read_one(self, sql: str, *parameters: Any) -> Any:
        """A row or None, straight from the driver: SQLAlchemy would double a lookup's time."""

        def row() -> Any:
            with closing(self._engine.raw_connection()) as connection:
                cursor = connection.cursor()
                cursor.execute(sql, parameters)
                return next(iter(cursor.fetchall()), None)

        return self._patiently(row) if self._open(create=False) else None

    def write(self, work: Callable[[Connection], Result], images: Sequence[bytes] = ()) -> Result:
        """All or nothing. The work may be undone and repeated, so it must change only the file.

        It can read the `images` of other databases, under the names that `images.py` gives.
        """
        self._open(create=True)
        return self._transaction(work, images)

    def require_intact(self) -> None:
        """Refuse a file with a damaged page, before much is written to it."""

        def check() -> None:
            with self._engine.connect() as connection:
                self._check_pages(connection)

        if self.path != IN_MEMORY and self.path.exists():
            self._patiently(check)

    def _check_pages(self, connection: Connection) -> None:
        verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar_one()
        if verdict != "ok":
            raise InputError(f"{self.path} is damaged: {verdict.splitlines()[-1]}")

    def _open(self, create: bool) -> bool:
        """Whether the tables exist. Only a write brings them up to date.

        So reading an older file never changes it, or shuts out the release that wrote it.
        """
        newest = schema.REVISIONS[-1]
        if self._format is None or (create and self._format != newest):
            revision = self._patiently(self._revision)
            if create and revision != newest:
                self._migrate()
            if found := newest if create else revision:
                self._format = found
        return self._format is not None

    def _is_not_there_yet(self, error: DBAPIError) -> bool:
        """Whether a query failed for a table that only later formats have."""
        table = str(error.orig).removeprefix("no such table: ")
        return table in schema.tables_after(self._format or schema.REVISIONS[0])

    def _revision(self) -> str | None:
        """The format of the file, or None if nothing was ever written to it."""
        if self.path == IN_MEMORY or not self.path.exists():
            return None
        if not self.path.is_file():
            raise InputError(f"{self.path} is not a catalogue: it is not a regular file")
        with self._engine.connect() as connection:
            sql = connection.exec_driver_sql
            sql("BEGIN")  # one view of the file, even while another process creates it
            tables = sql("SELECT count(*) FROM sqlite_master").scalar_one()
            application = sql("PRAGMA application_id").scalar_one()
            # SQLite would take one byte for an empty database, and pad a short last page.
            if self.path.stat().st_size % sql("PRAGMA page_size").scalar_one():
                raise InputError(f"{self.path} is not a catalogue, or has been truncated")
            if not tables and not application:
                return None
            if application != schema.APPLICATION_ID:
                raise InputError(f"{self.path} is not a catalogue: it is some other database")
            revision: str | None = sql("SELECT version_num FROM alembic_version").scalar()
        if revision is None:
            raise InputError(f"{self.path} is damaged: it does not record its format")
        if revision not in schema.REVISIONS:
            raise InputError(
                f"{self.path} is from a newer release (format {quoted(revision)}; this release "
                f"reads up to {schema.REVISIONS[-1]!r}). Upgrade vacuum-catalogue to open it"
            )
        return revision

    def _migrate(self) -> None:
        def upgrade(connection: Connection) -> None:
            # Fails at once if the file is read-only, before the slow check and import.
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            self._check_pages(connection)
            with _ALEMBIC:
                from alembic import command
                from alembic.config import Config

                config = Config()
                folder = str(migrations_folder()).replace("%", "%%")
                config.set_main_option("script_location", folder)
                config.attributes["connection"] = connection
                command.upgrade(config, "head")

        with explained(self.path):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        self._transaction(upgrade)

    def _transaction(
        self, work: Callable[[Connection], Result], images: Sequence[bytes] = ()
    ) -> Result:
        """A commit that waits for a slow reader would keep every new reader out.

        So it is undone. Later tries then ask for the whole file first, and work only once they
        have it.
        """
        require_recent_sqlite(self.path)
        holder = _WRITER

        def attempt() -> Result:
            nonlocal holder
            with (
                self._engine.connect() as connection,
                attached(cast(sqlite3.Connection, connection.connection.driver_connection), images),
                connection.begin(),
            ):
                # Changes stay in memory, so that readers are locked out only during the commit.
                connection.exec_driver_sql("PRAGMA cache_spill = OFF")
                # Python's sqlite3 would leave a migration's DDL outside its transactions.
                connection.exec_driver_sql(
                    "BEGIN EXCLUSIVE" if holder == _READER else "BEGIN IMMEDIATE"
                )
                result = work(connection)
                holder = _READER
                connection.exec_driver_sql("COMMIT")
                return result

        return self._patiently(attempt, lambda: holder)

    def _patiently(
        self, attempt: Callable[[], Result], holder: Callable[[], str] = lambda: _WRITER
    ) -> Result:
        wait = None
        with self._turn, explained(self.path):
            while True:
                try:
                    return attempt()
                except SQLITE_ERRORS as error:
                    if not is_busy(error):
                        raise
                wait = wait or Wait(self.path)
                wait.pause(holder())


def _connect(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(
        path, timeout=STEP_SECONDS, isolation_level=None, check_same_thread=False
    )
    connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")  # an existing file keeps its own
    # Python heeds a signal only while Python code runs, so a long statement runs some.
    connection.set_progress_handler(lambda: None, _STEPS_BETWEEN_SIGNALS)
    return connection


def migrations_folder() -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    packaged = package / "_migrations"
    return packaged if packaged.is_dir() else package.parent / "migrations"
