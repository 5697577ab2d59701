"""Beta functions as a function of numbers. No code is generated, so that no name is ever run."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly
from numpy.typing import ArrayLike, NDArray

from catalogue.algebra.closed_forms import functions, notation
from catalogue.algebra.closed_forms.notation import Letter, Word
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.errors import CatalogueError, InputError, quoted
from catalogue.theory.running.packing import Array, Floats, Packing

Letters = tuple[Letter, ...]


class _Sums(NamedTuple):
    """Polynomials in the numbers of a point, whose last number is 1."""

    factors: NDArray[np.intp]
    """For each term, the places of its factors, padded with that of the 1."""
    coefficients: Floats
    """For each polynomial, those of all terms."""

    def at(self, point: Array) -> Array:
        sums: Array = self.coefficients @ point[self.factors].prod(axis=1)
        return sums


class _Rate(NamedTuple):
    matrices: list[Letters]
    """No letters stand for the unit matrix."""
    sums: _Sums
    """The numerator of each matrix, and last the common denominator."""


class _Products(dict[Letters, Array]):
    """At one point. Each is computed once, from the one that is a letter shorter."""

    def __init__(self, values: Mapping[str, Array]) -> None:
        self._values = values

    def __missing__(self, letters: Letters) -> Array:
        if len(letters) > 1:
            product: Array = self[letters[:-1]].dot(self[letters[-1:]])
        else:
            [(name, is_conjugated, is_transposed)] = letters
            product = self._values[name].conj() if is_conjugated else self._values[name]
            product = product.T if is_transposed else product
        self[letters] = product
        return product


class Flow:
    """f(ln μ, vector), from the rate of each parameter."""

    def __init__(
        self, forms: Mapping[str, Form], packing: Packing, constants: Mapping[str, float]
    ) -> None:
        trees = {name: notation.parse(name) for form in forms.values() for name in form.names}
        symbols = {symbol for tree in trees.values() for symbol in notation.symbols(tree)}
        if lacking := symbols - {*forms, *constants}:
            raise InputError(f"{min(lacking)} does not run: give it a number in the constants")
        if both := constants.keys() & forms.keys():
            raise InputError(f"{quoted(min(both))} runs, so it is no constant")
        if "I" in trees and not packing.is_complex:
            raise InputError("the rates are complex, but every parameter is real")
        self._packing = packing
        self._constants = {name: _constant(name, value) for name, value in constants.items()}
        words = {name: word for name, tree in trees.items() if (word := notation.word_of(tree))}
        self._matrices = {
            name: word.letters for name, word in words.items() if self._is_matrix(word)
        }
        numbers = {name: word for name, word in words.items() if name not in self._matrices}
        fixed = {name: _fixed_value(name) for name in trees if name not in words}
        self._numbers, self._fixed = [*numbers.values()], [*fixed.values(), 1.0]
        self._places = {name: place for place, name in enumerate([*numbers, *fixed])}
        self._rates = {name: self._rate(name, form) for name, form in forms.items()}

    def __call__(self, _: float, vector: ArrayLike) -> Floats:
        packing = self._packing
        products = _Products(self._constants | packing.expanded(packing.real_vector(vector)))
        numbers = (
            products[letters].trace() if is_traced else products[letters]
            for letters, is_traced in self._numbers
        )
        point, rates = np.array([*numbers, *self._fixed]), {}
        for name, (matrices, sums) in self._rates.items():
            values, shape = sums.at(point), packing.shapes[name]
            rates[name] = values[:-1] / values[-1]
            if shape:
                terms = [
                    products[letters] if letters else np.eye(shape[0], shape[1])
                    for letters in matrices
                ]
                rates[name] = rates[name] @ np.array(terms).reshape(len(terms), -1)
        return packing.flattened(rates)

    def _is_matrix(self, word: Word) -> bool:
        numbers = [x.name for x in word.letters if not self._packing.shapes.get(x.name)]
        if numbers and word.needs_matrices:
            raise CatalogueError(
                f"a rate has {numbers[0]} as a matrix, but it is not one that runs"
            )
        return not numbers and not word.is_traced

    def _rate(self, name: str, form: Form) -> _Rate:
        shape = self._packing.shapes[name]
        own = [generator for generator in form.names if generator in self._matrices]
        below = dict(zip(form.names, form.bottom.degrees(), strict=True))
        parts = form.collect(own) or {(0,) * len(own): form}
        if any(below[x] for x in own) or max(map(sum, parts)) > bool(shape):
            raise CatalogueError(f"a term in the rate of {name} has too many matrices")
        matrices = [self._matrices[own[n.index(1)]] if any(n) else () for n in parts]
        if form and () in matrices and len({*shape}) > 1:
            raise CatalogueError(f"the rate of {name} has a unit matrix, but {name} is not square")
        polynomials = [(part.names, part.top) for part in parts.values()]
        return _Rate(matrices, self._sums([*polynomials, (form.names, form.bottom)]))

    def _sums(self, polynomials: Sequence[tuple[Sequence[str], fmpq_mpoly]]) -> _Sums:
        terms = [
            (
                row,
                [self._places[x] for x, n in zip(names, powers, strict=True) for _ in range(n)],
                c,
            )
            for row, (names, polynomial) in enumerate(polynomials)
            for powers, c in polynomial.terms()
        ]
        factors = np.full((len(terms), max(len(places) for _, places, _ in terms)), -1, np.intp)
        coefficients = np.zeros((len(polynomials), len(terms)))
        for term, (row, places, coefficient) in enumerate(terms):
            factors[term, : len(places)] = places
            coefficients[row, term] = float(coefficient)
        return _Sums(factors, coefficients)


def _fixed_value(name: str) -> complex:
    return 1j if name == "I" else functions.value(Form.generator(name))


def _constant(name: str, value: float) -> Array:
    try:
        if not np.iscomplexobj(value):
            return np.array(float(value))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"the constant {name} must be a real number, not {quoted(value)}")
