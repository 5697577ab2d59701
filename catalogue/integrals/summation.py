"""Long sums of the integrals of one vacuum graph: reduced to masters, and only then expanded."""

import shlex
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from math import prod
from operator import mul

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.algebra.formulas import Scalar
from catalogue.errors import InputError
from catalogue.integrals.exact import sunset
from catalogue.integrals.exact.gamma import GammaProduct
from catalogue.integrals.forms import key
from catalogue.integrals.forms.factors import Term, partial_fractions
from catalogue.integrals.forms.key import Scaled
from catalogue.integrals.forms.scalar import Propagator, ScalarIntegral
from catalogue.integrals.ibp.coefficients import combined, of_polynomials
from catalogue.integrals.ibp.massive_sector import Dotted
from catalogue.integrals.ibp.tables import obstacle
from catalogue.integrals.in_masters import in_masters
from catalogue.integrals.masters import one_scale
from catalogue.integrals.masters.supply import Supply
from catalogue.integrals.unknowns import Unknowns, first_power
from catalogue.integrals.values.series import Series, lead

Ends = tuple[tuple[int, int], ...]
Monomial = tuple[int, tuple[int, ...]]
"""The dimension, even and from 4 up, and the power of each edge."""

_Lines = tuple[tuple[Scalar, int], ...]
"""Squared masses, each with its power."""
_Block = tuple[Ends, _Lines, int]
_Row = dict[tuple[int, ...], Form]
"""The coefficient of each product of masters, which are known by their numbers."""

_TADPOLE: Ends = ((0, 0),)


class Summation:
    def __init__(self, supply: Supply, recorded: Mapping[ScalarIntegral, Series]) -> None:
        """`recorded` has closed forms, for integrals from four loops up or that have no table."""
        self._reducer, self._recorded = supply.reducer, recorded
        self.unknowns = Unknowns(supply)
        self._masters: list[Scaled] = []
        self._rows: dict[_Block, _Row] = {}
        self._of_dotted: dict[tuple[Dotted, Scalar, int], _Row] = {}
        self._number, self._product = cache(self._new_number), cache(self._expanded)

    def series(
        self, ends: Ends, masses: Iterable[Scalar], sum_: Mapping[Monomial, Form], order: int
    ) -> Series:
        """For a graph without a bridge."""
        terms = combined((c, _in_blocks(ends, tuple(masses), *m)) for m, c in sum_.items())
        self._find_rows({block for blocks in terms for block in blocks})
        rows = {b: reduce(_times, [self._rows[block] for block in b]) for b in terms}
        row = combined((c, rows[b]) for b, c in terms.items())
        result = Series({}, order)
        for masters, coefficient in row.items():
            result += self._product(masters, order - lead(coefficient)).times(coefficient)
        return Series({n: c.reduced() for n, c in result.coefficients.items()}, order)

    def _find_rows(self, blocks: set[_Block]) -> None:
        """Those that need tables come together, since one system of equations serves many."""
        tabled = {}
        for block in blocks - self._rows.keys():
            whole = _integral(*block)
            masses, scale = _in_units(tuple(whole.masses))
            unit = _integral(block[0], zip(masses, map(int, whole.powers), strict=True), block[2])
            if whole.loops <= 2:
                self._rows[block] = self._closed(whole, unit, scale)
            elif row := self._of_record(whole, obstacle(unit)):
                self._rows[block] = row
            elif dotted := Dotted.of(unit):
                tabled[block] = dotted, scale, block[2]
        self._reducer.rows(dotted for dotted, _, _ in tabled.values())
        for block, (dotted, scale, dim) in tabled.items():
            if (dotted, scale, dim) not in self._of_dotted:
                asked = [Term(ONE, (Scaled(dotted.integral(Fraction(dim)), scale),))]
                terms = in_masters(
                    asked, one_scale.DIM, self._reducer, lambda _: False, one_scale.is_listed
                )
                self._of_dotted[dotted, scale, dim] = {self._numbers(m): c for c, m in terms}
            self._rows[block] = self._of_dotted[dotted, scale, dim]

    def _closed(self, whole: ScalarIntegral, unit: ScalarIntegral, scale: Scalar) -> _Row:
        if own := GammaProduct.of(unit):
            simplest = _integral(unit.ends, ((mass, 1) for mass in unit.masses), 4)
            base = GammaProduct.of(simplest)
            assert base
            size = functions.of_scalar(scale) ** int(simplest.omega - unit.omega)
            master = _master(whole.ends, tuple(whole.masses))
            return {self._numbers([master]): of_polynomials(*own.over(base), "eps") * size}
        lines = sorted(zip(whole.masses, map(int, whole.powers), strict=True), key=str)
        masses, powers = zip(*lines, strict=True)
        row: _Row = {}
        for basic, c in sunset.in_four_dimensions(masses, powers, whole.dim).items():
            pair = (_master(_TADPOLE, (m,)) for m, n in zip(masses, basic, strict=True) if n)
            masters = self._numbers([_master(whole.ends, masses)] if all(basic) else pair)
            row[masters] = row.get(masters, ZERO) + c
        return row

    def _of_record(self, whole: ScalarIntegral, why: str | None) -> _Row | None:
        if not why and (whole.loops < 4 or not self._recorded):
            return None
        master = key.canonical(whole)
        if master.unit in self._recorded:
            return {self._numbers([master]): ONE}
        if not why:
            return None
        if master.unit.is_symbolic:
            raise InputError(f"{why}. Give the masses numbers with --values")
        raise InputError(f"{why}. Record a closed form: {_record_command(master.unit)}")

    def _numbers(self, masters: Iterable[Scaled]) -> tuple[int, ...]:
        return tuple(sorted(map(self._number, masters)))

    def _new_number(self, master: Scaled) -> int:
        self._masters.append(master)
        return len(self._masters) - 1

    def _expanded(self, numbers: tuple[int, ...], order: int) -> Series:
        masters = [self._masters[n] for n in numbers]
        spare = order - sum(first_power(unit) for unit, _ in masters)
        if spare < 0:
            return Series({}, order)
        factors = (
            self._of_unit(unit, first_power(unit) + spare).scaled(
                functions.of_scalar(scale), (-unit.omega, -unit.loops)
            )
            for unit, scale in masters
        )
        return reduce(mul, factors)

    def _of_unit(self, unit: ScalarIntegral, order: int) -> Series:
        known, why = self._recorded.get(unit), unit.loops > 2 and obstacle(unit)
        if known is None or not (why or unit.loops > 3):
            return self.unknowns.series(unit, order)
        if known.order < order:
            raise InputError(f"a closed form is needed through ε^{order}: {_record_command(unit)}")
        return known.through(order)


