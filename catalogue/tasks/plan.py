"""What a build is asked for."""

from typing import NamedTuple

from catalogue import limits
from catalogue.errors import InputError
from catalogue.generate.family import Family


class Order(NamedTuple):
    loops: int
    family: Family
    polynomials: bool


def plan(loops: int, family: Family, polynomials_up_to: int | None) -> list[Order]:
    if family.degrees == frozenset():
        raise InputError("a family needs at least one degree")
    last = loops = buildable(loops, family)
    if polynomials_up_to is not None:
        last = limits.whole_number(polynomials_up_to, "the last loop order with polynomials")
    return [Order(order, family, order <= last) for order in range(loops + 1)]


def buildable(loops: int, family: Family) -> int:
    """The loop order, if it is within the limit. Only a choice of degrees shrinks one much."""
    loops = limits.whole_number(loops, "loops")
    subject = "a catalogue cannot be built to"
    if family.degrees is None:
        limits.enforce(loops, limits.BUILD_LOOPS, subject, "loops", ", or more with --degrees")
    limits.enforce(loops, limits.GRAPH_LOOPS, subject, "loops")
    return loops
