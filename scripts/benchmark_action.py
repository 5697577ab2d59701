"""Time each calculation of an effective Lagrangian with an empty cache, and with a filled one.

python scripts/benchmark_action.py
"""

import tempfile
import time
from pathlib import Path

from catalogue import Catalogue, effective_action

# The model, its loops and the operators' dimension.
CALCULATIONS = {
    "Yang–Mills beta function": ("yang-mills", 1, 4),
    "Coleman–Weinberg to φ¹⁰": ("phi4", 1, 10),
    "Euler–Heisenberg, one loop": ("qed", 1, 8),
    "φ⁴ potential and anomalous dimension": ("phi4", 2, 8),
    "QED beta function": ("qed", 2, 4),
    "Scalar QED beta function": ("scalar-qed", 2, 4),
    "Euler–Heisenberg, two loops": ("qed", 2, 8),
    "The same in scalar QED": ("scalar-qed", 2, 8),
    "Yukawa theory, two masses": ("yukawa", 2, 4),
}


def seconds(path, calculation):
    start = time.perf_counter()
    with Catalogue(path) as catalogue:
        effective_action(catalogue, *calculation, scheme="msbar")
    return time.perf_counter() - start


def main():
    seconds(":memory:", ("phi4", 1, 4))  # the imports
    print(f"{'':<38} {'empty':>8} {'filled':>8} {'ratio':>6} {'integrals':>10}")
    for name, calculation in CALCULATIONS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "vacuum.db")
            with Catalogue(path) as catalogue:
                catalogue.build(2)
                empty, filled = seconds(path, calculation), seconds(path, calculation)
                stored = sum(1 for _ in catalogue.integrals.list())
        print(f"{name:<38} {empty:>6.2f} s {filled:>6.2f} s {empty / filled:>6.1f} {stored:>10}")


if __name__ == "__main__":
    main()
