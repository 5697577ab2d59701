"""The grammar of formulas: + - * / ^ **, brackets, a.b for a scalar product, v(mu), g(mu, nu)."""

import re
from fractions import Fraction
from typing import Any

from catalogue.errors import InputError, quoted

Node = tuple[Any, ...]
"""("number", x), ("name", x), ("sum", *terms), ("index", node, *names) or (operator, a, b)."""

NAME = r"[^\W\d]\w*"
# The exponent is short, because Fraction would work out 10 to any power.
DECIMAL = r"(?:[0-9]+(?:\.[0-9]+|\.(?![\w(]))?|(?<![\w)])\.[0-9]+)(?:[eE][-+]?[0-9]{1,3}(?![0-9]))?"
_TOKEN = re.compile(rf"\s*(?:(?P<number>{DECIMAL})|(?P<name>{NAME})|(?P<other>\*\*|\S))")
_CLOSING = {"(": ")", "[": "]"}
_MINUS_ONE = ("number", Fraction(-1))


def parse(text: str) -> Node:
    """
    >>> parse("a.b^2")
    ('^', ('.', ('name', 'a'), ('name', 'b')), ('number', Fraction(2, 1)))
    """
    parser = _Parser(text)
    try:
        node = parser.sum()
    except RecursionError as error:
        raise InputError(f"{quoted(text)} is nested too deeply") from error
    parser.expect("", "an operator")
    return node


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = _TOKEN.finditer(text.replace("\u2212", "-").replace("·", "."))
        self._token = ""
        self._advance()

    def sum(self) -> Node:
        terms = [self._product()]
        while self._token in ("+", "-"):
            terms.append(self._product())
        return terms[0] if len(terms) == 1 else ("sum", *terms)

    def expect(self, token: str, description: str) -> None:
        if self._token != token:
            raise self._error(description)
        self._advance()

    def _product(self) -> Node:
        node = self._signed()
        while self._token in ("*", "/"):
            node = self._advance(), node, self._signed()
        return node

    def _signed(self) -> Node:
        if self._token in ("+", "-"):
            return self._signed() if self._advance() == "+" else ("*", _MINUS_ONE, self._signed())
        node = self._indexed()
        if self._token == ".":
            node = self._advance(), node, self._indexed()
        if self._token in ("^", "**"):
            self._advance()
            node = "^", node, self._signed()
        return node

    def _indexed(self) -> Node:
        if self._kind == "number":
            if len(self._token) > 1000:
                raise self._error("a shorter number")
            return "number", Fraction(self._advance())
        if self._token == "(":
            self._advance()
            node = self.sum()
            self.expect(")", "an operator or ')'")
        else:
            node = "name", self._name("a number, a name or '('")
        if self._token not in _CLOSING:
            return node
        closing = _CLOSING[self._advance()]
        indices = [self._name("an index")]
        while self._token == ",":
            self._advance()
            indices.append(self._name("an index"))
        self.expect(closing, repr(closing))
        return "index", node, *indices

    def _name(self, description: str) -> str:
        if self._kind != "name":
            raise self._error(description)
        return self._advance()

    def _advance(self) -> str:
        previous = self._token
        match = next(self._tokens, None)
        self._kind = match and match.lastgroup
        self._token = match[0].strip() if match else ""
        self._position = match.end() - len(self._token) if match else len(self._text)
        return previous

    def _error(self, expected: str) -> InputError:
        found = quoted(self._token) if self._token else "the end"
        place = f"{quoted(self._text)}, character {self._position + 1}"
        return InputError(f"{place}: expected {expected}, found {found}")
