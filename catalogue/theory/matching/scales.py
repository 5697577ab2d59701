"""Which fields of a model are heavy, and which of its parameters are small."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.theory.model import words
from catalogue.theory.model.couplings import mass_operator
from catalogue.theory.model.fields import Field, Kind
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import MATRIX, SMALL, Factor, Term


class Scales:
    def __init__(self, model: Model, heavy: Collection[str], small: Mapping[str, int]) -> None:
        """Every field of the model has a background. `small` has a dimension for each name."""
        self._geometry, self._ring = model.geometry, model.geometry.ring
        self.heavy = [_heavy(model, name) for name in dict.fromkeys(heavy)]
        if not self.heavy:
            raise InputError("name the heavy fields, as in --heavy S")
        self._large = {x for f in self.heavy for own in self._monomials(self._mass(f)) for x in own}
        gauge = (x for field in model.fields for x in (field.coupling, *field.mixing.values()))
        self._large |= {*gauge, *map(str, model.sizes)}
        self._small = self._declared(model, small)
        light = [field for field in model.fields if field not in self.heavy]
        masses = (mass_operator(self._ring, f) * -self._mass(f) for f in light if f.mass_squared)
        interactions = model.interactions + self._ring.sum(masses)
        self._add_light_scales(interactions)
        massless = {"mass": Fraction(0), "mass_squared": Fraction(0)}
        fields = (f if f in self.heavy else replace(f, **massless) for f in model.fields)  # type: ignore[arg-type]
        self.expanded = replace(model, fields=tuple(fields), interactions=self.marked(interactions))
        """With the light masses as interactions, and a factor SMALL for each small dimension."""

    def marked(self, tensor: Tensor) -> Tensor:
        terms: dict[Term, fmpq_mpoly] = {}
        for term, value in tensor:
            parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
            for (powers, number), names in zip(
                value.terms(), self._monomials(value, term), strict=True
            ):
                parts[self._order(names)][powers] = number
            for order, part in parts.items():
                terms[(*term, *[Factor(SMALL)] * order)] = self._ring.context.from_dict(part)
        return self._ring.tensor((value, term) for term, value in terms.items())

    def has_heavy(self, term: Term) -> bool:
        ends = filter(None, (self._geometry.end(factor.name) for factor in term))
        return any(end.field in self.heavy for end in ends)

    def _mass(self, field: Field) -> fmpq_mpoly:
        return self._geometry.polynomial(field.mass if field.is_spinor else field.mass_squared)

    def _declared(self, model: Model, small: Mapping[str, int]) -> dict[str, int]:
        known = sorted({*filter(str.isidentifier, self._ring.parameters), *model.couplings})
        for name in small:
            if name not in known:
                raise InputError(f"{quoted(name)} is small, but is none of {', '.join(known)}")
            if name in self._large:
                raise InputError(
                    f"{name} cannot be small: only a coupling in an interaction can, and not a "
                    "gauge coupling, a number of indices, or a part of a heavy mass"
                )
        return {x: limits.whole_number(n, f"the dimension of {x}", 1) for x, n in small.items()}

    def _monomials(self, value: fmpq_mpoly, term: Term = ()) -> Iterator[dict[str, int]]:
        """The power of each parameter, with those of its conjugate and of the term's matrices."""
        plain = {words.conjugate_symbol(name): name for name in self._geometry.couplings}
        for exponents in value.monoms():
            powers: dict[str, int] = defaultdict(int)
            for symbol, n in zip(self._ring.symbols, exponents[self._ring.taus :], strict=True):
                if n and (name := symbol.removeprefix("1/")) in self._ring.parameters:
                    powers[plain.get(name, name)] += int(n) if name == symbol else -int(n)
            for factor in (factor for factor in term if factor.name.startswith(MATRIX)):
                powers[factor.name[1:].removesuffix(words.STAR)] += 1
            yield {name: power for name, power in powers.items() if power}

    def _order(self, powers: Mapping[str, int]) -> int:
        for name in (name for name in powers if name in self._small and powers[name] < 0):
            raise InputError(f"{name} is small, so the model cannot divide by it")
        return sum(self._small.get(name, 0) * power for name, power in powers.items())

    def _add_light_scales(self, interactions: Tensor) -> None:
        """The masses and cubic couplings of light fields are small, and so is a mixing mass."""
        low = [
            (term, powers)
            for term, c in interactions
            if self._lacks(term)
            for powers in self._monomials(c, term)
        ]
        for term, powers in sorted(low, key=lambda pair: len(pair[1])):
            lacking = self._lacks(term) - self._order(powers)
            free = [x for x in powers if x not in self._large and x not in self._small]
            is_plain = len(free) == 1 and powers[free[0]] > 0 and lacking % powers[free[0]] == 0
            if lacking > 0 and is_plain and not self.has_heavy(term):
                self._small[free[0]] = lacking // powers[free[0]]
            elif lacking > 0:
                raise InputError(
                    f"the coefficient of {operator_writer.text(term, self._geometry)} must be "
                    f"small, of dimension {self._lacks(term)}. Give it a parameter of its own, and "
                    f"declare that with --small NAME={self._lacks(term)}. A heavy field has its "
                    "large mass in its own table"
                )

    def _lacks(self, term: Term) -> int:
        """The dimension that its coefficient must have in light scales."""
        is_pair = len(self._geometry.fields_in(term)) == 2
        below = max(RENORMALIZABLE - self._geometry.weight(term), 0) // DERIVATIVE
        return below if is_pair or not self.has_heavy(term) else 0


def _heavy(model: Model, name: str) -> Field:
    fields = {field.name: field for field in model.fields if field.kind != Kind.GHOST}
    if not (field := fields.get(name)):
        raise InputError(f"the heavy field {quoted(name)} is none of {', '.join(fields)}")
    if field.kind == Kind.GAUGE:
        raise InputError(f"{name} is a vector, and heavy vectors are not covered")
    if not field.mass_squared or not field.quantum:
        advice = ". Make it a dirac or a majorana fermion" * (field.kind == Kind.WEYL_FERMION)
        raise InputError(f"{name} cannot be heavy unless it has a mass and is quantum{advice}")
    return field
