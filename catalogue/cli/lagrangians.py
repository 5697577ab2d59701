"""Printing the terms of a Lagrangian."""

from enum import StrEnum
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from catalogue.algebra.sympy_names import unquoted
from catalogue.cli import diagrams
from catalogue.cli.output import Record, print_field, print_json, warn
from catalogue.drawing.escaping import tex

if TYPE_CHECKING:
    from catalogue.theory.action.contributions import Action, Contribution


_INFRARED = "infrared divergent: this is the hard part, and a pole that MS-bar leaves is infrared"


class Style(StrEnum):
    TEXT = "text"
    LATEX = "latex"
    SYMPY = "sympy"


Format = Annotated[Style, typer.Option(metavar="F", help="text, latex or sympy.")]


def print_terms(
    action: "Action", terms: "list[Contribution]", format: Style, json: bool, scheme: str
) -> None:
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
    share = {"graph": diagrams.record_of(term.diagram)} if term.diagram else {}
    return record | ({"kind": term.kind} if term.kind else {}) | share


def _title(term: "Contribution") -> str:
    loops = {0: "tree level", 1: "1 loop"}.get(term.loops, f"{term.loops} loops")
    if term.kind == "rest":
        return f"{loops}, in no single graph"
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
    def heading(term: "Contribution") -> str:
        """A coupling is no term of the sum."""
        return _title(term) + f": {unquoted(term.operator)}" * (term.kind == "coupling")

    for title, group in groupby(terms, heading):
        lines = "\n\\\\ &+ ".join(map(action.latex, group)).replace("&+ -", "&- ")
        print(f"\\begin{{align*}}\n&\\text{{{tex(title)}}} \\\\\n&{lines}\n\\end{{align*}}")


def _print_sympy(action: "Action", terms: "list[Contribution]") -> None:
    """A coupling is no part of the Lagrangian, so it is printed only if it is asked for alone."""
    own = [term for term in terms if term.kind != "coupling"] or terms
    products = (f"({term.coefficient_text})*Symbol({term.operator!r})" for term in own)
    print(" + ".join(products) or "0")
