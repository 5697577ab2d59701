"""The commands, and how a run ends."""

import atexit
import gc
import io
import logging
import os
import sys
import warnings
from importlib import import_module
from typing import Annotated

import typer

from catalogue.cli.output import complain, exit_status, warn
from catalogue.errors import CatalogueError
from catalogue.tasks.worker_process import GC_THRESHOLD
from catalogue.version import VERSION

# In the order of the help. Each is in the module of its name, but for those renamed below.
_COMMANDS = (
    *("build", "census", "list", "show", "lookup", "sectors", "contract", "reduce", "integrate"),
    *("integrals", "diagrams", "action", "beta", "match", "draw", "atlas", "export", "verify"),
    "qgraf-style",
)
_MODULES = {"list": "listing", "qgraf-style": "qgraf_style"}


def application(wanted: str | None = None) -> typer.Typer:
    """With that command alone, if it is one: importing them all would double a short run."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        module = import_module(f"catalogue.cli.{_MODULES.get(name, name)}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print("vacuum-catalogue", VERSION)
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Every vacuum topology, with its symmetries and momentum integral, in one SQLite file."""


def run(arguments: list[str] | None) -> None:
    # An exact value may have more digits than Python prints by default.
    sys.set_int_max_str_digits(0)
    gc.set_threshold(GC_THRESHOLD)
    atexit.register(gc.freeze)  # which spares the exit one more search
    # Dask would log tracebacks before our own account of a lost scheduler.
    for name in "distributed.client", "distributed.batched":
        logging.getLogger(name).disabled = True
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app = application(*(sys.argv[1:] if arguments is None else arguments)[:1])
    try:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: warn(message)
                app(arguments, prog_name="catalogue")
        finally:
            sys.stdout.flush()
    except CatalogueError as error:
        complain(error)
        sys.exit(exit_status(error))
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            complain(error)
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
