"""The compiled loops of tropical sampling.

A point is given by the times t of its Feynman parameters x = exp(−t). Sets of edges are bit masks.
All is in one file because Numba's cache does not notice a change in another.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from catalogue.compiled.jit import helper, lazy_kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# x would underflow beyond. By power counting, less than 1e-11 of the integral lies there.
_LATEST = 620.0


class Integrand(NamedTuple):
    cycles: Integers
    """For each loop, its edges and those that it runs against."""
    flows: Floats
    """For each direction in space, the external momentum on the edges."""
    norms: Floats
    """The square of each direction's unit."""
    masses: Floats
    powers: Floats
    half_dim: float


class _Scratch(NamedTuple):
    x: Floats
    basis: Integers
    chords: Integers
    vectors: Floats
    """The cycles, then the flows."""
    matrix: Floats


@lazy_kernel(fastmath=True, error_model="numpy")
def moments(
    points: Floats, integrand: Integrand, tables: Floats, centres: Floats, count: int
) -> Floats:
    """The sums over the points of the first `count` Taylor coefficients in ε of the weight.

    Each channel, which is a table and a centre, turns each point into a sample. Its weight is the
    integrand over the sum of all channels' densities.
    """
    size, scratch = points.shape[1], _scratch(integrand)
    clocks, times, order = np.empty(size), np.empty(size), np.arange(size)
    sums = np.zeros(count)
    for point in points:
        for channel in range(len(tables)):
            for edge in range(size):
                clocks[edge] = -math.log(1.0 - point[edge])
            density = _race(tables[channel], clocks, order, times)
            for edge in range(size):
                times[edge] += centres[channel, edge]
            if len(tables) > 1:
                density = _log_density(times, tables, centres)
            logarithm, slope = _log_integrand(times, order, integrand, scratch)
            term = math.exp(logarithm - density)
            for n in range(count):
                sums[n] += term
                term *= slope / (n + 1)
    return sums


@lazy_kernel()
def hepp_table(rates: Floats) -> Floats:
    """Turns the rates r(γ), in place, into K(γ) = Σ_e K(γ − e)/r(γ). The last is the volume."""
    rates[0] = rates[-1] = 1.0
    for subset in range(1, len(rates)):
        rates[subset] = _sum_below(rates, subset) / rates[subset]
    return rates


@helper
def _log_density(times: Floats, tables: Floats, centres: Floats) -> float:
    total = -1e300
    for channel in range(len(tables)):
        table, offsets = tables[channel], times - centres[channel]
        order = np.arange(len(times))
        _sort(order, offsets)
        subset, logarithm = len(table) - 1, -math.log(table[-1])
        for step in range(1, len(order)):
            subset ^= 1 << order[step - 1]
            wait = offsets[order[step]] - offsets[order[step - 1]]
            logarithm -= wait * _sum_below(table, subset) / table[subset]
        total = max(total, logarithm) + math.log1p(math.exp(-abs(total - logarithm)))
    return total


log_density = lazy_kernel()(_log_density)


@lazy_kernel()
def log_integrands(points: Floats, integrand: Integrand) -> Floats:
    """At points that are given by their times."""
    scratch, order = _scratch(integrand), np.arange(points.shape[1])
    logarithms = np.empty(len(points))
    for n in range(len(points)):
        logarithms[n] = _log_integrand(points[n], order, integrand, scratch)[0]
    return logarithms


@njit(inline="always")
def _sum_below(table: Floats, subset: int) -> float:
    total, rest = 0.0, subset
    while rest:
        total += table[subset ^ (rest & -rest)]
        rest &= rest - 1
    return total


@njit(inline="always")
def _race(table: Floats, clocks: Floats, order: Integers, times: Floats) -> float:
    """Draws a Hepp sector, and times in it. Returns the logarithm of the density.

    While the edges γ are left, the clock of e runs down at the rate K(γ − e)/K(γ). The law is that
    of choosing edge after edge, but x is a continuous function of the point, which suits Sobol.
    """
    size = len(clocks)
    subset, time, logarithm = len(table) - 1, 0.0, -math.log(table[-1])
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
            logarithm -= least * total
        times[order[step]] = time
        subset ^= 1 << order[step]
    return logarithm


