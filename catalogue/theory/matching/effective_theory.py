"""The result of a matching as users see it."""

import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from catalogue.algebra.closed_forms.quotient import Form
from catalogue.errors import InputError
from catalogue.theory.action import presentation
from catalogue.theory.action.contributions import Action, Contribution
from catalogue.theory.matching import wcxf
from catalogue.theory.matching.generations import entries_in_latex

if TYPE_CHECKING:
    import sympy

_WEINBERG = (
    "llphiphi_12, _13 and _23 are each the sum of two entries of a symmetric matrix, as WCxf "
    "defines them. wilson 2.5 takes each for one entry: halve them before it finds neutrino masses"
)


@dataclass
class EffectiveTheory(Action):
    """The Lagrangian of the light fields in MS-bar, from tree level up."""

    _values: wcxf.ComplexValues = field(repr=False)
    _scale: float | None = field(repr=False)
    _is_warsaw: bool = field(repr=False)
    _name_of: Callable[[str], str] = field(repr=False)
    without_value: list[str]
    """The parameters that have no value, other than light masses."""

    @property
    def expression(self) -> "sympy.Expr":
        """The sum of the terms in SymPy, where each operator is one symbol named by its text."""
        terms = [term for term in self.terms if term.kind != "coupling"]
        return Action(self._printer, terms, [], list).expression

    def name_of(self, operator: str) -> str:
        """As the terms name it. It may be written as in a model file, and its term may vanish."""
        return self._name_of(operator)

    def latex(self, term: Contribution) -> str:
        """One of the terms. For a coupling, only its coefficient."""
        laurent, spellings = entries_in_latex(term.laurent[0])
        own = replace(term, laurent={0: laurent})
        written = super().latex(replace(own, operator="1") if term.kind == "coupling" else own)
        for stand_in, spelling in spellings.items():
            written = written.replace(stand_in, presentation.in_ascii(spelling))
        return written

    def wcxf(self) -> dict[str, Any]:
        """The Warsaw coefficients, summed over the loop orders, as `json.dump` takes them."""
        if not self._is_warsaw or self._scale is None:
            raise InputError("a WCxf file needs the Warsaw basis, and a value for mu in GeV")
        numbers: dict[str, complex] = defaultdict(complex)
        for term in (term for term in self.terms if term.dimension > 4):
            numbers[term.operator] += self._values.of(Form.parse(term.coefficient_text))
        if any(numbers.get(f"llphiphi_{n}") for n in (12, 13, 23)):
            warnings.warn(_WEINBERG, stacklevel=2)
        return wcxf.record(numbers, self._scale)
