"""The Hermitian conjugate of an operator, and which parts of a Lagrangian lack theirs."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations
from typing import TypeVar

from flint import fmpq, fmpq_mpoly

from catalogue.theory.model.fields import Kind
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.total_derivatives import NormalForm
from catalogue.theory.model.words import STAR, conjugate_symbol, coupling_of
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import (
    EPSILON,
    EPSILON_BAR,
    GAMMAS,
    LEVI,
    MATRIX,
    Factor,
    Term,
    gamma,
)

Key = TypeVar("Key")
# A term, with the power of each symbol in its coefficient.
_Monomial = tuple[Term, frozenset[tuple[str, int]]]


def conjugate(tensor: Tensor, geometry: Geometry) -> Tensor:
    """An open row becomes a column of the same name, and the reverse.

    Conjugation reverses a product, so (ψ̄Γχ)† = χ̄ γ⁰Γ†γ⁰ ψ has no sign from the fermions.
    """
    ring = geometry.ring
    pieces = []
    for term, value in tensor:
        images = [_of_factor(factor, geometry) for factor in term]
        sign = (-1) ** sum(flips for flips, _ in images)
        pieces.append((_of_coefficient(value, geometry) * sign, [factor for _, factor in images]))
    return ring.tensor(pieces)


def are_equal(a: Tensor, b: Tensor) -> bool:
    """As they stand, without integration by parts."""
    return not _monomials(a - b)


def unpaired(parts: Mapping[Key, Tensor], geometry: Geometry) -> list[Key]:
    """The parts that keep their sum from being Hermitian up to a total derivative."""
    excess = {key: part - conjugate(part, geometry) for key, part in parts.items()}
    # Integration by parts is the slow step, so it sees only what does not cancel as it stands.
    terms = dict.fromkeys(term for term, _ in _monomials(geometry.ring.sum(excess.values())))
    form = NormalForm(geometry, terms)
    reduced = {key: form.of(part.where(terms.__contains__)) for key, part in excess.items()}
    left = _monomials(geometry.ring.sum(reduced.values()))
    return [key for key, part in reduced.items() if left.keys() & _monomials(part).keys()]


def _of_factor(factor: Factor, geometry: Geometry) -> tuple[int, Factor]:
    """How often the sign changes, and the conjugate. Covariant derivatives are real."""
    if factor.name in GAMMAS:
        # Each of the n matrices iγ changes sign, and reversing them takes n(n − 1)/2 swaps.
        n = len(factor.lorentz)
        sign, hand = GAMMAS[factor.name].past(n + 1)
        row, column = factor.links
        return n * (n + 1) // 2 + (sign < 0), gamma(column, row, *factor.lorentz, hand=hand)
    if factor.name.startswith(MATRIX):
        return 0, _of_matrix(factor, geometry)
    for name, other in permutations((EPSILON, EPSILON_BAR)):
        if factor.name.startswith(name):
            return 0, factor._replace(name=factor.name.replace(name, other))
    if not (end := geometry.end(factor.name)):
        return factor.name == LEVI, factor
    image = factor._replace(links=end.conjugated(factor.links))
    if end.field.kind == Kind.GAUGE:
        return 1, image  # W = −iF is anti-Hermitian
    return 0, image._replace(name=end.partner.name)


def _of_matrix(factor: Factor, geometry: Geometry) -> Factor:
    name, coupling = factor.name, coupling_of(factor.name, geometry)
    if coupling.is_hermitian:
        return factor._replace(links=factor.links[::-1])
    other = name.removesuffix(STAR) if name.endswith(STAR) else name + STAR
    return factor._replace(name=other) if coupling.is_complex else factor


def _of_coefficient(value: fmpq_mpoly, geometry: Geometry) -> fmpq_mpoly:
    ring, images = geometry.ring, {"I": -geometry.ring.i}
    for name in geometry.couplings.keys() & ring.parameters:
        for mark in "", "1/":
            own, other = mark + name, mark + conjugate_symbol(name)
            images |= {own: ring.symbol(other), other: ring.symbol(own)}
    symbols = (images.get(name, ring.symbol(name)) for name in ring.symbols)
    return value.compose(*ring.context.gens()[: ring.taus], *symbols)


def _monomials(tensor: Tensor) -> dict[_Monomial, fmpq]:
    """With I² = −1 and x/x = 1, which the ring leaves undone."""
    ring = tensor.ring
    numbers: defaultdict[_Monomial, fmpq] = defaultdict(fmpq)
    for term, value in tensor:
        for exponents, number in value.terms():
            powers: defaultdict[str, int] = defaultdict(int)
            for name, n in zip(ring.symbols, exponents[ring.taus :], strict=True):
                if n:
                    powers[name.removeprefix("1/")] += -int(n) if name.startswith("1/") else int(n)
            squares, powers["I"] = divmod(powers["I"], 2)
            key = term, frozenset(item for item in powers.items() if item[1])
            numbers[key] += number * (-1) ** squares
    return {key: number for key, number in numbers.items() if number}
