"""Progress on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext


@contextmanager
def progress_bar(title: str, total: int, shown: bool) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each step. In a log, the bar is one line at the end."""
    if not shown or total <= 1:
        yield lambda: None
        return

    from rich.console import Console
    from rich.progress import Progress, TimeRemainingColumn

    clock = TimeRemainingColumn(elapsed_when_finished=True)
    columns = (*Progress.get_default_columns()[:-1], clock)
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)


def spinner(title: str, shown: bool) -> AbstractContextManager[object]:
    """For a wait of unknown length. It leaves nothing in a log."""
    if not shown or not sys.stderr.isatty():
        return nullcontext()

    from rich.console import Console

    return Console(stderr=True).status(title)
