"""Time a one-core build against the floor.

The floor is what any generator based on pynauty must spend: one graph construction and one
certificate for each topology, with each edge as an extra vertex.

    python scripts/benchmark_build.py [--loops 6] [--repeats 3]
"""

import argparse
import importlib
import os
import platform
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import pynauty

from catalogue import Catalogue
from catalogue.graphs import planarity

Edges = Sequence[tuple[int, int]]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def floor(graphs: list[tuple[int, Edges]]) -> float:
    def certificates() -> None:
        for vertices, edges in graphs:
            size = vertices + len(edges)
            adjacency = {vertices + i: list(ends) for i, ends in enumerate(edges)}
            cells = [set(range(vertices)), set(range(vertices, size))] if edges else []
            pynauty.certificate(pynauty.Graph(size, False, adjacency, cells))

    return seconds(certificates)


def build(path: Path, loops: int, jobs: int | None) -> float:
    """Into a new file, from the first topology to the last commit."""
    path.unlink(missing_ok=True)
    planarity._is_planar.cache_clear()
    with Catalogue(path) as catalogue:
        return seconds(lambda: catalogue.build(loops, jobs=jobs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--loops", type=int, default=6, choices=range(2, 10))
    parser.add_argument("--repeats", type=int, default=3, help="the best run counts")
    options = parser.parse_args()
    loops = options.loops

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "benchmark.db")
        # Start-up: the imports that a build makes on its way.
        importlib.import_module("networkx")
        build(path, 2, jobs=1)

        builds, floors = [], []
        for _ in range(options.repeats):
            builds.append(build(path, loops, jobs=1))
            with Catalogue(path) as catalogue:
                graphs = [(len(t.graph.vertices), t.edges) for t in catalogue.topologies()]
            floors.append(floor(graphs))
        least, one_core = min(floors), min(builds)
        all_cores = build(path, loops, jobs=None)

        print(f"{len(graphs)} topologies to {loops} loops, {path.stat().st_size / 1e6:.1f} MB")
        print(f"{'floor':<28}{least:8.2f} s")
        print(f"{'build, one core':<28}{one_core:8.2f} s   {one_core / least:6.1f} x the floor")
        print(f"{'build, all cores':<28}{all_cores:8.2f} s   {all_cores / least:6.1f} x the floor")


if __name__ == "__main__":
    main()
