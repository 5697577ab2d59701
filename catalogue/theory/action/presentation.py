"""A coefficient for people: the loop factor, then the couplings, then a sum over logarithms."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from catalogue.algebra.closed_forms import display
from catalogue.algebra.closed_forms.quotient import ONE, Form
from catalogue.algebra.sympy_names import unquoted
from catalogue.drawing.escaping import tex
from catalogue.theory.action.schwinger import LOOP


class _Style(NamedTuple):
    write: Callable[[Form], str]
    times: str
    bracket: str


_TEXT = _Style(display.text, "*", "({})")
SPELLINGS = {"eps": r"\epsilon", "lam": r"\lambda"}
_LATEX = _Style(
    lambda form: display.latex(form, SPELLINGS),
    r"\, ",
    r"\left({}\right)",
)


def text(coefficient: str, loops: int) -> str:
    """Of one power of ε.

    >>> text("-13*e**4/(3072*pi**4) - e**4*log(m**2/mu**2)/(256*pi**4)", 2)
    '-1/(16*pi**2)**2 * e**4 * (13/12 + log(m**2/mu**2))'
    """
    front, [terms] = display.factorised([Form.parse(coefficient) / LOOP**loops])
    loop = "1/(16*pi**2)" + f"**{loops}" * (loops > 1) if loops else "1"
    return unquoted(_product([loop, display.text(front), _factor(terms, _TEXT)], " * "))


def latex(laurent: Mapping[int, str], loops: int) -> str:
    """Of the whole series."""
    if not laurent:
        return "0"
    front, sums = display.factorised([Form.parse(c) / LOOP**loops for c in laurent.values()])
    scales = (_LATEX.write(Form.generator("eps") ** power) for power in laurent)
    orders = [
        _product([scale, _factor(terms, _LATEX)], _LATEX.times)
        if power or len(sums) == 1
        else _sum(terms, _LATEX)
        for power, scale, terms in zip(laurent, scales, sums, strict=True)
    ]
    series = orders[0] if len(orders) == 1 else rf"\left[{_joined(orders)}\right]"
    loop = rf"\frac{{1}}{{(16\pi^2)^{{{loops}}}}}" if loops > 1 else r"\frac{1}{16\pi^2}"
    return _product([loop if loops else "1", _operand(front, _LATEX), series], _LATEX.times)


def rounded_latex(series: Any) -> str:
    """Of one with decimals, in SymPy."""
    return _LATEX.bracket.format(display.sympy_latex(series, SPELLINGS))


def in_ascii(written: str) -> str:
    """LaTeX, with a command for each other letter."""
    return "".join(letter if letter.isascii() else tex(letter) for letter in written)


def _factor(terms: display.Terms, style: _Style) -> str:
    if len(terms) > 1:
        return style.bracket.format(_sum(terms, style))
    return _term(*terms[0], style)


def _sum(terms: display.Terms, style: _Style) -> str:
    return _joined(
        _term(part, logarithm, style) if logarithm - ONE else style.write(part)
        for part, logarithm in terms
    )


def _term(part: Form, logarithm: Form, style: _Style) -> str:
    return _product([_operand(part, style), style.write(logarithm)], style.times)


def _operand(form: Form, style: _Style) -> str:
    written = style.write(form)
    return style.bracket.format(written) if _is_sum(written) else written


def _is_sum(written: str) -> bool:
    """Whether it has a sign outside all brackets, other than one in front."""
    depth = 0
    for letter in written[1:] if written.startswith("-") else written:
        depth += (letter in "({") - (letter in ")}")
        if not depth and letter in "+-":
            return True
    return False


def _product(factors: list[str], times: str) -> str:
    """With the signs in front, and without factors of 1."""
    is_negative = sum(factor.startswith("-") for factor in factors) % 2
    plain = [factor.removeprefix("-").strip() for factor in factors]
    return "-" * is_negative + (times.join(factor for factor in plain if factor != "1") or "1")


def _joined(terms: Iterable[str]) -> str:
    first, *rest = terms
    return first + "".join(f" - {t[1:].strip()}" if t[0] == "-" else f" + {t}" for t in rest)
