"""From the off-shell Lagrangian to the terms that were asked for: on shell, or by their names."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from catalogue.algebra.closed_forms.quotient import Form, total
from catalogue.algebra.sympy_names import product_text, unquoted
from catalogue.errors import InputError, quoted
from catalogue.integrals.values.series import Series
from catalogue.theory.action.contributions import Contribution, Printer
from catalogue.theory.action.listing import Share
from catalogue.theory.action.numbers import Numbers
from catalogue.theory.matching.generations import Generations
from catalogue.theory.matching.off_shell import OffShell
from catalogue.theory.matching.on_shell import OnShell
from catalogue.theory.matching.orders import Expansion, minus, plus
from catalogue.theory.matching.substitution import Order
from catalogue.theory.matching.warsaw import Warsaw
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.operators import operator_reader, operator_writer
from catalogue.theory.running.directions import added
from catalogue.theory.tensors.terms import LEVI, Term


class Presenter:
    def __init__(
        self, off_shell: OffShell, numbers: Numbers, most: Order, on_shell: bool, warsaw: bool
    ) -> None:
        self._off_shell, self._most, algebra = off_shell, most, off_shell.algebra
        self._geometry = algebra.geometry
        self.printer = Printer(algebra.geometry, algebra.basis, numbers)
        self._warsaw = Warsaw(Generations(algebra.geometry, off_shell.light)) if warsaw else None
        wanted = self._warsaw.bosonic if self._warsaw else ()
        self._on_shell = (
            OnShell(algebra, off_shell.kinetic, most, wanted) if on_shell or warsaw else None
        )
        self._tree = self._reduced(off_shell.tree)
        if warsaw and most.loops:
            self._refuse_evanescent()

    def terms(self, corrections: Expansion) -> list[Contribution]:
        return [*self._printed(*self._reduced(plus(self._off_shell.tree, corrections)))]

    def name_of(self, text: str) -> str:
        """Of an operator that the result can have."""
        plain, algebra = unquoted(text).replace(" ", ""), self._off_shell.algebra
        gauges = (gauge.coupling for gauge in self._geometry.gauges if self._on_shell)
        if name := {unquoted(x): x for x in ("1", *map(_coupling, gauges))}.get(plain):
            return name
        if plain.startswith("coupling("):
            raise InputError(f"{quoted(text)} needs --on-shell, and the name of a gauge coupling")
        if self._warsaw and plain.isidentifier():
            name, weight = plain, self._warsaw.weight(plain)
        else:
            terms = algebra.expansion(operator_reader.operator(text, self._geometry))
            names = [operator_writer.text(key.operator, self._geometry) for key in terms]
            if len(names) != 1 or not all(key.operator for key in terms):
                parts = f". It is made of {'; '.join(names)}" * (len(names) > 1)
                raise InputError(f"{quoted(text)} is not one operator of the result{parts}")
            [name], [key] = names, terms
            ends = filter(None, (self._geometry.end(factor.name) for factor in key.operator))
            if any(end.field not in self._off_shell.light for end in ends):
                raise InputError(f"no operator of the result has a heavy field, as {name} does")
            weight = self._geometry.weight(key.operator)
            if self._warsaw and weight > RENORMALIZABLE:
                raise InputError(f"name {quoted(text)} as WCxf does, as in --operator phiD")
        if weight > self._most.weight:
            raise InputError(f"the dimension of {name} is above the highest that is kept")
        return name

    def by_graph(self, corrections: Expansion) -> list[Contribution]:
        """What no single graph accounts for comes first, without a diagram."""
        whole = self._change(corrections)
        shares: list[Contribution] = []
        for share, part in self._off_shell.shares():
            own = self._change(part)
            whole = {name: minus(terms, own[name]) for name, terms in whole.items()}
            shares += self._printed(own.pop(""), own, share)
        rest = self._printed(whole.pop(""), whole)
        return [
            *self._printed(*self._tree),
            *(replace(t, kind=t.kind or "rest") for t in rest),
            *shares,
        ]

    def _reduced(self, lagrangian: Expansion) -> tuple[Expansion, dict[str, Expansion]]:
        return self._on_shell.reduced(lagrangian) if self._on_shell else (lagrangian, {})

    def _change(self, part: Expansion) -> dict[str, Expansion]:
        """Of the Lagrangian, under "", and of each gauge coupling."""
        lagrangian, couplings = self._reduced(plus(self._off_shell.tree, part))
        changes = {name: minus(own, self._tree[1][name]) for name, own in couplings.items()}
        return {"": minus(lagrangian, self._tree[0]), **changes}

    def _printed(
        self, lagrangian: Expansion, couplings: dict[str, Expansion], share: Share | None = None
    ) -> Iterator[Contribution]:
        for loops in range(self._most.loops + 1):
            for name, own in couplings.items():
                for term in self.printer.named(
                    loops,
                    {_coupling(name): total(_at(own, loops).values())},
                    0,
                    share,
                ):
                    yield replace(term, kind="coupling")
            terms = _at(lagrangian, loops)
            by_weight: dict[int, dict[Term, Form]] = defaultdict(dict)
            for operator in [
                op for op in terms if self._warsaw and self._geometry.weight(op) > RENORMALIZABLE
            ]:
                by_weight[self._geometry.weight(operator)][operator] = terms.pop(operator)
            yield from self.printer.terms(
                loops, {op: Series({0: x}, 0) for op, x in terms.items()}, (), share
            )
            for weight, own_terms in sorted(by_weight.items()):
                assert self._warsaw
                yield from self.printer.named(
                    loops, self._warsaw.coefficients(own_terms), weight // DERIVATIVE, share
                )

    def _refuse_evanescent(self) -> None:
        for operator, _, _ in self._tree[0]:
            ends = filter(None, (self._geometry.end(factor.name) for factor in operator))
            spinors = sum(end.field.is_spinor for end in ends)
            if spinors == 4 or (spinors and any(factor.name == LEVI for factor in operator)):
                raise InputError(
                    f"the tree level has {operator_writer.text(operator, self._geometry)}. At one "
                    "loop, the Warsaw basis then needs evanescent shifts, which are not covered. "
                    "Use --loops 0, or --on-shell without --basis"
                )


def _coupling(name: str) -> str:
    return f"coupling({product_text(((name,),))})"


def _at(expansion: Expansion, loops: int) -> dict[Term, Form]:
    return added({key.operator: form} for key, form in expansion.items() if key.loops == loops)
