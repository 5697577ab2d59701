"""Products of the couplings that are matrices in flavour, and their traces."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from catalogue.algebra.sympy_names import product_text
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.terms import MATRIX, Factor, Index, Term, delta

STAR = "*"
"""After the name of a matrix's factor, it marks the complex conjugate."""


class Letter(NamedTuple):
    name: str
    """Of the factor."""
    is_transposed: bool = False


Word = tuple[Letter, ...]


def coupling_of(name: str, geometry: Geometry) -> Coupling:
    """For the name of a factor."""
    return geometry.couplings[name.removeprefix(MATRIX).removesuffix(STAR)]


def conjugate_symbol(name: str) -> str:
    """The ring's symbol for the conjugate of a complex number."""
    return f"conjugate({_spelt(name)})"


def _spelt(name: str) -> str:
    """As closed forms have it. Python would take the two Greek phis, say, for one name."""
    return product_text(((name,),)) if name.isascii() else f"Symbol({name!r})"


def transposed(word: Word) -> Word:
    return tuple(Letter(name, not is_transposed) for name, is_transposed in reversed(word))


def factors_of(word: Word, row: Index, column: Index) -> list[Factor]:
    # The size of a delta counts only if it closes a loop, and this one stands between factors.
    if not word:
        return [delta(1, row, column)]
    links = [row, *(f"letter {n}" for n in range(1, len(word))), column]
    return [
        Factor(name, links=(links[n], links[n + 1])[:: -1 if is_transposed else 1])
        for n, (name, is_transposed) in enumerate(word)
    ]


def word_from(start: Index, factors: Sequence[Factor]) -> tuple[Word, list[Factor]]:
    """The matrices that follow an index, and all other factors."""
    word, rest = [], list(factors)
    while found := [f for f in rest if f.name.startswith(MATRIX) and start in f.links]:
        factor = found[0]
        word.append(Letter(factor.name, factor.links[0] != start))
        start = factor.links[factor.links[0] == start]
        rest.remove(factor)
    return tuple(word), rest


def open_words(term: Term) -> Iterator[Word]:
    """Those between two fields, from either end."""
    for factor in term:
        for link in () if factor.name.startswith(MATRIX) else factor.links:
            if word := word_from(link, term)[0]:
                yield word


def traces(term: Term) -> tuple[list[Word], list[Factor]]:
    """The closed words, and all other factors."""
    loose = [factor for factor in term if factor.name.startswith(MATRIX)]
    for link in (link for f in term if not f.name.startswith(MATRIX) for link in f.links):
        loose = word_from(link, loose)[1]
    rest, found = [factor for factor in term if factor not in loose], []
    while loose:
        word, loose = word_from(loose[0].links[0], loose)
        found.append(word)
    return found, rest


def word_text(word: Word, geometry: Geometry) -> tuple[int, str]:
    """With the sign that antisymmetric matrices give."""
    sign, letters = _letters(word, geometry)
    return sign, f"dot({', '.join(letters)})" if len(letters) > 1 else "".join(letters) or "1"


def trace_text(word: Word, geometry: Geometry) -> tuple[int, str]:
    """The same for every way to write one trace. The sign is 0 if it vanishes."""
    ways = [
        _letters(own[n:] + own[:n], geometry)
        for own in (word, transposed(word))
        for n in range(len(word))
    ]
    sign, best = min(ways, key=lambda way: ("".join(way[1]).count("conjugate("), _spelling(way[1])))
    return 0 if (-sign, best) in ways else sign, f"tr({', '.join(best)})"


def letter_text(letter: Letter, geometry: Geometry) -> str:
    coupling = coupling_of(letter.name, geometry)
    name = _spelt(letter.name.removeprefix(MATRIX).removesuffix(STAR))
    if not letter.is_transposed:
        return f"conjugate({name})" if letter.name.endswith(STAR) else name
    if coupling.is_hermitian:
        return f"conjugate({name})"
    is_dagger = letter.name.endswith(STAR) or not coupling.is_complex
    return f"dagger({name})" if is_dagger else f"dagger(conjugate({name}))"


def _letters(word: Word, geometry: Geometry) -> tuple[int, list[str]]:
    signs = [coupling_of(name, geometry).symmetry for name, _ in word]
    # A symmetric matrix is written as Y or Y†.
    plain = [
        Letter(own.name, own.name.endswith(STAR)) if sign else own
        for own, sign in zip(word, signs, strict=True)
    ]
    turned = (sign for own, new, sign in zip(word, plain, signs, strict=True) if own != new)
    return prod(turned), [letter_text(letter, geometry) for letter in plain]


def _spelling(letters: list[str]) -> list[tuple[bool, str]]:
    return [(letter.startswith("dagger("), letter) for letter in letters]
