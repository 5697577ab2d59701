import subprocess
import sys

import networkx as nx
import pytest

from catalogue import Catalogue, CatalogueError, InputError, NotBuiltError
from catalogue.tasks import build
from tests.conftest import dump, sql


@pytest.fixture
def computed(monkeypatch):
    """The units that one-core builds compute. Setting `limit` interrupts them."""

    class Units(list):
        limit = None

    units, rows_of = Units(), build.rows_of

    def recording(unit):
        if len(units) == units.limit:
            raise KeyboardInterrupt
        units.append(unit)
        return rows_of(unit)

    monkeypatch.setattr(build, "rows_of", recording)
    monkeypatch.setattr(build, "_SECONDS_PER_COMMIT", 0)
    return units


def test_a_second_run_computes_only_what_is_missing(db, computed):
    before = db.read_bytes()
    with Catalogue(db) as catalogue:
        assert catalogue.build(3, jobs=1) == {0: 1, 1: 1, 2: 3, 3: 15}
        assert (computed, db.read_bytes()) == ([], before)
        catalogue.build(5, jobs=1)
    assert [unit.root for unit in computed] == ["00000|"]


def test_an_interrupted_build_resumes_and_equals_one_on_two_cores(db, built, computed):
    with Catalogue(db) as catalogue:
        computed.limit = 40
        with pytest.raises(KeyboardInterrupt):
            catalogue.build(6, jobs=1)
        assert sql(db, "SELECT count(*) FROM topology WHERE loops = 6") > [(0,)]
        with pytest.raises(NotBuiltError, match="catalogue build --loops 6"):
            catalogue.topologies(6)
        assert catalogue.count() == 1 + 1 + 3 + 15 + 111 + 1076

        computed.limit = None
        catalogue.build(6, jobs=1)
    assert len(set(computed)) == len(computed)
    assert dump(db) == dump(built.path)


def test_units_from_another_nauty_are_not_trusted(db):
    sql(db, "INSERT INTO finished_unit VALUES (5, 'another rule', '00000|')")
    with Catalogue(db) as catalogue:
        assert catalogue.build(5)[5] == 1076


def test_a_lost_row_blocks_listing_until_a_build_restores_it(db):
    sql(db, "DELETE FROM topology WHERE id = (SELECT max(id) FROM topology) OR name = '111||'")
    with Catalogue(db) as catalogue:
        for loops in 2, None:
            with pytest.raises(NotBuiltError, match="loop order 2 is not fully built"):
                catalogue.topologies(loops)
        catalogue.build(4)
        assert catalogue.verify()


def test_a_build_does_not_trust_the_recorded_count(db):
    sql(db, "DELETE FROM topology WHERE name = '111||'")
    sql(db, "UPDATE loop_order SET topologies = 2 WHERE loops = 2")
    with Catalogue(db) as catalogue:
        assert catalogue.build(2)[2] == 3


def test_an_order_that_misses_its_sum_is_not_recorded(db):
    with Catalogue(db) as catalogue:
        catalogue.lookup("00000|", add=True)
        sql(db, "UPDATE topology SET automorphisms = 7 WHERE name = '00000|'")
        with pytest.raises(CatalogueError, match="do not reach their known sum"):
            catalogue.build(5)
        with pytest.raises(NotBuiltError):
            catalogue.count(5)


def test_lookup_stores_only_when_asked(empty):
    assert not empty.lookup("111||").stored
    assert not empty.path.exists()
    assert empty.lookup("0-1 0-1 0-2 2-1", add=True).stored
    assert empty.lookup("111||").stored
    assert empty.verify().rows == 1
    with pytest.raises(NotBuiltError):
        empty.topologies(2)
    assert empty.build(2)[2] == 3
    assert empty.verify()


def test_topologies_past_the_build_limit_can_be_added(empty):
    wheel, huge, rose = nx.wheel_graph(11), nx.dodecahedral_graph(), [(0, 0)] * 16
    for graph in wheel, huge, rose:
        empty.lookup(graph, add=True)
    assert empty.verify()
    assert len(empty.lookup(wheel).momentum_integral.polynomials.delta) == 15125
    assert empty.lookup(huge).topology.automorphisms.order == 120
    assert empty.lookup(rose).topology.automorphisms.order == 1371195958099968000


def test_adding_while_listing(db):
    with Catalogue(db) as reader, Catalogue(db) as writer:
        for topology in reader.topologies(4, degrees=[4]):
            assert writer.lookup([*topology.edges, (0, 0)], add=True).stored
        assert reader.verify().rows == 131 + 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"loops": 10}, "the limit is 9 loops"),
        ({"loops": -1}, "loops must be a whole number"),
        ({"loops": 2.5}, "loops must be a whole number"),
        ({"loops": "3"}, "loops must be a whole number"),
        ({"loops": 2, "jobs": 0}, "jobs must be a whole number from 1"),
    ],
)
def test_bad_requests_create_nothing(empty, arguments, message):
    with pytest.raises(InputError, match=message):
        empty.build(**arguments)
    assert not empty.path.exists()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("from catalogue import Catalogue\nprint(Catalogue().build(6, jobs=2)[6])\n")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (result.stdout, result.stderr) == ("13870\n", "")
