"""The one way of writing a term: its order of factors and its names for summed indices."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from catalogue.theory.tensors.terms import Factor, Index, Term, is_field, is_vector

_SYMMETRIC, _ANTISYMMETRIC = 0, 1
_OWN, _FREE, _UNNUMBERED = -2, -1, 1 << 20

# For each summed index, its two places as (factor, kind of slot).
_Places = dict[Index, list[tuple[int, int]]]
# For each factor, (kind of slot, factor at the other end or _FREE, its kind of slot or the label).
_Neighbours = list[list[tuple[int, int, Any]]]


def canonical(factors: Sequence[Factor]) -> tuple[int, Term]:
    """The sign is 0 if the term vanishes by its symmetries.

    >>> f = Factor("F", (), ("a", "b"))
    >>> canonical([f, Factor("F", (), ("b", "a"))])[0], canonical([f, Factor("x", ("a", "b"))])[0]
    (-1, 0)
    """
    places: _Places = {}
    for n, (name, derivatives, lorentz, links) in enumerate(factors):
        for i in derivatives:
            places.setdefault(i, []).append((n, _SYMMETRIC))
        for i in lorentz:
            places.setdefault(i, []).append((n, _ANTISYMMETRIC))
        if len(links) > 1 and len(set(links)) < len(links) and is_field(name):
            return 0, ()
        for kind, link in enumerate(links, 2):
            places.setdefault(link, []).append((n, kind))
    neighbours: _Neighbours = [[] for _ in factors]
    for index, found in list(places.items()):
        if len(found) == 1 or is_vector(index):
            del places[index]
            for n, kind in found:
                neighbours[n].append((kind, _FREE, index))
        else:
            (m, a), (n, b) = found
            neighbours[m].append((a, n, b))
            neighbours[n].append((b, m, a))

    start = _ranks([(f.name, len(f.derivatives), len(f.lorentz)) for f in factors])
    signs: dict[Term, int] = {}
    for position in _orders(start, neighbours):
        sign, term = _written(factors, position, places)
        if not sign or signs.setdefault(term, sign) != sign:
            return 0, ()
    least = min(signs, key=repr) if len(signs) > 1 else next(iter(signs))
    return signs[least], least


def _ranks(keys: list[Any]) -> list[int]:
    """For each key, how many are less."""
    return [*map(sorted(keys).index, keys)]


def _orders(ranks: list[int], neighbours: _Neighbours) -> Iterator[list[int]]:
    """The positions of the factors, in every way of breaking the ties that their links leave."""
    while len(set(ranks)) < len(ranks):
        finer = _ranks(
            [
                (
                    rank,
                    sorted([(k, n if n == _FREE else ranks[n], n == m, x) for k, n, x in around]),
                )
                for m, (rank, around) in enumerate(zip(ranks, neighbours, strict=True))
            ]
        )
        if finer != ranks:
            ranks = finer
            continue
        tied = min(rank for rank in ranks if ranks.count(rank) > 1)
        for chosen in [n for n, rank in enumerate(ranks) if rank == tied]:
            split = [r + (r == tied and n != chosen) for n, r in enumerate(ranks)]
            yield from _orders(split, neighbours)
            if all(n in (_FREE, chosen) for _, n, _ in neighbours[chosen]):
                break  # linked to no other factor, so the choice does not matter
        return
    yield ranks


def _written(factors: Sequence[Factor], position: list[int], places: _Places) -> tuple[int, Term]:
    number: dict[Index, int] = {}
    sign, term = 1, []

    def slots(indices: tuple[Index, ...], here: tuple[int, int]) -> list[tuple[Any, ...]]:
        keys: list[tuple[Any, ...]] = []
        for i in indices:
            if ends := places.get(i):
                n, kind = ends[ends[0] == here]
                place = position[n] if n != here[0] else _OWN
                keys.append((place, kind, number.get(i, _UNNUMBERED), str(i), i))
            else:
                keys.append((_FREE, i, 0, "", i))
        return keys

    def named(i: Any) -> Any:
        return number.setdefault(i, len(number)) if i in places else i

    for n in sorted(range(len(factors)), key=position.__getitem__):
        name, derivatives, lorentz, links = factors[n]
        if derivatives:
            derivatives = tuple([named(key[-1]) for key in sorted(slots(derivatives, (n, 0)))])
        if lorentz:
            keys = slots(lorentz, (n, _ANTISYMMETRIC))
            for a, b in combinations(keys, 2):
                if a[-1] == b[-1] or (a[0] == b[0] and a[1] == b[1] == _SYMMETRIC):
                    return 0, ()
                sign = -sign if a > b else sign
            lorentz = tuple([named(key[-1]) for key in sorted(keys)])
        if links:
            links = tuple(map(named, links))
        term.append(Factor(name, derivatives, lorentz, links))
    return sign, tuple(term)
