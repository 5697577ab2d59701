"""Other programs' results, and general formulas. scripts/check_theories.py uses them too."""

import json
import re
import warnings
from pathlib import Path

import sympy
from sympy import Rational as R

from catalogue import beta_functions

DATA = Path(__file__).parents[2] / "data" / "running"
# N of SU(N), the representation, its Casimir and its index, and the kind of field.
MULTIPLETS = {
    "sextet": (3, "6", R(10, 3), R(5, 2), "dirac fermion"),
    "scalar sextet": (3, "6", R(10, 3), R(5, 2), "complex scalar"),
    "quartet": (2, "4", R(15, 4), 5, "dirac fermion"),
    "quintuplet": (2, "5", 6, 10, "majorana fermion"),
}


def known(name):
    """{(parameter, loops): coefficient}"""
    beta = json.loads((DATA / f"{name}.json").read_text())["beta"]
    return {
        (parameter, loops): sympy.sympify(
            text, {word: sympy.Symbol(word) for word in re.findall(r"[a-zA-Z]\w*", text)}
        )
        for parameter, series in beta.items()
        for loops, text in enumerate(series, 1)
    }


def compared(running, name, loops, zeros=()):
    """Each known coefficient through that order, after its title and ours."""
    ours = {(t.name, t.loops): t.expression for t in running.terms if t.kind == "parameter"}
    for (parameter, order), value in known(name).items():
        if order <= loops:
            found = ours[parameter, order].subs({sympy.Symbol(zero): 0 for zero in zeros})
            yield f"{parameter}, order {order}", found, value


def by_casimirs(catalogue, model, name, loops, jobs=1):
    """The same for one multiplet. The formula of Jones (1982) is quoted from memory."""
    size, representation, casimir, index, kind = MULTIPLETS[name]
    fields = [
        f'G = {{ kind = "gauge", group = "SU({size})", coupling = "g" }}',
        f'x = {{ kind = "{kind}", mass = "m", representation = "{representation}" }}',
    ]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the model lacks a parameter")  # a scalar's quartics
        running = beta_functions(catalogue, model(fields), loops, jobs=jobs)
    weyl = index * {"dirac fermion": 2, "majorana fermion": 1}.get(kind, 0)
    real = index * {"complex scalar": 2, "real scalar": 1}.get(kind, 0)
    second = R(34, 3) * size**2 - (R(10, 3) * size + 2 * casimir) * weyl
    second -= (R(1, 3) * size + 2 * casimir) * real
    g, m = sympy.symbols("g m")
    expected = {
        ("m", 1): (-6 if weyl else -3) * casimir * m * g**2,
        ("g", 1): -(R(11, 3) * size - R(2, 3) * weyl - R(1, 6) * real) * g**3,
        ("g", 2): -second * g**5,
    }
    ours = {(term.name, term.loops): term.expression for term in running.terms}
    for (parameter, order), value in expected.items():
        if order <= loops:
            yield f"{name}, {parameter}, order {order}", ours[parameter, order], value
