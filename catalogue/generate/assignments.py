"""The Feynman diagrams of a model on one reduced graph."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from catalogue.feynman.feynman_graph import FeynmanGraph
from catalogue.feynman.parts import Edge
from catalogue.graphs.automorphisms import Automorphism, AutomorphismGroup
from catalogue.graphs.graph import Graph

Legs = tuple[str, ...]
"""The sorted names of the fields that enter a vertex."""

# For each edge, the field that enters its head.
_Dressing = tuple[str, ...]


class Species(NamedTuple):
    name: str
    anti: str
    fermion: bool
    mass_squared: Any


class Budget(NamedTuple):
    """Only diagrams whose vertices cost at most the total are wanted."""

    costs: Mapping[Legs, int]
    total: int
    needs_mass: bool = False
    """Whether they must have a massive line too."""


@dataclass(frozen=True)
class Diagram:
    graph: FeynmanGraph
    topology: str
    symmetry_factor: Fraction

    @property
    def sign(self) -> int | None:
        """−1 for each fermion loop. None if a four-fermion vertex leaves the loops open."""
        loops = self.graph.fermion_loops
        return None if loops is None else 1 - 2 * (loops % 2)


class Dresser:
    def __init__(
        self, species: Sequence[Species], vertices: Collection[Legs], budget: Budget | None = None
    ) -> None:
        self._species = {name: kind for kind in species for name in (kind.name, kind.anti)}
        self._anti = {kind.name: kind.anti for kind in species}
        self._anti |= {anti: name for name, anti in self._anti.items()}
        costs, self._total, self._needs_mass = budget or Budget(dict.fromkeys(vertices, 0), 0)
        # The least cost of a vertex of some degree that has some legs already.
        self._started = {
            (len(legs), part): costs[legs]
            for legs in sorted(vertices, key=costs.__getitem__, reverse=True)
            for size in range(len(legs) + 1)
            for part in combinations(legs, size)
        }

    def diagrams(self, graph: Graph, group: AutomorphismGroup, topology: str) -> Iterator[Diagram]:
        """One for each orbit of the group. Its stabiliser is the diagram's own group."""
        seen: set[_Dressing] = set()
        for dressing in self._dressings(graph, (), [()] * len(graph.vertices)):
            if dressing in seen:
                continue
            orbit = [dressing]
            seen.add(dressing)
            for member in orbit:
                images = {self._image(member, generator) for generator in group.generators} - seen
                seen |= images
                orbit += images
            yield Diagram(
                self._labelled(graph, dressing), topology, Fraction(len(orbit), group.order)
            )

    def _dressings(self, graph: Graph, done: _Dressing, legs: list[Legs]) -> Iterator[_Dressing]:
        if len(done) == len(graph.ends):
            yield done
            return
        tail, head = graph.ends[len(done)]
        degrees = graph.degrees
        is_last_chance = self._needs_mass and len(done) == len(graph.ends) - 1
        is_last_chance = is_last_chance and not any(self._species[x].mass_squared for x in done)
        for name, anti in self._anti.items():
            if is_last_chance and not self._species[name].mass_squared:
                continue
            more = legs.copy()
            more[head] = tuple(sorted([*more[head], name]))
            more[tail] = tuple(sorted([*more[tail], anti]))
            fits = all((degrees[vertex], more[vertex]) in self._started for vertex in (tail, head))
            if (
                fits
                and sum(self._started.get(v, 0) for v in zip(degrees, more, strict=True))
                <= self._total
            ):
                yield from self._dressings(graph, (*done, name), more)

    def _image(self, dressing: _Dressing, symmetry: Automorphism) -> _Dressing:
        image = list(dressing)
        for name, edge, sign in zip(dressing, symmetry.edges, symmetry.signs, strict=True):
            image[edge] = name if sign > 0 else self._anti[name]
        return tuple(image)

    def _labelled(self, graph: Graph, dressing: _Dressing) -> FeynmanGraph:
        kinds = [self._species[name] for name in dressing]
        edges = [
            Edge(
                ends if name == kind.name else ends[::-1],
                kind.name,
                complex=kind.name != kind.anti,
                fermion=kind.fermion,
                mass_squared=kind.mass_squared,
            )
            for ends, name, kind in zip(graph.ends, dressing, kinds, strict=True)
        ]
        return FeynmanGraph(edges, conjugates={k.name: k.anti for k in kinds if k.name != k.anti})


def has_odd_fermion_loop(graph: FeynmanGraph) -> bool:
    """Of a loop without a four-fermion vertex. Furry's theorem drops those in QED."""
    loops: list[Counter[Any]] = []
    for edge in graph.edges:
        if edge.fermion:
            touching = [loop for loop in loops if not loop.keys().isdisjoint(edge.ends)]
            loops = [loop for loop in loops if loop not in touching]
            loops.append(sum(touching, Counter(edge.ends)))
    return any(len(loop) % 2 and set(loop.values()) == {2} for loop in loops)
