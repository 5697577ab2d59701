"""Plane geometry. A curve is an array of points close enough together to be joined by lines."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

STEPS = np.linspace(0, 1, 65)
"""Where an edge is sampled. Every fourth point is enough to tell what it comes near."""


def arc(start: Any, end: Any, bulge: Any, t: Any) -> Points:
    """Points of a circular arc that leaves its chord to the right, at the angle `bulge`."""
    along = t * np.sinc(bulge * t / np.pi) / np.sinc(bulge / np.pi)
    points: Points = start + (end - start) * along * np.exp(1j * bulge * (t - 1))
    return points


def distances(points: Points, others: Points) -> Reals:
    """From each point to the nearest of the others."""
    nearest: Reals = np.abs(points.reshape(-1, 1) - others.ravel()).min(axis=1, initial=np.inf)
    return nearest


def crossed(curves: Points, others: Points) -> NDArray[np.bool_]:
    """Whether segment j of curve i crosses segment l of other k, at [i, j, k, l].

    Curves that only share an end do not cross.
    """

    def straddles(lines: Points, by: Points) -> NDArray[np.bool_]:
        # Shifted a little along itself, so that a crossing just at a sample is not missed.
        by = np.concatenate([by[:, :1], by[:, 1:-1] + 1e-4 * np.diff(by)[:, 1:], by[:, -1:]], 1)
        start, step = lines[:, :-1, None, None], np.diff(lines)[:, :, None, None]
        side = ((by - start) * step.conj()).imag
        side[np.abs(side) < 1e-13] = 0
        return side[..., :-1] * side[..., 1:] < 0

    return straddles(curves, others) & straddles(others, curves).transpose(2, 3, 0, 1)


def lengths(curve: Points) -> Reals:
    """The distance along the curve to each of its points."""
    return np.concatenate([[0], np.abs(np.diff(curve)).cumsum()])


def along(curve: Points, fractions: Any) -> tuple[Points, Points]:
    """The points at these fractions of the length, and the unit tangents there."""
    reached = lengths(curve)
    wanted = np.asarray(fractions) * reached[-1]
    tangents = np.interp(
        wanted, (reached[1:] + reached[:-1]) / 2, np.diff(curve) / np.diff(reached)
    )
    return np.interp(wanted, reached, curve), tangents / np.abs(tangents)


def is_same_set(points: Points, others: Points, tolerance: float = 0.01) -> bool:
    return bool((distances(points, others) < tolerance).all())


def beziers(curve: Points, tolerance: float = 0.003) -> list[Points]:
    """Few pieces that follow the curve: the end of a line, or the last three points of a cubic."""
    reached = lengths(curve)
    t = (reached / reached[-1])[:, None]
    start, end = curve[0], curve[-1]
    if np.abs(start + (end - start) * t[:, 0] - curve).max() < tolerance or len(curve) < 4:
        return [curve[-1:]]
    basis = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    rest = curve - basis[:, 0] * start - basis[:, 3] * end
    controls = np.linalg.lstsq(basis[:, 1:3], rest, rcond=None)[0]
    if np.abs(basis[:, 1:3] @ controls - rest).max() < tolerance:
        return [np.append(controls, end)]
    middle = len(curve) // 2
    return beziers(curve[: middle + 1], tolerance) + beziers(curve[middle:], tolerance)
