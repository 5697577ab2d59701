from enum import StrEnum
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.algebra.sympy_names import unquoted
from catalogue.api import Catalogue
from catalogue.cli import diagrams
from catalogue.cli.integral_options import Values, values_of
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.cli.output import Record, print_field, print_json, warn
from catalogue.drawing.escaping import tex
from catalogue.errors import InputError
from catalogue.theory.action.entry import effective_action

if TYPE_CHECKING:
    from catalogue.theory.action.contributions import Action, Contribution


_INFRARED = "infrared divergent: this is the hard part, and a pole that MS-bar leaves is infrared"


class Style(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    SYMPY = "sympy"


Format = Annotated[Style, typer.Option(metavar="F", help="text, latex or sympy.")]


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
    if format == Style.SYMPY and any(term.infrared for term in terms):
        warn(f"some terms are {_INFRARED}. --json says which")
    if json:
        for term in terms:
            print_json(_record(term) | {"scheme": scheme})
    else:
        {Style.TEXT: _print_text, Style.LATEX: _print_latex, Style.SYMPY: _print_sympy}[format](
            action, terms
        )


def _record(term: "Contribution") -> Record:
    record = {
        "loops": term.loops,
        "dimension": term.dimension,
        "operator": term.operator,
        "coefficient": term.coefficient_text,
        "laurent": term.laurent,
        "infrared": term.infrared,
        "exact": term.exact,
    }
    share = {"kind": term.kind, "graph": diagrams.record_of(term.diagram)} if term.diagram else {}
    return record | share


def _title(term: "Contribution") -> str:
    loops = "1 loop" if term.loops == 1 else f"{term.loops} loops"
    return f"{loops}, {term.kind} {diagrams.edges_of(term.diagram)}" if term.diagram else loops


def _print_text(action: "Action", terms: "list[Contribution]") -> None:
    from catalogue.theory.action import presentation

    for number, (title, group) in enumerate(groupby(terms, _title)):
        print("\n" * bool(number) + title)
        for term in group:
            print()
            print_field(f"dimension {term.dimension}", unquoted(term.operator))
            for power, text in term.laurent.items():
                print_field(
                    f"ε^{power}",
                    presentation.text(text, term.loops) if term.exact else unquoted(text),
                )
            if not term.laurent:
                print_field("coefficient", 0)
            if term.infrared:
                print_field("note", _INFRARED)
    if not terms:
        print("0")


def _print_latex(action: "Action", terms: "list[Contribution]") -> None:
    for title, group in groupby(terms, _title):
        lines = "\n\\\\ &+ ".join(map(action.latex, group)).replace("&+ -", "&- ")
        print(f"\\begin{{align*}}\n&\\text{{{tex(title)}}} \\\\\n&{lines}\n\\end{{align*}}")


def _print_sympy(action: "Action", terms: "list[Contribution]") -> None:
    products = (f"({term.coefficient_text})*Symbol({term.operator!r})" for term in terms)
    print(" + ".join(products) or "0")
