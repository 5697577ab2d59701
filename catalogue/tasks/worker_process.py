"""One local worker, with a connection of its own.

The usual pools share one pipe for results, and hang for ever if a worker is killed while it writes
to it. That of the standard library also needs a guard in the user's script.
"""

import io
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing import connection
from multiprocessing.reduction import ForkingPickler
from queue import SimpleQueue
from typing import Any

from catalogue.errors import CatalogueError

GC_THRESHOLD = 20_000
"""With Python's own, a fifth of a start or of a sum of graphs is spent searching for cycles."""

_START = (
    f"import gc, sys; gc.set_threshold({GC_THRESHOLD}); sys.path[:] = sys.argv[3:];"
    f"from {__name__} import serve; serve()"
)
_CUT_OFF = EOFError, OSError, pickle.UnpicklingError
_DIED = (
    "a worker process died, perhaps for lack of memory. What was finished is kept: run the "
    "command again"
)


class _Link:
    """One end of a connection. It sends from a thread, so that it never waits for the other end."""

    def __init__(self, end: connection.Connection) -> None:
        self.end = end
        # A larger buffer would take in the next message, and `collect` would wait for it in vain.
        self._inbox = io.BufferedReader(io.FileIO(end.fileno(), closefd=False), buffer_size=1)
        self._outbox: SimpleQueue[memoryview | None] = SimpleQueue()
        self._sender = threading.Thread(target=self._deliver, daemon=True)
        self._sender.start()

    def send(self, message: object) -> None:
        self._outbox.put(ForkingPickler.dumps(message))

    def receive(self) -> Any:
        """Unpickled as it arrives, since `Connection.recv` would copy an image twice more."""
        return pickle.load(self._inbox)  # noqa: S301  (both ends are our own processes)

    def close(self) -> None:
        self._outbox.put(None)
        self._sender.join()
        self.end.close()

    def _deliver(self) -> None:
        with suppress(OSError):  # the other end is dead, which receiving will tell
            while (message := self._outbox.get()) is not None:
                while message:
                    message = message[os.write(self.end.fileno(), message) :]


class WorkerProcess:
    """It is in a session of its own: Ctrl-C reaches the parent alone, and no terminal stops it."""

    def __init__(self) -> None:
        ours, theirs = connection.Pipe()
        self.end = ours
        self._link = _Link(ours)
        self.pending: deque[Future[Any]] = deque()
        with theirs:
            arguments = map(str, [theirs.fileno(), os.getpid(), *sys.path])
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *arguments],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},  # the other cores have workers too
            )

    def submit(self, function: Callable[[], Any]) -> Future[Any]:
        """Its outcome arrives only through `collect`."""
        self._link.send(function)
        self.pending.append(Future())
        return self.pending[-1]

    def receive(self) -> None:
        try:
            failure, result = self._link.receive()
        except _CUT_OFF:
            failure, result = CatalogueError(_DIED), None
        task = self.pending.popleft()
        if failure:
            task.set_exception(failure)
        else:
            task.set_result(result)

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # it is dead already
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._link.close()


def collect(workers: list[WorkerProcess], wait: bool) -> None:
    """Take the answers that have come. With `wait`, at least one, if any is due.

    A thread could not do this: it would hardly get Python's lock while rows are being inserted.
    """
    while busy := {worker.end: worker for worker in workers if worker.pending}:
        ready: Any = connection.wait(busy, None if wait else 0)
        if not ready:
            return
        for end in ready:
            busy[end].receive()
        wait = False


def serve() -> None:
    """The worker's side. It does not outlive its parent, even in the middle of a piece."""
    link, parent = _Link(connection.Connection(int(sys.argv[1]))), int(sys.argv[2])

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
    with suppress(*_CUT_OFF):
        while True:
            link.send(_outcome(link.receive()))


def _outcome(function: Callable[[], Any]) -> tuple[Exception | None, Any]:
    try:
        return None, function()
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return error, None
