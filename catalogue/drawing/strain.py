"""Relaxing a drawing in a disc until its lines are evenly spread."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from catalogue.drawing.curves import Points, Reals, arc
from catalogue.drawing.disc import SAMPLES, Disc, leaving

_ITERATIONS = 40
_ROOM_FOR_A_STOP = 0.6
_NEAR = 0.16
# The weights of what strains a drawing. They were chosen by eye.
_STRETCH = 0.5
_SHORT = 0.25
_GRAZING = 1.0
_BEND = 0.45
_SHARP = 0.6
_CLOSE = 0.5
_CROWDED = 2.0
_UNEVEN = 0.6
_KNOTTED = 0.45
_LOPSIDED = 20.0
_FLUSH = 10.0


def relaxed(start: Disc) -> tuple[Disc, float]:
    """The drawing of least strain with no new crossing, and that strain. Symmetries survive.

    Lines are made straight where that costs little.
    """
    strain = _Strain(start)
    crossing = strain.single & start.crossings.any(axis=1)
    curved, least = strain.minimised(strain.unknotted(), crossing)
    for slight in 0.6, 0.3:
        straight = strain.single & (np.abs(curved.bulges) < np.where(strain.arched, 0.2, slight))
        straightened = replace(curved, bulges=np.where(straight, 0, curved.bulges))
        if strain.allows(straightened):
            disc, higher = strain.minimised(straightened, straight)
            if higher < 1.2 * least:
                return disc, higher
    return curved, least


class _Strain:
    """A sum of squares that grows with long or bent edges, sharp corners and near misses.

    Its variables are the angles of the rim's vertices, the places of the others, and the bulges of
    the inner edges. Each method takes many sets of them at once, along the first axis.
    """

    def __init__(self, start: Disc) -> None:
        self._start = start
        ends, size = start.ends, len(start.points)
        same = (np.sort(ends)[:, None] == np.sort(ends)).all(axis=2)
        self.single = same[:, start.rim :].sum(axis=1) == 1
        self.single[: start.rim] = False
        beside_rim = same[:, : start.rim].any(axis=1) & (start.rim > 2)
        self.arched = beside_rim & self.single & (start.rim > 3)
        # At rest, a line beside the rim arches inwards, and parallel lines form a lens or a circle.
        widest = (same * np.abs(start.bulges))[:, start.rim :].max(axis=1, initial=1e-15)
        lens = start.bulges / widest * np.where(ends.min(axis=1) < start.rim, 0.95, np.pi / 2)
        arch = np.where(ends[:, 1] - ends[:, 0] == 1, -0.9, 0.9)
        self._rest = np.where(self.arched, arch, np.where(beside_rim, 0, lens))
        self._stiffness = _BEND * np.where(self.single, 1, np.where(beside_rim, 0.1, 2.2))
        # Three lines that cross in one point would look like a vertex.
        pairs = np.triu(start.crossings & self.single & self.single[:, None])
        self._knots = np.nonzero(pairs[:, :, None] & pairs[:, None, :] & pairs[None])

        directions = leaving(ends, start.points[None], start.bulges[None])[0] % (2 * np.pi)
        self._next = np.zeros(2 * len(ends), dtype=np.int64)
        for vertex in range(size):
            around = sorted(np.flatnonzero(ends.T.ravel() == vertex), key=directions.__getitem__)
            self._next[around] = np.roll(around, -1)

        # Vertices and the middles of edges keep away from the edges that they do not meet.
        at_vertex = (ends == np.arange(size)[:, None, None]).any(axis=2)
        at_middle = start.crossings | np.eye(len(ends), dtype=bool)
        apart = ~np.vstack([at_vertex, at_middle])
        on_rim = np.concatenate([np.arange(size), np.arange(len(ends))]) < start.rim
        apart[on_rim, : start.rim] = False
        self._probes, self._walls = np.nonzero(apart)

    def unknotted(self) -> Disc:
        """The start, with its rim's vertices nudged off the symmetry that ties a knot."""
        start, rim = self._start, self._start.rim
        if self._knot_sizes(start.points[None]).min(initial=1) > 0.01:
            return start
        angles = np.linspace(0, 2 * np.pi, rim + 1)
        angles += 0.3 / rim * np.sin(3 * angles + 3 * np.pi / rim)
        points = np.concatenate([np.exp(1j * angles[:-1]), start.points[rim:]])
        bulges = np.concatenate([np.diff(angles) / 2, start.bulges[rim:]])
        nudged = replace(start, points=points, bulges=bulges)
        return nudged if self.allows(nudged) else start

    def minimised(self, disc: Disc, frozen: NDArray[np.bool_]) -> tuple[Disc, float]:
        """Levenberg and Marquardt's method, leaving the bulges of the frozen edges alone."""
        rim, inner = disc.rim, disc.points[disc.rim :]
        angles = np.angle(disc.points[0]) + 2 * (disc.bulges[:rim].cumsum() - disc.bulges[:rim])
        x = np.concatenate([angles, inner.real, inner.imag, disc.bulges[rim:]])
        free = np.eye(len(x))[np.concatenate([np.ones(rim + 2 * len(inner), bool), ~frozen[rim:]])]
        # Two straight lines that nearly continue each other should do so exactly.
        flush = np.abs(self._corners(disc.points[None], disc.bulges[None])[0] - np.pi) < 0.4
        flush &= np.tile(frozen, 2) & np.tile(frozen, 2)[self._next]
        flush |= self._next[self._next] == np.arange(len(flush))  # at a two-valent vertex
        damping, strain = 1.0, float((self._terms(x[None], flush) ** 2).sum())
        for _ in range(_ITERATIONS):
            terms = self._terms(np.vstack([x, x + 1e-8 * free]), flush)
            slopes = (terms[1:] - terms[0]) / 1e-8
            curvature, gradient = slopes @ slopes.T, slopes @ terms[0]
            before = strain
            while damping < 1e12:
                trial = (
                    x - np.linalg.solve(curvature + damping * np.eye(len(free)), gradient) @ free
                )
                points, bulges = self._geometry(trial[None])
                moved = replace(disc, points=points[0], bulges=bulges[0])
                lower = float((self._terms(trial[None], flush) ** 2).sum())
                if lower <= strain * (1 + 1e-9) and self.allows(moved):
                    x, disc, strain, damping = trial, moved, lower, max(damping / 3, 0.3)
                    break
                damping *= 4
            if before - strain < 1e-4 * strain:
                break
        return disc, strain

    def allows(self, disc: Disc) -> bool:
        """Whether it is the same drawing, deformed: no edge has passed another."""
        corners = self._corners(disc.points[None], disc.bulges[None])
        return bool(
            corners.sum() < 2 * np.pi * (len(disc.points) + 0.5)
            and (disc.bulges[: disc.rim] > 0).all()
            and not (disc.crossings & ~self._start.crossings).any()
        )

    def _geometry(self, x: Reals) -> tuple[Points, Reals]:
        rim, inner = self._start.rim, len(self._start.points) - self._start.rim
        angles, real, imaginary, bulges = np.split(x, [rim, rim + inner, rim + 2 * inner], axis=1)
        spans = np.diff(angles, append=angles[:, :1] + 2 * np.pi)
        points = np.hstack([np.exp(1j * angles), real + 1j * imaginary])
        return points, np.hstack([spans / 2, bulges])

    def _corners(self, points: Points, bulges: Reals) -> Reals:
        directions = leaving(self._start.ends, points, bulges)
        corners: Reals = (directions[:, self._next] - directions) % (2 * np.pi)
        return corners

    def _knot_sizes(self, points: Points) -> Reals:
        """For three lines that all cross, the distance between the crossings on the first."""
        tails, heads = (points[:, end] for end in self._start.ends.T)
        first, *others = self._knots
        step = heads - tails
        a, b = (
            ((tails[:, n] - tails[:, first]) * step[:, n].conj()).imag
            / ((step[:, first] * step[:, n].conj()).imag + 1e-12)
            for n in others
        )
        sizes: Reals = np.abs((a - b) * step[:, first])
        return sizes

    def _misses(self, points: Points, curves: Points) -> Reals:
        """How far vertices are from the edges' polygons: one could slip between two samples."""
        is_vertex = self._probes < points.shape[1]
        walls = curves[:, self._walls[is_vertex]]
        offsets, steps = points[:, self._probes[is_vertex], None] - walls[..., :-1], np.diff(walls)
        nearest = np.clip((offsets / steps).real, 0, 1) * steps
        return np.asarray(np.abs(offsets - nearest).min(axis=2) + 1e-9)

    def _terms(self, x: Reals, flush: NDArray[np.bool_]) -> Reals:
        rim, stops = self._start.rim, self._start.stops
        points, bulges = self._geometry(x)
        corners = self._corners(points, bulges)
        poles = x[:, list(self._start.poles)]
        between = np.diff(poles, append=poles[:, :1] + 2 * np.pi)
        tails, heads = (points[:, end] for end in self._start.ends.T)
        sizes = np.abs(heads - tails) / np.sinc(bulges / np.pi)
        curves = arc(tails[..., None], heads[..., None], bulges[..., None], SAMPLES[1::2])
        middles = arc(tails, heads, bulges, 0.5)
        gaps = np.hstack([points, middles])[:, self._probes, None] - curves[:, self._walls]
        nearness = (1 / (gaps.real**2 + gaps.imag**2 + 1e-9) ** 2).mean(axis=2) ** 0.25
        room = (stops + 1) * min(
            _ROOM_FOR_A_STOP, 6 / (stops + 1)[:rim].sum(), 3 / (stops.max() + 1)
        )
        return np.hstack(
            [
                _STRETCH * sizes[:, rim:],
                (self._stiffness * (bulges - self._rest))[:, rim:],
                _FLUSH * (corners[:, flush] - np.pi),
                _KNOTTED / (self._knot_sizes(points) + 0.05),
                _SHARP / (corners + 1e-9),
                _CLOSE * nearness**1.5 / len(self._start.ends) ** 0.5,
                _GRAZING * np.maximum(_NEAR / self._misses(points, curves) - 1, 0),
                _SHORT / (sizes + 1e-9),
                _CROWDED * np.maximum(room - sizes, 0),
                (_LOPSIDED if poles.shape[1] == 2 else 2)
                * (between - 2 * np.pi / max(poles.shape[1], 1)),
                _UNEVEN * (sizes[:, :rim] - 2 * np.pi / rim),
            ]
        )
