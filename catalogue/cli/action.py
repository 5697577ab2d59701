from typing import Annotated

import typer

from catalogue.api import Catalogue
from catalogue.cli import diagrams
from catalogue.cli.integral_options import Values, values_of
from catalogue.cli.lagrangians import Format, Style, print_terms
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.errors import InputError
from catalogue.theory.action.entry import effective_action


def command(
    model: diagrams.Model,
    loops: Annotated[int, typer.Option(metavar="L", help="The highest loop order.")],
    max_dimension: Annotated[
        int, typer.Option(metavar="D", help="The highest dimension of an operator.")
    ],
    scheme: Annotated[
        str | None, typer.Option(metavar="S", help="bare, the default, or msbar.")
    ] = None,
    order: Annotated[int, typer.Option(metavar="N", help="The last power of ε.")] = 0,
    backgrounds: Annotated[
        str | None,
        typer.Option(metavar="phi,A", help="The fields that have one. Default: as in the model."),
    ] = None,
    by_graph: Annotated[bool, typer.Option("--by-graph", help="Each graph's share.")] = False,
    counterterms: Annotated[
        bool, typer.Option("--counterterms", help="The MS-bar counterterms.")
    ] = False,
    values: Values = None,
    format: Format = Style.TEXT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Compute a model's 1PI effective Lagrangian, from 1 to L loops, in d = 4 − 2ε.

    Example: catalogue action qed --loops 2 --max-dimension 6 --scheme msbar
    """
    if (by_graph and counterterms) or (json and format != Style.TEXT):
        raise InputError("choose one of --by-graph and --counterterms, and of --json and --format")
    if counterterms and scheme == "bare":
        raise InputError("--counterterms are those of MS-bar: the bare scheme has none")
    if scheme is None:
        scheme = "msbar" if counterterms else "bare"
    with Catalogue(db) as catalogue:
        action = effective_action(
            catalogue,
            model,
            loops,
            max_dimension,
            scheme=scheme,
            order=order,
            backgrounds=backgrounds,
            values=values_of(values),
            jobs=jobs,
            scheduler=scheduler,
            progress=True,
        )
    terms = action.by_graph if by_graph else action.counterterms if counterterms else action.terms
    print_terms(action, terms, format, json, scheme)
