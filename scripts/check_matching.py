"""Compare the μ dependence of Warsaw coefficients with `wilson`. Exits with 1 if one differs.

    python scripts/check_matching.py [CASE ...] [--db PATH] [--jobs N] [--seed N]

The tree level runs with the full theory's parameters, and one loop has its logarithms. Together
they must run as the effective theory says, which `wilson` knows. The parameters are random.
"""

import argparse
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from wilson import wcxf
from wilson.run.smeft.beta import beta
from wilson.util import smeftutil

from catalogue import Catalogue, beta_functions, match

h = 1 / (16 * np.pi**2)
MASS = 1.25

MODELS = {
    "singlet": """
        [fields.X]
        kind = "real scalar"
        mass = "M"
        [interactions]
        portal = "-A * X * Hbar*H - kappa/2 * X^2 * Hbar*H - k/6 * X^3 - lamS/24 * X^4"
    """,
    "triplet": """
        [fields.X]
        kind = "real scalar"
        mass = "M"
        representations = { W = "3" }
        [interactions]
        portal = "-A * Hbar*X*H - kappa * tr(X^2) * Hbar*H - lamT * tr(X^2)^2"
    """,
    "lepton": """
        [fields.X]
        kind = "dirac fermion"
        mass = "M"
        charges = { B = -1 }
        flavours = 1
        [couplings]
        y = { kind = "complex", flavours = [3, 1] }
        z = { kind = "complex", flavours = [1, 3] }
        [interactions]
        yukawa = "-lbar * y * H * X + h.c."
        mixing = "-Xbar * z * eR + h.c."
        phase = "-I * m5 * Xbar * gamma5 * X"
    """,
    "dipoles": """
        [fields.X]
        kind = "real scalar"
        mass = "M"
        [interactions]
        portal = "-A * X * Hbar*H"
        B = "X * (cB * FB(mu, nu) + tB * tilde(FB(mu, nu))) * FB(mu, nu)"
        W = "X * tr((cW * FW(mu, nu) + tW * tilde(FW(mu, nu))) * FW(mu, nu))"
        G = "X * tr((cG * FG(mu, nu) + tG * tilde(FG(mu, nu))) * FG(mu, nu))"
    """,
}
DIPOLES = ("uG", "uW", "uB", "dG", "dW", "dB", "eW", "eB")


class Case:
    def __init__(self, name, catalogue, folder, jobs, seed):
        self.name, self.catalogue, self.jobs = name, catalogue, jobs
        self.path = folder / f"{name}.toml"
        self.path.write_text('extends = "sm-flavour"\n' + MODELS[name], encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):  # of terms that the model lacks
            self.running = beta_functions(catalogue, self.path, 1, jobs=jobs)
        self.values, rng = {}, np.random.default_rng(seed)
        for parameter in self.running.parameters:
            value = round(rng.uniform(0.3, 1), 3)
            if kind := self.running.couplings.get(parameter):
                value = rng.normal(size=kind.shape) + 1j * rng.normal(size=kind.shape)
            self.values[parameter] = value * (parameter not in ("m2", "z", "m5"))
        self.values["M"] = MASS

    def coefficients(self, loops, values, mu=1):
        small = ["z", "m5"] if self.name == "lepton" else []
        options = {"small": small, "basis": "warsaw", "values": values | {"mu": mu}}
        self.theory = match(self.catalogue, self.path, "X", loops, 6, jobs=self.jobs, **options)
        instance = wcxf.WC(**self.theory.wcxf())
        instance.validate()
        return instance.dict

    def rates(self):
        """A tadpole and a mixing mass run away from zero. Changing the fields takes them back."""
        running, v = self.running, self.values
        if self.name == "dipoles":
            return {}  # the tree level has none
        rates = running.unpack(running.function()(0, running.pack(v)))
        if self.name == "singlet":
            [tadpole] = [term.expression for term in running.generated if term.name == "X"]
            shift = h * float(tadpole.subs({x: v[x.name] for x in tadpole.free_symbols})) / MASS**2
            for name, slope in ("M", v["k"] / 2 / MASS), ("A", v["kappa"]), ("k", v["lamS"]):
                rates[name] += slope * shift
        if self.name == "lepton":
            angle = rates.pop("z") / MASS
            rates["y"] += v["Ye"] @ angle.conj().T
            rates["Ye"] -= v["y"] @ angle
        return rates

    def is_compared(self, name):
        """Couplings of dimension five make other operators run in the full theory as well."""
        return self.name != "dipoles" or name.startswith(DIPOLES)

    def found(self):
        rates, step = self.rates(), 1e-4
        moved = (
            {name: x + sign * step * rates.get(name, 0) for name, x in self.values.items()}
            for sign in (1, -1)
        )
        up, down = (self.coefficients(0, values) for values in moved)
        high, low = (self.coefficients(1, self.values, mu) for mu in (2, 1))
        return {
            name: (up.get(name, 0) - down.get(name, 0)) / (2 * step)
            + (high.get(name, 0) - low.get(name, 0)) / np.log(2)
            for name in {**up, **high, **low}
        }

    def expected(self):
        v, tree = self.values, smeftutil.wcxf2arrays_symmetrized(self.coefficients(0, self.values))
        [quartic] = [t for t in self.theory.terms if t.operator == "dot(Hbar, H)*dot(Hbar, H)"]
        tree |= {"g": v["g2"], "gp": v["gY"], "gs": v["g3"], "m2": 0}
        tree |= {"Gu": v["Yu"], "Gd": v["Yd"], "Ge": v["Ye"]}
        tree["Lambda"] = -2 * float(quartic.coefficient)
        rates = smeftutil.arrays2wcxf_nonred(beta(tree))
        return {name: h * rates.get(name, 0) for name in wcxf.Basis["SMEFT", "Warsaw"].all_wcs}

    def agrees(self):
        found, expected = self.found(), self.expected()
        kinds = {}
        for name, rate in expected.items():
            if self.is_compared(name) and max(abs(rate), abs(found.get(name, 0))) > 1e-9:
                kinds.setdefault(name.partition("_")[0], []).append(
                    (name, found.get(name, 0), rate)
                )
        is_right = bool(kinds)
        for kind, rows in kinds.items():
            name, ours, theirs = max(rows, key=lambda row: abs(row[1] - row[2]))
            is_equal = abs(ours - theirs) < 1e-6 * max(abs(rate) for *_, rate in rows)
            is_right &= is_equal
            verdict = f"{len(rows)} of {kind} agree" if is_equal else "DIFFERS"
            print(f"{self.name:8} {name:11} {ours:26.8f} {theirs:26.8f}  {verdict}", flush=True)
        return is_right


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(MODELS))
    parser.add_argument("--db", default=":memory:")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - MODELS.keys():
        parser.error(f"{min(unknown)} is none of {', '.join(MODELS)}")
    is_right = True
    with Catalogue(arguments.db) as catalogue, tempfile.TemporaryDirectory() as folder:
        for name in arguments.cases or MODELS:
            start = time.monotonic()
            is_right &= Case(name, catalogue, Path(folder), arguments.jobs, arguments.seed).agrees()
            print(f"{name} took {time.monotonic() - start:.0f} s")
    return 0 if is_right else 1


if __name__ == "__main__":
    sys.exit(main())
