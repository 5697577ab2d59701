"""Users' names in text that SymPy parses."""

import builtins
import keyword
import re

from catalogue.algebra.expression import Atom, Monomial, monomial_text, spelling

CONSTANTS = (("I",), ("pi",))
"""These keep the meaning that SymPy gives them."""

_USUAL = re.compile(r"[a-zABDF-HJ-MPRT-Z]|mu\d*|nu|phi|psi|lam|(p\d+)+|msq\d+")


def product_text(monomial: Monomial) -> str:
    """Text that SymPy parses, even where it has a meaning of its own for a user's name.

    >>> product_text((("I",), ("lambda",), ("m",), ("Q", "^beta")))
    "I*Symbol('lambda')*m*Function('Q')(Symbol('beta'))"
    """

    def safe(name: str, kind: str = "Symbol") -> str:
        return f"{kind}({name!r})" if is_taken(name) else name

    def write(atom: Atom) -> str:
        head, indices = spelling(atom)
        if indices:
            return f"{safe(head, 'Function')}({', '.join(map(safe, indices))})"
        return head if atom in CONSTANTS else safe(head)

    return monomial_text(monomial, write)


def unquoted(text: str) -> str:
    """Without the quoting that SymPy needs for some names.

    >>> unquoted("Symbol('N')*Function('Q')(mu)")
    'N*Q(mu)'
    """
    return re.sub(r"\b(?:Symbol|Function)\('(\w+)'\)", r"\1", text)


def is_taken(name: str) -> bool:
    if _USUAL.fullmatch(name):  # spares the import
        return False
    import sympy

    return keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
