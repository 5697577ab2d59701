"""One local worker, with a connection of its own.

The pools of the standard library and of loky share one pipe for results, and hang for ever if a
worker is killed while it writes to it. The standard one also needs a guard in the user's script.
"""

import os
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any

from catalogue.errors import CatalogueError

_START = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import serve; serve()"


class WorkerProcess:
    """It is in a process group of its own, so Ctrl-C reaches the parent alone."""

    def __init__(self) -> None:
        self._connection, theirs = Pipe()
        with theirs:
            arguments = map(str, [theirs.fileno(), os.getpid(), *sys.path])
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *arguments],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                process_group=0,
            )

    def call(self, function: Callable[[], Any]) -> Any:
        try:
            self._connection.send(function)
            failure, result = self._connection.recv()
        except (EOFError, OSError) as error:
            raise CatalogueError(
                "a worker process died, perhaps for lack of memory. What was finished is kept: "
                "run the command again"
            ) from error
        if failure:
            raise failure
        return result

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # it is dead already
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()


def serve() -> None:
    """The worker's side. It does not outlive its parent, even in the middle of a piece."""
    connection, parent = Connection(int(sys.argv[1])), int(sys.argv[2])

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            connection.send(_outcome(connection.recv()))


def _outcome(function: Callable[[], Any]) -> tuple[Exception | None, Any]:
    try:
        return None, function()
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        return error, None
