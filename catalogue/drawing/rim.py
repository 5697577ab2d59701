"""Choosing the cycle of a block that becomes its circle, and a first drawing inside it."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import log2
from typing import NamedTuple

import networkx
import numpy as np

from catalogue.drawing.curves import Points, is_same_set
from catalogue.drawing.disc import Disc, leaving
from catalogue.drawing.strain import relaxed
from catalogue.graphs.adjacency import Ends, adjacency_of, bundles_of, members, vertex_count
from catalogue.graphs.cycles import simple_cycles
from catalogue.graphs.planarity import is_planar

_CYCLES_TRIED = 60
_DRAWINGS_RELAXED = 3


class Skeleton(NamedTuple):
    """A block with its two-valent vertices smoothed away. They remain as stops on its edges."""

    ends: Ends
    loads: Sequence[float]
    """How much hangs on each vertex. It belongs on the rim."""
    poles: Collection[int]
    """The vertices that lead to legs. They are spread evenly around the rim."""
    stops: Sequence[Sequence[float]]
    """The loads of the stops along each edge."""
    ranks: Sequence[float]
    """How much each edge would rather be on the rim, from 0 to 1."""


class Choice(NamedTuple):
    disc: Disc
    vertices: list[int]
    """The skeleton's vertex for each of the disc's."""
    edges: list[int]


def best_drawing(skeleton: Skeleton) -> Choice:
    """Loads on the rim come first. Then: few crossings, a long rim, symmetry, low strain."""
    planar = is_planar(adjacency_of(skeleton.ends))
    rims = sorted(
        (list(members(cycle.edges)) for cycle in simple_cycles(skeleton.ends)),
        key=lambda rim: _cost(skeleton, rim),
    )
    tried = rims[:_CYCLES_TRIED]
    if planar and len(rims) > _CYCLES_TRIED:
        tried = sorted([*tried, *_faces(skeleton.ends)], key=lambda rim: _cost(skeleton, rim))

    found: dict[bytes, tuple[float, Choice]] = {}
    least = np.inf
    for rim in tried:
        if (cost := _cost(skeleton, rim)) > least + 2:
            break
        if choice := _first_drawing(skeleton, rim, planar):
            marks = _marks(skeleton, choice)
            cost += choice.disc.crossings.sum() / 8 - 0.6 * log2(_symmetries(choice.disc, marks))
            least = min(least, cost)
            shape = np.sort(np.abs(np.concatenate(marks)[:, None] - choice.disc.points).sum(axis=1))
            found.setdefault(np.append(shape, cost).round(4).tobytes(), (cost, choice))

    def finished(cost: float, choice: Choice) -> tuple[float, Choice]:
        disc, strain = relaxed(choice.disc)
        return round(cost + 4 * log2(strain), 2), choice._replace(disc=disc)

    close = (pair for pair in sorted(found.values(), key=_first) if pair[0] < least + 1)
    return min((finished(*pair) for pair in islice(close, _DRAWINGS_RELAXED)), key=_first)[1]


def _first(pair: tuple[float, Choice]) -> float:
    return round(pair[0], 6)


def _cost(skeleton: Skeleton, rim: list[int]) -> float:
    vertices = {vertex for edge in rim for vertex in skeleton.ends[edge]}
    shown = sum(skeleton.loads[v] for v in vertices) + sum(sum(skeleton.stops[e]) for e in rim)
    return -10 * shown - 1.4 * len(rim) + 2 * sum(1 - skeleton.ranks[edge] for edge in rim)


def _faces(ends: Ends) -> Iterator[list[int]]:
    """Those of one embedding. Among many cycles, the longest may all fail to bound a face."""
    bundles = bundles_of(ends)
    for face in _faces_of(networkx.check_planarity(networkx.Graph(list(bundles)))[1]):
        if len(face) > 2:
            pairs = zip(face, face[1:] + face[:1], strict=True)
            yield [bundles[min(pair), max(pair)][0] for pair in pairs]


def _faces_of(embedding: networkx.PlanarEmbedding) -> list[list[int]]:
    seen: set[tuple[int, int]] = set()
    return [embedding.traverse_face(a, b, seen) for a, b in embedding.edges if (a, b) not in seen]


def _first_drawing(skeleton: Skeleton, rim: list[int], planar: bool) -> Choice | None:
    """None if the graph is planar, but not with this rim."""
    vertices, edges = [skeleton.ends[rim[0]][0]], list[int]()
    while len(edges) < len(rim):
        edges.append(next(e for e in rim if e not in edges and vertices[-1] in skeleton.ends[e]))
        vertices.append(sum(skeleton.ends[edges[-1]]) - vertices[-1])
    size = len(rim)
    vertices[size:] = [v for v in range(vertex_count(skeleton.ends)) if v not in vertices]
    edges += [edge for edge in range(len(skeleton.ends)) if edge not in rim]
    inner = [sorted(map(vertices.index, skeleton.ends[edge])) for edge in edges[size:]]
    ends = [(n, (n + 1) % size) for n in range(size)] + [(a, b) for a, b in inner]
    points = _barycentres(ends, size, planar)
    if points is None:
        return None

    fans = np.zeros(len(ends))
    for bundle in bundles_of(ends[size:]).values():
        # Lines that differ from their neighbours go to the middle.
        kinds = [(skeleton.ranks[edges[size + n]], skeleton.stops[edges[size + n]]) for n in bundle]
        order = sorted(range(len(bundle)), key=lambda n: (-kinds.count(kinds[n]), kinds[n]))
        for place, n in enumerate(order[::2] + order[1::2][::-1]):
            fans[size + bundle[n]] = (place - (len(bundle) - 1) / 2) / len(bundle)
    bulges = np.where(np.arange(len(ends)) < size, np.pi / size, 0)
    stops = np.array([len(skeleton.stops[edge]) for edge in edges])
    poles = tuple(n for n in range(size) if vertices[n] in skeleton.poles)
    straight = Disc(size, np.array(ends), stops, poles, points, bulges)
    fans *= min(_sharpest_corner(straight), 1)
    for halvings in range(1, 30):
        disc = replace(straight, bulges=bulges + fans / 2**halvings)
        if not (disc.crossings & ~straight.crossings).any():
            break
    return Choice(disc, vertices, edges)


def _sharpest_corner(disc: Disc) -> float:
    """Between lines that are not parallel. A fan of parallel ones must fit in it."""
    directions, vertices = (
        leaving(disc.ends, disc.points[None], disc.bulges[None])[0],
        disc.ends.T.ravel(),
    )
    corners = np.abs(np.angle(np.exp(1j * (directions - directions[:, None]))))
    return float(corners[(vertices == vertices[:, None]) & (corners > 1e-9)].min())


def _barycentres(ends: Ends, rim: int, planar: bool) -> Points | None:
    """Each inner vertex at the mean of its neighbours, with an extra vertex in each face.

    The faces are then triangles, and by Tutte's theorem no straight edges cross.
    """
    size = vertex_count(ends)
    circle = [node for n in range(rim) for node in (n, size + n)]  # with the middle of each edge
    graph = networkx.Graph(list(ends[rim:]))
    networkx.add_cycle(graph, circle)
    if planar:
        outside = -1
        graph.add_edges_from((outside, node) for node in circle)
        fits, embedding = networkx.check_planarity(graph)
        if not fits:
            return None
        graph.remove_node(outside)
        for face in _faces_of(embedding):
            if outside not in face:
                networkx.add_star(graph, [len(graph), *face])
    links = networkx.to_numpy_array(graph, range(len(graph)))
    system = np.diag(links.sum(axis=1)) - links
    system[circle] = np.eye(len(graph))[circle]
    # Without faces to part them, vertices with the same neighbours would coincide.
    fixed = np.exp(2.4j * np.arange(len(graph))) * (0 if planar else 0.3)
    fixed[circle] = np.exp(1j * np.pi * np.arange(2 * rim) / rim)
    points: Points = np.linalg.solve(system, fixed)[:size]
    return points


def _marks(skeleton: Skeleton, choice: Choice) -> list[Points]:
    """The places of vertices, edges and stops, in sets that a symmetry must keep."""
    marks: dict[object, list[complex]] = {}
    for vertex, point in zip(choice.vertices, choice.disc.points, strict=True):
        marks.setdefault(skeleton.loads[vertex], []).append(point)
    middles = choice.disc.curves(np.array([0.5]))[:, 0]
    for edge, middle in zip(choice.edges, middles, strict=True):
        marks.setdefault((skeleton.ranks[edge], *sorted(skeleton.stops[edge])), []).append(middle)
    return [np.array(points) for points in marks.values()]


def _symmetries(disc: Disc, marks: list[Points]) -> int:
    return sum(
        all(is_same_set(turn * (points.conj() if mirror else points), points) for points in marks)
        for turn in disc.points[: disc.rim]
        for mirror in (False, True)
    )
