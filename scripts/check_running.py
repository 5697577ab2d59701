"""Print the results of three and four loops beside their references. Exits with 1 if one differs.

    python scripts/check_running.py [PART ...] [--db PATH] [--jobs N]

The references are quoted from memory of the papers named, and none is an input to the calculation.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import sympy
from sympy import Rational as R

from catalogue import Catalogue, beta_functions, effective_action

e, eps, g, lam, m, mu, N, y = sympy.symbols("e eps g lam m mu N y")
z3, z4, z5 = map(sympy.zeta, (3, 4, 5))
h = 1 / (16 * sympy.pi**2)


class Checks:
    def __init__(self, catalogue, folder, jobs):
        self.catalogue, self.folder, self.jobs = catalogue, folder, jobs

    def phi4(self):
        """Kleinert and Schulte-Frohlinde, Critical Properties of φ⁴-Theories."""
        coupling = [3, -R(17, 3), R(145, 8) + 12 * z3, -R(3499, 48) - 78 * z3 + 18 * z4 - 120 * z5]
        square = [1, -R(5, 6), R(7, 2), -R(477, 32) - 3 * z3 / 2 - 3 * z4]
        field = [0, R(1, 12), -R(1, 16), R(65, 192)]
        known = {"lam": (lam, coupling), "m": (m / 2, square), "phi": (1, field)}
        yield from self._compared("phi4", lam, known)

    def qed(self):
        """The third order is quadratic in the number of flavours, and has no constant in e′."""
        for flavours in 1, 2, 3:
            fields = ['A = { kind = "gauge", group = "U(1)", coupling = "e" }']
            path = self._model(fields + fermions("charges = { A = 1 }", flavours))
            known = {"e": (-e, coupling(0, 1, flavours)), "m": (-2 * m, mass(0, 1, flavours))}
            yield from self._compared(path, e**2, known, f"{flavours} flavours, ")

    def qcd(self):
        """Tarasov, Vladimirov and Zharkov (1980), and Tarasov (1982)."""
        for flavours in 0, 1, 2:
            invariants = N, (N**2 - 1) / (2 * N), R(flavours, 2)
            known = {"g": (-g, coupling(*invariants))}
            known |= {"m": (-2 * m, mass(*invariants))} if flavours else {}
            yield from self._compared(
                self._qcd("N", flavours), g**2, known, f"{flavours} flavours, "
            )

    def yukawa(self):
        """Zerf, Mihaila, Marquard, Herbut and Scherer, arXiv:1709.05057, for one fermion."""
        fields = ['phi = { kind = "real scalar", mass = "M" }', *fermions("", 1)]
        path = self._model(fields, "-y*phi*q0bar*q0 - k/6*phi^3 - lam/24*phi^4")
        a, b = 2 * y**2, lam / 12  # their couplings
        square = [
            5 * a**2,
            24 * a * b * (b - a) - R(57, 8) * a**3,
            a
            * (13824 * a**2 * b + 11712 * a * b**2 + (1776 * z3 - 339) * a**3 - 13824 * b**3)
            / 64,
        ]
        third = 6912 * (145 + 96 * z3) * b**4 + 49536 * a * b**3 - (623 + 384 * z3) * a**4
        third += 48 * (289 + 648 * z3) * a**2 * b**2 - 2 * (2659 + 1872 * z3) * a**3 * b
        quartic = [
            36 * b**2 + 4 * a * b - a**2,
            4 * a**3 + 7 * a**2 * b - 72 * a * b**2 - 816 * b**3,
            third / 32,
        ]
        yield from self._compared(path, 1, {"y": (1 / (4 * y), square), "lam": (12, quartic)})

    def decoupling(self):
        """Chetyrkin, Kniehl and Steinhauser, hep-ph/9708255, with a = α/π and L = ln(μ²/m²).

        The coefficient of −F²/4g² is the inverse bare coupling of the theory without the quark.
        """
        a, logarithm = sympy.symbols("a L")
        for light in 0, 1:
            path, kinetic = self._qcd(3, 1 + light), 1
            for loops, order in (1, 1), (3, 0):  # a pole of two loops meets the order ε of one
                for term in self._action(path, loops, 4, order).terms:
                    if term.dimension == 4 and (loops == 1 or term.loops > 1):
                        part = -2 * term.coefficient * (a / (4 * h * g**2)) ** term.loops
                        kinetic += part.subs(sympy.log(m**2 / mu**2), -logarithm)
            b0, b1, b2 = (b / 4**n for n, b in enumerate(coupling(3, R(4, 3), R(light, 2)), 1))
            ratio = sympy.S(1)
            for loops in 1, 2, 3:
                own = a * ratio
                poles = (
                    b0 / eps + own * b1 / (2 * eps) + own**2 * (b2 / 3 - b0 * b1 / (6 * eps)) / eps
                )
                step = (ratio * (kinetic - a * poles)).expand().coeff(a, loops)
                ratio -= step * a**loops
            third = R(564731, 124416) - R(82043, 27648) * z3 - 955 * logarithm / 576
            third += 53 * logarithm**2 / 576 - logarithm**3 / 216
            third += light * (-R(2633, 31104) + 67 * logarithm / 576 - logarithm**2 / 36)
            known = -logarithm / 6, R(11, 72) - 11 * logarithm / 24 + logarithm**2 / 36, third
            for loops, value in enumerate(known, 1):
                found = ratio.expand().coeff(a, loops)
                finite = sum(found.coeff(eps, -n) / eps**n for n in range(4))
                yield f"{light} light flavours, a^{loops}", finite, value

    def light_by_light(self):
        """We know of no published value, so only the poles have a reference."""
        for term in self._action("qed", 3, 8, 0).terms:
            if term.loops == 3 and term.operator.count("F(") == 4:
                value = (term.coefficient * m**4 / (h**3 * e**8)).expand()
                yield f"poles of {term.operator}", value - value.coeff(eps, 0), 0
                print(f"  unconfirmed, times e**8/(m**4*(16*pi**2)**3): {value}")

    def _action(self, model, loops, dimension, order):
        options = {"scheme": "msbar", "order": order, "jobs": self.jobs, "progress": True}
        return effective_action(self.catalogue, model, loops, dimension, **options)

    def _compared(self, model, expansion, known, title=""):
        loops = max(len(series) for _, series in known.values())
        for term in beta_functions(
            self.catalogue, model, loops, jobs=self.jobs, progress=True
        ).terms:
            if term.name in known:
                front, series = known[term.name]
                expected = front * expansion**term.loops * series[term.loops - 1]
                yield f"{title}{term.name}, order {term.loops}", term.expression, expected

    def _qcd(self, colours, flavours):
        gluon = f'G = {{ kind = "gauge", group = "SU({colours})", coupling = "g" }}'
        return self._model([gluon, *fermions('representation = "fundamental"', flavours)])

    def _model(self, fields, interactions=None):
        lines = ["[fields]", *fields]
        lines += ["[interactions]", f'all = "{interactions}"'] if interactions else []
        (path := self.folder / "model.toml").write_text("\n".join(lines))
        return path


def fermions(charges, count):
    """The first has the mass m."""
    keys = [['kind = "dirac fermion"', charges, 'mass = "m"' * (not n)] for n in range(count)]
    return [f"q{n} = {{ {', '.join(filter(None, own))} }}" for n, own in enumerate(keys)]


def coupling(ca, cf, t):
    """−g′/g"""
    ca, cf, t = map(sympy.S, (ca, cf, t))
    third = 2857 * ca**3 / 54 - 1415 * ca**2 * t / 27 - 205 * cf * ca * t / 9 + 2 * cf**2 * t
    third += 44 * cf * t**2 / 9 + 158 * ca * t**2 / 27
    return [11 * ca / 3 - 4 * t / 3, 34 * ca**2 / 3 - 20 * ca * t / 3 - 4 * cf * t, third]


def mass(ca, cf, t):
    """−m′/2m"""
    ca, cf, t = map(sympy.S, (ca, cf, t))
    third = 129 * cf**2 / 2 - 129 * cf * ca / 4 + 11413 * ca**2 / 108 + (48 * z3 - 46) * cf * t
    third -= (R(556, 27) + 48 * z3) * ca * t + 140 * t**2 / 27
    return [3 * cf, cf * (3 * cf / 2 + 97 * ca / 6 - 10 * t / 3), cf * third]


def main():
    parts = [name for name in vars(Checks) if not name.startswith("_")]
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
            for title, found, known in getattr(checks, part)():
                agrees = sympy.expand(found - known) == 0
                wrong += not agrees
                print(f"{part}, {title}: {'agrees' if agrees else 'DIFFERS'}")
                print(f"  ours   {sympy.expand(found)}\n  known  {sympy.expand(known)}", flush=True)
            print(f"{part} took {time.perf_counter() - start:.0f} s\n", flush=True)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
