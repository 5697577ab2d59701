"""Which way up a drawing looks best."""

import numpy as np

from catalogue.drawing.curves import STEPS, Points, is_same_set

_MIDDLE = len(STEPS) // 2
_MOST_AXES = 40


def upright(curves: Points, legs: int) -> Points:
    """Turned to show a mirror symmetry, to lie flat, and to have its first legs on the left."""
    steps = np.abs(np.diff(curves))
    curves = curves - ((curves[:, 1:] + curves[:, :-1]) / 2 * steps).sum() / steps.sum()
    chords = curves[:, -1] - curves[:, 0]
    lines = np.concatenate(
        [
            chords[np.abs(chords) > 0.999 * steps.sum(axis=1)],
            0.7 * (curves[:, _MIDDLE] - curves[:, 0])[np.abs(chords) < 1e-9],  # self-loops' axes
        ]
    )
    tips = curves[len(curves) - legs :, 0]
    marks = curves[:_MOST_AXES, [0, _MIDDLE, -1]].ravel()
    turns = _turns(np.concatenate([tips[:1] - tips[1:2], lines[:_MOST_AXES], marks, [1]]))

    # Of four quarter turns, two share a level mirror, and for the other two it is plumb.
    probes = curves[:, _MIDDLE // 2 : -1 : _MIDDLE // 2].ravel() * turns[:, :2, None]
    mirrored = np.array([[is_same_set(p.conj(), p, 0.02) for p in pair] for pair in probes])
    level, plumb = np.tile(mirrored, 2).ravel(), np.tile(mirrored[:, ::-1], 2).ravel()
    turns = turns.reshape(-1, 1)
    vertices, tips = curves[:, [0, -1]].ravel() * turns, tips * turns
    aligned = (np.abs(((lines * turns) ** 2).imag) < 0.01) @ np.abs(lines)
    height = np.ptp((curves[:, ::2].ravel() * turns).imag, axis=1)
    flaws = [
        ~(level | plumb),
        (np.where(level | plumb, height, height - aligned - 0.5 * (aligned > 0)) / 0.15).round(),
        tips[:, : legs // 2].real.sum(axis=1),
        ~plumb,
        -aligned,
        np.ptp(vertices.imag, axis=1),
        -vertices.imag.max(axis=1),
        vertices.real.sum(axis=1),
    ]
    if legs == 2:
        flaws.insert(0, np.abs(np.diff(tips.imag)[:, 0]))
    return np.asarray(curves * turns[np.lexsort(np.round(flaws[::-1], 2))[0]])


def _turns(axes: Points) -> Points:
    """For each direction, the four rotations that make it level or plumb."""
    angles = np.angle(axes[np.abs(axes) > 1e-3]) % (np.pi / 2)
    distinct = angles[np.unique(angles.round(3), return_index=True)[1]]
    return np.asarray(np.exp(-1j * (distinct[:, None] + np.arange(4) * np.pi / 2)))
