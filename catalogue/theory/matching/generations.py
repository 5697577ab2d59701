"""The Standard Model's fermions generation by generation, and entries of products of matrices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import prod

from catalogue.algebra.closed_forms import display
from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.algebra.sympy_names import product_text, unquoted
from catalogue.errors import InputError
from catalogue.theory.action.presentation import SPELLINGS
from catalogue.theory.model import words
from catalogue.theory.model.fields import End, Field
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.reading import model_file
from catalogue.theory.model.slots import FLAVOUR
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import MATRIX, Factor, Index, Term

_ENTRY = re.compile(r"(Symbol\('([^']*)\[(\d+),(\d+)\]'\))")
# The names that the components of each field have in the Warsaw basis.
_COMPONENTS = {
    "sm": {"q": "q3", "t": "u3", "b": "d3", "l": "l3", "tau": "e3"}
    | {f"{x}12": f"{x}1 {x}2" for x in "qudle"},
    "sm-flavour": {
        name: " ".join(name[0] + n for n in "123") for name in ("q", "uR", "dR", "l", "eR")
    },
}


class Generations:
    def __init__(self, geometry: Geometry, light: Sequence[Field]) -> None:
        self._whole = geometry
        for name, components in _COMPONENTS.items():
            if [*map(_charges, light)] == [*map(_charges, model_file.read_lagrangian(name).fields)]:
                self._names = {field: own.split() for field, own in components.items()}
                break
        else:
            raise InputError(
                "the Warsaw basis needs a model that extends sm or sm-flavour, leaves their fields "
                "as they are, and has only heavy ones beside them"
            )
        fields = [
            replace(field, name=name, flavours=None)
            for field in light
            for name in self._names.get(field.name, [field.name])
        ]
        self.geometry = Geometry(geometry.ring, fields, {})

    def components(self, operator: Term) -> Iterator[tuple[Form, Tensor]]:
        fermions = [
            (f, end) for f in operator if (end := self._whole.end(f.name)) and end.field.is_spinor
        ]
        others = [f for f in operator if f not in dict(fermions) and not f.name.startswith(MATRIX)]
        links = [_flavour(factor, end) for factor, end in fermions]
        chains = [*_chains(operator, links)]
        for numbers in product(*(range(end.field.flavours or 1) for _, end in fermions)):  # type: ignore[arg-type]
            if factor := prod(
                (self._entry(w, numbers[a], numbers[b]) for a, w, b in chains), start=ONE
            ):
                new = (self._component(*own, n) for own, n in zip(fermions, numbers, strict=True))
                yield factor, self.geometry.ring.product(*others, *new)

    def _component(self, factor: Factor, end: End, number: int) -> Factor:
        links = (
            x for slot, x in zip(end.slots, factor.links, strict=True) if slot.space != FLAVOUR
        )
        name = self._names[end.field.name][number] + "bar" * end.conjugate
        return factor._replace(name=name, links=tuple(links))

    def _entry(self, word: words.Word, row: int, column: int) -> Form:
        if not word:
            return ONE if row == column else ZERO
        ways = (word, row, column), (words.transposed(word), column, row)
        texts = {way: words.word_text(way[0], self._whole) for way in ways}
        best = min(
            ways, key=lambda way: (texts[way][1].count("conjugate("), texts[way][1], way[1:])
        )
        sign, text = texts[best]
        return Form.parse(f"Symbol('{unquoted(text)}[{best[1] + 1},{best[2] + 1}]')") * sign


def entries_in_latex(coefficient: str) -> tuple[str, dict[str, str]]:
    """With a plain symbol for each entry of a product of matrices, and the LaTeX of each."""
    spellings = {}
    for n, (text, word, row, column) in enumerate(sorted(set(_ENTRY.findall(coefficient)))):
        product = display.latex(Form.parse(quoted_names(word)), SPELLINGS)
        spellings[f"entry{n}z"] = rf"\left({product}\right)_{{{row}{column}}}"
        coefficient = coefficient.replace(text, f"entry{n}z")
    return coefficient, spellings


def quoted_names(word: str) -> str:
    """The product of matrices in an entry's name, as a closed form writes it."""
    return re.sub(r"\w+\b(?!\()", lambda name: product_text(((name[0],),)), word)


def _charges(field: Field) -> object:
    own = field.kind, field.hand, field.flavours, field.representations, field.strength
    return field.name, dict(field.charges), *own


def _flavour(factor: Factor, end: End) -> Index | None:
    return factor.links[-2] if end.field.flavours else None


def _chains(operator: Term, links: list[Index | None]) -> Iterator[tuple[int, words.Word, int]]:
    """The places of two fermions, with the matrices between them."""
    for first, link in enumerate(links):
        if link is not None:
            word, rest = words.word_from(link, operator)
            ends = {x for factor in operator if factor not in rest for x in factor.links} - {
                link
            } or {link}
            for second in range(first + 1, len(links)):
                if links[second] in ends:
                    yield first, word, second
