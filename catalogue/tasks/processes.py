"""Worker processes on this machine."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from catalogue.errors import CatalogueError

# Enough to keep the others busy while one long piece holds up the line, and a bound on memory.
_QUEUED_PER_JOB = 32
# Enough to keep a worker busy while this process writes.
_AHEAD_PER_WORKER = 8


class Processes:
    """`jobs` processes. For short pieces this one is among them, and works when it would wait.

    The pool is loky's, which unlike the standard one needs no `if __name__ == "__main__"` in the
    user's script, and does not fork a process that has threads.
    """

    def __init__(self, jobs: int | None) -> None:
        import loky

        self.jobs: int = jobs or loky.cpu_count()
        self._pool: Any = None
        self._size = 0
        self._warming: list[Future[Any]] = []

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
        self._pool, self._size, self._warming = None, 0, []

    def warm_up(self, prepare: Callable[[], object]) -> None:
        self._warming = [self._submit(self.jobs - 1, prepare) for _ in range(self.jobs - 1)]

    def map(
        self, work: Callable[[Any], Any], pieces: Iterable[Any], count: int, long: bool
    ) -> Iterator[Any]:
        size = min(self.jobs, count) if long else self.jobs - 1
        queued: deque[Future[Any]] = deque()
        try:
            for number, piece in enumerate(pieces):
                # Towards the end, the workers get no more than their share of what is left.
                ahead = size * min(_AHEAD_PER_WORKER, 1 + (count - number) // self.jobs)
                ready = not self._warming or any(task.done() for task in self._warming)
                if long or (ready and sum(not task.done() for task in queued) < ahead):
                    queued.append(self._submit(size, work, piece))
                else:
                    queued.append(Future())
                    queued[-1].set_result(work(piece))
                # Two at a time, so that a backlog shrinks and the workers are still fed.
                for _ in range(2):
                    if queued and (queued[0].done() or len(queued) >= _QUEUED_PER_JOB * self.jobs):
                        yield queued.popleft().result()
            while queued:
                yield queued.popleft().result()
        except BrokenExecutor as error:
            raise CatalogueError(
                "a worker process died, perhaps for lack of memory. What was finished is kept: "
                "run the command again"
            ) from error

    def _submit(self, size: int, *call: Any) -> Future[Any]:
        import loky

        if size > self._size:
            self.close()
            self._pool = loky.ProcessPoolExecutor(size, initializer=_serve, initargs=(os.getpid(),))
            self._size = size
        # A new process inherits the mask, so Ctrl-C cannot reach it before `_serve` has run.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            task: Future[Any] = self._pool.submit(*call)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return task


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
