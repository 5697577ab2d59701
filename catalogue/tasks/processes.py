"""Sharing pieces of work among processes on this machine."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue
from typing import Any

from catalogue.tasks.worker_process import WorkerProcess

# Enough to keep the others busy while one long piece holds up the line, and a bound on memory.
_QUEUED_PER_JOB = 32
# Enough to keep a worker busy while this process writes.
_AHEAD_PER_WORKER = 8


class Processes:
    """`jobs` processes. For short pieces this one is among them, and works when it would wait."""

    def __init__(self, jobs: int | None) -> None:
        import loky  # its count heeds a container's quota and a batch job's share of the cores

        self.jobs: int = jobs or loky.cpu_count()
        self._workers: list[WorkerProcess] = []
        self._idle: SimpleQueue[WorkerProcess] = SimpleQueue()
        self._threads: ThreadPoolExecutor | None = None
        self._warming: list[Future[Any]] = []

    def close(self) -> None:
        while self._workers:
            self._workers.pop().kill()
        if self._threads:
            self._threads.shutdown(cancel_futures=True)
        self._idle, self._threads, self._warming = SimpleQueue(), None, []

    def warm_up(self, prepare: Callable[[], object]) -> None:
        self._warming = [self._submit(self.jobs - 1, prepare) for _ in range(self.jobs - 1)]

    def map(
        self, work: Callable[[Any], Any], pieces: Iterable[Any], count: int, long: bool
    ) -> Iterator[Any]:
        size = min(self.jobs, count) if long else self.jobs - 1
        queued: deque[Future[Any]] = deque()
        for number, piece in enumerate(pieces):
            # Towards the end, the workers get no more than their share of what is left.
            ahead = size * min(_AHEAD_PER_WORKER, 1 + (count - number) // self.jobs)
            ready = not self._warming or any(task.done() for task in self._warming)
            if long or (ready and sum(not task.done() for task in queued) < ahead):
                queued.append(self._submit(size, partial(work, piece)))
            else:
                queued.append(Future())
                queued[-1].set_result(work(piece))
            # Two at a time, so that a backlog shrinks and the workers are still fed.
            for _ in range(2):
                if queued and (queued[0].done() or len(queued) >= _QUEUED_PER_JOB * self.jobs):
                    yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()

    def _submit(self, size: int, function: Callable[[], Any]) -> Future[Any]:
        if self._threads is None or size > len(self._workers):
            self.close()
            self._threads = ThreadPoolExecutor(size)  # one to wait for each worker
            for _ in range(size):
                self._workers.append(WorkerProcess())
                self._idle.put(self._workers[-1])
        return self._threads.submit(self._call, function)

    def _call(self, function: Callable[[], Any]) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(function)
        finally:
            self._idle.put(worker)
