"""Hanging drawn parts of a graph on a block, so that nothing overlaps."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from catalogue.drawing.curves import STEPS, Points, crossed, distances

_CLEARANCE = 0.25


class Part(NamedTuple):
    edges: list[int]
    curves: Points

    @classmethod
    def joined(cls, parts: Sequence["Part"]) -> Self:
        curves = [np.zeros((0, len(STEPS)), complex), *(part.curves for part in parts)]
        return cls([edge for part in parts for edge in part.edges], np.vstack(curves))

    def placed(self, origin: complex, factor: complex) -> "Part":
        """Mirrored if it points up, so that twins face each other and a chain zigzags."""
        curves = self.curves.conj() if factor.imag > 1e-6 else self.curves
        return Part(self.edges, origin + factor * curves)

    @property
    def outline(self) -> Points:
        return self.curves[:, ::4]


class Sprout(NamedTuple):
    """A part that grows from a vertex of a block, outside its rim or in one of its faces."""

    part: Part
    origin: complex
    direction: complex
    outside: bool


def hung(curves: Points, wedge: float) -> Points:
    """The unit disc hung at 0 by its point −1, which is pulled out to a tip in a narrow wedge."""
    if wedge > np.pi - 1e-9:
        return curves + 1
    half = 0.38 * wedge
    tip = 1 / np.sin(half)
    outline = 1 / np.cos(np.maximum(np.pi / 2 - half - np.abs(np.angle(-curves)), 0))
    drop = curves * (1 + (outline - 1) * np.abs(curves) ** 4) + tip
    return np.asarray(drop * (2 / (1 + tip)) ** 0.55)


def opening(curves: Points, vertex: complex, on_rim: bool) -> tuple[complex, float]:
    """The direction and angle of the corner at a vertex that has the most room."""
    both_ways = np.vstack([curves, curves[:, ::-1]])
    leaving = both_ways[np.abs(both_ways[:, 0] - vertex) < 1e-9]
    sides = np.sort(np.angle(4 * leaving[:, 1] - leaving[:, 2] - 3 * vertex))
    angles = np.diff(sides, append=sides[0] + 2 * np.pi)
    directions = np.exp(1j * (sides + angles / 2))
    if on_rim:
        outwards = (directions * np.conj(vertex - curves.mean())).real
        return directions[np.argmax(angles + outwards)], np.pi
    best = np.argmax((distances(vertex + 0.3 * directions, curves) + 0.05 * angles).round(3))
    return directions[best], min(angles[best], np.pi)


def fitted(sprouts: list[Sprout], block: Part, wedge: float) -> list[Part]:
    """Each shrunk until it is clear of the block, of the others, and of the wedge's sides."""
    scales = np.ones(len(sprouts))
    for _ in range(60):
        parts = [
            s.part.placed(s.origin, s.direction * k) for s, k in zip(sprouts, scales, strict=True)
        ]
        outlines = [part.outline for part in parts]
        cramped = {
            n
            for n, (sprout, outline) in enumerate(zip(sprouts, outlines, strict=True))
            if np.abs(np.angle(outline)).max() > wedge / 2 + 1e-6
            or (not sprout.outside and _touches(outline, sprout.origin, scales[n], block))
        }
        reaches = [np.abs(o - s.origin).max() for o, s in zip(outlines, sprouts, strict=True)]
        for m, n in combinations(range(len(parts)), 2):
            clearance = _CLEARANCE * min(scales[m], scales[n])
            apart = abs(sprouts[m].origin - sprouts[n].origin) - reaches[m] - reaches[n]
            if apart < clearance and _meet(outlines[m], outlines[n], clearance):
                cramped |= {k for k in (m, n) if reaches[k] > 0.9 * max(reaches[m], reaches[n])}
        if not cramped:
            break
        scales[list(cramped)] *= 0.88
    return parts


def _meet(curves: Points, others: Points, clearance: float) -> bool:
    is_near = (distances(curves, others) < clearance).any()
    return bool(is_near or any(crossed(curve[None], others).any() for curve in curves))


def _touches(outline: Points, origin: complex, scale: float, block: Part) -> bool:
    """The lines that form its own corner may come closer than the others."""
    is_own = np.abs(block.curves[:, [0, -1]] - origin).min(axis=1) < 1e-9
    far = outline[np.abs(outline - origin) > scale / 2]
    return bool(
        _meet(outline, block.outline[~is_own], 1.6 * _CLEARANCE * scale)
        or crossed(outline, block.curves[is_own]).any()
        or (distances(far, block.curves[is_own]) < 0.02 * scale).any()
    )
