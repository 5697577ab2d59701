"""Traces of coupling matrices, which are factors of a term, as symbols in its coefficient."""

from catalogue.algebra.closed_forms.quotient import ONE, Form
from catalogue.theory.action.schwinger import form_of
from catalogue.theory.model import words
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.terms import Term


class Traces:
    def __init__(self, geometry: Geometry, basis: Basis) -> None:
        self._geometry, self._basis = geometry, basis
        self.words: dict[str, tuple[int, words.Word]] = {}
        """For each symbol so far, a sign and a word whose trace it is."""

    def of(self, operator: Term) -> dict[Term, Form]:
        """An operator of the basis, as a sum of others that have no traces."""
        closed, rest = words.traces(operator)
        if not closed:
            return {operator: ONE}
        factor, ring = ONE, self._geometry.ring
        for word in closed:
            sign, text = words.trace_text(word, self._geometry)
            self.words[text] = sign, word
            factor *= Form.parse(text) * sign
        reduced = self._basis.reduced(ring.product(*rest))
        return {term: form_of(value, ring) * factor for term, value in reduced}
