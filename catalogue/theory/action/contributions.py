"""An effective Lagrangian as users see it."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from catalogue.algebra.closed_forms import functions, notation
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.algebra.sympy_names import unquoted
from catalogue.drawing.escaping import tex
from catalogue.generate.assignments import Diagram
from catalogue.integrals.values.series import Series
from catalogue.theory.action import presentation, schwinger
from catalogue.theory.action.flavour_traces import Traces
from catalogue.theory.action.listing import Share
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators import operator_reader, operator_writer
from catalogue.theory.tensors.terms import Term

if TYPE_CHECKING:
    import sympy

Coefficients = dict[Term, Series]

_DECIMAL = re.compile(r"\b\d\.\d+e[-+]\d+")


@dataclass(frozen=True)
class Contribution:
    """One operator at one loop order."""

    loops: int
    dimension: int
    operator: str
    laurent: Mapping[int, str]
    """The powers of ε that occur, with text that SymPy parses."""
    infrared: bool
    """Whether it diverges in the infrared."""
    factors: Term = field(repr=False)
    kind: str | None = None
    """For one graph's share: graph, trace or counterterm. A matching has rest and coupling too."""
    diagram: Diagram | None = None
    exact: bool = True
    """False if it has decimals, for masters without a closed form."""

    @property
    def coefficient_text(self) -> str:
        def part(power: int, text: str) -> str:
            scale = "eps" if abs(power) == 1 else f"eps**{abs(power)}"
            return f"({text}){'/' if power < 0 else '*'}{scale}" if power else text

        return " + ".join(part(*item) for item in self.laurent.items()).replace("+ -", "- ") or "0"

    @cached_property
    def coefficient(self) -> "sympy.Expr":
        """The series in `eps`, in SymPy."""
        import sympy

        text = self.coefficient_text
        # A closed form has no decimals, so each is read as a symbol.
        tree = notation.parse(_DECIMAL.sub(lambda decimal: f"Symbol({decimal[0]!r})", text))
        decimals = {sympy.Symbol(x): sympy.Float(x) for x in _DECIMAL.findall(text)}
        return notation.sympy_of(tree).xreplace(decimals)


@dataclass
class Action:
    """The loop corrections to the Lagrangian, from one loop up."""

    _printer: "Printer" = field(repr=False)
    terms: list[Contribution]
    counterterms: list[Contribution]
    """In MS-bar, what was added to the Lagrangian."""
    _by_graph: Callable[[], list[Contribution]] = field(repr=False)

    @cached_property
    def by_graph(self) -> list[Contribution]:
        """Each graph's share. With the counterterms, they sum to the terms."""
        return self._by_graph()

    @property
    def expression(self) -> "sympy.Expr":
        """The sum of the terms in SymPy, where each operator is one symbol named by its text."""
        import sympy

        return sympy.Add(*(term.coefficient * sympy.Symbol(term.operator) for term in self.terms))

    def latex(self, term: Contribution) -> str:
        """One of the terms."""
        operator = operator_writer.latex(term.factors, self._printer.geometry)
        if not term.factors and term.operator != "1":
            operator = rf"[\text{{{tex(unquoted(term.operator))}}}]"
        if term.exact:
            written = presentation.latex(term.laurent, term.loops)
        else:
            written = presentation.rounded_latex(term.coefficient)
        written += rf"\; {operator}" * (operator != "1")
        written += r" \quad \text{(infrared)}" * term.infrared
        return presentation.in_ascii(written)

    def in_basis(self, operator: str) -> "dict[str, sympy.Expr]":
        """An operator, written as in a model file, as coefficients of the operators used here."""
        return self._printer.in_basis(operator)


