"""The function that users call. The machinery is imported when they do."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from catalogue import limits
from catalogue.api import Catalogue
from catalogue.errors import InputError, quoted

if TYPE_CHECKING:
    from catalogue.theory.matching.effective_theory import EffectiveTheory


def match(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    heavy: str | Iterable[str],
    loops: int,
    max_dimension: int,
    *,
    small: Mapping[str, int] | Iterable[str] = (),
    cancel_tadpoles: bool = False,
    on_shell: bool = False,
    basis: str | None = None,
    values: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> "EffectiveTheory":
    """The MS-bar Lagrangian that is left without the heavy fields, from 0 to `loops` loops.

    `small` names the couplings that count as a light mass, or gives each its dimension. `basis` may
    be "warsaw", which is on shell. `values` gives numbers to parameters and to mu.

    >>> qed = match(Catalogue(":memory:"), "qed", "psi", 1, 4, on_shell=True)
    >>> [term.coefficient for term in qed.terms if term.operator == "coupling(e)"]
    [e, e**3*log(m**2/mu**2)/(24*pi**2)]
    """
    from catalogue.integrals.given import as_mapping
    from catalogue.theory.action.graph_sums import graph_sums
    from catalogue.theory.action.numbers import Numbers
    from catalogue.theory.matching.effective_theory import EffectiveTheory
    from catalogue.theory.matching.off_shell import OffShell
    from catalogue.theory.matching.presenter import Presenter
    from catalogue.theory.matching.scales import Scales
    from catalogue.theory.matching.substitution import Order
    from catalogue.theory.matching.wcxf import ComplexValues, without_value
    from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
    from catalogue.theory.model.lagrangian import names_of
    from catalogue.theory.model.reading import model_file

    found = model_file.read_lagrangian(model).with_all_backgrounds()
    loops, dimension = (
        limits.whole_number(loops, "loops"),
        limits.whole_number(max_dimension, "the dimension", 4),
    )
    limits.enforce(loops, limits.MATCHING_LOOPS, "the matching has", "loops")
    limits.enforce(dimension, limits.ACTION_DIMENSION, "the operators have", "dimensions")
    if loops > 1 and found.weight > RENORMALIZABLE:
        raise InputError(
            "matching beyond one loop with interactions above dimension 4 is not covered"
        )
    if basis is not None and str(basis).lower() != "warsaw":
        raise InputError(f"the basis {quoted(basis)} is not covered: only warsaw")
    if basis and (loops > 1 or dimension > 6):
        raise InputError("the Warsaw basis is covered through one loop and dimension 6")
    heavy, most = names_of(heavy), Order(loops, DERIVATIVE * dimension)
    small = small if isinstance(small, Mapping) else dict.fromkeys(names_of(small), 1)
    given = ComplexValues(found, as_mapping(values, "the values"))
    with graph_sums(catalogue, jobs, scheduler, progress) as sums:
        numbers = Numbers(found, given.others, sums.summation.unknowns)
        lacking = without_value(found, heavy, {*given.names, *numbers.values})
        found = numbers.in_heavy_masses(found, heavy)
        off_shell = OffShell(found, Scales(found, heavy, small), most.weight, cancel_tadpoles)
        presenter = Presenter(off_shell, numbers, most, on_shell, bool(basis))
        corrections = off_shell.corrections(sums, numbers, loops) if loops else {}
        sums.say("changing the fields" if on_shell or basis else "collecting the terms")
        terms = presenter.terms(corrections)
    scale = float(numbers.values["mu"]) if "mu" in numbers.values else None
    return EffectiveTheory(
        presenter.printer,
        terms,
        [],
        lambda: presenter.by_graph(corrections),
        given,
        scale,
        bool(basis),
        presenter.name_of,
        lacking,
    )
