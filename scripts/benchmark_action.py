"""Time effective Lagrangians and beta functions, each in a new process.

    python scripts/benchmark_action.py [--old CHECKOUT] [--long]

The call is timed on a new file, and then repeated. A trivial action before it times the start-up:
the imports, and the loading of compiled code.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

# The model, its loops and the operators' dimension.
ACTIONS = {
    "QED beta function": ("qed", 2, 4),
    "Euler–Heisenberg": ("qed", 2, 8),
    "QED": ("qed", 2, 10),
    "Yukawa theory, two masses": ("yukawa", 2, 6),
}
QCD = """[fields]
G = { kind = "gauge", group = "SU(N)", coupling = "g" }
q = { kind = "dirac fermion", mass = "m", representation = "fundamental" }
"""
RUN = """
import resource, sys, time
import catalogue
path, model, loops, *dimension = sys.argv[1:]
with catalogue.Catalogue(path) as cat:
    cat.build(int(loops), jobs=1)
    first = time.perf_counter()
    catalogue.effective_action(cat, "phi4", 1, 0)
    start = time.perf_counter()
    if dimension:
        catalogue.effective_action(cat, model, int(loops), int(*dimension), scheme="msbar")
    else:
        catalogue.beta_functions(cat, model, int(loops))
    seconds = time.perf_counter() - start
    own, worker = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(start - first, seconds, own.ru_maxrss, worker.ru_maxrss)
"""


def measured(checkout, calculation, runs):
    """For each run, the two times, and the peak kB of the process and of its largest worker."""
    paths = [str(checkout), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "qcd.toml").write_text(QCD)
        command = [sys.executable, "-c", RUN, "vacuum.db", *map(str, calculation)]
        outputs = (
            subprocess.check_output(command, cwd=folder, env=environment) for _ in range(runs)
        )
        return [[*map(float, output.split())] for output in outputs]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--old", type=Path, help="A checkout to compare the actions with.")
    parser.add_argument("--long", action="store_true", help="The beta functions instead.")
    arguments, here = parser.parse_args(), Path(__file__).resolve().parents[1]
    long = {"φ⁴ running": ("phi4", 4), "QCD running": ("qcd.toml", 3)}
    measured(here, ("phi4", 3 if arguments.long else 1), 1)  # so that all is compiled
    for name, calculation in (long if arguments.long else ACTIONS).items():
        (start, first, own, worker), (_, again, _, _) = measured(here, calculation, 2)
        line = f"{name:<27}{calculation[1:]!s:<8}{first:7.2f} s, repeated {again:5.2f} s"
        line += f", start-up {start:.2f} s"
        line += f", {own / 1e3:4.0f} MB and {worker / 1e3:4.0f} MB in a worker"
        if arguments.old and not arguments.long:
            [(before, old, _, _)] = measured(arguments.old.resolve(), calculation, 1)
            line += f", old {old:6.2f} s: {old / first:4.1f} times"
            line += f", {(before + old) / (start + first):4.1f} with start-up"
        print(line, flush=True)


if __name__ == "__main__":
    main()
