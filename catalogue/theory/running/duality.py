"""Writing Dirac matrices as in four dimensions, where three or more are fewer times an ε.

That changes an operator at the order of d − 4, so it leaves a pole of one loop as it is.
"""

from flint import fmpq

from catalogue.algebra.closed_forms.quotient import ZERO
from catalogue.integrals.values.series import EPS
from catalogue.theory.action.schwinger import times_i
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.running.redefinitions import Graded, graded
from catalogue.theory.tensors.tensor import Pieces
from catalogue.theory.tensors.terms import GAMMAS, LEVI, Factor, Hand, Term, gamma

# By the rank n: Γ_n is this number times LEVI Γ_(4−n) γ5.
_DUALS = {2: fmpq(-1, 2), 3: fmpq(1), 4: fmpq(1)}


def has_dual(operator: Term) -> bool:
    return _place(operator) is not None


def in_four_dimensions(terms: Graded, geometry: Geometry) -> Graded:
    result, basis = (
        {key: form for key, form in terms.items() if not has_dual(key[0])},
        Basis(geometry),
    )
    for operator, excess in terms.keys() - result.keys():
        tensor = geometry.ring.product(*operator)
        while any(has_dual(term) for term, _ in tensor):
            tensor = tensor.mapped(_dual)
        for (new, _), factor in graded(basis.reduced(tensor)).items():
            part = terms[operator, excess] * factor.at(EPS, ZERO)
            result[new, excess] = times_i(result.get((new, excess), ZERO) + part).reduced()
    return {key: form for key, form in result.items() if form}


def _place(term: Term) -> int | None:
    """Of a matrix whose dual is shorter, or takes away an ε."""
    least = 2 if any(factor.name == LEVI for factor in term) else 3
    ranks = {n: len(f.lorentz) for n, f in enumerate(term) if f.name in GAMMAS}
    return max((n for n in ranks if ranks[n] >= least), key=ranks.__getitem__, default=None)


def _dual(term: Term) -> Pieces:
    if (n := _place(term)) is None:
        return [(1, term)]
    name, _, lorentz, links = term[n]
    if len(lorentz) > 4:
        return []
    others = tuple(f"dual {k}" for k in range(4 - len(lorentz)))
    sign, hand = Hand.FIVE.times(GAMMAS[name])
    new = Factor(LEVI, (), lorentz + others), gamma(*links, *others, hand=hand)
    return [(_DUALS[len(lorentz)] * sign, [*term[:n], *new, *term[n + 1 :]])]
