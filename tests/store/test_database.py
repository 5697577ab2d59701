import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine, create_engine, event

from catalogue import Catalogue, CatalogueError, InputError
from catalogue.graphs import nauty
from catalogue.store import database, queries, schema
from tests.conftest import load_format, sql

PAGE = 16384


def test_the_migrations_lead_to_the_schema(db):
    scripts = ScriptDirectory(str(database.migrations_folder()))
    assert [script.revision for script in scripts.walk_revisions()] == list(schema.REVISIONS[::-1])
    engine = create_engine(f"sqlite:///{db}")
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
    engine.dispose()


@pytest.mark.parametrize("revision", schema.REVISIONS)
def test_a_file_of_each_format_opens_whole(revision, tmp_path):
    path = load_format(revision, tmp_path / "old.db")
    before = path.read_bytes()
    with Catalogue(path) as catalogue:
        assert catalogue.verify().orders == {0: 1, 1: 1, 2: 3, 3: 15}
        assert catalogue.verify()
        assert str(catalogue.lookup("111||").momentum_integral.delta) == "t1*t2 + t1*t3 + t2*t3"
        assert path.read_bytes() == before
        assert catalogue.build(4)[4] == 111
        assert len(catalogue.sectors(4)) == 10
        assert catalogue.verify()
    assert sql(path, "SELECT * FROM alembic_version") == [(schema.REVISIONS[-1],)]


def test_an_older_file_may_lack_only_the_later_tables(tmp_path):
    path = load_format("0003", tmp_path / "old.db")
    sql(path, "DROP TABLE family")
    with pytest.raises(InputError, match="damaged: no such table: family"):
        Catalogue(path).count()


def test_a_later_migration_runs_at_the_first_write_and_all_or_nothing(db, tmp_path, monkeypatch):
    folder = shutil.copytree(database.migrations_folder(), tmp_path / "migrations")
    script = (
        f"from alembic import op\nrevision, down_revision = 'next', {schema.REVISIONS[-1]!r}\n"
        "def upgrade():\n    op.execute('CREATE TABLE later (x)')\n"
    )
    monkeypatch.setattr(database, "migrations_folder", lambda: folder)
    monkeypatch.setattr(schema, "REVISIONS", (*schema.REVISIONS, "next"))
    before = db.read_bytes()

    (folder / "versions" / "next.py").write_text(script + "    op.execute('nonsense')\n")
    with pytest.raises(CatalogueError), Catalogue(db) as catalogue:
        catalogue.lookup("00000|", add=True)
    assert db.read_bytes() == before

    (folder / "versions" / "next.py").write_text(script)
    with Catalogue(db) as catalogue:
        assert catalogue.count(4) == 111
        assert db.read_bytes() == before
        catalogue.lookup("00000|", add=True)
    assert sql(db, "SELECT * FROM later") == []


def test_the_view_has_a_row_for_each_edge(db):
    query = "SELECT edge, tail, head FROM edge WHERE topology = '01|1|'"
    assert sql(db, query) == [(1, 0, 0), (2, 0, 1), (3, 1, 1)]
    assert sql(db, "SELECT count(*) FROM edge") == sql(db, "SELECT sum(edge_count) FROM topology")
    [(edges,)] = sql(db, "SELECT edges FROM topology WHERE name = '111||'")
    assert json.loads(edges) == [[0, 1]] * 3


def test_queries_use_an_index_and_sort_nothing(built):
    statements = []

    def note(connection, cursor, statement, parameters, *_):
        statements.append((statement, parameters))

    event.listen(Engine, "before_cursor_execute", note)
    next(built.topologies(6, one_pi=True, planar=True, self_loops=False, degrees=[3, 4]))
    built.count(6, nonseparable=True)
    event.remove(Engine, "before_cursor_execute", note)
    statements.append((queries.FIND, ["111||"]))
    plans = [
        row[-1] for s, p in statements for row in sql(built.path, f"EXPLAIN QUERY PLAN {s}", *p)
    ]
    assert any("topology_by_filters" in plan for plan in plans)
    assert not [plan for plan in plans if "SCAN topology" in plan or "TEMP" in plan]


def foreign_database(path):
    path.unlink()
    sql(path, "CREATE TABLE topology (name)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("111||\n" * 512), "not a catalogue"),
        (lambda path: path.write_text("x"), "not a catalogue"),
        (foreign_database, "some other database"),
        (lambda path: sql(path, "UPDATE alembic_version SET version_num = '9'"), "newer release"),
        (lambda path: sql(path, "DELETE FROM alembic_version"), "damaged"),
        (lambda path: sql(path, "DROP TABLE loop_order"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[: 2 * PAGE]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1]), "truncated"),
        (lambda path: path.write_bytes(path.read_bytes()[:-512]), "truncated"),
        (lambda path: path.write_bytes(path.read_bytes()[:-PAGE]), "damaged"),
        (lambda path: sql(path, "INSERT INTO family VALUES (5, '3;4', 0, 0, 1)"), "damaged"),
    ],
)
@pytest.mark.parametrize("command", [["build", "--loops", 5], ["list"], ["verify"]])
def test_other_files_are_refused_and_untouched(db, run, spoil, message, command):
    spoil(db)
    before = db.read_bytes()
    result = run(*command, "--db", db)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert db.read_bytes() == before


