"""Printing: results to standard output, errors to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from catalogue.errors import InputError, quoted

Record = dict[str, Any]
"""A result as `--json` prints it. The text form is made from the same record."""

_LABEL_WIDTH = 16


def complain(problem: object) -> None:
    print(f"error: {problem}", file=sys.stderr)


def exit_status(error: Exception) -> int:
    return 2 if isinstance(error, InputError) else 1


def print_json(record: Record) -> None:
    print(json.dumps(record))


def printer(as_json: bool, print_text: Callable[[Record], None]) -> Callable[[Record, str], None]:
    """Prints the result for each of many graphs, given with its place in the file."""
    first = True

    def show(record: Record, place: str) -> None:
        nonlocal first
        if as_json:
            print_json(record)
            return
        if not first:
            print()
        first = False
        if title := ": ".join(printable(part) for part in (place, record.get("id")) if part):
            print_field("graph", title)
        print_text(record)

    return show


def print_field(label: str, *lines: object) -> None:
    """A label and its value, or several values under each other."""
    for line in lines or ["none"]:
        print(f"{label:<{_LABEL_WIDTH}} {line}")
        label = ""


def print_quantities(quantities: Mapping[str, Any]) -> None:
    """Scalars, and the entries of matrices that are not zero, numbered from 1 like t1 and p1."""
    for key, value in quantities.items():
        label = key.replace("delta_", "Δ").replace("delta", "Δ").replace("second_symanzik", "F")
        if isinstance(value, str):
            print_field(label, value)
            continue
        symmetric = not key.endswith("R")
        entries = [
            (f"{label}[{i},{j}]", entry)
            for i, row in enumerate(value, 1)
            for j, entry in enumerate(row, 1)
            if entry != "0" and not (symmetric and j < i)
        ]
        for place, entry in entries or [(label, "0")]:
            print_field(place, entry)


def printable(vertex: object) -> str:
    return str(vertex) if str(vertex).isprintable() else quoted(vertex)


def edge_text(edge: int, sign: int = 1) -> str:
    return f"e{edge + 1}" if sign > 0 else f"-e{edge + 1}"


def edges_text(edges: Iterable[Sequence[object]]) -> str:
    return " ".join(f"{printable(tail)}-{printable(head)}" for tail, head in edges) or "none"
