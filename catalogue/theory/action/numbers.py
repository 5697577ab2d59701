"""The values that a user gives to parameters, and the digits of masters without a closed form."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from flint import arb

from catalogue.algebra import formulas
from catalogue.algebra.closed_forms import functions, notation
from catalogue.algebra.closed_forms.quotient import ONE, Form
from catalogue.errors import InputError, quoted
from catalogue.integrals.given import Symbols, as_mapping
from catalogue.integrals.unknowns import Unknowns, unknowns_in
from catalogue.theory.action import schwinger
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.words import conjugate_symbol

DIGITS = 15


class Numbers:
    def __init__(self, model: Model, values: Mapping[str, Any] | None, unknowns: Unknowns) -> None:
        self._unknowns = unknowns
        self._logarithms: list[tuple[Form, Form]] = []
        self.values: dict[str, Fraction] = {}
        known = [*filter(str.isidentifier, model.interactions.ring.parameters), "mu"]
        for name, value in as_mapping(values, "the values").items():
            if name not in known:
                raise InputError(f"{quoted(name)} has a value, but is none of {', '.join(known)}")
            number = Symbols(None).scalar(value, f"the value of {name}")
            if not isinstance(number, Fraction) or (name == "mu" and number <= 0):
                kind = "a positive number" if name == "mu" else "a number"
                raise InputError(f"the value of {name} must be {kind}, not {quoted(value)}")
            self.values[name] = number

    def in_masses(self, model: Model, only: Collection[str] | None = None) -> Model:
        """Of all fields, or only of these."""
        symbols, fields = Symbols(self.values), []
        for field in model.fields:
            if only is not None and field.name not in only:
                fields.append(field)
                continue
            mass, square = (symbols.scalar(m, field.name) for m in (field.mass, field.mass_squared))
            if formulas.is_negative(square):
                raise InputError(f"with these values, the squared mass of {field.name} is negative")
            fields.append(replace(field, mass=mass, mass_squared=square))
        return replace(model, fields=tuple(fields))

    def in_heavy_masses(self, model: Model, heavy: Collection[str]) -> Model:
        """A single mass stays a symbol until the end, so that a scan over it reuses the graphs."""
        valued = self.in_masses(model, heavy)
        pairs = zip(model.fields, valued.fields, strict=True)
        squares = {a.mass_squared: b.mass_squared for a, b in pairs if a.name in heavy}
        match [*squares.items()]:
            case [(str(square), Fraction() as number)] if number:
                logarithm = functions.log(functions.of_scalar(square)).reduced()
                if len(logarithm.names) == 1 and not logarithm - Form.generator(*logarithm.names):
                    self._logarithms = [(logarithm, functions.log(Form.number(number)))]
                    return model
        return valued

    def put(self, form: Form) -> Form:
        for logarithm, value in self._logarithms:
            form = form.substituted(logarithm, value)
        for name, number in self.values.items():
            if name == "mu":
                form = form.substituted(
                    functions.log(schwinger.MU_SQUARED).reduced(),
                    functions.log(Form.number(number**2)),
                )
                continue
            try:
                for own in name, conjugate_symbol(name):  # a value is real
                    form = form.reduced().at(schwinger.symbol(own).reduced(), Form.number(number))
            except ZeroDivisionError as error:
                raise InputError(f"the result divides by zero at {name} = {number}") from error
        return form

    @staticmethod
    def is_exact(form: Form) -> bool:
        return not unknowns_in(form) or not unknowns_in(form.reduced())

    def is_zero(self, form: Form) -> bool:
        return not (form if self.is_exact(form) else self.rounded(form))

    def rounded(self, form: Form) -> list[tuple[str, Form]]:
        """As a sum of decimals, each times a product of symbols and their logarithms."""
        form = form.reduced()
        others = (name for name in form.names if name not in unknowns_in(form))
        names = [name for name in others if any(notation.symbols(notation.parse(name)))]
        below = Form(form.names, form.bottom.term_content()).collect(names)
        divisor = _product(names, next(iter(below)))
        terms = []
        for powers, part in (form * divisor).reduced().collect(names).items():
            ball: arb = self._unknowns.balls({0: part.reduced()}, 0, DIGITS)[0]
            if not ball.contains(0):
                decimal = f"{functions.as_float(ball):.{DIGITS - 1}e}"
                terms.append((decimal, (_product(names, powers) / divisor).reduced()))
        return terms


def _product(names: list[str], powers: tuple[int, ...]) -> Form:
    return prod((Form.generator(x) ** n for x, n in zip(names, powers, strict=True)), start=ONE)
