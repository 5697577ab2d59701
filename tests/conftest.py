import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from catalogue import Catalogue, cli
from catalogue.tasks.workers import Workers

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def _keep_off_the_users_catalogue(tmp_path, monkeypatch):
    monkeypatch.setenv("CATALOGUE_DB", str(tmp_path / "default.db"))


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Six loops. Shared, so no test writes to it."""
    with Catalogue(tmp_path_factory.mktemp("built") / "six.db") as catalogue:
        with pytest.MonkeyPatch.context() as patch:
            # Otherwise this process would be done before its worker is ready to take a share.
            patch.setattr(Workers, "warm_up", lambda *_: None)
            catalogue.build(6, jobs=2)
        yield catalogue


@pytest.fixture(scope="session")
def _four_loops(tmp_path_factory):
    with Catalogue(tmp_path_factory.mktemp("built") / "four.db") as catalogue:
        catalogue.build(4)
    return catalogue.path


@pytest.fixture
def db(_four_loops, tmp_path):
    """The path of a four-loop catalogue that the test may change."""
    return Path(shutil.copy(_four_loops, tmp_path / "four.db"))


@pytest.fixture
def empty(tmp_path):
    with Catalogue(tmp_path / "empty.db") as catalogue:
        yield catalogue


@pytest.fixture
def run(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            cli.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        records = [json.loads(line) for line in out.splitlines()] if "--json" in arguments else None
        return SimpleNamespace(status=stop.value.code, out=out, err=err, records=records)

    return run


@pytest.fixture(scope="session")
def reference():
    """Finds other projects' data, which is not ours to ship, beside the checkout."""

    def reference(name):
        path = ROOT.parent / "shared" / "reference" / name
        if not path.exists():
            pytest.skip(f"no reference file {name}")
        return path

    return reference


def sql(path, statement, *parameters):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, parameters).fetchall()


def load_format(revision, path):
    """A three-loop file as an earlier release wrote it."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((ROOT / "tests" / "data" / f"format_{revision}.sql").read_text())
    return path


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())
