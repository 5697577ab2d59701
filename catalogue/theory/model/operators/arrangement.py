"""An order of a term's factors in which the reader sums each index as the term does."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from math import prod
from typing import NamedTuple

from catalogue.errors import InputError
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.slots import (
    FLAVOUR,
    SPIN,
    Role,
    Slot,
    closings,
    joins,
    joins_in_trace,
    nested,
    spinor,
)
from catalogue.theory.model.words import coupling_of
from catalogue.theory.tensors.terms import EPSILON, EPSILON_BAR, GAMMAS, MATRIX, Factor, Index, Term

_Links = list[tuple[Slot, Index]]


class Piece(NamedTuple):
    factor: Factor
    links: _Links
    """Those that are summed by their order."""
    named: _Links
    is_turned: bool = False
    """A matrix is transposed. A doublet has taken in an ε, and is written with tilde."""
    is_symmetric: bool = False


class Group(NamedTuple):
    function: str
    """tr, dot, or nothing for a factor that stands alone."""
    pieces: list[Piece]


def arranged(term: Term, geometry: Geometry) -> tuple[int, list[Group]]:
    """With as few spaces as possible in which indices need names. The term is the sign times it."""
    sign, pieces = _with_tildes([_piece(factor, geometry) for factor in term], geometry)
    forced = {slot.space for p in pieces if _is_epsilon(p.factor) for slot, _ in p.links}
    others = sorted({slot.space for p in pieces for slot, _ in p.links} - forced - {SPIN})
    for count in range(len(others) + 1):
        for spaces in combinations(others, count):
            groups = _groups([_naming(piece, {*forced, *spaces}) for piece in pieces])
            if groups is not None:
                return sign, groups
    raise AssertionError(f"{term} cannot be written even with names for its indices")


def _is_epsilon(factor: Factor) -> bool:
    return factor.name.startswith((EPSILON, EPSILON_BAR))


def _piece(factor: Factor, geometry: Geometry) -> Piece:
    own = end.field.representations if (end := geometry.end(factor.name)) else ()
    is_symmetric = any(max(r.rows, r.columns) > 1 for r in own) and all(r.symmetry > 0 for r in own)
    return Piece(factor, _links(factor, geometry), [], is_symmetric=is_symmetric)


def _links(factor: Factor, geometry: Geometry) -> _Links:
    slots: Sequence[Slot] = ()
    if _is_epsilon(factor):
        role = Role.COLUMN if factor.name.startswith(EPSILON) else Role.ROW
        slot = Slot(factor.name.partition(" ")[2], len(factor.lorentz), role)
        return [(slot, index) for index in factor.lorentz]
    if end := geometry.end(factor.name):
        slots = end.slots
    elif factor.name in GAMMAS:
        slots = spinor(Role.ROW), spinor(Role.COLUMN)
    elif factor.name.startswith(MATRIX):
        rows, columns = coupling_of(factor.name, geometry).shape
        slots = Slot(FLAVOUR, rows, Role.ROW), Slot(FLAVOUR, columns, Role.COLUMN)
    return nested([*zip(slots, factor.links, strict=True)])


def _with_tildes(pieces: list[Piece], geometry: Geometry) -> tuple[int, list[Piece]]:
    """An ε of SU(2) goes into a scalar doublet, where it meets one."""
    signs = []
    for epsilon in [p for p in pieces if _is_epsilon(p.factor) and len(p.links) == 2]:
        for (n, piece), way in product(enumerate(pieces), (1, -1)):
            (slot, outer), (_, inner) = epsilon.links[::way]
            end = geometry.end(piece.factor.name)
            own = [pair for pair in piece.links if pair[0].is_gauge]
            if (
                end
                and not end.field.is_spinor
                and not piece.is_turned
                and own == [(slot.opposite, inner)]
            ):
                links = [(slot, outer) if pair in own else pair for pair in piece.links]
                pieces[n] = Piece(piece.factor, links, [], True)
                pieces.remove(epsilon)
                signs.append(way)
                break
    return prod(signs), pieces


def _naming(piece: Piece, spaces: set[str]) -> Piece:
    named = [pair for pair in piece.links if pair[0].space in spaces]
    return piece._replace(
        links=[pair for pair in piece.links if pair not in named], named=nested(named)
    )


def _groups(pieces: list[Piece]) -> list[Group] | None:
    """Fermions come first, and traces last."""
    left, groups = sorted(pieces, key=_as_start), []
    while left:
        own = [left.pop(0)]
        while more := [piece for piece in left if any(_are_linked(piece, other) for other in own)]:
            own, left = own + more, [piece for piece in left if piece not in more]
        own.sort(key=pieces.index)
        starts = sorted(range(len(own)), key=lambda n: _as_start(own[n]))
        found = (g for n in starts for g in _continued([], [], own[n], own[:n] + own[n + 1 :]))
        if not (group := next(found, None)):
            return None
        groups.append(group)
    return groups


def _are_linked(first: Piece, second: Piece) -> bool:
    return any(a == b for _, a in first.links for _, b in second.links)


def _as_start(piece: Piece) -> tuple[bool, ...]:
    slots, name = [slot for slot, _ in piece.links], piece.factor.name
    is_lone = [slot for slot in slots if slot.space == SPIN] == [spinor(Role.COLUMN)]
    has_row = any(slot.is_gauge and slot.role == Role.ROW for slot in slots)
    return not is_lone, name in GAMMAS or name.startswith(MATRIX), has_row


def _continued(
    done: list[Piece], open_: _Links, new: Piece, rest: list[Piece], fits_trace: bool = True
) -> Iterator[Group]:
    ours = [slot for slot, _ in open_]
    for piece in _readings(new):
        theirs = [slot for slot, _ in piece.links]
        joined = joins(ours, theirs)
        fits_trace &= _is_same_in_trace(ours, theirs)
        is_wrong = any(open_[i][1] != piece.links[j][1] for j, i in joined.items())
        if is_wrong or not _may_follow(ours, theirs, joined, is_first=not done):
            continue
        left = [pair for i, pair in enumerate(open_) if i not in joined.values()]
        left += [pair for j, pair in enumerate(piece.links) if j not in joined]
        if not rest:
            pairs = closings([slot for slot, _ in left])
            is_closed = 2 * len(pairs) == len(left)
            is_closed &= all(left[i][1] == left[j][1] for i, j in pairs)
            if is_closed and (fits_trace or not pairs):
                yield Group("tr" if pairs else "dot" * bool(done), [*done, piece])
        for n in sorted(range(len(rest)), key=lambda n: _as_next(rest[n])):
            yield from _continued(
                [*done, piece], left, rest[n], rest[:n] + rest[n + 1 :], fits_trace
            )


def _may_follow(
    left: list[Slot], right: list[Slot], joined: dict[int, int], is_first: bool
) -> bool:
    """One pair of spinors is finished before the next. Between them, a conjugate boson may wait."""
    is_between = any(slot.space == SPIN for slot in left)
    spins = [j for j, slot in enumerate(right) if slot.space == SPIN]
    if spins and (is_between or len(spins) == 2):
        return spins[0] in joined
    is_waiting = is_between and all(slot.role == Role.COLUMN for slot in right)
    return is_first or bool(joined) or is_waiting


def _is_same_in_trace(left: list[Slot], right: list[Slot]) -> bool:
    try:
        return joins_in_trace(left, right) == joins(left, right)
    except InputError:
        return False


def _as_next(piece: Piece) -> tuple[bool, ...]:
    name, is_charged = piece.factor.name, any(slot.is_gauge for slot, _ in piece.links)
    return not name.startswith(MATRIX), name not in GAMMAS, not is_charged


def _readings(piece: Piece) -> Iterator[Piece]:
    """A matrix may be transposed, and a symmetric field's indices may come in any order."""
    yield piece
    if piece.factor.name.startswith(MATRIX) and piece.links:
        links = [(slot.opposite, index) for slot, index in reversed(piece.links)]
        yield Piece(piece.factor, links, [], True)
    elif piece.is_symmetric:
        slots = [slot for slot, _ in piece.links]
        for order in permutations(piece.links):
            if [slot for slot, _ in order] == slots and [*order] != piece.links:
                yield piece._replace(links=[*order])
