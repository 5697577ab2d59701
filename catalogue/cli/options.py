"""The options that several commands share, and the lists of numbers that some take."""

import re
import sys
from fractions import Fraction
from pathlib import Path
from typing import Annotated, TextIO

import typer

from catalogue.errors import InputError, quoted

Db = Annotated[
    Path | None,
    typer.Option(
        "--db",
        metavar="PATH",
        help="The catalogue. Default: $CATALOGUE_DB, else a file in your data folder.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="Processes. Default: all cores.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Default: standard output."),
]

# The exponent is short, because Fraction would work out 10 to any power.
_RATIONAL = re.compile(r"[-+]?(\d+/0*[1-9]\d*|(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,3})?)", re.ASCII)


def destination(output: Path | None) -> Path | TextIO:
    return sys.stdout if output is None or str(output) == "-" else output


def rationals(text: str, option: str) -> list[Fraction]:
    """
    >>> rationals("1, 2/3,0.5", "--at")
    [Fraction(1, 1), Fraction(2, 3), Fraction(1, 2)]
    """
    items = [item.strip() for item in text.split(",")] if text.strip() else []
    for item in items:
        if not _RATIONAL.fullmatch(item):
            raise InputError(f"{option}: {quoted(item)} is not a number such as 5, 2/3 or 0.25")
    return [Fraction(item) for item in items]


def whole_numbers(text: str, option: str) -> list[int]:
    if not re.fullmatch(r" *\d+ *(, *\d+ *)*", text):
        raise InputError(f"{option}: {quoted(text)} is not a list of whole numbers such as 3,4")
    return [int(item) for item in text.split(",")]
