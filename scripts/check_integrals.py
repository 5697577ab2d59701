"""Compute every integral of a table, and compare. Exits with 1 if one is off.

    python scripts/check_integrals.py TABLE.json [--rtol 1e-3] [--order 0] [--db FILE]

The table has a list "integrals", each with `name`, `edges`, `masses_squared`, `powers`, `d0` and
`laurent`, and perhaps `external_momenta` with `incoming` and Euclidean `scalar_products`.
"""

import argparse
import json
import sys
import time
from pathlib import Path

from catalogue import Catalogue, FeynmanGraph, Leg

DIGITS, DEVIATIONS = 1e-10, 3


def arguments(entry):
    """Those of `Catalogue.integrate`."""
    momenta = entry.get("external_momenta", {})
    legs = [Leg(int(v), momentum=p) for v, p in momenta.get("incoming", {}).items()]
    return {
        "graph": FeynmanGraph(entry["edges"], legs),
        "dim": entry["d0"],
        "masses_squared": entry["masses_squared"],
        "powers": entry["powers"],
        "euclidean_products": momenta.get("scalar_products"),
    }


def misfit(entry, result):
    """The worst difference, as a part of what is allowed."""
    worst = 0.0
    for power in range(min(*result.laurent, *map(int, entry["laurent"])), max(result.laurent) + 1):
        known, ours = float(entry["laurent"].get(str(power), 0)), result.laurent.get(power)
        value, error = (ours.value, ours.error) if ours else (0, 0)
        allowed = DEVIATIONS * error or DIGITS * (abs(known) or 1)
        worst = max(worst, abs(value - known) / allowed)
    return worst


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path)
    parser.add_argument("--rtol", type=float, default=1e-3)
    parser.add_argument("--order", type=int, default=0)
    parser.add_argument("--db", default=":memory:")
    options = parser.parse_args()
    entries = json.loads(options.table.read_text(encoding="utf-8"))["integrals"]
    failures = 0
    with Catalogue(options.db) as catalogue:
        for entry in entries:
            start = time.perf_counter()
            order = min(options.order, max(map(int, entry["laurent"])))
            result = catalogue.integrate(**arguments(entry), order=order, rtol=options.rtol)
            off = misfit(entry, result)
            failures += off > 1
            size = (
                f"{off * DIGITS:.0e}" if result.method == "exact" else f"{off * DEVIATIONS:.1f} σ"
            )
            print(
                f"{entry['name']:<38} {result.method:<9} {time.perf_counter() - start:6.1f} s  "
                f"{size:>6}  {'OFF' if off > 1 else 'ok'}",
                flush=True,
            )
    print(f"{len(entries) - failures} of {len(entries)} agree")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
