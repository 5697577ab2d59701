"""Opening the file: is it a catalogue, does it need a migration, and what went wrong."""

import logging
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Executable, QueuePool, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from catalogue.errors import CatalogueError, InputError, quoted
from catalogue.store import schema

IN_MEMORY = Path(":memory:")
_BUSY_SECONDS = 60
_COMMIT_SECONDS = 600
_UNWRITABLE = sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL
_ADVICE = {
    sqlite3.SQLITE_FULL: ". What was stored is kept: make room, and run the command again",
    sqlite3.SQLITE_READONLY_DBMOVED: ". It was moved or deleted while it was open",
    sqlite3.SQLITE_READONLY_ROLLBACK: ". A write to it was cut short: open it once with "
    "permission to write, or copy it together with its -journal file",
}

# Alembic keeps its connection in a global, so two threads would migrate each other's files.
_ALEMBIC = threading.Lock()

_log = logging.getLogger(__name__)


class Database:
    """A catalogue file. It is created by the first write; until then it reads as empty."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(
                path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
            ),
            poolclass=StaticPool if path == IN_MEMORY else QueuePool,
        )
        self._ready = False
        self._outdated = False
        try:
            self._open(create=False)
        except CatalogueError:
            self.close()
            raise

    def close(self) -> None:
        self._engine.dispose()
        self._ready = False

    def read(self, query: Executable, **parameters: Any) -> Sequence[Any]:
        """All rows at once, so that no reader holds a lock while its caller works."""
        if not self._open(create=False):
            return []
        with self._clear_errors(), self._engine.connect() as connection:
            try:
                return connection.execute(query, parameters).all()
            except DBAPIError as error:
                if self._outdated and str(error.orig).startswith("no such table"):
                    return []
                raise

    def read_one(self, sql: str, *parameters: Any) -> Any:
        """A row or None, straight from the driver: SQLAlchemy would double a lookup's time."""
        if not self._open(create=False):
            return None
        with self._clear_errors(), closing(self._engine.raw_connection()) as connection:
            cursor = connection.cursor()
            cursor.execute(sql, parameters)
            return next(iter(cursor.fetchall()), None)

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        self._open(create=True)
        with self._transaction() as connection:
            yield connection

    def require_intact(self) -> None:
        """Refuse a file with a damaged page, before much is written to it."""
        if self.path != IN_MEMORY and self.path.exists():
            with self._clear_errors(), self._engine.connect() as connection:
                verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar_one()
            if verdict != "ok":
                raise InputError(f"{self.path} is damaged: {verdict.splitlines()[-1]}")

    def _open(self, create: bool) -> bool:
        """Whether the tables exist, after bringing them up to date.

        An older file that cannot be written is read as it is, and a table that it lacks as empty.
        """
        if not self._ready or (create and self._outdated):
            with self._clear_errors():
                revision = self._revision()
                if revision is None and not create:
                    return False
                try:
                    if revision != schema.REVISIONS[-1]:
                        self._migrate()
                    self._outdated = False
                except CatalogueError as error:
                    if create or _code(error.__cause__) & 0xFF not in _UNWRITABLE:
                        raise
                    self._outdated = True
            self._ready = True
        return True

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
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with _ALEMBIC, self._transaction() as connection:
            # Fails at once if the file is read-only, before the slow check and import.
            connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            self.require_intact()

            from alembic import command
            from alembic.config import Config

            config = Config()
            config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
            config.attributes["connection"] = connection
            command.upgrade(config, "head")

    @contextmanager
    def _transaction(self) -> Iterator[Connection]:
        with self._clear_errors(), self._engine.begin() as connection:
            # Changes stay in memory, so that readers are locked out only during the commit.
            connection.exec_driver_sql("PRAGMA cache_spill = OFF")
            # Python's sqlite3 would leave a migration's DDL outside its transactions.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            self._commit(connection.connection.driver_connection)

    def _commit(self, driver: Any) -> None:
        """Wait for a slow reader, in short steps so that Ctrl-C is heard."""
        driver.execute("PRAGMA busy_timeout = 1000")
        try:
            for second in range(1, _COMMIT_SECONDS + 1):
                try:
                    driver.commit()
                    return
                except sqlite3.Error as error:
                    if _code(error) != sqlite3.SQLITE_BUSY or second == _COMMIT_SECONDS:
                        raise
                if second == 1:
                    _log.warning("waiting for a reader of %s to finish", self.path)
        finally:
            driver.execute(f"PRAGMA busy_timeout = {1000 * _BUSY_SECONDS}")

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise CatalogueError(f"cannot use {self.path}: {error.strerror}") from error
        except (DBAPIError, sqlite3.Error) as error:
            cause = getattr(error, "orig", error)
            code = _code(error) & 0xFF
            if code == sqlite3.SQLITE_NOTADB:
                raise InputError(f"{self.path} is not a catalogue: it is not a database") from error
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
                raise InputError(f"{self.path} is damaged: {cause}") from error
            advice = _ADVICE.get(_code(error), "")
            raise CatalogueError(f"cannot use {self.path}: {cause}{advice}") from error


def _code(error: BaseException | None) -> int:
    """SQLite's extended result code."""
    return getattr(getattr(error, "orig", error), "sqlite_errorcode", sqlite3.SQLITE_ERROR)


def migrations_folder() -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    packaged = package / "_migrations"
    return packaged if packaged.is_dir() else package.parent / "migrations"
