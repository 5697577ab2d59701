"""The children of a topology in the tree that `generate/tree.py` describes."""

import numpy as np

from catalogue.compiled.jit import Table, Vector, helper, kernel

_ROUNDS = 4


@helper
def _mix(value: int) -> int:
    value = (value & 0x7FFFFFFF) * 0x9E3779B1
    return (value ^ value >> 29) & 0x7FFFFFFF


@helper
def _colours(adjacency: Table, degrees: Vector) -> Vector:
    """A hash of each vertex's surroundings, which no numbering changes.

    It takes in how many vertices are within each distance, since that alone notices short cycles.
    """
    size = len(degrees)
    colours, near = np.empty((2, size), np.int64), np.empty((2, size), np.int64)
    for vertex in range(size):
        colours[0, vertex], near[0, vertex] = degrees[vertex], 1 << vertex
    for step in range(_ROUNDS):
        old = step & 1
        for vertex in range(size):
            total = 31 * colours[old, vertex] + adjacency[vertex, vertex]
            reached = near[old, vertex]
            for other in range(size):
                if adjacency[vertex, other]:
                    total += _mix(64 * colours[old, other] + adjacency[vertex, other])
                    reached |= near[old, other]
            near[1 - old, vertex] = reached
            while reached:
                total, reached = total + 1009, reached & reached - 1
            colours[1 - old, vertex] = _mix(total)
    return colours[_ROUNDS & 1, :]


@helper
def _rivals(adjacency: Table, degrees: Vector, hub: int, rivals: Table) -> int:
    """Writes the edges that tie with the new one, and counts them. −1 if one beats it."""
    new, count = len(degrees) - 1, 0
    own = adjacency[hub, new] - 64 * degrees[new]
    for a in range(new + 1):
        if degrees[a] == degrees[hub]:
            for b in range(new + 1):
                if adjacency[a, b] and (degrees[b] < degrees[a] or a < b):
                    rank = adjacency[a, b] - 64 * degrees[b]
                    if rank > own:
                        return -1
                    if rank == own and (a != hub or b != new):
                        rivals[count, 0], rivals[count, 1] = a, b
                        count += 1
    if not count:
        return 0
    colours, tied = _colours(adjacency, degrees), 0
    own = colours[hub] + colours[new]
    for n in range(count):
        a, b = rivals[n, 0], rivals[n, 1]
        if colours[a] + colours[b] > own:
            return -1
        if colours[a] + colours[b] == own:
            rivals[tied, 0], rivals[tied, 1] = a, b
            tied += 1
    return tied


@helper
def _is_bridge(adjacency: Table, tail: int, head: int) -> bool:
    reached, before = 1 << tail, 0
    while reached != before:
        before = reached
        for a in range(len(adjacency)):
            if reached >> a & 1:
                for b in range(len(adjacency)):
                    if adjacency[a, b] > (a == tail and b == head):
                        reached |= 1 << b
    return not reached >> head & 1


@kernel
def children(
    parent: Table, allowed: int, bridges: bool, self_loops: bool
) -> list[tuple[Table, int, Table, bool]]:
    """The splits of the hub whose new edge no other beats. Some may be isomorphic.

    Each comes as the graph, the hub (the new edge joins it to the last vertex), the edges that tie
    with the new one, and whether it is in the family. `allowed` has a bit for each degree.
    """
    new = len(parent)
    child, degrees = np.zeros((new + 1, new + 1), np.int64), np.zeros(new + 1, np.int64)
    rivals = np.empty((64, 2), np.int64)
    hub = second = 0
    for a in range(new):
        degrees[a] = parent[a, a]
        for b in range(new):
            child[a, b] = parent[a, b]
            degrees[a] += parent[a, b]
        if a:
            second = max(second, min(degrees[a], degrees[hub]))
            hub = a if degrees[a] > degrees[hub] else hub
    both, loops = degrees[hub] + 2, parent[hub, hub]
    most = min(both // 2, both - second)

    found = []
    moved = 0
    while most >= 3:
        for going in range(loops + 1 if self_loops else 1):
            for parallel in range(1, loops - going + 2):
                degree = moved + 2 * going + parallel
                if not (3 <= degree <= most and allowed >> degree & 1):
                    continue
                degrees[hub], degrees[new] = both - degree, degree
                child[hub, hub], child[new, new] = loops - going - parallel + 1, going
                child[hub, new] = child[new, hub] = parallel
                tied = _rivals(child, degrees, hub, rivals)
                if tied >= 0 and (bridges or not _is_bridge(child, hub, new)):
                    member = allowed >> degrees[hub] & 1 and (self_loops or not child[hub, hub])
                    found.append((child.copy(), hub, rivals[:tied].copy(), bool(member)))
        # The next way to move fewer than `most` edges to the new vertex, as an odometer counts.
        for other in range(new):
            if other != hub and parent[hub, other]:
                step = 1 if child[hub, other] and moved + 1 < most else -child[new, other]
                moved += step
                child[new, other] = child[other, new] = child[new, other] + step
                child[hub, other] = child[other, hub] = child[hub, other] - step
                if step > 0:
                    break
        else:
            break
    return found
