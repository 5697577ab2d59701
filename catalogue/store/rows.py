"""A topology as a row, and a row as a topology."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from catalogue import limits
from catalogue.errors import CatalogueError, quoted
from catalogue.graphs.automorphisms import AutomorphismGroup
from catalogue.momentum.kirchhoff import Kirchhoff
from catalogue.store import encoding
from catalogue.topology import Topology


class Row(NamedTuple):
    """The columns of `topology`, then those of `polynomials`."""

    name: str
    loops: int
    vertex_count: int
    edge_count: int
    degrees: str
    edges: str
    automorphisms: int
    symmetry_factor: str
    generators: str
    one_pi: int
    self_loops: int
    nonseparable: int
    planar: int
    spanning_trees: int
    monomials: bytes | None
    cycles: bytes | None


def row_of(topology: Topology) -> Row:
    """Everything that is stored of a topology. Polynomials past the limit are left out."""
    group = topology.automorphisms
    expandable = topology.spanning_trees <= limits.SPANNING_TREES
    monomials, cycles = (
        encoding.encode_kirchhoff(topology._kirchhoff) if expandable else (None, None)
    )
    return Row(
        name=topology.name,
        loops=topology.loops,
        vertex_count=len(topology.graph.vertices),
        edge_count=len(topology.edges),
        degrees=encoding.encode_degrees(topology.degrees),
        edges="[" + ",".join([f"[{tail},{head}]" for tail, head in topology.edges]) + "]",
        automorphisms=group.order,
        symmetry_factor=str(topology.symmetry_factor),
        generators=encoding.encode_generators(group.generators),
        one_pi=int(topology.one_pi),
        self_loops=topology.self_loops,
        nonseparable=int(topology.nonseparable),
        planar=int(topology.planar),
        spanning_trees=topology.spanning_trees,
        monomials=monomials,
        cycles=cycles,
    )


class StoredTopology(Topology):
    """A topology that decodes its row, part by part as it is asked, and computes none of it."""

    def __init__(self, row: Row) -> None:
        super().__init__(row.name)
        self._row = row

    @property
    def loops(self) -> int:
        return self._row.loops

    @cached_property
    def automorphisms(self) -> AutomorphismGroup:
        row = self._row
        with self._decoding("group"):
            generators = encoding.decode_generators(
                row.generators, row.vertex_count, row.edge_count
            )
        return AutomorphismGroup(self.symmetry_factor.denominator, generators)

    @property
    def symmetry_factor(self) -> Fraction:
        with self._decoding("symmetry factor"):
            factor = Fraction(1, self._row.automorphisms)
            if str(factor) != self._row.symmetry_factor:
                raise ValueError("it is not 1/|Aut|")
        return factor

    @property
    def one_pi(self) -> bool:
        return bool(self._row.one_pi)

    @property
    def nonseparable(self) -> bool:
        return bool(self._row.nonseparable)

    @property
    def planar(self) -> bool:
        return bool(self._row.planar)

    @cached_property
    def spanning_trees(self) -> int:
        return self._row.spanning_trees

    @cached_property
    def _kirchhoff(self) -> Kirchhoff:
        with self._decoding("polynomials"):
            if self._row.monomials is None or self._row.cycles is None:
                raise ValueError("they are missing")
            kirchhoff = encoding.decode_kirchhoff(self._row.monomials, self._row.cycles)
            if len(kirchhoff.monomials) != self.spanning_trees:
                raise ValueError("Δ has the wrong number of terms")
        return kirchhoff

    @contextmanager
    def _decoding(self, part: str) -> Iterator[None]:
        try:
            yield
        except (*encoding.DECODING_ERRORS, ZeroDivisionError) as error:
            raise CatalogueError(
                f"the catalogue is damaged: cannot read the {part} of {quoted(self.name)} "
                f"({error}). Run `catalogue verify`"
            ) from error
