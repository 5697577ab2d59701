import json as json_text
import warnings
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from catalogue.api import Catalogue
from catalogue.cli import diagrams
from catalogue.cli.integral_options import Values, values_of
from catalogue.cli.lagrangians import Format, Style, print_terms
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.errors import InputError, quoted
from catalogue.formats.write import figures, files
from catalogue.theory.matching.match import match

_DRAWINGS = (".svg", ".tex", ".tikz", ".dot", ".gv")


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
        str | None, typer.Option(metavar="O", help="Only this one, by its text or Warsaw name.")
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
    if draw and draw.suffix.lower() not in _DRAWINGS:
        raise InputError(f"--draw takes a file whose name ends in {', '.join(_DRAWINGS)}")
    for path in filter(None, (wcxf, draw)):
        if (own := files.path_of(path)).is_dir() or not own.parent.is_dir():
            raise InputError(f"cannot write {path}: it must be a file in a folder that exists")
    with Catalogue(db) as catalogue:
        matched = partial(
            match,
            catalogue,
            model,
            heavy,
            max_dimension=max_dimension,
            small=_dimensions(small),
            cancel_tadpoles=cancel_tadpoles,
            on_shell=on_shell,
            basis=basis,
            values=numbers,
            jobs=jobs,
            scheduler=scheduler,
            progress=True,
        )
        if loops > 0 and (wcxf or operator is not None):
            with warnings.catch_warnings(action="ignore"):  # the full run repeats them
                tree = matched(0)
            if operator is not None:
                tree.name_of(operator)
            if wcxf and tree.without_value:
                raise InputError(f"--wcxf needs --values for {', '.join(tree.without_value)}")
        theory = matched(loops)
        terms = theory.by_graph if by_graph or draw else theory.terms
    if operator is not None:
        name = theory.name_of(operator)
        terms = [term for term in terms if term.operator == name]
    if wcxf:
        files.write([json_text.dumps(theory.wcxf(), indent=1), "\n"], wcxf)
    if draw:
        graphs = {id(term.diagram): term.diagram.graph for term in terms if term.diagram}
        if not graphs:
            raise InputError("there is no graph to draw: these terms come from no loop")
        figures.draw(*graphs.values()).save(draw)
    print_terms(theory, terms, format, json, "msbar")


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
