"""The function that users call. The machinery is imported when they do."""

import os
import re
import warnings
from typing import TYPE_CHECKING

from catalogue import limits
from catalogue.api import Catalogue

if TYPE_CHECKING:
    from catalogue.theory.running.rates import Running


def beta_functions(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    loops: int,
    *,
    max_dimension: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> "Running":
    """The MS-bar running of every parameter and field, from 1 to `loops` loops.

    `max_dimension` is that of the highest operators that are kept. Default: the model's own.

    >>> beta_functions(Catalogue(":memory:"), "qed", 1).beta["e"]
    e**3/(12*pi**2)
    """
    from catalogue.algebra.closed_forms import functions
    from catalogue.algebra.closed_forms.quotient import Form
    from catalogue.theory.action.counterterms import Counterterms
    from catalogue.theory.action.graph_sums import graph_sums
    from catalogue.theory.action.schwinger import IMAGINARY, as_printed, times_i
    from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
    from catalogue.theory.model.operators import operator_writer
    from catalogue.theory.model.reading import model_file
    from catalogue.theory.running.invariance import Equations, with_excess
    from catalogue.theory.running.rates import Rate, Running

    def text(form: Form) -> str:
        written = functions.text(times_i(form).substituted(IMAGINARY, Form.parse("I")))
        return written[1:-1] if re.fullmatch(r"\([^()]*\)", written) else written

    found = model_file.read_lagrangian(model).with_all_backgrounds()
    loops, weight = limits.whole_number(loops, "loops", 1), found.weight
    if max_dimension is not None:
        weight = DERIVATIVE * limits.whole_number(max_dimension, "the dimension", 4)
    limits.enforce(
        weight // DERIVATIVE, limits.ACTION_DIMENSION, "the operators have", "dimensions"
    )
    excess = (weight - RENORMALIZABLE) // DERIVATIVE
    equations = Equations(found, excess)
    with graph_sums(catalogue, jobs, scheduler, progress) as sums:
        counterterms = Counterterms(sums, with_excess(found), loops, weight, excess)
    running, geometry = Running([], couplings=dict(found.couplings)), found.geometry
    for count, solution in enumerate(equations.solutions(counterterms.of_backgrounds), 1):
        parameters, fields, generated = solution
        running.terms += [Rate(count, "parameter", x, text(parameters[x])) for x in parameters]
        running.terms += [Rate(count, "field", name, text(rate)) for name, rate in fields.items()]
        for operator in sorted(generated, key=lambda term: (geometry.weight(term), repr(term))):
            name = operator_writer.text(operator, geometry)
            rate = as_printed(operator, generated[operator], geometry)
            running.generated.append(Rate(count, "operator", name, text(rate)))
            if equations.feeds_back(operator) and name not in running.missing:
                running.missing.append(name)
    if running.missing:
        warnings.warn(
            "the model lacks a parameter for these terms, which its divergences need: "
            f"{', '.join(running.missing)}. The results hold only at a scale where those are as in "
            "the model",
            stacklevel=2,
        )
    return running
