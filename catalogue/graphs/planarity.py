"""Whether a multigraph can be drawn in the plane without crossings."""

from functools import lru_cache

from catalogue.graphs.adjacency import Adjacency


def is_planar(adjacency: Adjacency) -> bool:
    """Strip what cannot matter, since NetworkX's test costs more than all else in a build."""
    core = {vertex: links.keys() - {vertex} for vertex, links in enumerate(adjacency)}
    queue = list(core)
    for vertex in queue:
        if vertex in core and len(core[vertex]) <= 2:
            neighbours = core.pop(vertex)
            for other in neighbours:
                core[other] |= neighbours
                core[other] -= {vertex, other}
            queue += neighbours
    number = {vertex: position for position, vertex in enumerate(core)}
    edges = sorted((number[a], number[b]) for a in core for b in core[a] if a < b)
    # K3,3 is the smallest graph that is not planar, and has nine edges.
    return len(edges) < 9 or _is_planar(tuple(edges))


@lru_cache(maxsize=10_000)
def _is_planar(edges: tuple[tuple[int, int], ...]) -> bool:
    import networkx

    return bool(networkx.is_planar(networkx.Graph(list(edges))))
