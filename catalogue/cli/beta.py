from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.algebra.sympy_names import unquoted
from catalogue.api import Catalogue
from catalogue.cli import diagrams
from catalogue.cli.lagrangians import Format, Style
from catalogue.cli.options import Db, Jobs, Json, Scheduler
from catalogue.cli.output import print_field, print_json
from catalogue.errors import InputError
from catalogue.theory.running.beta import beta_functions

if TYPE_CHECKING:
    from catalogue.theory.running.rates import Running

_RATES = {"parameter": "beta", "field": "gamma"}


def command(
    model: diagrams.Model,
    loops: Annotated[int, typer.Option(metavar="L", help="The highest loop order, up to 4.")],
    max_dimension: Annotated[
        int | None,
        typer.Option(
            metavar="D", help="The highest dimension of an operator. Default: the model's."
        ),
    ] = None,
    format: Format = Style.TEXT,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    db: Db = None,
    json: Json = False,
) -> None:
    """Compute a model's beta functions and anomalous dimensions in MS-bar, from 1 to L loops.

    dX/d ln μ is the sum of each order's result times 1/(16π²)ⁿ, and γ = −d ln φ/d ln μ.

    Example: catalogue beta qed --loops 2
    """
    if json and format != Style.TEXT:
        raise InputError("choose one of --json and --format")
    with Catalogue(db) as catalogue:
        running = beta_functions(
            catalogue,
            model,
            loops,
            max_dimension=max_dimension,
            jobs=jobs,
            scheduler=scheduler,
            progress=True,
        )
    if json:
        for term in running.terms:
            print_json({"loops": term.loops, term.kind: term.name, _RATES[term.kind]: term.text})
    else:
        {Style.TEXT: _print_text, Style.LATEX: _print_latex, Style.SYMPY: _print_sympy}[format](
            running
        )


def _print_text(running: "Running") -> None:
    for loops, terms in groupby(running.terms, lambda term: term.loops):
        print(
            "1 loop, times 1/(16*pi**2)"
            if loops == 1
            else f"\n{loops} loops, times 1/(16*pi**2)**{loops}"
        )
        for term in terms:
            print_field(f"{_RATES[term.kind]} {term.name}", unquoted(term.text))
        for term in running.generated:
            if term.loops == loops and term.name in running.missing:
                print_field("missing", f"{unquoted(term.name)}, at the rate {unquoted(term.text)}")


def _print_latex(running: "Running") -> None:
    lines = " \\\\\n".join(term.latex() for term in running.terms)
    print(f"\\begin{{align*}}\n{lines}\n\\end{{align*}}")


def _print_sympy(running: "Running") -> None:
    sums: dict[str, list[str]] = {}
    for term in running.terms:
        part = f"({term.text})/(16*pi**2)**{term.loops}"
        sums.setdefault(f"{_RATES[term.kind]}_{term.name}", []).append(part)
    print(
        "{" + ", ".join(f"Symbol({name!r}): {' + '.join(own)}" for name, own in sums.items()) + "}"
    )
