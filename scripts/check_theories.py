"""Print the running of whole theories beside its references. Exits with 1 if one differs.

    python scripts/check_theories.py [PART ...] [--db PATH] [--jobs N]

The references and their sources are in tests/data/running and tests/theory/running. None is an
input to the calculation.
"""

import argparse
import runpy
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import sympy

from catalogue import Catalogue, beta_functions
from catalogue.algebra.closed_forms import functions, notation
from catalogue.theory.action.counterterms import Counterterms
from catalogue.theory.action.graph_sums import graph_sums
from catalogue.theory.action.schwinger import form_of, poles_of, times_i
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.couplings import free_lagrangian
from catalogue.theory.model.gauge import RENORMALIZABLE
from catalogue.theory.model.reading import model_file

TESTS = Path(__file__).parents[1] / "tests" / "theory" / "running"
pairs, references = (
    SimpleNamespace(**runpy.run_path(str(TESTS / name))) for name in ("pairs.py", "references.py")
)
DATA, compared = references.DATA, references.compared


class Checks:
    def __init__(self, catalogue, folder, jobs):
        self.catalogue, self.folder, self.jobs = catalogue, folder, jobs

    def sm(self):
        yield from compared(self._running("sm"), "sm", 2, zeros=("yb", "ytau"))

    def two_doublets(self):
        yield from compared(self._running(DATA / "2hdm.toml"), "2hdm", 2)

    def majoron(self):
        yield from compared(self._running(DATA / "majoron.toml"), "majoron", 2)

    def majoron_majorana(self):
        yield from compared(self._running(DATA / "majoron-majorana.toml"), "majoron", 2)

    def mixing(self):
        yield from compared(self._running(DATA / "mixing.toml"), "mixing", 2)

    def sm_gauge(self):
        """gA does not run, so g′/g is −n times the simple pole of F² at n loops, over −1/4."""
        model, expected = model_file.read_lagrangian(DATA / "sm-top.toml"), references.known("sm")
        geometry, ring = model.geometry, model.geometry.ring
        with graph_sums(self.catalogue, self.jobs, None, True) as sums:
            counterterms = Counterterms(sums, model, 3, RENORMALIZABLE).of_backgrounds
        tree = Basis(geometry).reduced(free_lagrangian(geometry))
        for gauge in geometry.gauges:
            [(square, kinetic)] = tree.where(lambda term, f=gauge.strength: term[0].name == f)
            for order, tensor in enumerate(counterterms, 1):
                pole = poles_of(times_i(form_of(tensor.terms[square], ring)))[-1]
                ratio = (pole / times_i(form_of(kinetic, ring))).reduced()
                rate = -order * notation.sympy_of(notation.parse(functions.text(ratio)))
                name = gauge.coupling
                yield f"{name}, order {order}", rate * sympy.Symbol(name), expected[name, order]

    def casimirs(self):
        for name in references.MULTIPLETS:
            yield from references.by_casimirs(self.catalogue, self._model, name, 2, self.jobs)

    def equivalences(self):
        """At two loops. The reference is our own result, for the theory written in another way."""
        for make, both in product(pairs.PAIRS, (pairs.runnings, pairs.actions)):
            found, other = both(self.catalogue, self._model, make, 2, self.jobs)
            for name in {**found, **other}:
                yield f"{make.__name__}, {name}", found.get(name, 0), other.get(name, 0)

    def _model(self, fields, *interactions):
        terms = (f'term{n} = "{text}"' for n, text in enumerate(interactions))
        lines = ["[fields]", *fields, "[interactions]", *terms]
        (path := self.folder / "model.toml").write_text("\n".join(lines))
        return path

    def _running(self, model):
        return beta_functions(self.catalogue, model, 2, jobs=self.jobs, progress=True)


def main():
    names = (name for name in vars(Checks) if not name.startswith("_"))
    parts = {name.replace("two_doublets", "2hdm"): name for name in names}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--db", help="Default: a new file, so that all is computed.")
    parser.add_argument("--jobs", type=int)
    arguments, wrong = parser.parse_args(), 0
    if unknown := {*arguments.parts} - {*parts}:
        parser.error(f"{min(unknown)} is none of {', '.join(parts)}")
    with (
        tempfile.TemporaryDirectory() as folder,
        Catalogue(arguments.db or Path(folder, "vacuum.db")) as catalogue,
    ):
        checks = Checks(catalogue, Path(folder), arguments.jobs)
        for part in arguments.parts or parts:
            start = time.perf_counter()
            for title, found, value in getattr(checks, parts[part])():
                agrees = sympy.expand(found - value) == 0
                wrong += not agrees
                print(f"{part}, {title}: {'agrees' if agrees else 'DIFFERS'}")
                print(f"  ours   {sympy.expand(found)}\n  known  {sympy.expand(value)}", flush=True)
            print(f"{part} took {time.perf_counter() - start:.0f} s\n", flush=True)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
