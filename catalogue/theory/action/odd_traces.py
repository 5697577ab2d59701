"""Traces that γ5 turns into an ε tensor. Only those that no scheme can change are accepted.

γ5 anticommutes in d dimensions, so such a trace is ambiguous at the order of d − 4. That matters
wherever a pole, or a higher order in ε, brings it to light.
"""

from collections.abc import Iterable, Mapping

from flint import fmpq

from catalogue.errors import InputError
from catalogue.theory.action.schwinger import Integrals
from catalogue.theory.model import hermitian
from catalogue.theory.model.fields import OUTER
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.operators import operator_writer
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import ODD, Term


def is_odd(operator: Term) -> bool:
    return any(factor.name == ODD for factor in operator)


def unmarked(operator: Term) -> Term:
    return tuple(factor for factor in operator if factor.name != ODD)


def with_hermitian_traces(tensor: Tensor, geometry: Geometry) -> Tensor:
    """For a Hermitian model, in which any other part is an artefact of the scheme."""
    odd = tensor.where(is_odd)
    return tensor + (hermitian.conjugate(odd, geometry) - odd) * fmpq(1, 2) if odd else tensor


def accepted(integrals: Mapping[Term, Integrals]) -> dict[Term, Integrals]:
    """Without the marks of the traces."""
    merged = {operator: own for operator, own in integrals.items() if not is_odd(operator)}
    for operator in filter(is_odd, integrals):
        total = merged.setdefault(unmarked(operator), {})
        for monomial, terms in integrals[operator].items():
            own = total.setdefault(monomial, {})
            own |= {powers: own.get(powers, 0) + number for powers, number in terms.items()}
    return merged


def refuse(operators: Iterable[Term], loops: int, geometry: Geometry) -> None:
    for operator in operators:
        shown = tuple(f for f in operator if f.indices or geometry.end(f.name))
        plain = tuple(factor._replace(name=factor.name.lstrip(OUTER)) for factor in shown)
        raise InputError(
            f"at loop order {loops}, the coefficient of {operator_writer.text(plain, geometry)} "
            "has a trace that depends on how γ5 is defined in d dimensions. That is not covered"
        )
