"""The compiled loops of tropical sampling. Sets of edges are bit masks."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Masks = NDArray[np.int64]

# x = exp(−time) would underflow beyond. By power counting, the weight there is below 1e-13.
_LATEST = 600.0


@njit(cache=True, nogil=True)
def hepp_table(rates: Floats) -> Floats:
    """Turns ω(γ), in place, into K(γ) = Σ_e K(γ − e)/ω(γ), the volume of γ's Hepp sectors."""
    rates[0] = rates[-1] = 1.0
    for subset in range(1, len(rates)):
        total, rest = 0.0, subset
        while rest:
            bit = rest & -rest
            total += rates[subset ^ bit]
            rest ^= bit
        rates[subset] = total / rates[subset]
    return rates


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def moments(
    points: Floats,
    table: Floats,
    cycles: Masks,
    flows: Floats,
    norms: Floats,
    masses: Floats,
    powers: Floats,
    half_dim: float,
    count: int,
) -> Floats:
    """The sums over the points of the first `count` Taylor coefficients in ε of the integrand.

    `cycles` has, for each loop, its edges and those that it runs against. Each row of `flows` is
    one component of the external momentum on the edges, in units whose square is in `norms`.
    """
    size, loops = len(masses), len(cycles)
    omega = powers.sum() - loops * half_dim
    clocks, times, x = np.empty(size), np.empty(size), np.empty(size)
    order, chords = np.empty(size, np.int64), np.empty(loops, np.int64)
    basis, routed = cycles.copy(), flows.copy()
    vectors, matrix = np.empty((loops, size)), np.empty((loops + len(flows), loops))
    sums = np.zeros(count)
    for point in points:
        for edge in range(size):
            clocks[edge] = -math.log(1.0 - point[edge])
        exponent = _race(table, clocks, order, times)
        if times[order[-1]] > _LATEST:
            continue
        v = 0.0
        for edge in range(size):
            x[edge] = math.exp(-times[edge])
            v += x[edge] * masses[edge]
            exponent -= powers[edge] * times[edge]
        _route(cycles, flows, order, basis, routed, chords)
        delta, w = _symanzik(basis, routed, norms, chords, x, vectors, matrix)
        log_delta, log_v = math.log(delta), math.log(v + w)
        for chord in chords:
            log_delta -= times[chord]
        term = math.exp(exponent - half_dim * log_delta - omega * log_v)
        for n in range(count):
            sums[n] += term
            term *= (log_delta - loops * log_v) / (n + 1)
    sums *= table[-1]
    return sums


@njit(inline="always")
def _race(table: Floats, clocks: Floats, order: Masks, times: Floats) -> float:
    """Draws a Hepp sector and x = exp(−time) in it. Returns minus the logarithm of the density.

    While the edges γ are left, the clock of e runs down at the rate K(γ − e)/K(γ). The law is that
    of choosing edge after edge, but x is a continuous function of the point, which suits Sobol.
    """
    size = len(clocks)
    for edge in range(size):
        order[edge] = edge
    subset, time, exponent = len(table) - 1, 0.0, 0.0
    for step in range(size):
        winner, least, total = step, 1e300, 0.0
        for place in range(step, size):
            rate = table[subset ^ (1 << order[place])]
            total += rate
            wait = clocks[order[place]] / rate
            winner = place if wait < least else winner
            least = min(wait, least)
        order[step], order[winner] = order[winner], order[step]
        for place in range(step + 1, size):
            clocks[order[place]] -= least * table[subset ^ (1 << order[place])]
        if step:  # the largest x is 1
            time += least * table[subset]
            exponent += least * total
        times[order[step]] = time
        subset ^= 1 << order[step]
    return exponent


@njit(inline="always")
def _route(
    cycles: Masks, flows: Floats, order: Masks, basis: Masks, routed: Floats, chords: Masks
) -> None:
    """Moves cycles and momenta onto the lightest spanning tree, so that no digits cancel later."""
    loops, found = len(cycles), 0
    for loop in range(loops):
        basis[loop, 0], basis[loop, 1] = cycles[loop, 0], cycles[loop, 1]
    for row in range(len(flows)):
        for edge in range(len(order)):
            routed[row, edge] = flows[row, edge]
    for chord in order:
        pivot = found
        while pivot < loops and not basis[pivot, 0] >> chord & 1:
            pivot += 1
        if pivot == loops:
            continue
        edges, against = basis[pivot, 0], basis[pivot, 1]
        if against >> chord & 1:
            against ^= edges
        basis[pivot, 0], basis[pivot, 1] = basis[found, 0], basis[found, 1]
        for loop in range(loops):
            if basis[loop, 0] >> chord & 1:
                added = against if basis[loop, 1] >> chord & 1 else against ^ edges
                basis[loop, 0] ^= edges
                basis[loop, 1] = (basis[loop, 1] ^ added) & basis[loop, 0]
        basis[found, 0], basis[found, 1] = edges, against
        for row in range(len(flows)):
            flow = routed[row, chord]
            for edge in range(len(order)):
                routed[row, edge] -= flow * ((edges >> edge & 1) - 2 * (against >> edge & 1))
        chords[found] = chord
        found += 1


@njit(inline="always")
def _symanzik(
    basis: Masks,
    routed: Floats,
    norms: Floats,
    chords: Masks,
    x: Floats,
    vectors: Floats,
    matrix: Floats,
) -> tuple[float, float]:
    """Δ over its largest monomial, and the momenta's part of F/Δ, by A = CᵀXC = LDLᵀ."""
    loops, size = vectors.shape
    for loop in range(loops):
        for edge in range(size):
            vectors[loop, edge] = (basis[loop, 0] >> edge & 1) - 2 * (basis[loop, 1] >> edge & 1)
    delta, w = 1.0, 0.0
    # The momenta are further rows, whose pivots are what the loops leave of Σ x p².
    for row in range(loops + len(routed)):
        vector = vectors[row] if row < loops else routed[row - loops]
        pivot = 0.0
        for edge in range(size):
            pivot += x[edge] * vector[edge] ** 2
        for column in range(min(row, loops)):
            entry = 0.0
            for edge in range(size):
                entry += x[edge] * vector[edge] * vectors[column, edge]
            for k in range(column):
                entry -= matrix[row, k] * matrix[column, k] * matrix[k, k]
            matrix[row, column] = entry / matrix[column, column]
            pivot -= entry * matrix[row, column]
        if row < loops:
            matrix[row, row] = pivot
            delta *= pivot / x[chords[row]]
        else:
            w += norms[row - loops] * pivot
    return delta, w
