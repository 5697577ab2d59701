"""Carrying out what metrics, Kronecker deltas, ε tensors and Dirac matrices do to a term."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations, product
from math import prod

from catalogue.theory.tensors.canonical import canonical
from catalogue.theory.tensors.terms import (
    DELTA,
    EPSILON,
    EPSILON_BAR,
    GAMMA,
    GAMMAS,
    LEVI,
    METRIC,
    ODD,
    Factor,
    Hand,
    Index,
    Term,
    delta,
    gamma,
    is_vector,
    metric,
    transposed,
)

TRACES = {Hand.NONE: (4, 0), Hand.FIVE: (0, 4), Hand.LEFT: (2, -2), Hand.RIGHT: (2, 2)}
"""Of each alone, and of each after four matrices in units of LEVI. All other traces are zero."""

_Rewritten = list[tuple[int, list[Factor]]]


def contracted(factors: Sequence[Factor]) -> Iterator[tuple[int, tuple[str, ...], Term]]:
    """Canonical terms, each with a number and the names of the metrics and deltas that closed."""
    rest, loops, n = list(factors), [], 0
    while n < len(rest):
        name, derivatives, lorentz, links = factor = rest[n]
        if name == METRIC or name.startswith(DELTA) or (name == GAMMA and not lorentz):
            a, b = derivatives or links
            del rest[n]
            if a == b and not is_vector(a) and name != GAMMA:
                loops.append(name)
                continue
            if changed := a != b and (_replaced(rest, a, b) or _replaced(rest, b, a)):
                n = min(n, changed - 1)
                continue
            rest.insert(n, factor)
        n += 1
    if (rewritten := _of_matrices(rest)) is None and (rewritten := _of_epsilons(rest)) is None:
        sign, term = _oriented(rest)
        if sign:
            yield sign, tuple(loops), term
        return
    for sign, new in rewritten:
        for number, closed, term in contracted(new) if sign else ():
            yield sign * number, (*loops, *closed), term


def parity(order: Sequence[int]) -> int:
    return -1 if sum(a > b for a, b in combinations(order, 2)) % 2 else 1


def _of_matrices(factors: list[Factor]) -> _Rewritten | None:
    """With a trace taken or two Dirac matrices multiplied. None if there is no such step."""
    places = [n for n, factor in enumerate(factors) if factor.name in GAMMAS]
    for n in places:
        name, _, lorentz, (row, column) = factors[n]
        if row == column:
            others, (even, odd) = factors[:n] + factors[n + 1 :], TRACES[GAMMAS[name]]
            if len(lorentz) == 4:
                return [(odd, [*others, Factor(LEVI, (), lorentz), Factor(ODD)])]
            return [] if lorentz else [(even, others)]
    for pair in combinations(places, 2):
        first, second = (factors[n] for n in pair)
        if not set(first.links).isdisjoint(second.links):
            a, first = (1, first) if first.links[1] in second.links else transposed(first)
            b, second = (1, second) if second.links[0] == first.links[1] else transposed(second)
            others = [factor for n, factor in enumerate(factors) if n not in pair]
            return [(a * b * sign, others + new) for sign, new in _products(first, second)]
    return None


def _of_epsilons(factors: list[Factor]) -> _Rewritten | None:
    """With a determinant for two of them."""
    for m, first in enumerate(factors):
        if first.name == LEVI or first.name.startswith(EPSILON):
            name, size = first.name.replace(EPSILON, EPSILON_BAR), len(first.lorentz)
            for n, second in enumerate(factors):
                if second.name == name and n != m:
                    others = [factor for k, factor in enumerate(factors) if k not in (m, n)]
                    unit = metric if name == LEVI else lambda a, b, size=size: delta(size, a, b)
                    return [
                        (
                            parity(order),
                            others
                            + [
                                unit(first.lorentz[a], second.lorentz[b])
                                for a, b in enumerate(order)
                            ],
                        )
                        for order in permutations(range(size))
                    ]
    return None


def _oriented(factors: list[Factor]) -> tuple[int, Term]:
    """The canonical form, in which a matrix between two spinors starts at a conjugate one."""
    if not any(factor.name in GAMMAS for factor in factors):
        return canonical(factors)
    ends = {
        f.links[-1]: (not f.name.endswith("bar"), f.name)
        for f in factors
        if f.links and f.name not in GAMMAS
    }

    def ways(factor: Factor) -> list[tuple[int, Factor]]:
        if factor.name not in GAMMAS or not ends.keys() >= set(factor.links):
            return [(1, factor)]
        left, right = (ends[link] for link in factor.links)
        return [(1, factor)] * (left <= right) + [transposed(factor)] * (left >= right)

    signs: dict[Term, int] = {}
    for choice in product(*map(ways, factors)):
        sign, term = canonical([factor for _, factor in choice])
        sign *= prod(own for own, _ in choice)
        if not sign or signs.setdefault(term, sign) != sign:
            return 0, ()
    least = min(signs, key=repr) if len(signs) > 1 else next(iter(signs))
    return signs[least], least


def _replaced(factors: list[Factor], old: Index, new: Index) -> int:
    """The number, from 1, of the factor in which the index was replaced. 0 if there is none."""
    if not is_vector(old):
        for n, (_, derivatives, lorentz, links) in enumerate(factors):
            if old in derivatives or old in lorentz or old in links:
                factors[n] = factors[n].renamed({old: new})
                return n + 1
    return 0


def _products(first: Factor, second: Factor) -> Iterator[tuple[int, list[Factor]]]:
    row, column = first.links[0], second.links[1]
    moved, hand = GAMMAS[first.name].past(len(second.lorentz))
    number, hand = hand.times(GAMMAS[second.name])
    indices, is_even_trace = first.lorentz + second.lorentz, row == column and not hand
    for sign, pairs, rest in _pairings(len(first.lorentz), len(second.lorentz), is_even_trace):
        metrics = [metric(indices[a], indices[b]) for a, b in pairs]
        matrix = gamma(row, column, *(indices[n] for n in rest), hand=hand)
        yield sign * moved * number, [*metrics, matrix]


@cache
def _pairings(
    left: int, right: int, is_trace: bool
) -> list[tuple[int, list[tuple[int, int]], list[int]]]:
    """Wick's theorem for two antisymmetrised products, with {iγ, iγ} = −2g."""
    found = []
    for count in range(max(left, right) if is_trace else 0, min(left, right) + 1):
        for ours in combinations(range(left), count):
            for theirs in permutations(range(left, left + right), count):
                pairs = list(zip(ours, theirs, strict=True))
                rest = [n for n in range(left + right) if n not in ours + theirs]
                order = [n for pair in pairs for n in pair] + rest
                found.append((parity(order) * (-1) ** count, pairs, rest))
    return found
