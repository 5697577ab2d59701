"""A sum of terms, with coefficients that are polynomials in d and a model's parameters."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from catalogue import limits
from catalogue.theory.tensors.simplification import contracted
from catalogue.theory.tensors.terms import DELTA, METRIC, Factor, Index, Size, Term

Number = int | fmpq | fmpq_mpoly
Pieces = Iterable[tuple[Number, Sequence[Factor]]]

POLES = "1/eps", "zeta(3)", "zeta(5)"
"""The symbols that counterterms have beside π and the parameters."""

_APART = {n: n + 1000 for n in range(1000)}


class Ring:
    """The variables are 1/Δ, the τ of a graph's edges, and then `symbols`."""

    def __init__(self, parameters: Iterable[str]) -> None:
        names = sorted({*parameters, "pi"})
        self.parameters = [name for name in names if name != "pi"]
        # 1/x is a variable of its own. Only the end result cancels it against x.
        self.symbols = ("d", "I", *names, *(f"1/{name}" for name in names), *POLES)
        self.taus = 1 + limits.ACTION_EDGES
        self.context = fmpq_mpoly_ctx.get(("v", self.taus + len(self.symbols)), "lex")
        self.one = self.context.constant(1)
        self.products = 0
        """How many have been simplified so far: the measure of work."""
        self.over_delta, *self.tau = self.context.gens()[: self.taus]
        self.d, self.i = self.symbol("d"), self.symbol("I")

    def __reduce__(self) -> tuple[Any, ...]:
        return Ring, (self.parameters,)

    def __repr__(self) -> str:
        return f"Ring({self.parameters})"

    def symbol(self, name: str) -> fmpq_mpoly:
        return self.context.gen(self.taus + self.symbols.index(name))

    def number(self, value: Fraction) -> fmpq_mpoly:
        return self.context.constant(fmpq(value.numerator, value.denominator))

    def size(self, size: Size) -> fmpq_mpoly:
        return self.one * int(size) if str(size).isdigit() else self.symbol(str(size))

    def over(self, size: Size) -> fmpq_mpoly:
        return self.one / size if isinstance(size, int) else self.symbol(f"1/{size}")

    def trace(self, name: str) -> fmpq_mpoly:
        """Of a metric or a delta."""
        return self.d if name == METRIC else self.size(name.removeprefix(DELTA))

    def tensor(self, pieces: Pieces = ()) -> "Tensor":
        """The sum of these coefficients times products, whose indices need not be in any order."""
        terms: dict[Term, fmpq_mpoly] = {}
        for coefficient, factors in pieces:
            self.products += 1
            for number, loops, term in contracted(factors):
                value = self.one * number * coefficient
                for name in loops:
                    value *= self.trace(name)
                terms[term] = terms[term] + value if term in terms else value
        limits.enforce(len(terms), limits.ACTION_TERMS, "the calculation has", "terms at once")
        return Tensor(self, terms)

    def product(self, *factors: Factor) -> "Tensor":
        return self.tensor([(1, factors)])

    def sum(self, tensors: Iterable["Tensor"]) -> "Tensor":
        terms: dict[Term, fmpq_mpoly] = {}
        for tensor in tensors:
            for term, value in tensor:
                terms[term] = terms[term] + value if term in terms else value
        return Tensor(self, terms)


class Tensor:
    """Its terms are canonical, so their summed indices are numbers. Free ones are strings."""

    def __init__(self, ring: Ring, terms: Mapping[Term, fmpq_mpoly]) -> None:
        self.ring = ring
        self.terms = {term: value for term, value in terms.items() if value}

    def __reduce__(self) -> tuple[Any, ...]:
        """For worker processes, since python-flint's polynomials cannot be sent."""
        return _of_terms, (self.ring, {term: value.to_dict() for term, value in self})

    def __repr__(self) -> str:
        """The same for equal tensors."""
        return f"Tensor({self.ring}, {sorted(map(str, self))})"

    def __iter__(self) -> Iterator[tuple[Term, fmpq_mpoly]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Tensor") -> "Tensor":
        return self.ring.sum([self, other])

    def __neg__(self) -> "Tensor":
        return self * -1

    def __sub__(self, other: "Tensor") -> "Tensor":
        return self + -other

    def __mul__(self, other: "Tensor | Number") -> "Tensor":
        """A free index that both have is summed."""
        if not isinstance(other, Tensor):
            return Tensor(self.ring, {term: value * other for term, value in self})
        apart = [(tuple(f.renamed(_APART) for f in term), value) for term, value in other]
        return self.ring.tensor((a * b, s + t) for s, a in self for t, b in apart)

    def renamed(self, names: Mapping[Any, Index]) -> "Tensor":
        """Two indices that come to have the same name are summed."""
        return self.mapped(lambda term: [(1, [factor.renamed(names) for factor in term])])

    def mapped(self, image: Callable[[Term], Pieces]) -> "Tensor":
        return self.ring.tensor((value * c, new) for term, value in self for c, new in image(term))

    def where(self, is_kept: Callable[[Term], object]) -> "Tensor":
        return Tensor(self.ring, {term: value for term, value in self if is_kept(term)})

    def by(self, key: Callable[[Term], Any]) -> "dict[Any, Tensor]":
        parts: dict[Any, dict[Term, fmpq_mpoly]] = {}
        for term, value in self:
            parts.setdefault(key(term), {})[term] = value
        return {kind: Tensor(self.ring, terms) for kind, terms in parts.items()}


def _of_terms(ring: Ring, terms: Mapping[Term, Any]) -> Tensor:
    return Tensor(ring, {term: ring.context.from_dict(value) for term, value in terms.items()})
