"""Tropical importance sampling on scrambled Sobol sequences.

In each Hepp sector, the points follow a power of the monomial that dominates the integrand there.
The error is the spread of independent scramblings.
"""

import zlib
from concurrent.futures import ThreadPoolExecutor
from math import lcm
from typing import Any

import numpy as np
from scipy.stats import qmc

from catalogue import limits
from catalogue.errors import InputError
from catalogue.graphs.cycles import cycle_basis, tree_paths
from catalogue.integrals import convergence, key
from catalogue.integrals.numeric import tropical_kernel
from catalogue.integrals.numeric.method import Effort, Prefactor
from catalogue.integrals.scalar import ScalarIntegral, orthogonal
from catalogue.integrals.value import TROPICAL, Floats, Value

REPLICAS = 32
_FIRST_POINTS = 1 << 10
_POINTS_AT_ONCE = 1 << 14


class Sampler:
    """For an integral without subdivergences. The result does not depend on the threads."""

    def __init__(self, unit: ScalarIntegral, order: int, effort: Effort) -> None:
        self._effort = effort
        self._prefactor = Prefactor(unit)
        count = max(order - self._prefactor.lead, 0) + 1
        self._arguments: Any = (*integrand(unit, _flattening(unit) * rates(unit)), count)
        # The key is in the seed, so that the errors of different integrals are independent.
        seeds = np.random.SeedSequence([effort.seed, zlib.crc32(key.text_of(unit).encode())])
        generators = map(np.random.default_rng, seeds.spawn(REPLICAS))
        self._sequences = [qmc.Sobol(len(unit.ends), bits=52, rng=rng) for rng in generators]
        self._sums, self._points = np.zeros((REPLICAS, count)), 0
        self._pool = ThreadPoolExecutor(effort.threads)

    def improve(self, factor: float) -> Value | None:
        """Doubles the points, since Sobol's are balanced at powers of two."""
        goal = 2 * self._points or _FIRST_POINTS
        batch = min(goal - self._points, _POINTS_AT_ONCE)

        def sample(sequence: qmc.Sobol) -> Floats:
            sums: Floats = tropical_kernel.moments(sequence.random(batch), *self._arguments)
            return sums

        while self._points < goal:
            if self._points and self._effort.seconds_left < 0:
                return None
            self._sums += list(self._pool.map(sample, self._sequences))
            self._points += batch
            self._effort.report(f"sampled {self._points * REPLICAS:,} points")
        means = self._sums / self._points
        covariance = np.atleast_2d(np.cov(means, rowvar=False)) / REPLICAS
        return self._prefactor.times(0, means.mean(axis=0), covariance, TROPICAL)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def integrand(unit: ScalarIntegral, rates: Floats) -> tuple[Any, ...]:
    """The arguments of `moments` that describe the integral and the density of its points."""
    return (
        tropical_kernel.hepp_table(rates),
        np.array(cycle_basis(unit.ends), dtype=np.int64),
        *_flows(unit),
        np.array(unit.masses, dtype=float),
        np.array(unit.powers, dtype=float),
        float(unit.dim / 2),
    )


def rates(unit: ScalarIntegral) -> Floats:
    """For each γ, how fast the integrand falls with t = log(x outside γ / x in γ).

    If the largest scale outside γ is e^(−T), it falls as if that scale were zero until t = T, and
    as the ultraviolet counting says beyond. The rate is that of the exponential with the same mean.
    Without this, the points would miss the regions to which a light mass gives much weight.
    """
    scales, late = convergence.remaining_scales(unit), convergence.ultraviolet(unit)
    if scales[scales > 0].min() < 10.0**-limits.SCALE_DECADES:
        raise InputError(
            f"the squared masses and momenta span more than {limits.SCALE_DECADES} powers of ten, "
            "the limit for sampling"
        )
    early = late - float(unit.omega)
    result = np.where(scales > 0, late, early)
    if unit.omega > 0:
        light = np.flatnonzero((scales > 0) & (scales < 1))[1:]
        result[light] = _mean_rate(early[light], late[light], -np.log(scales[light]))
    return result


def _mean_rate(early: Floats, late: Floats, turn: Floats) -> Floats:
    """Of the density ∝ exp(−early t) up to t = turn, which then falls at the late rate."""
    fall = np.clip(early * turn, -300, 300)
    fall[np.abs(fall) < 1e-4] = 1e-4
    before = -np.expm1(-fall) / fall * turn
    mean_before = (1 / fall - 1 / np.expm1(fall)) * turn
    after = np.exp(-fall) / late
    return (before + after) / (before * mean_before + after * (turn + 1 / late))


def _flattening(unit: ScalarIntegral) -> float:
    """Points a little further apart than the tropical ones fit the true integrand better."""
    return 0.7


def _flows(unit: ScalarIntegral) -> tuple[Floats, Floats]:
    """In whole numbers where floats can hold them, so that momenta that cancel do so exactly."""
    paths = tree_paths(unit.ends)
    vectors = np.array([paths[v].vector(len(unit.ends)) for v in range(unit.size)], dtype=float)
    flows, norms = [], []
    for norm, components in orthogonal(unit.products, unit.size) or []:
        scale = lcm(*(component.denominator for component in components))
        scale = scale if scale < 2**40 else 1
        flows.append(
            np.array([component * scale for component in components], dtype=float) @ vectors
        )
        norms.append(norm / scale**2)
    return np.reshape(flows, (-1, len(unit.ends))), np.array(norms, dtype=float)
