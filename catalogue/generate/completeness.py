"""The sums of symmetry factors that prove a list of topologies complete.

Over all multigraphs with n_k vertices of degree k and P edges, Wick's theorem gives

    Σ 1/|Aut| = (2P − 1)!! / Π n_k! (k!)^n_k,

and the logarithm of the generating function keeps the connected ones. Every term is positive, so
distinct topologies that reach the sum are all that there are.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import factorial, prod

Degrees = tuple[int, ...]
"""The degrees of a graph's vertices, in ascending order."""


def degree_sequences(loops: int) -> list[Degrees]:
    """Those of the topologies of a loop order, fewest vertices first.

    >>> degree_sequences(3)
    [(6,), (3, 5), (4, 4), (3, 3, 4), (3, 3, 3, 3)]
    """
    if loops < 2:
        return [(2 * loops,)]

    def sequences(excess: int, least: int) -> Iterator[Degrees]:
        if not excess:
            yield ()
        for degree in range(least, excess + 3):
            for rest in sequences(excess - degree + 2, degree):
                yield degree, *rest

    # Σ (degree − 2) = 2L − 2
    return sorted(sequences(2 * loops - 2, 3), key=len)


@cache
def connected_sum(degrees: Degrees) -> Fraction:
    """Σ 1/|Aut| over the connected multigraphs with these degrees.

    >>> connected_sum((3, 3))  # the sunset and the dumbbell: 1/12 + 1/8
    Fraction(5, 24)
    """
    # With W = log Z and N counting vertices, N Z = (N W) Z.
    counts = Counter(degrees)
    total = _wick_sum(counts)
    for taken in product(*(range(count + 1) for count in counts.values())):
        part = Counter(dict(zip(counts, taken, strict=True)))
        if 0 < part.total() < len(degrees):
            share = Fraction(part.total(), len(degrees))
            total -= share * connected_sum(tuple(part.elements())) * _wick_sum(counts - part)
    return total


def _wick_sum(counts: Counter[int]) -> Fraction:
    half_edges = sum(counts.elements())
    if half_edges % 2:
        return Fraction(0)
    relabellings = prod(factorial(n) * factorial(degree) ** n for degree, n in counts.items())
    return Fraction(prod(range(1, half_edges, 2)), relabellings)
