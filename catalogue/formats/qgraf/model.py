"""The propagators of a QGRAF model file: which field is whose antiparticle."""

import re
from collections.abc import Iterable

from catalogue.errors import InputError, quoted
from catalogue.formats.particles import Particle, pair
from catalogue.formats.text import Line, require_plain

_QUOTED = re.compile(r"'[^'\n]*'")
# A vertex has a third field where a propagator has its sign.
_PROPAGATOR = re.compile(r"\[\s*([^\s,;\]]+)\s*,\s*([^\s,;\]]+)\s*,\s*([-+])1?\s*[,;\]]")


def read_model(lines: Iterable[Line]) -> dict[str, Particle]:
    """
    >>> read_model([Line(1, "[e, E, -; m='[me]']"), Line(2, "[E, e, A]")])
    {'e': Particle(anti='E', fermion=True), 'E': Particle(anti='e', fermion=True)}
    """
    statements = [text for _, text in lines if not text.lstrip().startswith(("%", "*", "#"))]
    fields: dict[str, Particle] = {}
    for name, anti, sign in _PROPAGATOR.findall(_QUOTED.sub("''", "\n".join(statements))):
        require_plain(name + anti)
        if name in fields or anti in fields:
            raise InputError(f"the model has two propagators for {quoted(name)}")
        fields |= pair(name, anti, sign == "-")
    if not fields:
        raise InputError("the model has no propagator such as [psi, psibar, -]")
    return fields