def _integral(ends: Ends, lines: Iterable[tuple[Scalar, int]], dim: int) -> ScalarIntegral:
    propagators = tuple(Propagator(mass, Fraction(power)) for mass, power in lines)
    return ScalarIntegral(ends, propagators, Fraction(dim))


@cache
def _master(ends: Ends, masses: tuple[Scalar, ...]) -> Scaled:
    return key.canonical(_integral(ends, ((mass, 1) for mass in masses), 4))


@cache
def _in_units(masses: tuple[Scalar, ...]) -> tuple[list[Scalar], Scalar]:
    unit, scale = key.in_units(_integral(_TADPOLE * len(masses), ((m, 1) for m in masses), 4))
    return unit.masses, scale


@cache
def _layout(ends: Ends) -> list[tuple[Ends, list[tuple[int, ...]]]]:
    """Each block with one edge for each line, and the edges that have the line's momentum."""
    whole = _integral(ends, [(Fraction(1), 1)] * len(ends), 4)
    lines = sorted(whole.structure.alliances)
    skeleton = whole.only([line[0] for line in lines])
    blocks = map(sorted, skeleton.structure.blocks)
    return [(skeleton.only(block).ends, [lines[n] for n in block]) for block in blocks]


def _in_blocks(
    ends: Ends, masses: tuple[Scalar, ...], dim: int, powers: tuple[int, ...]
) -> dict[tuple[_Block, ...], Form]:
    """As a sum of products of blocks that have a scale, and one mass on each line."""
    sums = []
    for skeleton, lines in _layout(ends):
        pieces = (_split(tuple((masses[e], powers[e]) for e in line)) for line in lines)
        sums.append(
            [
                (
                    [c for c, _ in choice],
                    (skeleton, tuple(p for _, p in choice), dim),
                )
                for choice in product(*pieces)
                if any(mass for _, (mass, _) in choice)
            ]
        )
    return {
        tuple(block for _, block in choice): prod((c for cs, _ in choice for c in cs), start=ONE)
        for choice in product(*sums)
    }


@cache
def _split(line: _Lines) -> list[tuple[Form, tuple[Scalar, int]]]:
    """For propagators of different masses."""
    pieces = partial_fractions(tuple(Propagator(mass, Fraction(power)) for mass, power in line))
    return [(c, (piece.mass_squared, int(piece.power))) for c, [piece] in pieces]


def _times(first: _Row, second: _Row) -> _Row:
    return combined(
        (c, {tuple(sorted(a + b)): x for b, x in second.items()}) for a, c in first.items()
    )


def _record_command(unit: ScalarIntegral) -> str:
    known = key.fields_of(unit)
    line = ["catalogue", "integrals", "record", " ".join(f"{a}-{b}" for a, b in unit.ends)]
    line += ["--dim", known["dim"], "--masses-squared", ",".join(known["masses_squared"])]
    line += ["--powers", ",".join(known["powers"])]
    return f"{shlex.join(line)} --term N=VALUE ... --source TEXT"
