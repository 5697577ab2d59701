"""The function that users call. The machinery is imported when they do."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from catalogue.api import Catalogue

if TYPE_CHECKING:
    from catalogue.theory.action.contributions import Action


def effective_action(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    loops: int,
    max_dimension: int,
    *,
    scheme: str = "bare",
    order: int = 0,
    backgrounds: Iterable[str] | None = None,
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> "Action":
    """The 1PI effective Lagrangian from 1 to `loops` loops, through ε^order.

    `scheme` is "bare" or "msbar". `backgrounds` names the fields that have one, in place of the
    model's choice. `values` gives numbers to parameters and to mu.

    >>> qed = effective_action(Catalogue(":memory:"), "qed", 1, 4, scheme="msbar")
    >>> qed.terms[-1].operator, qed.terms[-1].coefficient
    ('F(mu1, mu2)*F(mu1, mu2)', e**2*log(m**2/mu**2)/(48*pi**2))
    """
    from catalogue.theory.action import master
    from catalogue.theory.action.graph_sums import graph_sums
    from catalogue.theory.action.numbers import Numbers
    from catalogue.theory.model.lagrangian import names_of
    from catalogue.theory.model.reading import model_file

    found = model_file.read_lagrangian(model)
    if backgrounds is not None:
        found = found.with_backgrounds(names_of(backgrounds))
    with graph_sums(catalogue, jobs, scheduler, progress) as sums:
        numbers = Numbers(found, values, sums.summation.unknowns)
        found = numbers.in_masses(found)
        return master.action(sums, found, loops, max_dimension, scheme, order, numbers)
