"""Where the lines of a connected graph run: its blocks are discs, joined as a tree.

The tree grows from its centre. Each branch keeps to a wedge at the vertex that it hangs on, so a
planar graph gets no crossing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from catalogue.drawing.block import Load, in_unit_disc
from catalogue.drawing.curves import STEPS, Points, lengths
from catalogue.drawing.joining import Part, Sprout, fitted, hung, opening
from catalogue.drawing.upright import upright
from catalogue.graphs.adjacency import Ends, vertex_count
from catalogue.graphs.structure import Structure

_BRIDGE = 0.6
_SHORTEST_EDGE = 0.45
_ANCHOR = 1e4
"""The load of the vertex that a block hangs on: more than all else together."""


@dataclass
class _Branch:
    """A block, and all that hangs on it away from the centre."""

    edges: Sequence[int]
    anchor: int | None
    fans: dict[int, list["_Branch"]] = field(default_factory=dict)
    legs: int = 0
    weight: float = 0
    """Its size, with digits that tell different shapes apart."""


@lru_cache(maxsize=100)
def layout(ends: tuple[tuple[int, int], ...], ranks: tuple[float, ...], legs: int = 0) -> Points:
    """A curve from the tail to the head of each edge. The last `legs` edges are legs.

    Edges of high rank, from 0 to 1, are preferred for the circles.
    """
    if not ends:
        return np.zeros((0, len(STEPS)), complex)
    drawn = _Tree(ends, ranks, legs).drawn()
    return upright(drawn.curves[np.argsort(drawn.edges)], legs)


class _Tree:
    def __init__(self, ends: Ends, ranks: Sequence[float], legs: int) -> None:
        self._ends, self._ranks, self._legs = ends, ranks, legs
        self._blocks = Structure(ends, range(vertex_count(ends))).blocks
        self._blocks_at: dict[int, list[Sequence[int]]] = {}
        for block in self._blocks:
            for vertex in self._vertices(block):
                self._blocks_at.setdefault(vertex, []).append(block)

    def drawn(self) -> Part:
        """Walk towards the heavier side, to a vertex between twins or to a block that balances."""
        vertex, seen = self._ends[0][0], set()
        while True:
            seen.add(vertex)
            fan = self._fan(vertex, None)
            *others, heaviest = sorted(fan, key=_weight)
            if others and others[-1].weight == heaviest.weight:
                return self._spread(fan, 2 * np.pi)
            root = self._branch(heaviest.edges, None)
            loads = {v: sum(map(_weight, branches)) for v, branches in root.fans.items()}
            onward = max(loads, key=loads.__getitem__, default=vertex)
            if onward in seen:
                return self._draw(root, 2 * np.pi)
            vertex = onward

    def _vertices(self, block: Sequence[int]) -> list[int]:
        return sorted({vertex for edge in block for vertex in self._ends[edge]})

    def _loops(self, block: Sequence[int]) -> int:
        return len(block) - len(self._vertices(block)) + 1

    def _fan(self, vertex: int, parent: Sequence[int] | None) -> list[_Branch]:
        fan = []
        for block in self._blocks_at[vertex]:
            if block != parent:
                fan.append(self._branch(block, vertex))  # a comprehension would deepen the stack
        return fan

    def _branch(self, block: Sequence[int], anchor: int | None) -> _Branch:
        branch = _Branch(block, anchor)
        for vertex in self._vertices(block):
            if vertex != anchor and (fan := self._fan(vertex, block)):
                branch.fans[vertex] = fan
        branch.legs = (block[0] >= len(self._ends) - self._legs) + sum(
            map(_legs, branch.fans.values())
        )
        loads = sorted(sum(sorted(map(_weight, fan))) for fan in branch.fans.values())
        degree = sum(self._ends[edge].count(anchor) for edge in block)
        shape = len(block) + degree / 3 + sum(map(np.sqrt, loads))
        branch.weight = (self._loops(block) ** 1.2 or 0.2) + sum(loads) + shape / 1000
        return branch

    def _is_one_line(self, fan: list[_Branch]) -> bool:
        """Whether these are the graph's only two legs, on which it sits like a tadpole."""
        return self._legs == 2 and [(b.legs, b.fans) for b in fan] == [(1, {})] * 2

    def _spread(self, fan: list[_Branch], angle: float) -> Part:
        """Branches that share an angle around the positive axis, with twins on either side."""
        weights = [branch.weight for branch in fan]
        ordered = sorted(fan, key=lambda b: (weights.count(b.weight) % 2, b.weight, b.edges))
        ordered = ordered[::2] + ordered[1::2][::-1]
        wedge = angle / len(fan)
        parts = []
        for n, branch in enumerate(ordered):
            turn = np.exp(1j * wedge * (n - (len(fan) - 1) / 2))
            parts.append(self._draw(branch, min(wedge, np.pi)).placed(0, turn))
        return Part.joined(parts)

    def _draw(self, branch: _Branch, wedge: float) -> Part:
        """With its anchor at 0, inside a wedge around the positive axis."""
        draw = self._draw_block if self._loops(branch.edges) else self._draw_bridge
        return draw(branch, wedge)

    def _draw_bridge(self, branch: _Branch, wedge: float) -> Part:
        """As long as it must be to bring what hangs on it inside the wedge."""
        [edge] = branch.edges
        parts, tips = [], []
        for vertex, way in zip(self._ends[edge], (-1, 1), strict=True):
            if branch.anchor is not None:
                way = int(vertex != branch.anchor)
            length = _BRIDGE / 2 if branch.anchor is None else _BRIDGE
            if fan := branch.fans.get(vertex):
                part = self._spread(fan, 2 * np.pi * len(fan) / (len(fan) + 1))
                beyond, slope = part.outline, np.tan(min(wedge, np.pi) / 2)
                length += 0.12 * (len(fan) > 1)
                needed = (np.abs(beyond.imag) + 0.1) / slope - beyond.real + 0.1
                length = max(length, needed.max())
                parts.append(
                    Part(part.edges, way * (length + part.curves.real) + 1j * part.curves.imag)
                )
            tips.append(way * length)
        return Part.joined(
            [Part([edge], np.array([tips[0] + (tips[1] - tips[0]) * STEPS], complex)), *parts]
        )

    def _draw_block(self, branch: _Branch, wedge: float) -> Part:
        ends = [self._ends[edge] for edge in branch.edges]
        loads = {
            v: Load(round(sum(map(_weight, fan)), 9), _legs(fan) > 0)
            for v, fan in branch.fans.items()
        }
        if branch.anchor is not None:
            loads[branch.anchor] = Load(_ANCHOR, branch.legs < self._legs)
        curves = in_unit_disc(ends, loads, [self._ranks[edge] for edge in branch.edges])
        at = {vertex: (n, -end) for n, pair in enumerate(ends) for end, vertex in enumerate(pair)}
        on_rim = {vertex for vertex in at if abs(curves[at[vertex]]) > 1 - 1e-9}
        radius = 0.45 * self._loops(branch.edges) ** 0.55
        if branch.anchor is None:
            radius = max(radius, 0.6 if self._legs else 0)
        shortest = min(lengths(curve)[-1] for curve in curves)
        radius = max(radius, min(_SHORTEST_EDGE / shortest, radius + len(ends) / 15))
        radius = max(radius, 0.2 * len(on_rim & loads.keys()) ** 0.9)
        radius *= 1 if on_rim >= loads.keys() else 1.35
        if branch.anchor is not None:
            curves = hung(curves / -curves[at[branch.anchor]], wedge)
        block = Part(list(branch.edges), radius * curves)

        sprouts = []
        for vertex, fan in branch.fans.items():
            direction, angle = opening(block.curves, block.curves[at[vertex]], vertex in on_rim)
            if vertex in on_rim and self._is_one_line(fan) and len(loads) == 1:
                angle = 2 * np.pi
            part = self._spread(fan, angle)
            sprouts.append(Sprout(part, block.curves[at[vertex]], direction, vertex in on_rim))
        return Part.joined([block, *fitted(sprouts, block, wedge)])


def _weight(branch: _Branch) -> float:
    return branch.weight


def _legs(fan: list[_Branch]) -> int:
    return sum(branch.legs for branch in fan)
