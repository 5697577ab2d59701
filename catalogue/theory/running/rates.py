"""A model's running as users see it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from catalogue.algebra.closed_forms import display, notation
from catalogue.algebra.closed_forms.quotient import Form, total
from catalogue.algebra.sympy_names import product_text
from catalogue.drawing.escaping import tex
from catalogue.errors import InputError
from catalogue.theory.action.presentation import SPELLINGS, in_ascii
from catalogue.theory.action.schwinger import LOOP
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.running.numerical_flow import Flow
from catalogue.theory.running.packing import Floats, Packing

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True)
class Rate:
    """The coefficient of hⁿ in one beta function or anomalous dimension, with h = 1/(16π²)."""

    loops: int
    kind: str
    """parameter, field, or operator for a term of the Lagrangian that has no parameter."""
    name: str
    """For fields that mix, both names, as in "H1,H2"."""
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
            symbols = (Form.parse(product_text(((own,),))) for own in self.name.split(","))
            name = ",".join(display.latex(symbol, SPELLINGS) for symbol in symbols)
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
    couplings: dict[str, Coupling] = field(default_factory=dict)
    """The parameters that are not real numbers."""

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
        """f(ln μ, values) for SciPy's `solve_ivp`, with the values as `pack` gives them.

        If all are real numbers, that is in the order of `parameters`. `constants` gives numbers to
        the symbols that do not run, such as N or a number of flavours.
        """
        if self.missing:
            raise InputError(
                f"the model cannot be run without a parameter for {', '.join(self.missing)}"
            )
        forms = {
            name: total(
                Form.parse(t.text) * LOOP**t.loops
                for t in self.terms
                if (t.kind, t.name) == ("parameter", name)
            ).reduced()
            for name in self.parameters
        }
        return Flow(forms, self._packing(constants), constants or {})

    def pack(
        self, values: Mapping[str, ArrayLike], constants: Mapping[str, float] | None = None
    ) -> Floats:
        """The real vector that `function` takes, from a number or a matrix for each parameter."""
        return self._packing(constants).pack(values)

    def unpack(
        self, vector: ArrayLike, constants: Mapping[str, float] | None = None
    ) -> dict[str, Any]:
        """The inverse of `pack`. For the `y` of `solve_ivp`, each value has ln μ as a last axis."""
        return self._packing(constants).unpack(vector)

    def _packing(self, constants: Mapping[str, float] | None) -> Packing:
        real = Coupling(is_complex=False)
        kinds = {name: self.couplings.get(name, real) for name in self.parameters}
        return Packing(kinds, constants or {})

    def _sums(self, kind: str) -> "dict[str, sympy.Expr]":
        import sympy

        sums: dict[str, sympy.Expr] = {}
        for term in (term for term in self.terms if term.kind == kind):
            part = term.expression / (16 * sympy.pi**2) ** term.loops
            sums[term.name] = sums.get(term.name, 0) + part
        return sums
