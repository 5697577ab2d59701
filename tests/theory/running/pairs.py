"""Theories that are each written in two ways. scripts/check_theories.py uses them too."""

import random
import re
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import sympy

from catalogue import beta_functions, effective_action

ROOT_TWO = sympy.sqrt(2)
PHOTON = 'A = { kind = "gauge", group = "U(1)", coupling = "e" }'
SCALAR = 'S = { kind = "real scalar", mass = "m" }'
SELF = "-k/6*S^3 - lam/24*S^4"


class Pair(NamedTuple):
    first: tuple
    """Its fields and its interactions."""
    second: tuple
    images: dict
    """For fields of the first, a factor and text in those of the second."""
    parameters: dict | None = None
    """Those of the first that are not the second's."""
    backgrounds: tuple = ("S", "S")


def field(name, kind, **keys):
    entries = {"kind": kind, **keys}.items()
    values = (f"{k} = {v}" if str(v)[0] == "{" else f'{k} = "{v}"' for k, v in entries)
    return f"{name} = {{ {', '.join(values)} }}"


def gauge(size):
    return field("G", "gauge", group=f"SU({size})", coupling="g")


def charge(number):
    return f'{{ A = "{number}" }}'


def fraction(rng):
    return Fraction(rng.choice([-1, 1]) * rng.randint(1, 9), rng.choice([2, 3, 5, 7]))


def halves(name, **keys):
    hands = {"L": "left", "R": "right"}
    return [field(name + h, "weyl fermion", chirality=hands[h], **keys) for h in hands]


def dirac_as_weyl(rng, is_action):
    """A mass among the interactions is not resummed, so the action has none."""
    own, mass = {"charges": charge(fraction(rng))}, {} if is_action else {"mass": "M"}
    dirac = [PHOTON, SCALAR, field("a", "dirac fermion", **own, **mass)]
    weyl = [PHOTON, SCALAR, *halves("a", **own)]
    masses = [] if is_action else ["-M*aLbar*aR - I*M5*aLbar*aR + h.c."]
    odd = [] if is_action else ["-I*M5*abar*gamma5*a"]
    return Pair(
        (dirac, SELF, "-S*abar*(y + I*z*gamma5)*a", *odd),
        (weyl, SELF, "-(y + I*z)*S*aLbar*aR + h.c.", *masses),
        {"a": (1, "(aL + aR)"), "abar": (1, "(aLbar + aRbar)")},
        backgrounds=("S a", "S aL aR"),
    )


def chiral_dirac_as_weyl(rng, is_action):
    mass, other = ({}, {}) if is_action else ({"mass": "M"}, {"mass": "Mb"})
    own = {"charges": charge(fraction(rng))}
    common = [PHOTON, field("phi", "complex scalar", mass="m", **own)]
    quartic = "-lam*(phibar*phi)^2"
    dirac = [field("a", "dirac fermion", **own, **mass), field("b", "dirac fermion", **other)]
    weyl = [*halves("a", **own), *halves("b")]
    masses = [] if is_action else ["-M*aLbar*aR - Mb*bLbar*bR + h.c."]
    return Pair(
        (common + dirac, quartic, "-phi*abar*(y*PL + z*PR)*b + h.c."),
        (common + weyl, quartic, "-y*phi*aRbar*bL - z*phi*aLbar*bR + h.c.", *masses),
        {"b": (1, "(bL + bR)"), "bbar": (1, "(bLbar + bRbar)")},
        backgrounds=("phi b", "phi bL bR"),
    )


def dirac_as_majorana(rng, is_action):
    """The action has a coupling that breaks the fermion number, and would split the masses."""
    majorana = [field(name, "majorana fermion", mass="m") for name in "ab"]
    yukawa, number = "(y + I*z*gamma5)", fraction(rng)
    first = [f"-S*psibar*{yukawa}*psi", "-I*m5*psibar*gamma5*psi"]
    second = [
        f"-S/2*(abar*{yukawa}*a + bbar*{yukawa}*b)",
        "-I*m5/2*(abar*gamma5*a + bbar*gamma5*b)",
    ]
    if is_action:
        first[1], second[1] = f"{number}*S*psi*psi + h.c.", f"{number}*S*(abar*a - bbar*b)"
    scalar = SCALAR if is_action else field("S", "real scalar", mass="M")
    return Pair(
        ([scalar, field("psi", "dirac fermion", mass="m")], SELF, *first),
        ([scalar, *majorana], SELF, *second),
        {"psi": (1 / ROOT_TWO, "(a + I*b)"), "psibar": (1 / ROOT_TWO, "(abar - I*bbar)")},
        backgrounds=("S psi", "S a b"),
    )


def adjoint_dirac_as_majorana(rng, is_action):
    own, group = {"mass": "m", "representation": "adjoint"}, gauge(rng.choice([3, 4, 5]))
    return Pair(
        ([group, field("psi", "dirac fermion", **own)],),
        ([group, *(field(name, "majorana fermion", **own) for name in "ab")],),
        {},
        backgrounds=("G", "G"),
    )


def complex_as_real(rng, is_action):
    fermion = field("psi", "dirac fermion", **({"mass": "m"} if is_action else {}))
    extra = [f"{fraction(rng)}*I*phibar*phi^3 + h.c."] * is_action
    real = [x.replace("phibar*phi^3", "(a - I*b)*(a + I*b)^3/4") for x in extra]
    return Pair(
        (
            [fermion, field("phi", "complex scalar", mass="m")],
            "-lam*(phibar*phi)^2",
            "-y*phi*psibar*PR*psi + h.c.",
            *extra,
        ),
        (
            [fermion, *(field(name, "real scalar", mass="m") for name in "ab")],
            "-lam/4*(a^2 + b^2)^2",
            "-z*psibar*(a + I*b*gamma5)*psi",
            *real,
        ),
        {"phi": (1 / ROOT_TWO, "(a + I*b)"), "phibar": (1 / ROOT_TWO, "(a - I*b)")},
        {"y": ROOT_TWO * sympy.Symbol("z")},
        ("phi", "a b"),
    )


