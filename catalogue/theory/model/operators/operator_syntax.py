"""The text of an operator as a tree. It is only parsed, and never run."""

import ast
import re
from collections.abc import Iterator

from catalogue import limits
from catalogue.algebra.parser import NAME
from catalogue.algebra.python_syntax import expression_tree
from catalogue.algebra.sympy_names import unquoted
from catalogue.errors import InputError, quoted
from catalogue.theory.tensors.terms import Hand

RESERVED = ("D", "Gamma", "tr", "dot", "d", "eps", "epsilon", "mu", "I")
"""The names that no field or parameter can have."""
CONJUGATIONS = ("bar", "dagger", "conjugate", "transpose", "tilde", "dual")
EPSILONS = ("epsilon", "epsilonbar")
_HANDS = {r"(?i)gamma_?5|γ_?5": Hand.FIVE, r"(?i)P_?L": Hand.LEFT, r"(?i)P_?R": Hand.RIGHT}
_LONGEST = 2000
_WORD = re.compile(rf"(?<![\w.])(?:(?P<conjugate>[hHcC]) ?\. ?[cC]\b(?: ?\.)?|{NAME})")


def tree_of(text: str) -> ast.expr:
    """Each name becomes a string, so that Python's keywords and spelling rules play no part.

    The only bare names left are `h` for h.c. and `c` for c.c.
    """
    if not isinstance(text, str):
        raise InputError('an operator is text in quotes, such as "-lam/24 * phi^4"')
    limits.enforce(len(text), _LONGEST, "the operator has", "characters")
    plain = unquoted(text)  # so that our own results can be read
    if not re.search(r"['\"\\#]", plain):
        plain = " ".join(plain.replace("\u2212", "-").replace("^", "**").split())
        source = _WORD.sub(_spelt, plain)
        try:
            return expression_tree(source)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            pass
    raise InputError(f"{quoted(text)} is not an operator such as -lam/24 * phi^4")


def _spelt(word: re.Match[str]) -> str:
    return f"({word['conjugate'].lower()})" if word["conjugate"] else f"n({word[0]!r})"


def name_of(node: ast.AST) -> str | None:
    match node:
        case ast.Call(ast.Name("n"), [ast.Constant(str(name))]):
            return name
    return None


def names_in(node: ast.AST) -> Iterator[str]:
    """Those of fields and parameters, and not of functions or indices."""
    if name := name_of(node):
        yield name
    elif isinstance(node, ast.Call):
        function = name_of(node.func)
        for argument in node.args[-1:] if function == "D" else node.args:
            if function in ("D", "tr", "dot", *CONJUGATIONS) or not name_of(argument):
                yield from names_in(argument)
    else:
        for child in ast.iter_child_nodes(node):
            yield from names_in(child)


def hand_of(name: str) -> Hand | None:
    """For gamma5, PL and PR, however they are spelt."""
    return next((hand for word, hand in _HANDS.items() if re.fullmatch(word, name)), None)


def summands(node: ast.expr) -> list[tuple[int, ast.expr]]:
    """With their signs. A sum in brackets stays whole: it starts later than the sum around it."""
    start, found = node.col_offset, []
    while (
        isinstance(node, ast.BinOp)
        and isinstance(node.op, ast.Add | ast.Sub)
        and node.col_offset == start
    ):
        found.append((1 if isinstance(node.op, ast.Add) else -1, node.right))
        node = node.left
    return [(1, node), *reversed(found)]
