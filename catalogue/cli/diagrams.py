import sys
from typing import Annotated

import typer

from catalogue.api import Catalogue
from catalogue.cli.options import Db, Json
from catalogue.cli.output import Record, print_json
from catalogue.cli.selection import OnePi
from catalogue.drawing.escaping import printable
from catalogue.formats.write.records import of_labelled
from catalogue.generate.assignments import Diagram
from catalogue.tasks.progress import counted
from catalogue.theory.diagrams import diagrams, require_countable

Model = Annotated[
    str,
    typer.Argument(
        metavar="MODEL", help="A model file, or a shipped model such as phi4, qed, qcd, sm or 2hdm."
    ),
]


def command(
    model: Model,
    loops: Annotated[int, typer.Option(metavar="L", help="The loop order.")],
    one_pi: OnePi = False,
    insertions: Annotated[
        int, typer.Option(metavar="N", help="With exactly N two-point background couplings.")
    ] = 0,
    furry: Annotated[
        bool, typer.Option("--furry", help="Without fermion loops of odd length.")
    ] = False,
    count: Annotated[bool, typer.Option("--count", help="Print only how many there are.")] = False,
    db: Db = None,
    json: Json = False,
) -> None:
    """List a model's vacuum diagrams, with their symmetry factors and fermion signs.

    MODEL may also be a QGRAF model file.

    Example: catalogue diagrams qed --loops 3 --1pi --furry
    """
    row = "{:<20} {:>7}  {}".format
    with Catalogue(db) as catalogue:
        found = diagrams(catalogue, model, loops, insertions=insertions, one_pi=one_pi, furry=furry)
        if count:
            require_countable(catalogue, model, loops, insertions, one_pi)
            with counted(found, "diagrams", shown=True) as each:
                total = sum(1 for _ in each)
            print(total)
            return
        if not json and sys.stdout.isatty():
            print(row("topology", "factor", "edges"))
        for diagram in found:
            if json:
                print_json(record_of(diagram))
            else:
                sign = {1: "+", -1: "-", None: "±"}[diagram.sign]
                print(row(diagram.topology, f"{sign}{diagram.symmetry_factor}", edges_of(diagram)))


def record_of(diagram: Diagram) -> Record:
    factor = str(diagram.symmetry_factor)
    head = {"topology": diagram.topology, "symmetry_factor": factor, "sign": diagram.sign}
    return head | of_labelled(diagram.graph)


def edges_of(diagram: Diagram) -> str:
    return " ".join(
        f"{printable(edge.field)}:{edge.ends[0]}{'>' if edge.complex else '-'}{edge.ends[1]}"
        for edge in diagram.graph.edges
    )