def flavours_as_copies(rng, is_action):
    own = {"mass": "m" if is_action else "M", "charges": charge(fraction(rng))}
    names = "abc"[: rng.randint(2, 3)]
    return Pair(
        (
            [PHOTON, SCALAR, field("psi", "dirac fermion", flavours="N", **own)],
            SELF,
            "-y*S*psibar*psi",
        ),
        (
            [PHOTON, SCALAR, *(field(name, "dirac fermion", **own) for name in names)],
            SELF,
            *(f"-y*S*{name}bar*{name}" for name in names),
        ),
        {},
        {"N": sympy.Integer(len(names))},
        ("S A", "S A"),
    )


def as_triplet(rng, is_action, name, yukawa, parameters=None):
    """A scalar that is coupled to a quark and a singlet, and the same by its conjugate."""
    number, mass = fraction(rng), {"mass": "m"} if is_action else {}
    quark = field("q", "dirac fermion", representation="3", charges=charge(number), **mass)
    common = [gauge(3), PHOTON, quark, field("n", "dirac fermion", **mass)]
    first, second = (
        [*common, field("x", "complex scalar", mass="m", representation=own, charges=charge(q))]
        for own, q in (("3", number), (name, -number))
    )
    quartic = "-lam*(xbar*x)^2"
    return Pair(
        (first, quartic, "-y*qbar*x*PR*n + h.c."),
        (second, quartic, f"{yukawa} + h.c."),
        {},
        parameters,
        ("G A n", "G A n"),
    )


def conjugate_as_triplet(rng, is_action):
    return as_triplet(rng, is_action, "3bar", "-y*qbar*xbar*PR*n")


def antisymmetric_as_triplet(rng, is_action):
    """The antitriplet is ε x/√2."""
    yukawa = "-z*epsilon(qbar, xbar)*PR*n"
    parameters = {"y": ROOT_TWO * sympy.Symbol("z")}
    return as_triplet(rng, is_action, "antisymmetric", yukawa, parameters)


def symmetric_as_adjoint(rng, is_action):
    """The adjoint is Δ = ΔᵃTᵃ, and the symmetric one √2 Δε."""
    own, number = {"mass": "m"}, fraction(rng)
    doublet = field("l", "dirac fermion", representation="2", **(own if is_action else {}))
    common = [gauge(2), doublet]
    symmetric, adjoint = (
        [*common, field("x", "complex scalar", representation=name, **own)]
        for name in ("symmetric", "adjoint")
    )
    return Pair(
        (
            symmetric,
            f"-{number}*lam*(xbar*x)^2",
            "-k*xbar(G, a, b)*x(G, b, c)*xbar(G, c, d)*x(G, d, a)",
            "-y*xbar(G, a, b)*l(G, a)*PL*l(G, b) + h.c.",
        ),
        (
            adjoint,
            f"-4*{number}*lam*tr(xbar*x)^2",
            "-4*k*tr(xbar*x*xbar*x)",
            "-z*epsilon(G, a, b)*l(G, a)*PL*xbar(G, b, c)*l(G, c) + h.c.",
        ),
        {},
        {"y": sympy.Symbol("z") / ROOT_TWO},
        ("G", "G"),
    )


PAIRS = [
    dirac_as_weyl,
    chiral_dirac_as_weyl,
    dirac_as_majorana,
    adjoint_dirac_as_majorana,
    complex_as_real,
    flavours_as_copies,
    conjugate_as_triplet,
    antisymmetric_as_triplet,
    symmetric_as_adjoint,
]


def rates(running, loops):
    own = (term for term in running.terms if (term.loops, term.kind) == (loops, "parameter"))
    return {term.name: term.expression for term in own}


def runnings(catalogue, model, make, loops, jobs=1):
    """The beta functions of that order in both ways, in the parameters of the second."""
    pair = make(random.Random(loops), False)
    first, second = (beta_functions(catalogue, model(*own), loops, jobs=jobs) for own in pair[:2])
    found, others, expected = rates(first, loops), rates(second, loops), {}
    assert len(found) == len(others) and all(found.values())
    assert not first.missing and not second.missing
    for name in found:
        image = sympy.Symbol(name).subs(pair.parameters or {})
        expected[name] = sum(image.diff(x) * others[x.name] for x in image.free_symbols)
    return {name: rate.subs(pair.parameters or {}) for name, rate in found.items()}, expected


def actions(catalogue, model, make, loops, jobs=1):
    """The terms of that order in both ways, in the fields and parameters of the second."""
    pair = make(random.Random(loops), True)
    first, second = (
        effective_action(catalogue, model(*own), loops, 4, backgrounds=names, jobs=jobs)
        for own, names in zip(pair[:2], pair.backgrounds, strict=True)
    )
    found = defaultdict(int)
    for term in (term for term in first.terms if term.loops == loops):
        operator = re.sub(r"(\w+)\*\*(\d)", lambda x: "*".join([x[1]] * int(x[2])), term.operator)
        words = [pair.images.get(word, (1, word)) for word in re.split(r"(\w+)", operator)]
        value = term.coefficient.subs(pair.parameters or {}) * sympy.prod(x for x, _ in words)
        for new, factor in second.in_basis("".join(text for _, text in words)).items():
            found[new] += value * factor
    assert len(found) > 1
    return found, {term.operator: term.coefficient for term in second.terms if term.loops == loops}
