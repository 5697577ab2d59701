"""The orbits of terms of Γ under a graph's automorphisms, so that each is computed once."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from math import prod

from catalogue import limits
from catalogue.errors import InputError
from catalogue.feynman import ports
from catalogue.graphs.automorphisms import Automorphism


@dataclass(frozen=True)
class Factor:
    """What a term takes from one propagator, where flipping the edge would change it."""

    label: Hashable = None
    """The part that a flip leaves alone."""
    tail: Hashable = None
    """What acts at the tail, such as a derivative. A flip exchanges it with `head`."""
    head: Hashable = None
    momenta: int = 0
    """How many factors of the edge's momentum it has. A flip changes the sign of each."""


@dataclass(frozen=True)
class Term:
    """A term of Γ: a `Factor` or any plain label for each edge, and perhaps for each vertex."""

    edges: Sequence[Hashable]
    vertices: Sequence[Hashable] = ()


@dataclass(frozen=True)
class Orbit:
    """Under the integrals, each member equals its sign times the first."""

    members: tuple[int, ...]
    """Positions among the given terms."""
    signs: tuple[int, ...]
    """All 0 if a symmetry maps the terms to minus themselves, so that they vanish."""

    @property
    def weight(self) -> int:
        """The sum of the members is this multiple of the first."""
        return sum(self.signs)


def orbits(graph: ports.Labelled, terms: Iterable[Term | Sequence[Hashable]]) -> list[Orbit]:
    """Two terms are in one orbit if the graphs that are labelled with them are isomorphic."""
    palette: dict[Hashable, int] = {}
    found: dict[Hashable, list[tuple[int, ports.Labelled, list[Factor]]]] = {}
    for position, term in enumerate(terms):
        labelled, factors = _with_term(
            graph, term if isinstance(term, Term) else Term(term), position
        )
        found.setdefault(ports.certificate(labelled, palette), []).append(
            (position, labelled, factors)
        )

    result = []
    for members in found.values():
        _, first, factors = members[0]
        vanishes = any(_sign(g, factors) < 0 for g in ports.group(first).generators)
        maps = [ports.isomorphism(first, labelled) for _, labelled, _ in members]
        signs = tuple(0 if vanishes else _sign(m, factors) for m in maps if m)
        result.append(Orbit(tuple(position for position, _, _ in members), signs))
    return result


def _with_term(
    graph: ports.Labelled, term: Term, position: int
) -> tuple[ports.Labelled, list[Factor]]:
    at_vertices = term.vertices or [None] * len(graph.vertices)
    if (len(term.edges), len(at_vertices)) != (len(graph.edges), len(graph.vertices)):
        raise InputError(
            f"term {position} needs a factor for each of the {len(graph.edges)} edges, "
            f"and for all or none of the {len(graph.vertices)} vertices"
        )
    factors = [factor if isinstance(factor, Factor) else Factor(factor) for factor in term.edges]
    edges = []
    for ((a, tail), (b, head)), factor in zip(graph.edges, factors, strict=True):
        if not all(isinstance(part, Hashable) for part in (factor.label, factor.tail, factor.head)):
            raise InputError(f"term {position} has a label that cannot be hashed, such as a list")
        shared = factor.label, limits.whole_number(factor.momenta, "momenta")
        edges.append(((a, (tail, factor.tail, shared)), (b, (head, factor.head, shared))))
    vertices = list(zip(graph.vertices, at_vertices, strict=True))
    return ports.Labelled(vertices, edges, graph.legs), factors


def _sign(mapping: Automorphism, factors: list[Factor]) -> int:
    return prod(sign for sign, f in zip(mapping.signs, factors, strict=True) if f.momenta % 2)
