"""Closed forms as a physicist writes them: common factors in front, collected by logarithm."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import prod
from typing import Any

from catalogue.algebra.closed_forms import functions, notation
from catalogue.algebra.closed_forms.quotient import ONE, Form, Names, common_factor

Terms = list[tuple[Form, Form]]
"""A sum: each coefficient with its product of logarithms and matrices."""

_LAST = "\U0010ffff"


def text(form: Form) -> str:
    """With Cl2, which `Form.parse` reads and SymPy does not.

    >>> text(Form.parse("im(polylog(2, exp(I*(2*pi/3))))"))
    '2*Cl2(pi/3)/3'
    """
    form = _with_usual_clausen(form)
    written = functions.text(form)
    for name in form.names:
        if angle := notation.clausen_angle(notation.parse(name)):
            written = written.replace(name, f"Cl2({notation.written(angle)})")
    return written


def latex(form: Form, names: Mapping[str, str]) -> str:
    """`names` has the LaTeX of some symbols."""
    import sympy

    form = _with_usual_clausen(form)
    clausen = {
        notation.sympy_of(node): sympy.Function("Cl2")(notation.sympy_of(angle))
        for node in map(notation.parse, form.names)
        if (angle := notation.clausen_angle(node))
    }
    expression = notation.sympy_of(notation.parse(functions.text(form))).xreplace(clausen)
    return sympy_latex(expression, names)


def sympy_latex(expression: Any, names: Mapping[str, str]) -> str:
    r"""The same for an expression in SymPy.

    >>> print(sympy_latex(notation.sympy_of(notation.parse("tr(Y, dagger(Y))")), {}))
    \mathrm{tr}\left(Y\, Y^{\dagger}\right)
    """
    import sympy

    symbols = {sympy.Symbol(name): spelling for name, spelling in names.items()}
    stand_ins = {}
    for call in expression.atoms(sympy.Function):
        if (head := call.func.__name__) in notation.OF_COUPLINGS:
            # SymPy orders factors by name: y* follows y, then come traces, then matrices.
            order = {"conjugate": f"{call.args[0]} ", "tr": _LAST}.get(head, 2 * _LAST)
            stand_ins[call] = sympy.Symbol(f"{order}{call}")
            symbols[stand_ins[call]] = _coupling_latex(call, symbols)
    return str(sympy.latex(expression.xreplace(stand_ins), symbol_names=symbols))


def _coupling_latex(word: Any, symbols: Mapping[Any, str]) -> str:
    import sympy

    if word.is_Symbol:
        return str(sympy.latex(word, symbol_names=symbols))
    head, inner = word.func.__name__, word.args[0]
    if head in ("dot", "tr"):
        product = r"\, ".join(_coupling_latex(letter, symbols) for letter in word.args)
        return product if head == "dot" else rf"\mathrm{{tr}}\left({product}\right)"
    mark = "*" if head == "conjugate" else r"\dagger"
    if not inner.is_Symbol:
        mark, inner = "T", inner.args[0]
    base = _coupling_latex(inner, symbols)
    # LaTeX refuses a second superscript.
    return f"{{{base}}}^{{{mark}}}" if "^" in base else f"{base}^{{{mark}}}"


def factorised(forms: Sequence[Form]) -> tuple[Form, list[Terms]]:
    """The symbols that all terms of these forms share, and what is left of each form.

    >>> front, [terms] = factorised([Form.parse("-g^2*(1/3 + log(m) + h*log(m))/m")])
    >>> text(front), [(text(coefficient), text(logarithm)) for coefficient, logarithm in terms]
    ('-g**2/m', [('1/3', '1'), ('(h + 1)', 'log(m)')])
    """
    forms = [form.reduced() for form in forms]
    parts = [part.reduced() for form in forms for part in form.collect(_constants(form)).values()]
    if len(parts) == 1 and not _logarithms(forms[0]):
        return forms[0], [[(ONE, ONE)]]
    front = reduce(common_factor, parts)
    if len(parts) > 1 and all(part.top.leading_coefficient() < 0 for part in parts):
        front = -front
    return front.reduced(), [_by_logarithm((form / front).reduced()) for form in forms]


def _with_usual_clausen(form: Form) -> Form:
    """Results hold Cl2(2π/3), but the literature has Cl2(π/3), which is 3/2 of it."""
    usual = Form.generator(notation.written(notation.parse("Cl2(pi/3)")))
    return form.substituted(Form.parse("Cl2(2*pi/3)"), 2 * usual / 3)


def _by_logarithm(form: Form) -> Terms:
    names = _logarithms(form)
    parts = sorted(form.collect(names).items(), key=lambda item: (sum(item[0]), item[0][::-1]))
    return [
        (
            part,
            prod((Form.generator(x) ** n for x, n in zip(names, powers, strict=True)), start=ONE),
        )
        for powers, part in parts
    ]


def _constants(form: Form) -> Names:
    return tuple(name for name in form.names if not notation.is_variable(notation.parse(name)))


def _logarithms(form: Form) -> Names:
    """And matrices and other functions of symbols, but not roots."""
    return tuple(
        name
        for name in _constants(form)
        if any(notation.symbols(notation.parse(name))) and not name.startswith("sqrt")
    )
