import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from catalogue.api import Catalogue, FilterOptions
from catalogue.cli import records
from catalogue.cli.options import Db, Json, whole_numbers
from catalogue.cli.output import Record, edges_text, print_json


def command(
    loops: Annotated[
        int | None, typer.Option(metavar="L", help="This loop order. Default: all that are built.")
    ] = None,
    one_pi: Annotated[bool, typer.Option("--1pi", help="Without bridges.")] = False,
    no_self_loops: Annotated[
        bool, typer.Option("--no-self-loops", help="Without self-loops.")
    ] = False,
    nonseparable: Annotated[
        bool, typer.Option("--nonseparable", help="Without self-loops and cut vertices.")
    ] = False,
    planar: Annotated[bool, typer.Option("--planar", help="Planar.")] = False,
    degrees: Annotated[
        str | None, typer.Option(metavar="3,4", help="The vertex degrees allowed.")
    ] = None,
    insertions: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="The graphs with exactly N two-valent vertices on these topologies."
        ),
    ] = None,
    count: Annotated[bool, typer.Option("--count", help="Print only how many there are.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """List the topologies of a loop order, with their symmetry factors.

    Example: catalogue list --loops 4 --1pi --degrees 3,4
    """
    filters = FilterOptions(
        one_pi=one_pi or None,
        self_loops=False if no_self_loops else None,
        nonseparable=nonseparable or None,
        planar=planar or None,
        degrees=None if degrees is None else whole_numbers(degrees, "--degrees"),
    )
    with Catalogue(db) as catalogue:
        if count:
            print(catalogue.count(loops, insertions=insertions, **filters))
        elif insertions is not None:
            graphs = catalogue.reduced_graphs(loops, insertions=insertions, **filters)
            _print(map(records.of_reduced_graph, graphs), json)
        else:
            _print(map(records.of_topology, catalogue.topologies(loops, **filters)), json)


def _print(results: Iterable[Record], json: bool) -> None:
    row = "{:<36} {:>5}  {}".format
    if not json and sys.stdout.isatty():  # in a pipe, every line is a graph
        print(row("name", "loops", "symmetry factor"))
    for record in results:
        if json:
            print_json(record)
        else:
            name = record["name"] or edges_text(record["edges"]).replace(" ", ",")
            print(row(name, record["loops"], record["symmetry_factor"]))
