"""Running independent pieces of work on all cores."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from typing import Any, Self, TypeVar

from catalogue import limits
from catalogue.errors import CatalogueError

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# Fewer pieces than this are done before the processes would have started.
_WORTH_SHARING = 16
# Enough to keep the others busy while one long piece holds up the line, and a bound on memory.
_QUEUED_PER_JOB = 32


class Workers:
    """A pool of processes that starts when first needed.

    It is loky's, which unlike the standard one needs no `if __name__ == "__main__"` in the
    user's script, and does not fork a process that has threads.
    """

    def __init__(self, jobs: int | None) -> None:
        import loky

        self._jobs: int = loky.cpu_count() if jobs is None else limits.whole_number(jobs, "jobs", 1)
        self._pool: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=error is not None)

    def map(
        self, work: Callable[[Piece], Result], pieces: Iterable[Piece], count: int
    ) -> Iterator[Result]:
        """The results in the order of the pieces, so that no outcome depends on the jobs."""
        if self._jobs == 1 or count < _WORTH_SHARING:
            yield from map(work, pieces)
            return
        queued: deque[Future[Result]] = deque()
        try:
            for piece in pieces:
                queued.append(self._started().submit(work, piece))
                if len(queued) >= _QUEUED_PER_JOB * self._jobs:
                    yield queued.popleft().result()
            while queued:
                yield queued.popleft().result()
        except BrokenExecutor as error:
            raise CatalogueError(
                "a worker process died, perhaps for lack of memory. What was finished is kept: "
                "run the command again"
            ) from error

    def _started(self) -> Any:
        import loky

        if self._pool is None:
            self._pool = loky.ProcessPoolExecutor(
                self._jobs, initializer=_serve, initargs=(os.getpid(),)
            )
        return self._pool


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
