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
}
_TEX |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
_MATH = {
    **{"−": "-", "′": "{}'", "ϕ": r"\phi", "ϵ": r"\epsilon", "ϑ": r"\vartheta", "ς": r"\varsigma"},
    **{"ϱ": r"\varrho", "ϖ": r"\varpi", "ℓ": r"\ell", "∂": r"\partial", "ħ": r"\hbar"},
    **{"ℏ": r"\hbar", "∓": r"\mp", "µ": r"\mu"},
    **{small: f"^{{{plain}}}" for small, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{small: f"_{{{plain}}}" for small, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
}
for _letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ":
    _name = unicodedata.name(_letter).split()[-1].lower().replace("lamda", "lambda")
    _MATH[_letter] = f"\\{_name if _letter.islower() else _name.title()}"
_TEX |= {character: rf"\ensuremath{{{math}}}" for character, math in _MATH.items()}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}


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
    letters: list[str] = []
    for character in printable(words):
        if character in _ACCENTS and letters:
            letters[-1] = rf"\ensuremath{{\{_ACCENTS[character]}{{\mbox{{{letters[-1]}}}}}}}"
        else:
            letters.append(_TEX.get(character, character))
    return "".join(letters)
