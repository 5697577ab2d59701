"""The two functions that users call. The machinery is imported when they do."""

import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from catalogue.api import Catalogue
from catalogue.errors import InputError
from catalogue.generate.diagrams import Diagram, has_odd_fermion_loop

if TYPE_CHECKING:
    from catalogue.action.results import Action


def diagrams(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    loops: int,
    *,
    insertions: int = 0,
    one_pi: bool = False,
    furry: bool = False,
) -> Iterator[Diagram]:
    """Stream a model's connected vacuum diagrams, with exactly this many two-point couplings.

    >>> for diagram in diagrams(Catalogue(":memory:"), "qed", 2):
    ...     print(diagram.topology, diagram.symmetry_factor, diagram.sign)
    01|1| 1/2 1
    111|| 1/2 -1
    """
    from catalogue.action import dressing, model_file
    from catalogue.action.model import Content

    found = model_file.read(model)
    content = found if isinstance(found, Content) else found.content
    every = dressing.dressed(catalogue, content, loops, insertions, one_pi)
    return (diagram for diagram in every if not (furry and has_odd_fermion_loop(diagram.graph)))


def effective_action(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    loops: int,
    max_dimension: int,
    *,
    scheme: str = "bare",
    order: int = 0,
    backgrounds: Iterable[str] | None = None,
    progress: bool = False,
) -> "Action":
    """The 1PI effective Lagrangian from 1 to `loops` loops, through ε^order.

    `scheme` is "bare" or "msbar". `backgrounds` names the fields that have one, in place of the
    model's choice.

    >>> qed = effective_action(Catalogue(":memory:"), "qed", 1, 4, scheme="msbar")
    >>> qed.terms[-1].operator, qed.terms[-1].coefficient
    ('F(mu1, mu2)*F(mu1, mu2)', e**2*log(m**2/mu**2)/(48*pi**2))
    """
    from catalogue.action import master, model_file
    from catalogue.action.model import Content

    found = model_file.read(model)
    if isinstance(found, Content):
        raise InputError(f"{model} is a QGRAF model, which has no Feynman rules: write it in TOML")
    if backgrounds is not None:
        is_list = isinstance(backgrounds, Iterable) and not isinstance(backgrounds, str)
        names = backgrounds if is_list else str(backgrounds).replace(",", " ").split()
        found = found.with_backgrounds(map(str, names))

    def report(text: str) -> None:
        if progress:
            print(text, file=sys.stderr)

    return master.action(catalogue, found, loops, max_dimension, scheme, order, report)
