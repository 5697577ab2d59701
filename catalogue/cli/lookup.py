import os
import sys
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import typer

from catalogue.api import Catalogue
from catalogue.cli import records
from catalogue.cli.options import Db, Json, rationals
from catalogue.cli.output import (
    Record,
    complain,
    edge_text,
    edges_text,
    print_field,
    print_json,
    print_quantities,
    vertex_text,
)
from catalogue.errors import InputError, quoted
from catalogue.formats import reader
from catalogue.graphs.graph import Graph


def command(
    graph: Annotated[
        str,
        typer.Argument(
            metavar="GRAPH",
            help="A name, edges as '0-1 0-1 0-1', JSON, a file of graphs, or - for standard input.",
        ),
    ],
    format: Annotated[
        reader.Format | None, typer.Option(help="The format of GRAPH. Default: detect it.")
    ] = None,
    polynomials: Annotated[
        bool, typer.Option("--polynomials", help="Print Δ, ΔQ, ΔR, ΔU and F.")
    ] = False,
    at: Annotated[
        str | None,
        typer.Option(metavar="1,2/3,5", help="Print Δ, Q, R and U, exactly, at these τ."),
    ] = None,
    add: Annotated[bool, typer.Option("--add", help="Keep a topology that is not stored.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """Find a graph's topology, symmetry factor and momentum integral.

    The results are in the graph's own labels: t1 is the first edge given.

    Example: catalogue lookup '0-1 0-1 0-2 2-1' --at 1,2,3,4
    """
    tau = None if at is None else rationals(at, "--at")
    refused = answered = False
    with Catalogue(db) as catalogue:
        for place, given in _entries(graph, format):
            try:
                if isinstance(given, InputError):
                    raise given
                record = _answer(catalogue, given, polynomials, tau, add)
            except InputError as error:
                complain(f"{place}: {error}" if place else error)
                refused = True
                continue
            if json:
                print_json(record)
            else:
                _print_text(record, place, separate=answered)
            answered = True
    if refused:
        raise typer.Exit(2)


def _entries(argument: str, format: reader.Format | None) -> Iterable[reader.Entry]:
    if argument == "-":
        return reader.read_stream(sys.stdin.buffer, "standard input", format)
    if os.path.lexists(argument):
        return reader.read_file(Path(argument), format)
    if format is reader.Format.TABLE or (
        set(argument) & set("./") and not set(argument) & set("|[{")
    ):
        raise InputError(f"there is no file {quoted(argument)}, and it is not a graph")
    return [reader.Entry("", reader.parse(argument, format))]


def _answer(
    catalogue: Catalogue, graph: Graph, polynomials: bool, tau: list[Fraction] | None, add: bool
) -> Record:
    match = catalogue.lookup(graph)
    record = records.of_match(match)
    if polynomials:
        record["polynomials"] = records.of_polynomials(match.momentum_integral)
    if tau is not None:
        record["values"] = records.of_values(match.momentum_integral, tau)
    # Last, so that a request that is refused changes nothing.
    if add and not match.stored:
        record["stored"] = catalogue.lookup(graph, add=True).stored
    return record


def _print_text(record: Record, place: str, separate: bool) -> None:
    if separate:
        print()
    if place:
        print_field("graph", place)
    images = [edge_text(**image) if image else "tree" for image in record["edge_map"]]
    print_field("topology", record["topology"])
    print_field("reduced", record["reduced"] or "too large for a name")
    print_field("loops", record["loops"])
    print_field("stored", "yes" if record["stored"] else "no, computed on the spot")
    print_field("vertices", " ".join(map(vertex_text, record["vertices"])))
    print_field("edges", edges_text(record["edges"]))
    print_field("edge map", " ".join(images) or "none")
    print_field("automorphisms", record["automorphisms"])
    print_field("symmetry factor", record["symmetry_factor"])
    if "polynomials" in record:
        print("\npolynomials")
        print_quantities(record["polynomials"])
    if "values" in record:
        print("\nvalues")
        print_quantities(record["values"])
