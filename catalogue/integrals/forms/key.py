"""The one way of writing an integral under which it is stored.

Files hold these keys, so the rules here must not change without a migration.
"""

import json
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from catalogue.algebra import formulas
from catalogue.algebra.expression import Expression
from catalogue.algebra.formulas import Scalar
from catalogue.errors import InputError
from catalogue.graphs.adjacency import Adjacency
from catalogue.graphs.numbering import least_numbering
from catalogue.graphs.standard_twist import standard_twist
from catalogue.integrals.forms.lines import Line, Lines
from catalogue.integrals.forms.scalar import ScalarIntegral, moved


class Scaled(NamedTuple):
    """The integral `unit` with all m² and p² multiplied by `scale`."""

    unit: ScalarIntegral
    scale: Scalar

    def multiplied_out(self) -> ScalarIntegral:
        scale = formulas.polynomial(str(self.scale))
        masses = [formulas.as_scalar(mass * scale) for mass in _masses(self.unit)]
        return _with_scales(self.unit, masses, scale.as_number() or Fraction(1))


def canonical(block: ScalarIntegral) -> Scaled:
    """For an integral with a scale, and without a cut vertex or a bridge.

    Vacuum integrals have one key if a symmetry of their sector takes the masses and powers of one
    to those of the other.
    """
    return _canonical(block, tuple(propagator.origin for propagator in block.propagators))


@lru_cache(maxsize=10_000)
def _canonical(block: ScalarIntegral, _origins: object) -> Scaled:
    """Integrals compare equal whatever their origins, but the result holds those."""
    if block.products:
        return by_graph(block)
    unit, scale = in_units(block)
    given = Lines.by_momentum(unit)
    labels = [*map(_label, given.lines)]
    ends = standard_twist(given.skeleton.ends, tuple(map(sorted(labels).index, labels)))
    twisted = replace(given, skeleton=replace(given.skeleton, ends=ends))
    return Scaled(_numbered(twisted), scale)


def by_graph(block: ScalarIntegral) -> Scaled:
    """Without twists: the key of an integral with momenta, and of any in a file of format 0003.

    It leaves the result of `canonical` as it is.
    """
    # Once so that the order in which edges are joined is canonical, and once for what that leaves.
    first = _in_order(block)
    second = _in_order(Lines.by_momentum(first.unit).as_integral())
    scale = formulas.polynomial(str(first.scale)) * formulas.polynomial(str(second.scale))
    return Scaled(second.unit, formulas.as_scalar(scale))


def _in_order(block: ScalarIntegral) -> Scaled:
    unit, scale = in_units(block)
    return Scaled(_numbered(Lines.in_series(unit)), scale)


def _numbered(given: Lines) -> ScalarIntegral:
    number = _numbering(given)
    ends = [sorted([number[a], number[b]]) for a, b in given.skeleton.ends]
    placed = sorted(zip(ends, given.lines, strict=True), key=lambda e: (e[0], _label(e[1])))
    skeleton = replace(
        given.skeleton,
        ends=tuple((a, b) for (a, b), _ in placed),
        products=moved(given.skeleton.products, number),
    )
    return Lines(skeleton, tuple(line for _, line in placed)).as_integral()


def largest_scale(integral: ScalarIntegral) -> Fraction:
    """The largest m² or p², or coefficient of a symbolic m²."""
    sizes = [abs(c) for mass in _masses(integral) for _, c in mass]
    return max([*sizes, *(product for _, _, product in integral.products)], default=Fraction(1))


def in_units(integral: ScalarIntegral) -> Scaled:
    size = largest_scale(integral)
    masses = [mass * (1 / size) for mass in _masses(integral)]
    units = [formulas.as_scalar(mass) for mass in masses]
    scale: Scalar = size
    if integral.is_symbolic and not integral.products:
        # Multiples of one formula are numbers, in units of the largest.
        largest = next(mass for mass in masses if mass and max(abs(c) for _, c in mass) == 1)
        monomial, coefficient = next(iter(largest))
        ratios = [mass.terms.get(monomial, 0) / coefficient for mass in masses]
        if not any(mass - largest * ratio for mass, ratio in zip(masses, ratios, strict=True)):
            if min(ratios) < 0:
                raise InputError("two squared masses have opposite signs: none may be negative")
            units, scale = [*ratios], formulas.as_scalar(largest * size)
    return Scaled(_with_scales(integral, units, 1 / size), scale)


def _masses(integral: ScalarIntegral) -> list[Expression]:
    return [formulas.polynomial(str(mass)) for mass in integral.masses]


def _with_scales(given: ScalarIntegral, masses: list[Scalar], factor: Fraction) -> ScalarIntegral:
    pairs = zip(given.propagators, masses, strict=True)
    return replace(
        given,
        propagators=tuple(replace(propagator, mass_squared=mass) for propagator, mass in pairs),
        products=tuple((u, v, product * factor) for u, v, product in given.products),
    )


def _label(line: Line) -> str:
    return ",".join(f"{propagator.mass_squared}^{propagator.power}" for propagator in line)


def _numbering(given: Lines) -> list[int]:
    """That of the least Nickel index of a multigraph whose multiplicities stand for the labels.

    Unlike nauty's canonical numbering, it is the same under every version of nauty.
    """
    labels: dict[tuple[int, int], list[str]] = defaultdict(list)
    for (a, b), line in zip(given.skeleton.ends, given.lines, strict=True):
        labels[min(a, b), max(a, b)].append(_label(line))
    for u, v, product in given.skeleton.products:
        if u <= v:
            labels[u, v].append(f"p.p={product}")
    kinds = sorted({tuple(sorted(label)) for label in labels.values()})
    adjacency: Adjacency = [{} for _ in range(given.skeleton.size)]
    for (a, b), label in labels.items():
        adjacency[a][b] = adjacency[b][a] = kinds.index(tuple(sorted(label))) + 1
    return least_numbering(adjacency)[1]


def fields_of(unit: ScalarIntegral) -> dict[str, Any]:
    return {
        "edges": [list(pair) for pair in unit.ends],
        "masses_squared": [*map(str, unit.masses)],
        "powers": [*map(str, unit.powers)],
        "dim": str(unit.dim),
        "products": [[u, v, str(product)] for u, v, product in unit.products if u <= v],
    }


def text_of(unit: ScalarIntegral) -> str:
    return json.dumps(fields_of(unit), separators=(",", ":"))
