"""Starting and watching real processes."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import psutil

from tests.conftest import ROOT

ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}

# Before a command, makes permissions hold for root too.
WITHOUT_PRIVILEGE = (
    [] if os.geteuid() else [shutil.which("setpriv"), "--bounding-set=-all", "--inh-caps=-all"]
)


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.01)
    return result


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, output=subprocess.PIPE, **options):
    """A Python process in a group of its own, which is killed at the end."""
    command = [sys.executable, *map(str, arguments)]
    options |= {"stdout": output, "stderr": output, "text": True, "start_new_session": True}
    # A shell ignores Ctrl-C in its background jobs, and their children would inherit that.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, env=ENVIRONMENT, **options) as process:
        try:
            yield process
        finally:
            process.kill()


class Dask(ExitStack):
    """A scheduler on loopback, and its workers."""

    def __init__(self, folder):
        super().__init__()
        self._folder, note = folder, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", note)
        until(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        self.address = json.loads(note.read_text())["address"]

    def add_worker(self):
        return self._start("worker", self.address, "--nthreads", 1, "--no-nanny")

    def _start(self, *arguments):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        options = {"output": subprocess.DEVNULL, "cwd": self._folder}
        return self.enter_context(started("-m", "dask", *arguments, *local, **options))
