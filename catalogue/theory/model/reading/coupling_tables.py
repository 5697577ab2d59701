"""The table [couplings] of a model file, for those that are complex or matrices."""

import re
from typing import Any

from catalogue.errors import InputError, quoted
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.model.operators.operator_syntax import hand_of
from catalogue.theory.model.reading.parameters import Parameters
from catalogue.theory.model.reading.toml_document import Document, Keys

_WORDS = ("real", "complex", "symmetric", "antisymmetric", "hermitian")


def read_couplings(document: Document, parameters: Parameters) -> dict[str, Coupling]:
    couplings = {}
    for name, value in document.table("couplings").items():
        keys = "couplings", name
        if isinstance(value, dict):
            document.require_known(("kind", "flavours"), *keys)
        with document.at(*keys):
            if hand_of(name):
                raise InputError(f"{name} has a meaning of its own: choose another name")
            table = value if isinstance(value, dict) else {"kind": value}
            couplings[parameters.use(name, keys)] = _coupling(table, parameters, keys)
    return couplings


def _coupling(table: dict[str, Any], parameters: Parameters, keys: Keys) -> Coupling:
    kind, sizes = table.get("kind", "complex"), table.get("flavours", [])
    words = set(re.split(r"[-_\s]+", str(kind).strip().lower()))
    symmetries = words.intersection(_WORDS[2:])
    if (
        not words <= {*_WORDS, "matrix"}
        or len(symmetries) > 1
        or {"real", "complex"} <= words
        or {"real", "hermitian"} <= words
    ):
        raise InputError(
            f"the kind {quoted(kind)} is not covered: a coupling is real or complex, and a matrix "
            "may be symmetric, antisymmetric or hermitian too"
        )
    shape = tuple(
        parameters.size(size, keys) for size in (sizes if isinstance(sizes, list) else [sizes] * 2)
    )
    if len(shape) != 2 and (shape or words - {"real", "complex"}):
        raise InputError(
            'a matrix gives its rows and columns: { kind = "complex", flavours = [3, 2] }. '
            "Couplings with one index of flavour, or with more than two, are not covered"
        )
    if symmetries and shape[0] != shape[1]:
        raise InputError(f"a matrix that is {min(symmetries)} is square")
    symmetry = ("symmetric" in words) - ("antisymmetric" in words)
    return Coupling("real" not in words, shape, symmetry, "hermitian" in words)