class Printer:
    def __init__(self, geometry: Geometry, basis: Basis, numbers: Numbers) -> None:
        self.geometry, self._basis, self._numbers = geometry, basis, numbers
        self._traces = Traces(geometry, basis)

    def terms(
        self,
        loops: int,
        coefficients: Coefficients,
        infrared: Collection[Term],
        share: Share | None = None,
    ) -> list[Contribution]:
        """For coefficients that lack their loop factor."""
        terms, coefficients = [], self._without_traces(coefficients)
        infrared = {new for operator in infrared for new in self._traces.of(operator)}
        for operator in sorted(coefficients, key=self._place):
            series = coefficients[operator].coefficients
            forms = {power: self._printed(operator, form) for power, form in series.items()}
            texts = {power: self._text(form, loops) for power, form in forms.items()}
            laurent = {power: text for power, text in texts.items() if text != "0"}
            if laurent or operator in infrared:
                dimension, text = (
                    self.geometry.weight(operator) // 2,
                    operator_writer.text(operator, self.geometry),
                )
                exact = all(self._numbers.is_exact(forms[power]) for power in laurent)
                kind, diagram = share or (None, None)
                terms.append(
                    Contribution(
                        loops,
                        dimension,
                        text,
                        laurent,
                        operator in infrared,
                        operator,
                        kind,
                        diagram,
                        exact,
                    )
                )
        return terms

    def named(
        self, loops: int, forms: Mapping[str, Form], dimension: int, share: Share | None
    ) -> list[Contribution]:
        """For finite coefficients of operators that have names of their own."""
        own = (self.terms(loops, {(): Series({0: form}, 0)}, (), share) for form in forms.values())
        pairs = zip(forms, own, strict=True)
        return [replace(t, operator=name, dimension=dimension) for name, x in pairs for t in x]

    def in_basis(self, text: str) -> "dict[str, sympy.Expr]":
        tensor = self._basis.reduced(operator_reader.operator(text, self.geometry))
        whole = {op: Series({0: schwinger.form_of(c, tensor.ring)}, 0) for op, c in tensor}
        forms = {op: self._printed(op, own[0]) for op, own in self._without_traces(whole).items()}
        return {
            operator_writer.text(operator, self.geometry): notation.sympy_of(
                notation.parse(self._text(form, 0))
            )
            for operator, form in forms.items()
            if form
        }

    def _without_traces(self, coefficients: Coefficients) -> Coefficients:
        total: Coefficients = {}
        for operator, series in coefficients.items():
            for new, factor in self._traces.of(operator).items():
                part = Series({n: c * factor for n, c in series.coefficients.items()}, series.order)
                total[new] = total[new] + part if new in total else part
        return total

    def _place(self, operator: Term) -> tuple[object, ...]:
        return self.geometry.weight(operator), self._basis.preference(operator)

    def _printed(self, operator: Term, form: Form) -> Form:
        """With the user's values, and each log(m²) over μ²."""
        form = self._numbers.put(schwinger.as_printed(operator, form, self.geometry))
        for logarithm, ratio in self._logarithms:
            form = form.substituted(logarithm, ratio)
        return form

    @cached_property
    def _logarithms(self) -> list[tuple[Form, Form]]:
        masses = {field.mass_squared for field in self.geometry.fields if field.mass_squared}
        names = {
            name
            for mass in masses
            for name in functions.log(functions.of_scalar(mass)).reduced().names
        }
        return [
            (
                Form.generator(name),
                Form.parse(f"log({name.removeprefix('log')}/mu**2)")
                + functions.log(schwinger.MU_SQUARED),
            )
            for name in names
            if any(notation.symbols(notation.parse(name))) and "mu" not in self._numbers.values
        ]

    def _text(self, form: Form, loops: int) -> str:
        def exact(part: Form) -> str:
            return functions.text(
                part.substituted(schwinger.IMAGINARY, Form.parse("I")) * schwinger.LOOP**loops
            )

        if self._numbers.is_exact(form):
            return exact(form)
        terms = (f"{decimal}*{exact(part)}" for decimal, part in self._numbers.rounded(form))
        return " + ".join(terms).replace("+ -", "- ").replace("*1/", "/") or "0"
