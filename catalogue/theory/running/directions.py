"""The ways in which a Lagrangian can run: a change of a parameter, of a matrix or of the fields."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from flint import fmpq

from catalogue.algebra.closed_forms.quotient import ZERO, Form
from catalogue.theory.action.flavour_traces import Traces
from catalogue.theory.action.schwinger import symbol
from catalogue.theory.model import words
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.fields import End
from catalogue.theory.model.gauge import RENORMALIZABLE, Geometry
from catalogue.theory.model.slots import FLAVOUR, Role
from catalogue.theory.tensors.tensor import Pieces
from catalogue.theory.tensors.terms import GAMMAS, Factor, Hand, Term, gamma, opened

Terms = dict[Term, Form]
"""Operators of the basis, with their coefficients. Traces of matrices are symbols in those."""


@dataclass(frozen=True)
class Parameter:
    """A number. The conjugate of a complex one is another."""

    name: str


@dataclass(frozen=True)
class Scaling:
    """Of a gauge field."""

    name: str


@dataclass(frozen=True)
class Matrix:
    """A coupling matrix, or its conjugate, changes by this product."""

    name: str
    """Of its factor."""
    word: words.Word


@dataclass(frozen=True)
class Mixing:
    """The change of matter fields that adds this kinetic term, half from each side."""

    operator: Term


Direction = Parameter | Scaling | Matrix | Mixing


class _Change(NamedTuple):
    """The factors have the open links of the target, and a field first."""

    target: End
    factors: list[Factor]
    sign: int = 1
    hand: Hand = Hand.NONE


class Variations:
    def __init__(self, geometry: Geometry) -> None:
        self._geometry, self._ring = geometry, geometry.ring
        self.traces = Traces(geometry, Basis(geometry))
        self._image = cache(self._of_operator)

    def of(self, direction: Direction, operator: Term, coefficient: Form) -> Terms:
        """What a unit rate adds to 𝒟 = Σ β ∂/∂parameter − Σ γ φ δ/δφ of a term."""
        if isinstance(direction, Parameter):
            return {operator: coefficient.derivative(symbol(direction.name).reduced())}
        if isinstance(direction, Scaling):
            ends = filter(None, (self._geometry.end(factor.name) for factor in operator))
            return {operator: coefficient * -sum(e.field.name == direction.name for e in ends)}
        moved = {new: coefficient * x for new, x in self._image(direction, operator).items()}
        for name in coefficient.names if isinstance(direction, Matrix) else ():
            if name in self.traces.words:
                sign, word = self.traces.words[name]
                [(closed, _)] = self._ring.product(*words.factors_of(word, "closed", "closed"))
                trace = self._image(direction, closed)
                slope = coefficient.derivative(Form.generator(name)) * trace.get((), ZERO) * sign
                moved[operator] = moved.get(operator, ZERO) + slope
        return moved

    def in_basis(self, pieces: Pieces) -> Terms:
        return self.traces.in_basis(self._ring.tensor(pieces))

    def is_kinetic(self, operator: Term) -> bool:
        fields = self._geometry.fields_in(operator)
        is_pair = len(fields) == 2 and all(field.is_matter for field in fields)
        return is_pair and self._geometry.weight(operator) == RENORMALIZABLE

    def matrices(self, name: str, operator: Term) -> Iterator[Matrix]:
        """The changes of a matrix that could give the operator."""
        is_symmetric = words.coupling_of(name, self._geometry).symmetry
        for word in dict.fromkeys([(), *words.open_words(operator)]):
            yield Matrix(name, min(word, words.transposed(word)) if is_symmetric else word)

    def shown(self, direction: Matrix | Mixing) -> Iterator[tuple[str, Form]]:
        """Whose β or γ a unit rate adds to, and what."""
        if isinstance(direction, Matrix):
            for number, word in self._replacements(direction):
                if not direction.name.endswith(words.STAR):
                    yield (
                        direction.name[1:],
                        self._of_word(word) * Fraction(int(number.p), int(number.q)),
                    )
            return
        for target, factors, sign, hand in self._changes(direction.operator):
            if not target.conjugate:
                flavour = target.links(FLAVOUR, Role.EITHER)
                word = words.word_from(flavour[0], factors)[0] if flavour else ()
                name = ",".join(dict.fromkeys([target.name, factors[0].name]))
                yield name, self._of_word(word) * (Form.parse("gamma5") * sign if hand else 1)

    def _of_word(self, word: words.Word) -> Form:
        sign, text = words.word_text(word, self._geometry)
        return Form.parse(text) * sign

    def _replacements(self, matrix: Matrix) -> list[tuple[fmpq, words.Word]]:
        if sign := words.coupling_of(matrix.name, self._geometry).symmetry:
            return [(fmpq(1, 2), matrix.word), (fmpq(sign, 2), words.transposed(matrix.word))]
        return [(fmpq(1), matrix.word)]

    def _of_operator(self, direction: Matrix | Mixing, operator: Term) -> Terms:
        factors = opened(operator)
        changes = self._changes(direction.operator) if isinstance(direction, Mixing) else []

        def images(factor: Factor) -> Pieces:
            if isinstance(direction, Matrix) and factor.name == direction.name:
                for number, word in self._replacements(direction):
                    yield number, words.factors_of(word, *factor.links)
            for target, (field, *others), sign, _ in changes:
                if factor.name == target.name:
                    names = dict(zip(target.factor.links, factor.links, strict=True))
                    new = [field._replace(derivatives=factor.derivatives), *others]
                    yield -sign, [own.renamed(names) for own in new]

        return self.in_basis(
            (number, [*factors[:n], *new, *factors[n + 1 :]])
            for n, factor in enumerate(factors)
            for number, new in images(factor)
        )

    def _changes(self, operator: Term) -> list[_Change]:
        """For x M □ y, the conjugate of x changes by M y, and that of y by x M."""
        factors = [f.renamed({index: f"change {index}" for index in f.indices}) for f in operator]
        fields = [f._replace(derivatives=()) for f in factors if self._geometry.end(f.name)]
        constants = [f for f in factors if f.name not in GAMMAS and not self._geometry.end(f.name)]
        matrix = next((factor for factor in factors if factor.name in GAMMAS), None)
        changes = []
        for lost, kept in fields, fields[::-1]:
            end = self._geometry.end(lost.name)
            assert end
            target, new = end.partner.labelled("new"), [kept, *constants]
            names = dict(zip(end.conjugated(lost.links), target.factor.links, strict=True))
            sign, hand = 1, GAMMAS[matrix.name] if matrix else Hand.NONE
            if matrix:
                sign = hand.past(1)[0] if kept.links[-1] == matrix.links[0] else 1
                new.append(gamma("new spin", "chiral", hand=target.hand))
                new.append(gamma("chiral", kept.links[-1], hand=hand))
            changes.append(_Change(target, [factor.renamed(names) for factor in new], sign, hand))
        return changes


def added(parts: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for operator, form in (item for part in parts for item in part.items()):
        total[operator] = total[operator] + form if operator in total else form
    return {operator: form.reduced() for operator, form in total.items() if form}
