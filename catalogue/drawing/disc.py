"""A block drawn in the unit disc: one cycle is the rim, and every other edge a circular arc."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catalogue.drawing.curves import Points, Reals, arc, crossed

SAMPLES = np.linspace(0, 1, 13)


@dataclass(frozen=True)
class Disc:
    """The first `rim` vertices go anticlockwise around the circle, and edge i leaves vertex i."""

    rim: int
    ends: NDArray[np.int64]
    stops: NDArray[np.int64]
    """How many two-valent vertices each edge must have room for."""
    poles: tuple[int, ...]
    """The vertices of the rim that lead to legs."""
    points: Points
    bulges: Reals

    def curves(self, t: Reals = SAMPLES) -> Points:
        tails, heads = self.points[self.ends.T, None]
        return arc(tails, heads, self.bulges[:, None], t)

    @cached_property
    def crossings(self) -> NDArray[np.bool_]:
        """Whether two edges cross."""
        curves = self.curves()
        return np.asarray(crossed(curves, curves).any(axis=(1, 3)))


def leaving(ends: NDArray[np.int64], points: Points, bulges: Reals) -> Reals:
    """The directions in which the edges leave their tails, then their heads, in many drawings."""
    chords = np.angle(points[:, ends[:, 1]] - points[:, ends[:, 0]])
    return np.hstack([chords - bulges, chords + bulges + np.pi])
