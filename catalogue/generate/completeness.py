"""The sums of symmetry factors that prove a list of topologies complete.

Over all multigraphs with n_k vertices of degree k and P edges, Wick's theorem gives

    Σ 1/|Aut| = (2P − 1)!! / Π n_k! (k!)^n_k,

and the logarithm of the generating function keeps the connected ones. Every term is positive, so
distinct topologies that reach the sum are all that there are. Normal ordering of the vertices
leaves out the graphs with a self-loop, and a Legendre transform those with a bridge.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, factorial, perm, prod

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
def connected_sum(degrees: Degrees, self_loops: bool = True) -> Fraction:
    """Σ 1/|Aut| over the connected multigraphs with these degrees.

    >>> connected_sum((3, 3))  # the sunset and the dumbbell: 1/12 + 1/8
    Fraction(5, 24)
    """
    # With W = log Z and N counting vertices, N Z = (N W) Z.
    total = _wick_sum(degrees, self_loops)
    for part, rest in _divisions(degrees):
        if rest and not sum(part) % 2:
            share = Fraction(len(part), len(degrees))
            total -= share * connected_sum(part, self_loops) * _wick_sum(rest, self_loops)
    return total


def bridgeless_sum(degrees: Degrees, self_loops: bool = True) -> Fraction:
    """The same over those without a bridge.

    >>> bridgeless_sum((3, 3))
    Fraction(1, 12)
    """
    # A source J on the legs, which are vertices of degree 1, cancels every tadpole: W′(J) = −J.
    # The sum Γ = W(J) + J²/2 is stationary in J, so N Γ = (N W)(J).
    total = Fraction(0)
    for part, rest in _divisions(degrees):
        for legs in range(len(rest) + 1):
            if sources := _source_power(legs, rest, self_loops):
                total += len(part) * connected_sum((1,) * legs + part, self_loops) * sources
    return total / len(degrees)


@cache
def _source_power(power: int, degrees: Degrees, self_loops: bool) -> Fraction:
    """The term of J^power that has these vertices."""
    total = Fraction(not power and not degrees)
    if not 0 < power <= len(degrees) or (power + sum(degrees)) % 2:
        return total
    for part, rest in _divisions(degrees):
        if power > 1:
            if others := _source_power(power - 1, rest, self_loops):
                total += _source_power(1, part, self_loops) * others
            continue
        for legs in range(1, len(rest) + 2):
            if sources := _source_power(legs - 1, rest, self_loops):
                total -= legs * connected_sum((1,) * legs + part, self_loops) * sources
    return total


def _divisions(degrees: Degrees) -> Iterator[tuple[Degrees, Degrees]]:
    """Each way to take some of the vertices, one at least, and what it leaves."""
    shares = [
        [((degree,) * taken, (degree,) * (count - taken)) for taken in range(count + 1)]
        for degree, count in Counter(degrees).items()
    ]
    for share in list(product(*shares))[1:]:
        yield sum((part for part, _ in share), ()), sum((rest for _, rest in share), ())


@cache
def _wick_sum(degrees: Degrees, self_loops: bool) -> Fraction:
    relabellings = prod(factorial(n) * factorial(k) ** n for k, n in Counter(degrees).items())
    if sum(degrees) % 2:
        return Fraction(0)
    if self_loops:
        return Fraction(prod(range(1, sum(degrees), 2)), relabellings)
    # Each vertex in turn joins some of its half-edges to those that earlier ones left open.
    ways = Counter({0: 1})
    for degree in degrees:
        before, ways = ways, Counter()
        for left, count in before.items():
            for joined in range(min(left, degree) + 1):
                ways[left + degree - 2 * joined] += (
                    count * comb(degree, joined) * perm(left, joined)
                )
    return Fraction(ways[0], relabellings)