@njit(inline="always")
def _sort(order: Integers, times: Floats) -> None:
    """By insertion, since the order is mostly right already."""
    for last in range(1, len(order)):
        place = last
        while place and times[order[place - 1]] > times[order[place]]:
            order[place - 1], order[place] = order[place], order[place - 1]
            place -= 1


@njit(inline="always")
def _scratch(integrand: Integrand) -> _Scratch:
    size, loops = len(integrand.masses), len(integrand.cycles)
    rows = loops + len(integrand.flows)
    basis, chords = np.empty((loops, 2), np.int64), np.empty(loops, np.int64)
    return _Scratch(np.empty(size), basis, chords, np.empty((rows, size)), np.empty((rows, loops)))


@njit(inline="always")
def _log_integrand(
    times: Floats, order: Integers, integrand: Integrand, scratch: _Scratch
) -> tuple[float, float]:
    """log(Π x^a Δ^(−d/2) V^(−ω)) at ε = 0, and its derivative in ε."""
    _sort(order, times)
    first, loops = times[order[0]], len(scratch.chords)
    if times[order[-1]] - first > _LATEST:
        return -1e300, 0.0
    logarithm, v, omega = 0.0, 0.0, -loops * integrand.half_dim
    for edge in range(len(times)):
        scratch.x[edge] = math.exp(first - times[edge])
        v += scratch.x[edge] * integrand.masses[edge]
        logarithm += integrand.powers[edge] * (first - times[edge])
        omega += integrand.powers[edge]
    _route(order, integrand, scratch.basis, scratch.chords, scratch.vectors)
    delta, w = _symanzik(
        integrand.norms, scratch.x, scratch.chords, scratch.vectors, scratch.matrix
    )
    log_delta, log_v = math.log(delta), math.log(v + w)
    for chord in scratch.chords:
        log_delta += first - times[chord]
    return logarithm - integrand.half_dim * log_delta - omega * log_v, log_delta - loops * log_v


@njit(inline="always")
def _route(
    order: Integers, integrand: Integrand, basis: Integers, chords: Integers, vectors: Floats
) -> None:
    """Moves cycles and momenta onto the lightest spanning tree, so that no digits cancel later."""
    size, loops, found = len(order), len(basis), 0
    for loop in range(loops):
        basis[loop, 0], basis[loop, 1] = integrand.cycles[loop, 0], integrand.cycles[loop, 1]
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
        chords[found] = chord
        found += 1
    for loop in range(loops):
        for edge in range(size):
            vectors[loop, edge] = (basis[loop, 0] >> edge & 1) - 2 * (basis[loop, 1] >> edge & 1)
    for row in range(len(integrand.flows)):
        for edge in range(size):
            flow = integrand.flows[row, edge]
            for loop in range(loops):
                flow -= integrand.flows[row, chords[loop]] * vectors[loop, edge]
            vectors[loops + row, edge] = flow


@njit(inline="always")
def _symanzik(
    norms: Floats, x: Floats, chords: Integers, vectors: Floats, matrix: Floats
) -> tuple[float, float]:
    """Δ over its largest monomial, and the momenta's part of V, by A = CᵀXC = LDLᵀ."""
    size, loops = len(x), len(chords)
    delta, w = 1.0, 0.0
    # The momenta are further rows, whose pivots are what the loops leave of Σ x p².
    for row in range(len(vectors)):
        pivot = 0.0
        for edge in range(size):
            pivot += x[edge] * vectors[row, edge] ** 2
        for column in range(min(row, loops)):
            entry = 0.0
            for edge in range(size):
                entry += x[edge] * vectors[row, edge] * vectors[column, edge]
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
