"""Changing the light fields until no operator is left that such a change removes.

Each change is carried out in full, to every order that is kept, and not only through the equations
of motion, which are its first order.
"""

from collections import defaultdict
from collections.abc import Collection
from fractions import Fraction
from functools import cache

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.errors import CatalogueError
from catalogue.integrals.values.series import EPS
from catalogue.theory.action.schwinger import symbol
from catalogue.theory.matching.orders import (
    Algebra,
    Expansion,
    Key,
    collected,
    minus,
    plus,
)
from catalogue.theory.matching.redundancies import Redundancies
from catalogue.theory.matching.substitution import Order, Substitution, order_of
from catalogue.theory.model.couplings import fluctuations, kinetic_term, legs_of
from catalogue.theory.model.fields import QUANTUM, Field
from catalogue.theory.model.gauge import DERIVATIVE, RENORMALIZABLE
from catalogue.theory.model.motion import with_quantum
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Term

# Each round removes a derivative or raises an order, so far fewer are needed.
_ROUNDS = 200


class OnShell:
    def __init__(
        self, algebra: Algebra, kinetic: Expansion, most: Order, wanted: Collection[Term]
    ) -> None:
        self._algebra, self._geometry, self._kinetic, self._most = (
            algebra,
            algebra.geometry,
            kinetic,
            most,
        )
        self._redundancies = Redundancies(algebra, algebra.tensor(kinetic), wanted)
        self._fluctuations = cache(self._of_operator)

    def reduced(self, lagrangian: Expansion) -> tuple[Expansion, dict[str, Expansion]]:
        """The new Lagrangian, and each of its gauge couplings as the coefficient of 1."""
        lagrangian = collected((self._as_light(key), form) for key, form in lagrangian.items())
        for _ in range(_ROUNDS):
            redundant = collected(
                (key._replace(operator=other), form * x)
                for key, form in minus(lagrangian, self._kinetic).items()
                for other, x in self._redundancies.removal(key.operator).items()
                if not isinstance(other, int)
            )
            if not redundant:
                return self._normalised(lagrangian)
            moved = self._shifted(lagrangian, self._changes(redundant)).items()
            lagrangian = plus(lagrangian, {key: form.at(EPS, ZERO) for key, form in moved})
        raise CatalogueError("the changes of the fields do not come to an end")

    def _as_light(self, key: Key) -> Key:
        """The effective theory's masses are light scales, even where heavy loops make them."""
        lacking = max(RENORMALIZABLE - self._algebra.weight(key), 0) // DERIVATIVE
        return key._replace(small=key.small + lacking) if key.operator else key

    def _changes(self, redundant: Expansion) -> dict[str, Tensor]:
        amounts: dict[tuple[int, Key], Form] = defaultdict(lambda: ZERO)
        for key, form in redundant.items():
            for number, x in self._redundancies.removal(key.operator).items():
                if isinstance(number, int):
                    amounts[number, key._replace(operator=())] -= form * x
        parts = defaultdict(list)
        for (number, key), form in amounts.items():
            end, change = self._redundancies.changes[number]
            parts[QUANTUM + end.name].append(change * self._algebra.scalar(key, form))
        return {name: self._algebra.ring.sum(own) for name, own in parts.items()}

    def _shifted(self, lagrangian: Expansion, changes: dict[str, Tensor]) -> Expansion:
        """What the changes add to it."""
        geometry, algebra = self._geometry, self._algebra
        fields = [
            field
            for field in geometry.fields
            if changes.get(QUANTUM + field.name) or changes.get(QUANTUM + field.anti)
        ]
        values = {
            QUANTUM + name: algebra.ring.tensor() for f in fields for name in (f.name, f.anti)
        } | changes
        gains = {
            (field.name, order_of(term, geometry).less(Order(0, field.weight)))
            for field in fields
            for name in (field.name, field.anti)
            for term, _ in values[QUANTUM + name]
        }
        substitution, parts = Substitution(geometry, values), []
        for key, form in lagrangian.items():
            room = self._most.less(Order(key.loops, algebra.weight(key)))
            if names := frozenset(name for name, gain in gains if room.holds(gain)):
                varied = self._fluctuations(key.operator, names) * algebra.scalar(key, form)
                parts.append(substitution.into(varied, self._most))
        return algebra.expansion(algebra.ring.sum(parts))

    def _of_operator(self, operator: Term, names: frozenset[str]) -> Tensor:
        tensor = self._algebra.ring.product(*operator)
        return fluctuations(with_quantum(self._geometry, set(names)), tensor).where(legs_of)

    def _normalised(self, lagrangian: Expansion) -> tuple[Expansion, dict[str, Expansion]]:
        """With −Z F²/4, the coupling and the field strength are both divided by √Z."""
        couplings, gauges = {}, self._geometry.gauges
        for gauge in gauges:
            if gauge.mixing or any(gauge.name in other.mixing for other in gauges):
                continue
            root = self._inverse_root(lagrangian, gauge)
            couplings[gauge.coupling] = {key: x * symbol(gauge.coupling) for key, x in root.items()}
            for count in range(self._most.weight // 4):
                has_more = {
                    key: form
                    for key, form in lagrangian.items()
                    if [factor.name for factor in key.operator].count(gauge.strength) > count
                }
                lagrangian = plus(minus(lagrangian, has_more), self._times(has_more, root))
        return lagrangian, couplings

    def _inverse_root(self, lagrangian: Expansion, gauge: Field) -> Expansion:
        [(own, tree)] = self._algebra.expansion(kinetic_term(self._geometry, gauge)).items()
        terms = minus(lagrangian, self._kinetic).items()
        excess = {k._replace(operator=()): x / tree for k, x in terms if k.operator == own.operator}
        power = root = {Key((), 0, 0): ONE}
        for n in range(self._most.loops):
            power = {
                key: x * Fraction(-1 - 2 * n, 2 * n + 2)
                for key, x in self._times(power, excess, RENORMALIZABLE).items()
            }
            root = plus(root, power)
        return root

    def _times(self, terms: Expansion, numbers: Expansion, weight: int = 0) -> Expansion:
        """`weight` is that of an operator that is left out."""
        products = (
            (Key(a.operator, a.loops + b.loops, a.small + b.small), x * y)
            for a, x in terms.items()
            for b, y in numbers.items()
        )
        return collected(
            (k, x)
            for k, x in products
            if self._most.holds(Order(k.loops, self._algebra.weight(k) + weight))
        )
