"""Traces of coupling matrices, which are factors of a term, as symbols in its coefficient."""

from collections import defaultdict

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.theory.action.schwinger import form_of
from catalogue.theory.model import words
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.tensors.tensor import Tensor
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

    def in_basis(self, tensor: Tensor) -> dict[Term, Form]:
        """Any sum, as one of the basis's operators without traces."""
        terms: dict[Term, Form] = defaultdict(lambda: ZERO)
        for operator, value in self._basis.reduced(tensor):
            for new, factor in self.of(operator).items():
                terms[new] += form_of(value, tensor.ring) * factor
        return {operator: form.reduced() for operator, form in terms.items() if form}
