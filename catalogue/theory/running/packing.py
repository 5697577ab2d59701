"""Complex and matrix parameters as one real vector.

Only independent entries are in it, so that no integration can spoil a matrix's symmetry. Each
parameter has its real parts, row by row, and then its imaginary parts.
"""

from collections.abc import Mapping
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalogue.errors import InputError, quoted
from catalogue.theory.model.coupling_kinds import Coupling

Floats = NDArray[np.float64]
Array = NDArray[Any]

_ROUNDING = 1e-10
"""Relative to the largest entry. A matrix from a change of basis has its symmetry only so far."""


class _Part(NamedTuple):
    """The real or the imaginary part of a parameter."""

    is_imaginary: bool
    span: slice
    """Its place in the vector."""
    entries: NDArray[np.intp]
    """Those of the flattened matrix that are independent."""
    mirrors: NDArray[np.intp]
    """Those that equal them up to the sign. Without a symmetry, the same ones."""
    sign: int


class Packing:
    def __init__(self, kinds: Mapping[str, Coupling], constants: Mapping[str, float]) -> None:
        self._kinds = kinds
        self.shapes = {
            name: tuple(_flavours(n, name, constants) for n in kind.shape)
            for name, kind in kinds.items()
        }
        self.is_complex = any(kind.is_complex for kind in kinds.values())
        self.size = 0
        self._parts = {name: self._allotted(name) for name in kinds}

    def pack(self, values: Mapping[str, ArrayLike]) -> Floats:
        names = ", ".join(self._kinds)
        if not isinstance(values, Mapping):
            raise InputError(f"the values must be a dictionary with the keys {names}")
        if unknown := [name for name in values if name not in self._kinds]:
            raise InputError(f"{quoted(unknown[0])} has a value, but is none of {names}")
        if lacking := [name for name in self._kinds if name not in values]:
            raise InputError(f"there is no value for {', '.join(lacking)}")
        return self.flattened({name: self._checked(name, values[name]) for name in self._kinds})

    def unpack(self, vector: ArrayLike) -> dict[str, Any]:
        values = self.expanded(self.real_vector(vector, axes=2))
        return {name: value if value.ndim else value.item() for name, value in values.items()}

    def real_vector(self, vector: ArrayLike, axes: int = 1) -> Floats:
        """A user's, checked. It may have this many axes."""
        array = _numbers(vector, "the vector")
        if not 1 <= array.ndim <= axes:
            raise InputError(f"the vector has {array.ndim} axes: make it with pack")
        if len(array) != self.size:
            names, is_plain = ", ".join(self._kinds), self.size == len(self._kinds)
            advice = "" if is_plain else f", which take {self.size} real numbers: use pack"
            raise InputError(f"{len(array)} values were given for {names}{advice}")
        if array.imag.any():
            raise InputError("the vector must be real: make it with pack")
        return array.real

    def flattened(self, values: Mapping[str, Array]) -> Floats:
        """Without checks. What is against a parameter's kind is projected out."""
        vector = np.empty(self.size)
        for name, parts in self._parts.items():
            flat = values[name].ravel()
            for is_imaginary, span, entries, mirrors, sign in parts:
                own = flat.imag if is_imaginary else flat.real
                vector[span] = (own[entries] + sign * own[mirrors]) / 2
        return vector

    def expanded(self, vector: Floats) -> dict[str, Array]:
        values, times = {}, vector.shape[1:]
        for name, parts in self._parts.items():
            shape = self.shapes[name]
            flat = np.zeros(
                (prod(shape), *times), complex if self._kinds[name].is_complex else float
            )
            for is_imaginary, span, entries, mirrors, sign in parts:
                own = flat.imag if is_imaginary else flat.real
                own[entries], own[mirrors] = vector[span], sign * vector[span]
            values[name] = flat.reshape(shape + times)
        return values

    def _allotted(self, name: str) -> list[_Part]:
        kind, shape, parts = self._kinds[name], self.shapes[name], []
        places = np.arange(prod(shape)).reshape(shape or (1, 1))
        for is_imaginary, under_dagger in [(False, 1), (True, -1)][: 1 + kind.is_complex]:
            signs = {kind.symmetry, under_dagger * kind.is_hermitian} - {0}
            if len(signs) > 1:  # both symmetric and antisymmetric, so zero
                continue
            sign = min(signs, default=1)
            entries = mirrors = places.ravel()
            if signs:
                upper = np.triu_indices(len(places), int(sign < 0))
                entries, mirrors = places[upper], places.T[upper]
            span = slice(self.size, self.size + len(entries))
            parts.append(_Part(is_imaginary, span, entries, mirrors, sign))
            self.size = span.stop
        return parts

    def _checked(self, name: str, given: ArrayLike) -> Array:
        kind, shape = self._kinds[name], self.shapes[name]
        value = _numbers(given, f"the value of {name}")
        if value.shape != shape:
            raise InputError(f"{name} must be {_described(shape)}, not {_described(value.shape)}")
        if not np.isfinite(value).all():
            raise InputError(f"the value of {name} must be finite, not {quoted(given)}")
        demands = [
            ("real", not kind.is_complex, value.conj()),
            ("symmetric", kind.symmetry > 0, value.T),
            ("antisymmetric", kind.symmetry < 0, -value.T),
            ("Hermitian", kind.is_hermitian, value.conj().T),
        ]
        for quality, is_declared, image in demands:
            if is_declared and np.abs(value - image).max() > _ROUNDING * np.abs(value).max():
                raise InputError(f"{name} is {quality} in the model, but its value is not")
        return value


def _flavours(size: int | str, matrix: str, constants: Mapping[str, float]) -> int:
    if isinstance(size, int):
        return size
    if size not in constants:
        raise InputError(
            f"{size} counts the flavours of {matrix}: give it a number in the constants"
        )
    number = _numbers(constants[size], size)
    if number.shape or not np.isfinite(number) or number != max(1, np.round(number.real)):
        raise InputError(f"{size} must be a whole number from 1 up, not {quoted(constants[size])}")
    return int(number.real)


def _numbers(given: Any, what: str) -> Array:
    try:
        return np.asarray(given, complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be made of numbers, not be {quoted(given)}") from error


def _described(shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return f"a {shape[0]}×{shape[1]} matrix"
    return f"an array of shape {shape}" if shape else "a number"