def test_a_new_file_has_large_pages_and_an_older_one_keeps_its_own(db, tmp_path):
    old = load_format(schema.REVISIONS[-1], tmp_path / "old.db")
    with Catalogue(old) as catalogue:
        assert catalogue.build(4, jobs=1)[4] == 111
        assert catalogue.verify(jobs=1)
    assert [sql(path, "PRAGMA page_size") for path in (db, old)] == [[(PAGE,)], [(4096,)]]


def test_threads_create_their_own_files_at_once(tmp_path):
    together = threading.Barrier(6)

    def create(number):
        with Catalogue(tmp_path / f"{number}.db") as catalogue:
            together.wait()
            catalogue.build(2, jobs=1)
            return catalogue.verify(jobs=1).rows

    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(create, range(6))) == [5] * 6


def test_a_loop_of_links_is_no_catalogue(tmp_path, run):
    (tmp_path / "loop.db").symlink_to("loop.db")
    result = run("build", "--loops", 2, "--db", tmp_path / "loop.db")
    assert result.status == 1
    assert "cannot use" in result.err


def zero_a_page_of_polynomials(path):
    [(page,)] = sql(path, "SELECT rootpage FROM sqlite_master WHERE name = 'polynomials'")
    [(size,)] = sql(path, "PRAGMA page_size")
    with path.open("r+b") as file:
        file.seek(size * (page - 1))
        file.write(bytes(size))
    return path.read_bytes()


def test_a_damaged_page_stops_a_build_and_a_migration(db, tmp_path, run):
    for path in db, load_format("0001", tmp_path / "old.db"):
        before = zero_a_page_of_polynomials(path)
        result = run("build", "--loops", 5, "--polynomials-up-to", 0, "--db", path)
        assert (result.status, path.read_bytes()) == (2, before)
        assert "is damaged" in result.err


def test_a_file_from_another_nauty_answers_and_grows(db, monkeypatch):
    """A version of nauty is mimicked by handing it every graph with its vertices reversed."""

    def reversed_group(adjacency, colours=None):
        last = len(adjacency) - 1
        mirror = [{last - v: n for v, n in links.items()} for links in adjacency[::-1]]
        generators, order = vertex_group(mirror, colours and colours[::-1])
        return [[last - v for v in generator[::-1]] for generator in generators], order

    vertex_group = nauty.vertex_group
    monkeypatch.setattr(nauty, "vertex_group", reversed_group)
    with Catalogue(db) as catalogue:
        matches = [catalogue.lookup(t.edges[::-1]) for t in catalogue.topologies(4)]
        assert all(m.stored and m.symmetry_factor == m.topology.symmetry_factor for m in matches)
        assert any(m.topology.automorphisms != m.topology.graph.automorphisms for m in matches)
        assert catalogue.build(5)[5] == 1076
        assert catalogue.verify()


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="not a regular file"):
        Catalogue(tmp_path)


def test_an_empty_file_and_an_odd_path_become_catalogues(tmp_path):
    (tmp_path / "empty").touch()
    for path in tmp_path / "empty", tmp_path / "new folder" / "é 100%?#.db":
        with Catalogue(path) as catalogue:
            catalogue.build(2)
        assert sql(path, "SELECT count(*) FROM topology") == [(5,)]


def test_the_default_path(tmp_path, monkeypatch):
    assert Catalogue().path == tmp_path / "default.db"
    monkeypatch.delenv("CATALOGUE_DB")
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, **_: tmp_path / name)
    assert Catalogue().path == tmp_path / "vacuum-catalogue" / "vacuum.db"


def test_results_outlive_the_catalogue(db):
    with Catalogue(db) as catalogue:
        match = catalogue.lookup("111||")
    db.unlink()
    assert len(match.momentum_integral.delta.args) == 3
    assert match.topology.automorphisms.order == 12


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM polynomials",
        "UPDATE polynomials SET monomials = x'00'",
        "UPDATE polynomials SET cycles = 'text'",
        "UPDATE topology SET spanning_trees = 4",
        "UPDATE topology SET spanning_trees = 'x'",
        "UPDATE topology SET automorphisms = 6, symmetry_factor = '1/6'",
        "UPDATE polynomials SET (monomials, cycles) = "
        "(SELECT monomials, cycles FROM polynomials WHERE topology_id = 2)",
        "UPDATE topology SET generators = '(0 9)'",
    ],
)
@pytest.mark.parametrize("command", ["show 111||", "lookup 111||", "list --loops 2 --nonseparable"])
def test_a_damaged_row_gives_no_answer(db, run, statement, command):
    sql(db, statement)
    result = run(*command.split(), "--db", db)
    assert (result.status, result.out) == (1, "")
    assert "'111||'" in result.err
    assert "catalogue verify" in result.err
