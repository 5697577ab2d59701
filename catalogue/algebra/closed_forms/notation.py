"""Closed forms as text, in SymPy's syntax.

Such text may come from a colleague's file. So it is only parsed, and its tree is then walked with
a fixed list of functions: nothing in it is run.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, arb, fmpq, fmpz

from catalogue.algebra.closed_forms.log_sine import log_sine
from catalogue.algebra.python_syntax import expression_tree
from catalogue.errors import InputError, quoted

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_CONSTANTS: dict[str, Callable[[], Any]] = {
    "pi": arb.pi,
    "EulerGamma": arb.const_euler,
    "Catalan": arb.const_catalan,
    "I": lambda: 1j,
}
_UNARY = ("log", "exp", "sqrt", "asin", "acos", "atan", "gamma", "digamma", "zeta")
_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): getattr(acb, name) for name in _UNARY},
    ("zeta", 2): acb.zeta,
    ("polylog", 2): lambda order, z: z.polylog(order),
    ("re", 1): lambda z: acb(z.real),
    ("im", 1): lambda z: acb(z.imag),
}
PRIVATE = "log_sine"
"""A function of ours that SymPy lacks. What holds it has a value, but no closed form to show."""

_LETTERS = "Y, conjugate(Y), dagger(Y) or dagger(conjugate(Y))"
OF_COUPLINGS = {
    "conjugate": "the name of a coupling",
    "dagger": "a matrix Y, or conjugate(Y)",
    "dot": f"two or more matrices, each {_LETTERS}",
    "tr": f"one or more matrices, each {_LETTERS}",
}
"""The functions of complex and matrix couplings, with what each takes."""


class Letter(NamedTuple):
    name: str
    is_conjugated: bool = False
    is_transposed: bool = False


class Word(NamedTuple):
    """An ordered product of couplings, or its trace."""

    letters: tuple[Letter, ...]
    is_traced: bool = False

    @property
    def needs_matrices(self) -> bool:
        """y and conjugate(y) may be numbers."""
        return self.is_traced or len(self.letters) > 1 or self.letters[0].is_transposed


@lru_cache(maxsize=1000)
def parse(text: str) -> ast.expr:
    """
    >>> written(parse("Cl2(pi/3)^2"))
    'im(polylog(2, exp(I*(pi/3))))**2'
    """
    # Python refuses very long decimal literals.
    source = re.sub(r"\b[0-9]{1000,}\b", lambda digits: hex(int(fmpz(digits[0]))), text)
    try:
        return _checked(expression_tree(source.replace("^", "**").strip()))
    except InputError as error:
        raise InputError(f"in {quoted(text)}: {error}") from error
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{quoted(text)} is not a formula such as 2*zeta(3) - pi^2/4") from error


def _checked(node: ast.expr) -> ast.expr:
    match node:
        case ast.Constant(float()):
            raise InputError("a closed form has fractions, and no decimals")
        case ast.Constant(value) if type(value) is int:
            return node
        case ast.Name() | ast.Call(ast.Name("Symbol"), [ast.Constant(str())], []):
            return node
        case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
            return ast.UnaryOp(sign, _checked(operand))
        case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
            return ast.BinOp(_checked(left), sign, _checked(right))
        case ast.Call(ast.Name("Cl2"), [angle], []):
            return parse(f"im(polylog(2, exp(I*({ast.unparse(_checked(angle))}))))")
        case ast.Call(ast.Name(name), arguments, []) if name in OF_COUPLINGS:
            call = ast.Call(ast.Name(name), [*map(_checked, arguments)], [])
            if not word_of(call):
                raise InputError(f"{name} takes {OF_COUPLINGS[name]}")
            return call
        case ast.Call(ast.Name(name), arguments, []):
            if (name, len(arguments)) not in (*_FUNCTIONS, (PRIVATE, 5)):
                known = ", ".join(dict.fromkeys(name for name, _ in _FUNCTIONS))
                raise InputError(f"{name} with these arguments is none of {known}, Cl2")
            return ast.Call(ast.Name(name), [*map(_checked, arguments)], [])
    raise SyntaxError


def written(node: ast.expr) -> str:
    return re.sub(r" ([*/]+) ", r"\1", ast.unparse(node))


def symbol_of(node: ast.expr) -> str | None:
    match node:
        case ast.Name(name) if name not in _CONSTANTS:
            return name
        case ast.Call(ast.Name("Symbol"), [ast.Constant(str(name))]):
            return name
    return None


def word_of(node: ast.expr) -> Word | None:
    """Of a symbol, or of one of the functions of couplings.

    >>> word_of(parse("dagger(conjugate(Y))")).letters
    (Letter(name='Y', is_conjugated=False, is_transposed=True),)
    """
    match node:
        case ast.Call(ast.Name("tr" as head), [_, *_]) | ast.Call(
            ast.Name("dot" as head), [_, _, *_]
        ):
            letters = tuple(filter(None, map(_letter_of, node.args)))
            return Word(letters, head == "tr") if len(letters) == len(node.args) else None
    return Word((letter,)) if (letter := _letter_of(node)) else None


def _letter_of(node: ast.expr) -> Letter | None:
    match node:
        case ast.Call(ast.Name("dagger"), [ast.Call(ast.Name("conjugate"), [symbol])]):
            marks = False, True
        case ast.Call(ast.Name("dagger"), [symbol]):
            marks = True, True
        case ast.Call(ast.Name("conjugate"), [symbol]):
            marks = True, False
        case _:
            symbol, marks = node, (False, False)
    return Letter(name, *marks) if (name := symbol_of(symbol)) else None


def is_variable(node: ast.expr) -> bool:
    """A symbol, its conjugate or a trace. A sum is factorised in these, and collected by others."""
    word = word_of(node)
    return word is not None and (word.is_traced or not word.needs_matrices)


def coupling_functions(node: ast.expr) -> Iterator[str]:
    match node:
        case ast.Call(ast.Name(name)) if name in OF_COUPLINGS:
            yield name
        case _:
            for operand in operands(node):
                yield from coupling_functions(operand)


def clausen_angle(node: ast.expr) -> ast.expr | None:
    """The θ of Cl2(θ), which SymPy knows only as im(polylog(2, exp(I*θ)))."""
    match node:
        case ast.Call(ast.Name("im"), [ast.Call(ast.Name("polylog"), [ast.Constant(2), point])]):
            match point:
                case ast.Call(ast.Name("exp"), [ast.BinOp(ast.Name("I"), ast.Mult(), angle)]):
                    return angle
    return None


def symbols(node: ast.expr) -> Iterator[str]:
    if name := symbol_of(node):
        yield name
    else:
        for operand in operands(node):
            yield from symbols(operand)


def operands(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.BinOp(left, _, right):
            return [left, right]
        case ast.UnaryOp(_, operand):
            return [operand]
    return node.args if isinstance(node, ast.Call) else []


def ball(node: ast.expr) -> acb:
    """The value of a formula without symbols, at python-flint's working precision."""
    match node:
        case ast.Constant(int(number)):
            return acb(number)
        case ast.Name(name):
            return acb(_CONSTANTS[name]())
        case ast.Call(ast.Name(name), arguments) if name == PRIVATE:
            return acb(log_sine(*map(_rational, arguments)))
        case ast.Call(ast.Name(name), arguments):
            return acb(_FUNCTIONS[name, len(arguments)](*map(ball, arguments)))
    assert isinstance(node, ast.BinOp | ast.UnaryOp)
    return acb(OPERATORS[type(node.op)](*map(ball, operands(node))))


def _rational(node: ast.expr) -> fmpq:
    match node:
        case ast.Constant(int(number)):
            return fmpq(number)
        case ast.BinOp(ast.Constant(int(top)), ast.Div(), ast.Constant(int(bottom))) if bottom:
            return fmpq(top, bottom)
    raise InputError(f"{PRIVATE} takes fractions")


def sympy_of(node: ast.expr) -> Any:
    import sympy

    if name := symbol_of(node):
        return sympy.Symbol(name)
    match node:
        case ast.Constant(number):
            return sympy.Integer(number)
        case ast.Name(name):
            return getattr(sympy, name)
        case ast.Call(ast.Name("dagger" | "dot" | "tr" as name), arguments):
            return sympy.Function(name)(*map(sympy_of, arguments))
        case ast.Call(ast.Name(name), arguments):
            # SymPy would spend seconds on these three, and simplify nothing.
            evaluate = name not in ("polylog", "re", "im")
            return getattr(sympy, name)(*map(sympy_of, arguments), evaluate=evaluate)
    assert isinstance(node, ast.BinOp | ast.UnaryOp)
    return OPERATORS[type(node.op)](*map(sympy_of, operands(node)))
