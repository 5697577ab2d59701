"""The propagators of a QGRAF model file: which field is whose antiparticle."""

import re
from collections.abc import Iterable

from catalogue.algebra.formulas import scalar
from catalogue.errors import InputError, quoted
from catalogue.formats.attributes import squared
from catalogue.formats.particles import Particle, pair
from catalogue.formats.text import Line, require_plain

_STATEMENT = re.compile(r"\[((?:'[^'\n]*'|[^\]\['])*)\]")
# A vertex has a third field where a propagator has its sign.
_PROPAGATOR = re.compile(r"\s*([^\s,;]+)\s*,\s*([^\s,;]+)\s*,\s*([-+])1?\s*(?:[,;]|$)")
_MASS = re.compile(r"[;,]\s*mass\s*=\s*\(?\s*'?([^',)]*)", re.I)


def read_model(lines: Iterable[Line]) -> dict[str, Particle]:
    """
    >>> read_model([Line(1, "[e, E, -; x='[', mass='me']"), Line(2, "[E, e, A]")])["e"]
    Particle(anti='E', fermion=True, mass_squared='me**2')
    """
    text = "\n".join(text for _, text in lines if not text.lstrip().startswith(("%", "*", "#")))
    fields: dict[str, Particle] = {}
    for statement in _STATEMENT.findall(text):
        if propagator := _PROPAGATOR.match(statement):
            name, anti, sign = propagator.groups()
            require_plain(name + anti)
            if name in fields or anti in fields:
                raise InputError(f"the model has two propagators for {quoted(name)}")
            mass = _MASS.search(statement)
            fields |= pair(name, anti, sign == "-", squared_if_a_formula(mass[1]) if mass else None)
    if not fields:
        raise InputError("the model has no propagator such as [psi, psibar, -]")
    return fields


def squared_if_a_formula(mass: str) -> str | None:
    """A model's function may have any text as its value."""
    try:
        return str(scalar(squared(mass)))
    except InputError:
        return None
