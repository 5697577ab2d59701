"""A Lagrangian as a series in loops and light scales, and the index algebra on such a series."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from catalogue.algebra.closed_forms.quotient import ONE, Form, total
from catalogue.errors import CatalogueError
from catalogue.theory.action.flavour_traces import Traces
from catalogue.theory.action.schwinger import form_of, polynomial_of, times_i
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.gauge import DERIVATIVE, Geometry
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import SMALL, Factor, Term

LOOP = "#h"
"""A factor for each loop order."""
_LABEL = "#coefficient "


class Key(NamedTuple):
    operator: Term
    loops: int
    small: int
    """The dimension that its coefficient has in light scales."""


Expansion = dict[Key, Form]
"""Without the loop factors. Poles and powers of ε are in the coefficients."""


class Algebra:
    """A tensor's coefficients are polynomials. So one with logarithms becomes a factor, a label."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.ring, self.basis = geometry, geometry.ring, Basis(geometry)
        self._traces = Traces(geometry, self.basis)
        self._forms: list[Form] = []
        self._labels: dict[str, Factor] = {}
        self.reduced = cache(self._reduced)

    def weight(self, key: Key) -> int:
        return self.geometry.weight(key.operator) + DERIVATIVE * key.small

    def number(self, form: Form) -> Tensor:
        form = form.reduced()
        try:
            return self.ring.product() * polynomial_of(form, self.ring)
        except CatalogueError:
            if (text := repr(form.data())) not in self._labels:
                self._labels[text] = Factor(f"{_LABEL}{len(self._forms)}")
                self._forms.append(form)
            return self.ring.product(self._labels[text])

    def scalar(self, key: Key, form: Form) -> Tensor:
        """The coefficient of an operator, with the factors that count its orders."""
        marks = [Factor(LOOP)] * key.loops + [Factor(SMALL)] * key.small
        return self.number(form) * self.ring.product(*marks)

    def tensor(self, expansion: Expansion) -> Tensor:
        return self.ring.sum(
            self.ring.product(*key.operator) * self.scalar(key, form)
            for key, form in expansion.items()
        )

    def expansion(self, tensor: Tensor, loops: int = 0) -> Expansion:
        """In the basis, and with so many more loops."""
        return self.of_forms(((term, form_of(value, self.ring)) for term, value in tensor), loops)

    def of_forms(self, terms: Iterable[tuple[Term, Form]], loops: int = 0) -> Expansion:
        parts = []
        for term, form in terms:
            names, factor = [factor.name for factor in term], ONE
            for name in (name for name in names if name.startswith(_LABEL)):
                factor *= self._forms[int(name.removeprefix(_LABEL))]
            orders = loops + names.count(LOOP), names.count(SMALL)
            bare = tuple(
                f for f in term if f.name not in (LOOP, SMALL) and not f.name.startswith(_LABEL)
            )
            parts += [(Key(op, *orders), form * factor * x) for op, x in self.reduced(bare).items()]
        return collected(parts)

    def _reduced(self, operator: Term) -> dict[Term, Form]:
        return self._traces.in_basis(self.ring.product(*operator))


def collected(pairs: Iterable[tuple[Key, Form]]) -> Expansion:
    parts = defaultdict(list)
    for key, form in pairs:
        parts[key].append(form)
    sums = ((key, times_i(total(forms))) for key, forms in parts.items())
    return {key: form.reduced() for key, form in sums if form}


def plus(*expansions: Expansion) -> Expansion:
    return collected(item for expansion in expansions for item in expansion.items())


def minus(first: Expansion, second: Expansion) -> Expansion:
    return plus(first, {key: -form for key, form in second.items()})


def where(expansion: Expansion, is_kept: Callable[[Key], object]) -> Expansion:
    return {key: form for key, form in expansion.items() if is_kept(key)}
