"""A user's words, made to stay words wherever they are written."""

import unicodedata

_TEX = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    "-": "{-}",
    "*": "{*}",
    "²": r"\ensuremath{^2}",
    "−": r"\ensuremath{-}",
}
for _letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ":
    _name = unicodedata.name(_letter).split()[-1].lower().replace("lamda", "lambda")
    _TEX[_letter] = rf"\ensuremath{{\{_name if _letter.islower() else _name.title()}}}"


def printable(words: object) -> str:
    r"""With control characters spelled out.

    >>> print(printable("a\x1b[2J\n"))
    a\x1b[2J\n
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(words))


def tex(words: object) -> str:
    r"""For LaTeX's text mode.

    >>> print(tex(r"\input{ψ_1}"))
    \textbackslash{}input\{\ensuremath{\psi}\_1\}
    """
    return "".join(_TEX.get(character, character) for character in printable(words))
