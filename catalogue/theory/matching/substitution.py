"""Putting series for fields into a Lagrangian, as far as they matter."""

from collections.abc import Mapping
from functools import cache, reduce
from itertools import permutations
from math import factorial
from typing import NamedTuple

from flint import fmpq

from catalogue.theory.matching.orders import LOOP
from catalogue.theory.model.fields import OUTER, End
from catalogue.theory.model.gauge import DERIVATIVE, Geometry
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Factor, Term, opened

VALUE = "varied"
"""The label of the indices of what is put for a field."""


class Order(NamedTuple):
    loops: int
    weight: int
    outer: int = 0
    """The fluctuations of gauge fields and ghosts, which are legs of an effective vertex."""

    def less(self, other: "Order") -> "Order":
        return Order(*(a - b for a, b in zip(self, other, strict=True)))

    def holds(self, other: "Order") -> bool:
        return all(a >= b for a, b in zip(self, other, strict=True))


def order_of(term: Term, geometry: Geometry) -> Order:
    names = [factor.name for factor in term]
    return Order(names.count(LOOP), geometry.weight(term), sum(x[0] == OUTER for x in names))


def up_to(tensor: Tensor, most: Order, geometry: Geometry) -> Tensor:
    return tensor.where(lambda term: most.holds(order_of(term, geometry)))


def least(tensor: Tensor, geometry: Geometry) -> Order:
    """Of a tensor that is not zero."""
    return Order(*map(min, zip(*(order_of(term, geometry) for term, _ in tensor), strict=True)))


class Substitution:
    def __init__(self, geometry: Geometry, values: Mapping[str, Tensor]) -> None:
        """By the name of a factor."""
        self._geometry, self._ring, self._values = geometry, geometry.ring, values
        self._least = {name: least(value, geometry) for name, value in values.items() if value}
        self._derived = cache(self._derivatives)

    def into(self, tensor: Tensor, most: Order) -> Tensor:
        return self._ring.sum(self._of_term(term, most) * value for term, value in tensor)

    def _of_term(self, term: Term, most: Order) -> Tensor:
        replaced = [factor for factor in opened(term) if factor.name in self._values]
        if not all(factor.name in self._least for factor in replaced):
            return self._ring.tensor()
        rest = tuple(factor for factor in opened(term) if factor.name not in self._values)
        room = most.less(order_of(rest, self._geometry))
        for factor in replaced:
            room = room.less(self._least[factor.name]).less(
                Order(0, DERIVATIVE * len(factor.derivatives))
            )
        if min(room) < 0:
            return self._ring.tensor()
        # By what they have beyond the least.
        products = {Order(0, 0): self._ring.product(*rest)}
        for factor in replaced:
            before, products = products, {}
            for more, value in self._parts(factor, room).items():
                for order, product in before.items():
                    if room.holds(total := Order(*map(sum, zip(order, more, strict=True)))):
                        new = product * value
                        products[total] = products[total] + new if total in products else new
        return self._ring.sum(products.values())

    def _parts(self, factor: Factor, room: Order) -> dict[Order, Tensor]:
        end, count = self._end(factor.name), len(factor.derivatives)
        own = end.factor._replace(derivatives=tuple(map(end.star, range(count))))
        names = dict(zip(own.indices, factor.indices, strict=True))
        derived = self._derived(factor.name, count, room)
        return {order: part.renamed(names) for order, part in derived.items()}

    def _derivatives(self, name: str, count: int, room: Order) -> dict[Order, Tensor]:
        geometry, stars = self._geometry, [*map(self._end(name).star, range(count))]
        parts = self._values[name].by(lambda term: order_of(term, geometry).less(self._least[name]))
        derived = {
            order: reduce(geometry.derivative, stars, part) * fmpq(1, factorial(count))
            for order, part in parts.items()
            if room.holds(order)
        }
        orders = [dict(zip(stars, order, strict=True)) for order in permutations(stars)]
        return {order: self._ring.sum(map(part.renamed, orders)) for order, part in derived.items()}

    def _end(self, name: str) -> End:
        end = self._geometry.end(name)
        assert end
        return end.labelled(VALUE)
