"""A routing of the momenta through a graph, k = C q − X p, with loop momenta q."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.graphs.adjacency import Ends
from catalogue.graphs.cycles import cycle_basis, tree_paths


class Routing(NamedTuple):
    """Any X with B X = 1 − 1/V gives R = (1 − QT) X, since (1 − QT) C = 0.

    Ours is the pseudo-inverse of a spanning tree's B, so V X has integer entries.
    """

    cycles: NDArray[np.int64]
    """C, of shape (P, L)."""
    flows: NDArray[np.int64]
    """V X, of shape (P, V)."""


def routing(ends: Ends) -> Routing:
    size = len(ends)
    basis = [cycle.vector(size) for cycle in cycle_basis(ends)]
    paths = [path.vector(size) for _, path in sorted(tree_paths(ends).items())]
    cycles = np.array(basis, dtype=np.int64).reshape(len(basis), size).T
    rooted = np.array(paths, dtype=np.int64).reshape(len(paths), size).T
    return Routing(cycles, len(paths) * rooted - rooted.sum(axis=1, keepdims=True))
