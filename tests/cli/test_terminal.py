import os
import re
import shlex
import subprocess
import sys

import pytest
import typer

from catalogue.cli.app import application
from tests.tasks.processes import started

CATALOGUE = [sys.executable, "-m", "catalogue"]
CUBIC = "123|24|5|45|5||"


def commands(group, path=()):
    for name, command in getattr(group, "commands", {}).items():
        yield (*path, name), command
        yield from commands(command, (*path, name))


COMMANDS = dict(commands(typer.main.get_command(application())))


def on_a_terminal(*arguments):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = os.environ | {"COLUMNS": "80"}
    with subprocess.Popen(
        [*CATALOGUE, *map(str, arguments)], stdout=theirs, env=environment
    ) as process:
        os.close(theirs)
        output = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):
            while chunk := terminal.read(4096):
                output += chunk
    assert process.returncode == 0
    return output.decode()


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_help_fits_and_has_an_example_that_parses(run, path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = run(*path, "--help").out
    assert max(map(len, text.splitlines())) <= 80
    example = shlex.split(re.search(r"Example: (.*?)\n\n", text, re.S)[1].partition(" > ")[0])
    assert example[: len(path) + 1] == ["catalogue", *path]
    COMMANDS[path].make_context("catalogue", example[len(path) + 1 :])


@pytest.mark.parametrize(
    "arguments",
    [
        ["list", "--loops", 4],
        ["show", CUBIC],
        ["lookup", CUBIC, "--polynomials"],
        ["contract", "123|23|3||", "-n", "k1.k2"],
        ["integrate", "111||", "--dim", 4, "--order", 1, "--masses-squared", "1,1,1", "-j1"],
    ],
    ids=lambda arguments: arguments[0],
)
@pytest.mark.slow
def test_a_terminal_gets_80_columns_and_a_pipe_whole_lines(run, db, arguments):
    run(*arguments, "--db", db)  # so that both find the same in the cache
    piped, shown = run(*arguments, "--db", db).out, on_a_terminal(*arguments, "--db", db)
    assert max(map(len, shown.splitlines())) <= 80
    assert "".join(shown.split()).endswith("".join(piped.split()))
    assert "\x1b" not in piped
    assert not re.search(r"^ +[-+] ", piped, re.M)


@pytest.mark.parametrize(
    "command", ["list", "export", "export --json --delta", "export -o /dev/stdout --format form"]
)
@pytest.mark.slow
def test_a_closed_pipe_ends_quietly(built, command):
    arguments = [*CATALOGUE, *command.split(), "--db", built.path]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_labels_cannot_write_to_the_terminal(run):
    graph = """{"edges": [{"ends": ["X", 1], "field": "X"}], "vertex_labels": {"X": "X"}, "id": "X",
        "legs": [{"vertex": "X", "field": "X"}]}""".replace("X", "\\u001b[2J")
    for command in (
        ["lookup"],
        ["draw"],
        *(["export", "--format", f] for f in ("csv", "latex", "graphml")),
    ):
        result = run(*command, graph)
        assert result.status == 0
        assert "\x1b" not in result.out


@pytest.mark.parametrize("module", ["typer", "sqlalchemy", "pynauty", "numpy"])
@pytest.mark.parametrize("disguise", ["raise", "raise ImportError(name) from None"])
def test_ctrl_c_during_an_import_prints_no_traceback(module, disguise):
    """Compiled modules turn the interrupt into an error of their own."""
    program = f"""if True:
        import signal, sys
        class Interrupter:
            def find_spec(self, name, *_):
                try:
                    name == {module!r} and signal.raise_signal(signal.SIGINT)
                except KeyboardInterrupt:
                    {disguise}
        sys.meta_path.insert(0, Interrupter())
        from catalogue.cli import main
        main(["integrate", "0|", "--dim", "4"])
    """
    with started("-c", program) as process:
        assert (*process.communicate(), process.returncode) == ("", "", 130)


def test_the_help_explains_the_arguments(run):
    """Typer before 0.26 loses this text."""
    assert "A model file, or a shipped model" in " ".join(run("diagrams", "--help").out.split())
