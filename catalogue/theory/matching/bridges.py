"""Summing the trees of heavy lines, by solving the heavy fields' equations of motion."""

from collections.abc import Sequence

from catalogue.algebra.closed_forms import functions
from catalogue.algebra.closed_forms.quotient import ONE
from catalogue.theory.matching.orders import Algebra
from catalogue.theory.matching.substitution import VALUE, Order, Substitution, up_to
from catalogue.theory.model.couplings import mass_operator, unit
from catalogue.theory.model.fields import End, Field
from catalogue.theory.model.motion import equation
from catalogue.theory.tensors.tensor import Tensor


class Bridges:
    def __init__(
        self, algebra: Algebra, heavy: Sequence[Field], sources: Tensor, most: Order
    ) -> None:
        """`sources` is a Lagrangian without the heavy masses, and with the heavy kinetic terms."""
        geometry, ring = algebra.geometry, algebra.ring
        self._geometry, masses, steps = geometry, [], {}
        for field in heavy:
            mass = functions.of_scalar(field.mass if field.is_spinor else field.mass_squared)
            masses.append(mass_operator(ring, field) * algebra.number(-mass))
            for end in {End(field, False, VALUE), End(field, field.is_complex, VALUE)}:
                other = end.partner.labelled("source")
                source = unit(ring, end, other) * equation(geometry, sources, other)
                steps[end.name] = source * algebra.number(ONE / mass)
        self.masses = ring.sum(masses)
        self.solution = dict.fromkeys(steps, ring.tensor())
        """Each heavy field in terms of the light ones. Every round makes one more order right."""
        while True:
            self._substitution = Substitution(geometry, self.solution)
            better = {name: self.removed(step, most) for name, step in steps.items()}
            if not any(better[name] - self.solution[name] for name in steps):
                return
            self.solution = better

    def removed(self, tensor: Tensor, most: Order) -> Tensor:
        return up_to(self._substitution.into(tensor, most), most, self._geometry)
