"""A model's running as users see it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from catalogue.algebra.closed_forms import display, functions, notation
from catalogue.algebra.closed_forms.quotient import Form, total
from catalogue.algebra.sympy_names import product_text
from catalogue.drawing.escaping import tex
from catalogue.errors import InputError, quoted
from catalogue.theory.action.presentation import SPELLINGS, in_ascii
from catalogue.theory.action.schwinger import LOOP

if TYPE_CHECKING:
    import sympy

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Rate:
    """The coefficient of hⁿ in one beta function or anomalous dimension, with h = 1/(16π²)."""

    loops: int
    kind: str
    """parameter, field, or operator for a term of the Lagrangian that has no parameter."""
    name: str
    text: str
    """Which SymPy parses."""

    @cached_property
    def expression(self) -> "sympy.Expr":
        return notation.sympy_of(notation.parse(self.text))

    def latex(self) -> str:
        """As an equation."""
        if self.kind == "operator":
            name = rf"\text{{{tex(self.name)}}}"
        else:
            name = display.latex(Form.parse(product_text(((self.name,),))), SPELLINGS)
        letter = r"\gamma" if self.kind == "field" else r"\beta"
        value = display.latex(Form.parse(self.text), SPELLINGS)
        written = f"{letter}_{{{name}}}^{{({self.loops})}} &= {value}"
        return in_ascii(written)


@dataclass
class Running:
    """dX/d ln μ of each parameter, and γ = −d ln φ/d ln μ of each field."""

    terms: list[Rate]
    """Of the parameters and fields, one loop order after the other."""
    generated: list[Rate] = field(default_factory=list)
    """Of the coefficients in the Lagrangian that have no parameter, the constant among them."""
    missing: list[str] = field(default_factory=list)
    """The generated operators that would change the running once they are there."""

    @property
    def parameters(self) -> list[str]:
        return [*dict.fromkeys(term.name for term in self.terms if term.kind == "parameter")]

    @property
    def beta(self) -> "dict[str, sympy.Expr]":
        """Summed over the loop orders, with their loop factors."""
        return self._sums("parameter")

    @property
    def gamma(self) -> "dict[str, sympy.Expr]":
        """The same for the fields."""
        return self._sums("field")

    def function(
        self, constants: Mapping[str, float] | None = None
    ) -> Callable[[float, Any], Floats]:
        """f(ln μ, values) for SciPy's `solve_ivp`, with the values in the order of `parameters`.

        `constants` gives numbers to the symbols that do not run, such as N.
        """
        if self.missing:
            raise InputError(
                f"the model cannot be run without a parameter for {', '.join(self.missing)}"
            )
        given, names = dict(constants or {}), self.parameters
        forms = [
            total(
                Form.parse(t.text) * LOOP**t.loops
                for t in self.terms
                if (t.kind, t.name) == ("parameter", name)
            ).reduced()
            for name in names
        ]
        if lacking := {s for form in forms for s in functions.symbols(form)} - {*names, *given}:
            raise InputError(f"{min(lacking)} does not run: give it a number in the constants")
        if both := given.keys() & names:
            raise InputError(f"{quoted(min(both))} runs, so it is no constant")
        parts = [_numerical(form, [*names, *given]) for form in forms]

        def rates(_: float, values: Any) -> Floats:
            if len(values) != len(names):
                raise InputError(f"{len(values)} values were given for {', '.join(names)}")
            point = np.array([*values, *given.values()], float)
            return np.array([part(point) for part in parts])

        return rates

    def _sums(self, kind: str) -> "dict[str, sympy.Expr]":
        import sympy

        sums: dict[str, sympy.Expr] = {}
        for term in (term for term in self.terms if term.kind == kind):
            part = term.expression / (16 * sympy.pi**2) ** term.loops
            sums[term.name] = sums.get(term.name, 0) + part
        return sums


def _numerical(form: Form, symbols: Sequence[str]) -> Callable[[Floats], float]:
    """Without generating code, so that no name is ever run."""
    own = [notation.symbol_of(notation.parse(name)) for name in form.names]
    places = [symbols.index(name) if name else -1 for name in own]
    constants = [
        0 if x else functions.value(Form.generator(name))
        for x, name in zip(own, form.names, strict=True)
    ]
    top, bottom = (
        (
            np.array([[*map(int, n)] for n in part.monoms()], int).reshape(len(part), len(own)),
            np.array([*map(float, part.coeffs())]),
        )
        for part in (form.top, form.bottom)
    )

    def value(point: Floats) -> float:
        x = np.array([point[n] if n >= 0 else c for n, c in zip(places, constants, strict=True)])
        above, below = ((x**powers).prod(axis=1) @ numbers for powers, numbers in (top, bottom))
        return float(above / below)

    return value
