"""A model's diagrams, on the catalogue's topologies."""

import os
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from catalogue import limits
from catalogue.api import Catalogue, FilterOptions
from catalogue.errors import NotBuiltError
from catalogue.generate.assignments import Diagram, Dresser, has_odd_fermion_loop
from catalogue.generate.insertions import with_insertions
from catalogue.generate.polya import count_with_insertions
from catalogue.topology import Topology

if TYPE_CHECKING:
    from catalogue.theory.model.lagrangian import Content

# Up to here, topologies that are not stored take about a second to make.
_ON_THE_SPOT = 5


def diagrams(
    catalogue: Catalogue,
    model: str | os.PathLike[str],
    loops: int,
    *,
    insertions: int = 0,
    one_pi: bool = False,
    furry: bool = False,
) -> Iterator[Diagram]:
    """Stream a model's connected vacuum diagrams, with exactly this many two-point couplings.

    >>> for diagram in diagrams(Catalogue(":memory:"), "qed", 2):
    ...     print(diagram.topology, diagram.symmetry_factor, diagram.sign)
    01|1| 1/2 1
    111|| 1/2 -1
    """
    every = of_content(catalogue, _content(model), loops, insertions, one_pi)
    return (diagram for diagram in every if not (furry and has_odd_fermion_loop(diagram.graph)))


def require_countable(
    catalogue: Catalogue, model: str | os.PathLike[str], loops: int, insertions: int, one_pi: bool
) -> None:
    """Diagrams are counted one by one, but the graphs that carry them need not be."""
    if insertions:
        topologies = _topologies(catalogue, _content(model), loops, insertions, one_pi)
        graphs = sum(
            count_with_insertions(t.graph, t.automorphisms, insertions) for t in topologies
        )
        limits.enforce(graphs, limits.LISTED_GRAPHS, "fields would have to be put on", "graphs")


def of_content(
    catalogue: Catalogue, content: "Content", loops: int, insertions: int, one_pi: bool
) -> Iterator[Diagram]:
    """Those with exactly this many two-valent vertices."""
    topologies = _topologies(catalogue, content, loops, insertions, one_pi)
    dresser = Dresser(content.species, content.vertices, content.budget)

    def on(topology: Topology) -> Iterator[Diagram]:
        if not insertions and loops > 1:
            yield from dresser.diagrams(topology.graph, topology.automorphisms, topology.name)
            return
        for graph in with_insertions(topology.graph, topology.automorphisms, insertions):
            yield from dresser.diagrams(graph, graph.automorphisms, topology.name)

    return (diagram for topology in topologies for diagram in on(topology))


def _content(model: str | os.PathLike[str]) -> "Content":
    from catalogue.theory.model.lagrangian import Content
    from catalogue.theory.model.reading import model_file

    found = model_file.read(model)
    return found if isinstance(found, Content) else found.content


def _topologies(
    catalogue: Catalogue, content: "Content", loops: int, insertions: int, one_pi: bool
) -> Iterator[Topology]:
    """Those that the vertices could fit."""
    loops = limits.whole_number(loops, "loops", 1)
    edges = limits.whole_number(insertions, "insertions") + 3 * loops - 3
    limits.enforce(edges, limits.GRAPH_EDGES, "these graphs would have up to", "edges")
    sizes = {len(legs) for legs in content.vertices}
    degrees = {size for size in sizes if size > 2}
    if (loops > 1 and not degrees) or (insertions and 2 not in sizes):
        return iter(())
    try:
        return catalogue.topologies(loops, **_filters(loops, one_pi, degrees))
    except NotBuiltError:
        if loops > _ON_THE_SPOT:
            raise
    return iter(_made(loops, one_pi, frozenset(degrees)))


@lru_cache(maxsize=20)
def _made(loops: int, one_pi: bool, degrees: frozenset[int]) -> list[Topology]:
    with Catalogue(":memory:") as own:
        own.build(loops, jobs=1)
        return [*own.topologies(loops, **_filters(loops, one_pi, degrees))]


def _filters(loops: int, one_pi: bool, degrees: Collection[int]) -> FilterOptions:
    return FilterOptions(one_pi=one_pi or None, degrees=degrees if loops > 1 else None)
