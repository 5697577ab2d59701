"""The options that define an integral, and how its series is printed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalogue.cli.output import print_field
from catalogue.errors import InputError, quoted

if TYPE_CHECKING:
    from catalogue.integrals.values.value import Coefficient

Dim = Annotated[str, typer.Option("--dim", metavar="D0", help="The dimension is d = D0 − 2ε.")]
Masses = Annotated[
    str | None,
    typer.Option(
        "--masses-squared",
        metavar="1,1,0",
        help="One for each edge: numbers or formulas. Default: 1 in a bare graph, else its own.",
    ),
]
Powers = Annotated[
    str | None,
    typer.Option(metavar="2,1,1", help="One for each edge. Default: the graph's own, else 1."),
]
Products = Annotated[
    str | None,
    typer.Option(
        "--euclidean-products",
        metavar="p.p=3,...",
        help="Of the legs' momenta. Positive is spacelike.",
    ),
]
Values = Annotated[str | None, typer.Option(metavar="m=2,...", help="Numbers for symbols.")]
Numerator = Annotated[
    str | None,
    typer.Option(
        "--numerator", "-n", metavar="TEXT", help="In Euclidean edge momenta, such as 'k1.k2'."
    ),
]
Symbol = Annotated[str, typer.Option(metavar="k", help="The letter of the edge momenta.")]


def definition(
    dim: str, masses: str | None, powers: str | None, products: str | None, values: str | None
) -> dict[str, Any]:
    return {
        "dim": dim,
        "masses_squared": None if masses is None else _items(masses),
        "powers": None if powers is None else _items(powers),
        "euclidean_products": assignments(_items(products or ""), "--euclidean-products"),
        "values": values_of(values),
    }


def values_of(text: str | None) -> dict[str, str]:
    return assignments(_items(text or ""), "--values")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")] if text.strip() else []


def assignments(items: list[str], option: str) -> dict[str, str]:
    given: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not equals or name in given:
            raise InputError(f"{option}: {quoted(item)} is not NAME=VALUE with a name of its own")
        given[name] = value
    return given


def print_products(products: list[list[Any]]) -> None:
    if products:
        print_field("momenta", *(f"p[{u}].p[{v}] = {x}" for u, v, x in products))


def print_laurent(laurent: "Mapping[int, Coefficient]") -> None:
    from catalogue.integrals.values.value import closed_text, describe

    for power, coefficient in laurent.items():
        lines = [describe(coefficient)]
        if (exact := closed_text(coefficient)) not in (None, lines[0]):
            lines.append(f"= {exact}")
        print_field(f"ε^{power}", *lines)
