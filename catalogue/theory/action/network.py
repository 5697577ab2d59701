"""The product of a graph's vertices and lines, one at a time, so that equal terms meet early."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from catalogue.theory.action.grades import Grade, Window
from catalogue.theory.tensors.bulk import Bulk

Half = tuple[int, int]
"""An edge, and 0 for its head or 1 for its tail."""
Stars = frozenset[tuple[Half, int]]
Weights = tuple[int, ...]
_Grades = frozenset[Grade]


class Part(NamedTuple):
    grade: Grade
    stars: Stars
    """The derivatives on each half edge. A line and its vertices must agree on them."""
    terms: Bulk


class Element(NamedTuple):
    """A vertex or a line."""

    halves: frozenset[Half]
    parts: Mapping[int, list[Part]]
    """By weight."""


class Network:
    def __init__(self, elements: Sequence[Element], window: Window, loops: int, order: int) -> None:
        """For a graph of these loops, in which counterterms are to stand for `order` more."""
        self._order = _order(elements)
        self._elements = [elements[n] for n in self._order]
        self._is_wanted = cache(lambda grade: window.holds(grade, loops, order))
        self._plus = cache(lambda first, second: window.added(first, second, order))
        self._reach, self._leads_on = cache(self._grades), cache(self._can_be_completed)
        self._sums = cache(self._all_sums)

    def weights(self, most: int) -> list[Weights]:
        """The ways to take a weight from each element that can give something wanted."""
        ways: list[Weights] = [()]
        for element in reversed(self._elements):
            ways = [(w, *rest) for rest in ways for w in element.parts if w + sum(rest) <= most]
        places = [*map(self._order.index, range(len(self._order)))]
        return [
            tuple(way[n] for n in places)
            for way in ways
            if self._leads_on(Grade(), self._reach(way))
        ]

    def product(self, ways: Mapping[Weights, int], one: Bulk) -> dict[Grade, Bulk]:
        """Each way times its number. Products that are to go on alike are added at once."""
        start = frozenset((tuple(way[n] for n in self._order), x) for way, x in ways.items())
        states: dict[tuple[frozenset[tuple[Weights, int]], Grade, Stars], list[Bulk]]
        states = {(start, Grade(), frozenset()): [one]}
        for element in self._elements:
            before, states = states, defaultdict(list)
            while before:
                (rests, grade, stars), terms = before.popitem()
                if not (total := one.book.sum(terms)):
                    continue
                for weight in {rest[0] for rest, _ in rests}:
                    for part in element.parts[weight]:
                        unmatched, more = stars ^ part.stars, self._plus(grade, part.grade)
                        if more is None or len(dict(unmatched)) < len(unmatched):
                            continue
                        if left := frozenset(
                            (rest[1:], x)
                            for rest, x in rests
                            if rest[0] == weight and self._leads_on(more, self._reach(rest[1:]))
                        ):
                            states[left, more, unmatched].append(total * part.terms)
        results: dict[Grade, list[Bulk]] = defaultdict(list)
        for ([(_, number)], grade, _), terms in states.items():
            results[grade] += [part * number for part in terms] if number != 1 else terms
        return {grade: one.book.sum(terms) for grade, terms in results.items()}

    def _grades(self, weights: Weights) -> _Grades:
        """Those that the last elements can have together."""
        if not weights:
            return frozenset([Grade()])
        own = frozenset(part.grade for part in self._elements[-len(weights)].parts[weights[0]])
        return self._sums(own, self._reach(weights[1:]))

    def _all_sums(self, first: _Grades, second: _Grades) -> _Grades:
        return frozenset(filter(None, (self._plus(a, b) for a in first for b in second)))

    def _can_be_completed(self, grade: Grade, rests: _Grades) -> bool:
        return any(map(self._is_wanted, self._sums(frozenset([grade]), rests)))


def _order(elements: Sequence[Element]) -> list[int]:
    """Always the element that leaves the fewest ends open, and of those the smallest."""
    sizes = [sum(len(p.terms.terms) for own in e.parts.values() for p in own) for e in elements]
    order: list[int] = []
    ends: frozenset[Half] = frozenset()
    for _ in elements:
        left = (n for n in range(len(elements)) if n not in order)
        order.append(min((len(ends ^ elements[n].halves), sizes[n], n) for n in left)[-1])
        ends ^= elements[order[-1]].halves
    return order
