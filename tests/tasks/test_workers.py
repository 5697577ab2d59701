import os
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from itertools import islice

import psutil
import pytest

from catalogue import CatalogueError, InputError
from catalogue.graphs import nauty
from catalogue.tasks import cluster
from catalogue.tasks.worker_process import WorkerProcess, collect
from catalogue.tasks.workers import Workers
from tests.tasks.processes import Dask, is_gone, until


def where(piece):
    time.sleep(0.02 * (piece % 3))
    return piece, os.getpid()


def hold_the_worker_back(folder, parent, piece):
    """Until the parent has taken a piece, which it does only when the worker has enough."""
    if os.getpid() == parent:
        (folder / "taken").touch()
    until((folder / "taken").exists)
    return where(piece)


def refuse(piece):
    raise InputError(f"piece {piece} is bad")


def die(piece):
    os.kill(os.getpid(), signal.SIGKILL)


def die_while_answering(size):
    def send_half(descriptor, message):
        write(descriptor, message[: len(message) // 2])
        die(size)

    write, os.write = os.write, send_half
    return bytes(size)


def wait_for_the_last(folder, piece):
    if piece == 0:
        until((folder / "last").exists, seconds=60)
    return piece


def leave_a_mark(folder, piece):
    number, _ = piece
    (folder / f"{os.getpid()}-{number}").touch()
    return piece


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with Dask(tmp_path_factory.mktemp("dask")) as dask:
        dask.worker = dask.add_worker()
        yield dask


def test_short_pieces_are_shared_with_this_process_and_keep_their_order(tmp_path):
    work = partial(hold_the_worker_back, tmp_path, os.getpid())
    with Workers(2) as workers:
        assert {pid for _, pid in workers.map(where, range(3), 3)} == {os.getpid()}
        pieces, pids = zip(*workers.map(work, range(40), 40), strict=True)
        [worker] = map(psutil.Process, set(pids) - {os.getpid()})
    assert pieces == tuple(range(40))
    assert os.getpid() in pids
    assert is_gone(worker)


def test_a_worker_goes_on_while_its_answers_are_not_read(tmp_path):
    def pieces():
        # Each is far more than a connection holds, on its way out and on its way back.
        yield from ((n, bytes([n]) * 2_000_000) for n in range(4))
        until(lambda: len(list(tmp_path.iterdir())) == 4, seconds=60)

    with Workers(2) as workers:
        answers = list(workers.map(partial(leave_a_mark, tmp_path), pieces(), 100))
    assert answers == [(n, bytes([n]) * 2_000_000) for n in range(4)]
    assert not list(tmp_path.glob(f"{os.getpid()}-*"))


def test_answers_that_arrive_together_are_all_collected(tmp_path):
    worker = WorkerProcess()
    try:
        tasks = [worker.submit(partial(bytes, size)) for size in (0, 1, 70_000, 5)]
        worker.submit(partial(time.sleep, 0.2))
        worker.submit((tmp_path / "sent").touch)
        until((tmp_path / "sent").exists, seconds=60)
        until(lambda: collect([worker], wait=False) or not worker.pending)
        assert [len(task.result()) for task in tasks] == [0, 1, 70_000, 5]
    finally:
        worker.kill()


def test_no_long_piece_waits_for_a_slower_one(tmp_path):
    with Workers(2) as workers:
        answers = workers.as_finished(partial(wait_for_the_last, tmp_path), range(100), 100)
        assert list(islice(answers, 99)) == list(range(1, 100))
        (tmp_path / "last").touch()
        assert list(answers) == [0]


def test_workers_serve_a_thread_that_outlives_the_main_one():
    program = """if True:
        import threading
        from catalogue.tasks.workers import Workers
        def work():
            threading.main_thread().join()
            with Workers(2) as workers:
                print(sorted(workers.as_finished(abs, [-1, -2], 2)))
        threading.Thread(target=work).start()
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[1, 2]\n"


@pytest.mark.slow
def test_two_long_pieces_are_shared_and_a_dead_worker_is_reported():
    with Workers(2) as workers:
        assert os.getpid() not in dict(workers.as_finished(where, range(2), 2)).values()
        with pytest.raises(InputError, match=r"piece [01] is bad"):  # whichever ends first
            list(workers.as_finished(refuse, range(2), 2))
    with Workers(2) as workers, pytest.raises(CatalogueError, match="a worker process died"):
        list(workers.as_finished(die, range(2), 2))


@pytest.mark.parametrize("size", [1000, 2_000_000])
def test_a_worker_that_dies_in_the_middle_of_an_answer_does_not_hang_the_others(size):
    with Workers(2) as workers, pytest.raises(CatalogueError, match="a worker process died"):
        list(workers.as_finished(die_while_answering, [size, size], 2))


@pytest.mark.slow
def test_dask_runs_the_pieces_in_order_and_passes_errors_on(dask):
    with Workers(None, dask.address) as workers:
        assert list(workers.map(where, range(20), 20)) == [(n, dask.worker.pid) for n in range(20)]
        assert sorted(dict(workers.as_finished(where, range(20), 20))) == list(range(20))
        with pytest.raises(InputError, match="piece 0 is bad"):
            list(workers.map(refuse, range(1), 1))


def test_a_dask_worker_with_another_nauty_is_refused(dask, monkeypatch):
    monkeypatch.setattr(nauty, "VERSION", "0.1")
    with Workers(None, dask.address) as workers, pytest.raises(CatalogueError, match="but needs"):
        list(workers.map(where, range(1), 1))


def test_a_lost_scheduler_is_reported(tmp_path, caplog):
    def pieces():
        yield 0
        assert "waiting for workers" in caplog.text
        dask.scheduler.kill()

    with (
        Dask(tmp_path) as dask,
        Workers(None, dask.address) as workers,
        pytest.raises(CatalogueError, match="What was finished is kept"),
    ):
        list(workers.map(where, pieces(), 1))


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(CatalogueError, match="no Dask scheduler answers"):
            Workers(None, f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize("address", ["", "nonsense", 8786, "pigeon://127.0.0.1:0"])
def test_bad_addresses(address):
    with pytest.raises(InputError, match="not a scheduler's address"):
        Workers(None, address)


def test_jobs_and_a_scheduler_exclude_each_other():
    with pytest.raises(InputError, match="either jobs or a scheduler"):
        Workers(2, "pigeon://127.0.0.1:0")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(CatalogueError, match=r"pip install .*\[dask\]"):
        Workers(None, "pigeon://127.0.0.1:0")
