"""Time lookups against pySecDec, in catalogues of two sizes, and on long files of graphs.

pip install pySecDec
python scripts/benchmark_lookup.py [--graphs 100] [--lines 5000] [--loops 7]
"""

import argparse
import importlib.util
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import sympy
from benchmark_build import Edges, seconds

from catalogue import Catalogue

PEER = "pySecDec's U"
REPEATS = 3  # the best run counts, for the peer as for us


def scrambled(edges: Edges, rng: random.Random) -> Edges:
    label = rng.sample(range(100), 100)
    moved = [(label[a], label[b])[:: rng.choice([1, -1])] for a, b in edges]
    return rng.sample(moved, len(moved))


def pysecdec_u(edges: Edges):
    from pySecDec.loop_integral import LoopIntegralFromGraph

    return LoopIntegralFromGraph([[0, list(ends)] for ends in edges], []).U


def compare(catalogue: Catalogue, loops: int, count: int) -> None:
    """On random stored 1PI graphs, relabelled. Each task starts from the edge list."""
    rng = random.Random(loops)
    stored = [topology.edges for topology in catalogue.topologies(loops, one_pi=True)]
    warm_up, *graphs = [scrambled(edges, rng) for edges in rng.choices(stored, k=count + 1)]
    points = np.random.default_rng(0).random((1000, 3 * loops - 3))

    def momentum(graph: Edges):
        return catalogue.lookup(graph).momentum_integral

    tasks = {
        "lookup, |Aut|": lambda graph: catalogue.lookup(graph).automorphisms.order,
        "lookup, Δ in python-flint": lambda graph: momentum(graph).polynomials.delta,
        "lookup, Δ in SymPy": lambda graph: momentum(graph).delta,
        "lookup, 1000 float points": lambda graph: momentum(graph).at(points[:, : len(graph)]),
    }
    has_peer = importlib.util.find_spec("pySecDec") is not None
    if has_peer:
        tasks = {PEER: pysecdec_u} | tasks
    times = dict.fromkeys(tasks, math.inf)
    for _ in range(REPEATS):
        for title, task in tasks.items():
            task(warm_up)
            sympy.core.cache.clear_cache()
            each = seconds(lambda task=task: [task(graph) for graph in graphs]) / count
            times[title] = min(times[title], each)
    for title in tasks:
        ratio = f"{times[PEER] / times[title]:7.1f} times as fast" if has_peer else ""
        print(f"{loops} loops  {title:<27}{times[title] * 1e3:8.2f} ms{ratio}")
    for graph in graphs if has_peer else []:
        theirs = {tuple(powers) for powers in pysecdec_u(graph).expolist.tolist()}
        assert theirs == set(momentum(graph).polynomials.delta.monoms())


def by_size(folder: Path, loops: int) -> None:
    """The same 5-loop graphs, all of them, in a file that ends there and in a larger one."""
    with Catalogue(folder / "small.db") as small, Catalogue(folder / "large.db") as large:
        small.build(5)
        large.build(loops)
        rng = random.Random(0)
        graphs = [scrambled(topology.edges, rng) for topology in small.topologies(5)]
        rng.shuffle(graphs)
        times = dict.fromkeys([small, large], math.inf)
        for catalogue in [small, large] * REPEATS:
            each = seconds(lambda c=catalogue: [c.lookup(graph) for graph in graphs]) / len(graphs)
            times[catalogue] = min(times[catalogue], each)
    print(
        f"lookup takes {times[small] * 1e3:.3f} ms in the 5-loop file and {times[large] * 1e3:.3f}"
        f" ms in the {loops}-loop file: {times[large] / times[small]:.2f} times as long"
    )


def command(path: Path, db: Path) -> tuple[float, float]:
    """The seconds and peak megabytes of `catalogue lookup` on a file."""
    line = [sys.executable, "-m", "catalogue", "lookup", path, "--delta", "--json", "--db", db]
    # Started from a small process, since a child's peak memory begins at its parent's.
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output = []
    time = seconds(
        lambda: output.append(subprocess.check_output([sys.executable, "-c", measure, *line]))
    )
    return time, int(output[0]) / (1e6 if sys.platform == "darwin" else 1e3)


def scaling(catalogue: Catalogue, folder: Path, lines: int) -> None:
    rng = random.Random(0)
    stored = [topology.edges for topology in catalogue.topologies(5)]
    writers = {
        "edges": lambda edges: " ".join(f"{a}-{b}" for a, b in edges),
        "DOT": lambda edges: "graph {\n" + "".join(f"  {a} -- {b}\n" for a, b in edges) + "}",
    }
    for format, write in writers.items():
        results = []
        for count in 1, lines, 10 * lines:
            path = folder / "graphs"
            with path.open("w") as file:
                file.writelines(
                    write(scrambled(rng.choice(stored), rng)) + "\n" for _ in range(count)
                )
            results.append(command(path, catalogue.path))
            print(f"{format:<6}{count:>8} graphs {results[-1][0]:7.1f} s {results[-1][1]:7.1f} MB")
        (start, _), (short, _), (long, _) = results
        ratio = (long - start) / (short - start)
        print(f"{format:<6}ten times the graphs take {ratio:.1f} times as long, start-up aside")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--graphs", type=int, default=100, help="to compare on, at each loop order")
    parser.add_argument("--lines", type=int, default=5000, help="graphs in the shorter file")
    parser.add_argument("--loops", type=int, default=7, help="of the larger catalogue")
    options = parser.parse_args()
    if importlib.util.find_spec("pySecDec") is None:
        print("pySecDec is not installed, so there is no peer to compare with")
    with tempfile.TemporaryDirectory() as folder, Catalogue(Path(folder, "six.db")) as catalogue:
        by_size(Path(folder), options.loops)
        catalogue.build(6)
        for loops in 4, 5, 6:
            compare(catalogue, loops, options.graphs)
        scaling(catalogue, Path(folder), options.lines)


if __name__ == "__main__":
    main()
