"""Finding room for words in a picture."""

import numpy as np

from catalogue.drawing.curves import Points, Reals, along
from catalogue.drawing.picture import DOT_RADIUS, Picture, Text

_AROUND: Points = np.exp(2j * np.pi * np.arange(24) / 24)
_SHIFTS = np.tile([0, -0.1, 0.1, -0.2, 0.2], 2)
_BOX = (np.linspace(-1, 1, 9)[:, None] + [1j, -1j]).ravel()
_SPACE, _AMPLE = 0.04, 0.3


class Labeller:
    """Adds each text where it is clearest of all that is there, or else furthest out."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        self._taken = np.concatenate(
            [picture.dots, *picture.polygons, *(stroke.points for stroke in picture.strokes)]
        )
        self._centre = self._taken.mean()

    def beyond(self, curve: Points, text: Text) -> None:
        tip, inwards = along(curve, [0])
        self._add(text, tip, -inwards, 0)

    def around(self, vertex: complex, text: Text) -> None:
        self._add(text, vertex + DOT_RADIUS * _AROUND, _AROUND, 0)

    def beside(self, curve: Points, middle: float, width: float, text: Text) -> None:
        points, tangents = along(curve, middle + _SHIFTS * 2 * min(middle, 1 - middle))
        normals = tangents * np.repeat([1j, -1j], len(_SHIFTS) // 2)
        self._add(text, points + width * normals, normals, 0.6 * np.abs(_SHIFTS))

    def _add(self, text: Text, starts: Points, directions: Points, costs: Reals | float) -> None:
        x, y = text.extent.real, text.extent.imag
        across, up = np.clip(2 * directions.real, -1, 1), np.clip(2 * directions.imag, -1, 1)
        places = starts + _SPACE * directions + x * across + 1j * y * up
        is_near = (
            np.abs(self._taken - places[0]) < np.abs(places - places[0]).max() + x + y + 2 * _AMPLE
        )
        offsets = self._taken[is_near] - places[:, None]
        gaps = np.maximum(np.abs(offsets.real) - x, np.abs(offsets.imag) - y)
        crowding = np.square(np.maximum(_AMPLE - gaps, 0) ** 2).sum(axis=1) ** 0.25
        merit = 0.02 * np.abs(places - self._centre) - crowding - costs
        at = places[np.argmax(merit.round(4))]
        self._picture.texts.append(text._replace(at=at))
        self._taken = np.append(self._taken, at + x * _BOX.real + 1j * y * _BOX.imag)
