"""Real processes, signals, permissions and file systems."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from catalogue import Catalogue, NotBuiltError
from catalogue.store import schema
from catalogue.store.lock import build_lock
from tests.conftest import ROOT, dump, load_format, sql
from tests.tasks.processes import WITHOUT_PRIVILEGE, Dask, is_gone, started, until


def building(path, loops, *options):
    return started("-m", "catalogue", "build", "--loops", loops, "--db", path, *options)


def rows(path):
    return sql(path, "SELECT count(*) FROM topology")[0][0]


@pytest.mark.slow
def test_builds_killed_at_random_moments_resume(built):
    with started(ROOT / "scripts" / "kill_build.py", "--loops", 6, "--kills", 3) as script:
        out, err = script.communicate()
    assert "ok: all 3 resumed files" in out, err


def test_a_write_that_was_cut_short_is_rolled_back(db):
    before = dump(db)
    program = (
        "import os, sqlite3, sys; c = sqlite3.connect(sys.argv[1]);"
        "c.execute('PRAGMA cache_size = 1');"
        "c.execute('UPDATE topology SET edges = zeroblob(9999)');"
        "os.kill(os.getpid(), 9)"
    )
    size = db.stat().st_size
    subprocess.run([sys.executable, "-c", program, db])
    assert db.stat().st_size > size
    with Catalogue(db) as catalogue:
        assert catalogue.verify()
    assert dump(db) == before


@pytest.mark.parametrize("fault", ["Ctrl-C", "dead worker"])
@pytest.mark.slow
def test_readers_work_during_a_build_and_a_fault_loses_nothing(built, tmp_path, fault):
    path = Path(shutil.copy(built.path, tmp_path))
    with building(path, 7, "--jobs", 2) as build, Catalogue(path) as reader:
        while rows(path) == 15077:
            assert build.poll() is None
            assert reader.lookup("111||").stored
            assert reader.count() == 15077
            time.sleep(0.05)
        with pytest.raises(NotBuiltError):
            reader.count(7)
        [worker] = psutil.Process(build.pid).children()
        if fault == "Ctrl-C":
            os.killpg(build.pid, signal.SIGINT)
        else:
            worker.kill()
        _, err = build.communicate()
        assert build.returncode == (130 if fault == "Ctrl-C" else 1)
        assert "7 loops: expecting about 220,520 topologies in 1" in err
        assert ("a worker process died" in err) == (fault == "dead worker")
        assert "Traceback" not in err
        assert is_gone(worker)
        assert list(tmp_path.iterdir()) == [path]
        assert reader.count() == 15077 < rows(path)


def die_at_piece(number, dask_worker):
    from distributed import WorkerPlugin

    class Fuse(WorkerPlugin):
        def transition(self, *_, **__):
            if dask_worker.state.executed_count >= number:
                os.kill(os.getpid(), signal.SIGKILL)

    dask_worker.plugins["fuse"] = Fuse()


@pytest.mark.slow
def test_a_killed_dask_worker_changes_nothing(built, tmp_path):
    from distributed import Client

    path = tmp_path / "dask.db"
    with Dask(tmp_path) as dask, Client(dask.address, set_as_default=False) as client:
        first = dask.add_worker()
        client.wait_for_workers(1)
        # 8 pieces make the lower orders, 250 the names at 6 loops, and 28 their rows.
        client.run(die_at_piece, 260)
        with building(path, 6, "--scheduler", dask.address) as build:
            assert first.wait() == -signal.SIGKILL
            until(lambda: sql(path, "SELECT max(loops) FROM loop_order") == [(5,)])
            dask.add_worker()
            _, err = build.communicate()
        assert build.returncode == 0, err
        with Catalogue(path) as catalogue:
            assert catalogue.verify(scheduler=dask.address)
    assert dump(path) == dump(built.path)


@pytest.mark.slow
def test_a_full_disk(db, tmp_path):
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "true"]).returncode:
        pytest.skip("cannot mount a small file system")
    catalogue = f"{shlex.quote(sys.executable)} -m catalogue"
    script = f"""
        mkdir small && mount -t tmpfs -o size=600k none small || exit
        export CATALOGUE_DB=small/full.db
        {catalogue} build --loops 5; echo $?
        {catalogue} list --count
        mount -o remount,size=9m small
        {catalogue} build --loops 5 >/dev/null; ls small; cp small/full.db ."""
    result = subprocess.run(
        [*private, "sh", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.stdout.split() == ["1", "131", "full.db"], result.stderr
    assert "disk is full. What was stored is kept" in result.stderr
    assert "Traceback" not in result.stderr
    with Catalogue(db) as whole:
        whole.build(5)
    assert dump(tmp_path / "full.db") == dump(db)


@pytest.mark.slow
def test_concurrent_builds_take_turns(db, tmp_path):
    path = tmp_path / "shared" / "both.db"
    with ExitStack() as stack:
        with build_lock(path):
            builds = [stack.enter_context(building(path, 5)) for _ in range(2)]
            for build in builds:
                assert "waiting for another build" in build.stderr.readline()
            assert not path.exists()
        assert [build.communicate()[0].split()[-1] for build in builds] == ["1076"] * 2
    with Catalogue(db) as alone:
        alone.build(5)
    assert dump(path) == dump(db)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.slow
def test_rows_can_be_added_during_a_build(db):
    with building(db, 5) as build, Catalogue(db) as other:
        names = [other.lookup([*t.edges, (0, 0)]).topology.name for t in other.topologies(4)]
        until(lambda: build.poll() is not None or db.with_name("four.db-lock").exists())
        for name in names:
            other.lookup(name, add=True)
        assert build.wait() == 0
        assert other.verify().rows == other.count() == 1207


@pytest.mark.parametrize("revision", [schema.REVISIONS[0], schema.REVISIONS[-1]])
@pytest.mark.parametrize("file_mode", [0o444, 0o666])
@pytest.mark.slow
def test_a_read_only_folder(tmp_path, revision, file_mode):
    path = load_format(revision, tmp_path / "copy.db")
    before = path.read_bytes()
    path.chmod(file_mode)
    tmp_path.chmod(0o555)
    program = """if True:
        import sys, catalogue
        cat = catalogue.Catalogue(sys.argv[1])
        print(cat.count(), cat.lookup("111||").stored, bool(cat.verify()), cat.build(3)[3])
        for write in lambda: cat.build(4), lambda: cat.lookup("0000|", add=True):
            try:
                write()
            except catalogue.CatalogueError as error:
                print(str(error).split()[0])
    """
    line = [*WITHOUT_PRIVILEGE, sys.executable, "-c", program, path]
    assert subprocess.check_output(line, text=True) == "20 True True 15\ncannot\ncannot\n"
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
