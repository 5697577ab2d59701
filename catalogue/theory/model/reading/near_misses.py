"""Telling a misspelt field from the name of a coupling."""

import re
import unicodedata
from collections.abc import Sequence

from catalogue.theory.model.fields import Field, Kind

# What couplings are called, whatever the fields are.
_LETTERS = frozenset("abcefgkmvyCGMY")
_COUPLINGS = _LETTERS | {"lam", "Lam", "lambda", "Lambda"}
_USUAL = _COUPLINGS | {"alpha", "beta", "kappa", "theta", "zeta"}
_CONSTANTS = ("pi", "hbar")
# With fewer letters than this, nearly every coupling is one slip from a field.
_LONG = 3


def doubt(name: str, fields: Sequence[Field]) -> str | None:
    """Why this parameter may be meant as a field, if it may.

    >>> fields = [Field("phi", Kind.REAL_SCALAR)]
    >>> doubt("phy", fields), doubt("yphi", fields)
    ('Is it the field phi?', None)
    """
    # A gauge field never stands alone in a term, so `a` and `g` are no slips for A and G.
    fields = [
        f for f in fields if f.kind != Kind.GHOST and (f.kind != Kind.GAUGE or len(f.name) >= _LONG)
    ]
    names = list(dict.fromkeys(own for f in fields for own in (f.name, f.anti)))
    if same := [own for own in names if _is_respelt(name, own)]:
        return f"Is it the field {same[0]}?"
    if (base := name.rstrip("⁰¹²³⁴⁵⁶⁷⁸⁹")) in names:
        return f"Is it a power of the field {base}? Write that with ^."
    if name in _CONSTANTS:
        return None
    for field in fields:
        if field.representations and _folded(name) in _with_tilde(_folded(field.name)):
            return f"Is it tilde({field.name})?"
        if _is_marked(name, field.name):
            if not field.is_complex:
                return f"The field {field.name} is real, and has no conjugate."
            return f"Is it the field {field.anti}?"
    if not _is_coupling(name, names):
        if close := [own for own in names if _is_slip(name, own)]:
            return f"Is it the field {' or '.join(close[:3])}?"
        for own in names:
            if name.startswith(own) and name.removeprefix(own) in names:
                return f"Is it the product {own}*{name.removeprefix(own)}?"
        for field in fields:
            if not field.is_complex and _is_slip(name, f"{field.name}bar"):
                return f"The field {field.name} is real, and has no conjugate."
    if found := re.fullmatch(r"(.+?)_?[bB]ar", name):
        return f"It is not the conjugate of {found[1]}: only complex fields have one."
    return None


def _is_respelt(name: str, field: str) -> bool:
    """Phi, φ or phi_1 for phi or phi1, but not the usual g beside a field G."""
    stem = _stem(name)
    return _folded(name) == _folded(field) and (stem not in _COUPLINGS or stem == _stem(field))


def _with_tilde(name: str) -> tuple[str, ...]:
    return f"{name}tilde", f"tilde{name}", f"{name}til"


def _is_marked(name: str, field: str) -> bool:
    """A conjugate as it is written elsewhere: psi_dagger or barpsi."""
    own = re.escape(_folded(field))
    found = re.fullmatch(rf"{own}(?:bar|dag|dagger|star|conj)|(?:bar|anti){own}", _folded(name))
    return bool(found)


def _is_coupling(name: str, fields: list[str]) -> bool:
    """lam, g12, cH, or a usual letter with a field as its subscript."""
    if name[0] in _LETTERS and (name[1:].isupper() or name[1:].removeprefix("_") in fields):
        return True
    return _stem(name) in _USUAL - {_stem(own) for own in fields if len(_stem(own)) >= _LONG}


def _is_slip(name: str, field: str) -> bool:
    """One letter wrong, missing or added, or two swapped."""
    a, b = _folded(name), _folded(field)
    if sum(map(str.isalpha, b)) < _LONG:
        # Only H3 beside H1 and H2.
        return _stem(name) == _stem(field) and name[-1].isdigit() and field[-1].isdigit()
    if (a[1:] == b and a[0] != b[0]) or a == f"{b}0":
        return False  # Zphi and phi0 are named after the field on purpose
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    return a[1:] in (b, b[1:]) or a == b[1:] or a[1::-1] + a[2:] == b


def _stem(name: str) -> str:
    """Without a subscript."""
    return re.split(r"[\d_]", _latin(name))[0]


def _folded(name: str) -> str:
    return _latin(name).replace("_", "").casefold()


def _latin(name: str) -> str:
    """
    >>> _latin("Λ_φ"), _latin("ϕ")
    ('Lambda_phi', 'phi')
    """

    def spelt(letter: re.Match[str]) -> str:
        word = unicodedata.name(letter[0], "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
        return word.capitalize() if letter[0].isupper() else word.lower()

    return (
        name if name.isascii() else re.sub("[Α-Ωα-ω]", spelt, unicodedata.normalize("NFKC", name))
    )
