import json as json_text
from pathlib import Path
from typing import Annotated

import typer

from catalogue.algebra.sympy_names import unquoted
from catalogue.api import Catalogue
from catalogue.cli import diagrams
from catalogue.cli.integral_options import Values, values_of
from catalogue.cli.lagrangians import Format, Style, print_terms
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.errors import InputError, quoted
from catalogue.formats.write import figures, files
from catalogue.theory.matching.match import match


def command(
    model: diagrams.Model,
    heavy: Annotated[str, typer.Option(metavar="H,S", help="The fields to integrate out.")],
    loops: Annotated[int, typer.Option(metavar="L", help="The highest loop order: 0, 1 or 2.")],
    max_dimension: Annotated[
        int, typer.Option(metavar="D", help="The highest dimension, with that of light scales.")
    ],
    small: Annotated[
        str,
        typer.Option(
            metavar="k,b=2", help="Couplings that count as a light mass, or a power of one."
        ),
    ] = "",
    cancel_tadpoles: Annotated[
        bool, typer.Option("--cancel-tadpoles", help="A linear term cancels each heavy tadpole.")
    ] = False,
    on_shell: Annotated[
        bool, typer.Option("--on-shell", help="Remove redundant operators by changing the fields.")
    ] = False,
    basis: Annotated[
        str | None, typer.Option(metavar="B", help="warsaw, for extensions of sm and sm-flavour.")
    ] = None,
    values: Values = None,
    wcxf: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the Warsaw coefficients as WCxf.")
    ] = None,
    by_graph: Annotated[bool, typer.Option("--by-graph", help="Each graph's share.")] = False,
    draw: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw those graphs: .svg, .tex or .dot.")
    ] = None,
    operator: Annotated[
        str | None, typer.Option(metavar="O", help="Print only this one, named as it is printed.")
    ] = None,
    format: Format = Style.TEXT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Integrate out heavy fields: the MS-bar Lagrangian of the light ones, from 0 to L loops.

    Example: catalogue match qed --heavy psi --loops 2 --max-dimension 6
    """
    if json and format != Style.TEXT:
        raise InputError("choose one of --json and --format")
    numbers = values_of(values)
    if wcxf and not (basis and "mu" in numbers):
        raise InputError("--wcxf needs --basis warsaw, and --values for the parameters and mu")
    with Catalogue(db) as catalogue:
        theory = match(
            catalogue,
            model,
            heavy,
            loops,
            max_dimension,
            small=_dimensions(small),
            cancel_tadpoles=cancel_tadpoles,
            on_shell=on_shell,
            basis=basis,
            values=numbers,
            jobs=jobs,
            scheduler=scheduler,
            progress=True,
        )
        terms = theory.by_graph if by_graph or draw else theory.terms
    if wcxf:
        files.write([json_text.dumps(theory.wcxf(), indent=1), "\n"], wcxf)
    if operator is not None:
        terms = [term for term in terms if _plain(term.operator) == _plain(operator)]
        if not terms:
            raise InputError(f"no operator of the result is printed as {quoted(operator)}")
    if draw:
        graphs = {id(term.diagram): term.diagram.graph for term in terms if term.diagram}
        if not graphs:
            raise InputError("there is no graph to draw: these terms come from no loop")
        figures.draw(*graphs.values()).save(draw)
    print_terms(theory, terms, format, json, "msbar")


def _plain(operator: str) -> str:
    return unquoted(operator).replace(" ", "").replace("^", "**")


def _dimensions(text: str) -> dict[str, int]:
    found = {}
    for item in filter(None, text.replace(" ", "").split(",")):
        name, equals, dimension = item.partition("=")
        if equals and not (dimension.isdecimal() and len(dimension) < 4):
            raise InputError(
                f"--small: {quoted(item)} is not NAME, or NAME=DIMENSION with a whole number"
            )
        found[name] = int(dimension or 1)
    return found
