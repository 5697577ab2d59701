"""The couplings' part of Γ: each as a Taylor series about the origin, with its counterterms."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

from catalogue.generate.assignments import Legs
from catalogue.theory.action.grades import Grade, Window
from catalogue.theory.model.couplings import differentiated
from catalogue.theory.model.fields import End
from catalogue.theory.model.gauge import DERIVATIVE, Geometry
from catalogue.theory.tensors.bulk import Bulk, Codebook
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import EXCESS, REGULATOR

PLACE = "@place"

Graded = dict[tuple[int, Grade, tuple[int, ...]], Bulk]
"""By weight, grade, and the stars on each end."""


class Vertices:
    def __init__(
        self,
        geometry: Geometry,
        couplings: Sequence[Mapping[Legs, Tensor]],
        window: Window,
        book: Codebook,
    ) -> None:
        """`couplings` has those of the Lagrangian, and then the counterterms of each loop order."""
        self.geometry, self._couplings, self._window, self._book = geometry, couplings, window, book
        self._parts, self.at = cache(self._differentiated), cache(self._at)
        self.has_trace = cache(self._has_trace)

    def least(self, ends: tuple[End, ...]) -> int:
        return min((weight for weight, *_ in self._parts(ends)), default=self._window.weight + 1)

    def _has_trace(self, ends: tuple[End, ...], end: End) -> bool:
        """Whether the vertex would couple to the trace of an adjoint field, if it had one."""
        row, column = end.factor.links
        return any(part.renamed({row: column}) for *_, part in self._parts(ends))

    def _differentiated(
        self, ends: tuple[End, ...]
    ) -> list[tuple[int, int, tuple[int, ...], Tensor]]:
        """Each part with its weight, order and stars."""
        legs = tuple(end.name for end in ends)
        return [
            (weight, order, stars, part)
            for order, couplings in enumerate(self._couplings)
            if legs in couplings
            for stars, coupling in differentiated(couplings[legs], ends).items()
            for weight, part in coupling.by(self.geometry.weight).items()
        ]

    def _at(self, ends: tuple[End, ...], is_origin: bool, most: int) -> Graded:
        window, graded = self._window, defaultdict(list)
        for weight, order, stars, coupling in self._parts(ends):
            steps = 0 if is_origin else (most - weight) // DERIVATIVE
            series = self.geometry.taylor(coupling, [PLACE], steps) if weight <= most else ()
            for step, tensor in enumerate(series):
                counted = self._book.packed(tensor).by_counts([REGULATOR], window.passing, [EXCESS])
                for (masses, legs, excess), terms in counted.items():
                    grade = Grade(window.counted(2 * masses - step), order, legs, excess)
                    if window.has_room(grade, order):
                        key = weight + DERIVATIVE * step, grade, stars
                        graded[key].append(terms.without(REGULATOR))
        return {key: self._book.sum(parts) for key, parts in graded.items()}
