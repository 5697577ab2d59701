"""Large sums of terms, for the inside of a graph. Their index algebra is compiled.

A `Bulk` is worth what its `Tensor` is, except that a closed fermion line has its sign.
Each term is a string of codes, so that Python hashes, counts and relabels it at the speed of C.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice, product
from typing import Any

import numpy as np
from flint import fmpq_mpoly

from catalogue import limits
from catalogue.compiled import index_rows as rows
from catalogue.compiled.interrupts import ctrl_c_deferred
from catalogue.theory.tensors.tensor import Number, Ring, Tensor
from catalogue.theory.tensors.terms import (
    DELTA,
    GAMMAS,
    LEVI,
    METRIC,
    ODD,
    Factor,
    Index,
    Term,
    is_field,
    is_vector,
)

_Shape = tuple[str, int, int, int]
"""A factor's name, and its numbers of derivatives, of antisymmetric indices and of links."""
_Terms = dict[str, fmpq_mpoly]

_END, _ENCODING = chr(rows.END), "utf-32-le"
_PRODUCTS_AT_ONCE = 20_000


class Codebook:
    """The codes of the indices and factors of one calculation."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._vectors: dict[Index, str] = {}
        self._free: dict[Index, str] = {}
        self._deltas: list[str] = []
        self._shapes: dict[_Shape, str] = {}
        self._by_code: dict[str, _Shape] = {}
        self._table = np.zeros((rows.FIELDS - rows.SHAPES, 4), np.int64)
        self._enter((METRIC, 2, 0, 0), rows.METRIC)
        for n, (rank, name) in enumerate(product(range(rows.RANKS), GAMMAS)):
            self._enter((name, 0, rank, 2), rows.GAMMA + n)
        self._enter((ODD, 0, 4, 0), rows.ODD_TRACE)
        self.one = Bulk(self, {"": ring.one})
        self._factor = cache(self._loop_factor)

    def code(self, index: Index) -> str:
        if isinstance(index, int):
            return chr(1 + index)
        known, first, last = (
            (self._vectors, rows.VECTORS, rows.FREE)
            if is_vector(index)
            else (self._free, rows.FREE, rows.SHAPES)
        )
        if index not in known:
            limits.enforce(len(known) + 1, last - first, "the graphs have", "indices")
            known[index] = chr(first + len(known))
        return known[index]

    def codes(self, names: Collection[str]) -> list[str]:
        """Of the vectors and factors that have these names."""
        vectors = [code for name, code in self._vectors.items() if name in names]
        return vectors + [code for shape, code in self._shapes.items() if shape[0] in names]

    def packed(self, tensor: Tensor) -> "Bulk":
        return Bulk(self, {self._row(term): value for term, value in tensor}) * self.one

    def product(self, *factors: Factor) -> "Bulk":
        return self.packed(self.ring.product(*factors))

    def sum(self, parts: Iterable["Bulk"]) -> "Bulk":
        return self.collected(chain.from_iterable(part.terms.items() for part in parts))

    def collected(self, pairs: Iterable[tuple[str, fmpq_mpoly]]) -> "Bulk":
        terms: _Terms = {}
        for row, value in pairs:
            terms[row] = terms[row] + value if row in terms else value
        return Bulk(self, terms)

    def unpacked(self, bulk: "Bulk") -> Tensor:
        names = {
            code: name for known in (self._vectors, self._free) for name, code in known.items()
        }

        def factors(row: str) -> Iterator[Factor]:
            codes = iter(row)
            indices = (names.get(code, ord(code)) for code in codes)
            for code in codes:
                name, *counts = self._by_code[code]
                factor = Factor(name, *[tuple(islice(indices, count)) for count in counts])
                if ord(code) == rows.ODD_TRACE:
                    yield Factor(ODD)
                    factor = factor._replace(name=LEVI)
                yield factor

        return self.ring.tensor((value, [*factors(row)]) for row, value in bulk.terms.items())

    def vector(self, code: str) -> str:
        return str(list(self._vectors)[ord(code) - rows.VECTORS])

    def step(
        self, step: int, left: _Terms, right: Sequence[str], values: Sequence[fmpq_mpoly] = ()
    ) -> _Terms:
        """The sum of what `index_rows.transformed` makes, with `values` for the right rows.

        A row that PAIR makes ends in the two vectors that it has lost.
        """
        ring, theirs, remaining = self.ring, _array(right), iter(left.items())
        factors: dict[tuple[int, ...], fmpq_mpoly] = {}
        terms: _Terms = {}
        while part := list(islice(remaining, max(_PRODUCTS_AT_ONCE // len(right), 1))):
            ours, own = zip(*part, strict=True)
            with ctrl_c_deferred():
                out, found = rows.transformed(step, _array(ours), theirs, self._table)
            made = out.astype("<u4").tobytes().decode(_ENCODING).split(_END)[:-1]
            origins, tags, *numbers = found.reshape(-1, rows.COLUMNS).T.tolist()
            if step == rows.PAIR:
                pairs = (divmod(tag, rows.FREE) for tag in tags)
                made = [row + chr(v) + chr(w) for row, (v, w) in zip(made, pairs, strict=True)]
            ring.products += len(made)
            # The hottest loop of all: one product and one sum of polynomials for each row.
            for row, i, key in zip(made, origins, zip(tags, *numbers, strict=True), strict=True):
                if (factor := factors.get(key)) is None:
                    factor = self._factor(*key[1:])
                    factors[key] = factor = factor * values[key[0]] if values else factor
                if row in terms:
                    terms[row].iadd(own[i] * factor)
                else:
                    terms[row] = own[i] * factor
        return terms

    def _row(self, term: Term) -> str:
        return "".join(
            self._shape((f.name, len(f.derivatives), len(f.lorentz), len(f.links)))
            + "".join(map(self.code, f.indices))
            for f in term
        )

    def _shape(self, shape: _Shape) -> str:
        if shape not in self._shapes and shape[0].startswith(DELTA):
            self._deltas.append(shape[0])
            most = rows.GAMMA - rows.DELTA
            limits.enforce(len(self._deltas), most, "the model has", "sizes of groups and flavours")
            self._enter(shape, rows.DELTA + len(self._deltas) - 1)
        elif shape not in self._shapes:
            self._table = np.vstack([self._table, [0, 0, 0, 0]])
            self._enter(shape, rows.SHAPES + len(self._table) - 1)
        return self._shapes[shape]

    def _enter(self, shape: _Shape, code: int) -> None:
        self._shapes[shape], self._by_code[chr(code)] = chr(code), shape
        self._table[code - rows.SHAPES] = *shape[1:], is_field(shape[0])

    def _loop_factor(self, number: int, metrics: int, deltas: int) -> fmpq_mpoly:
        factor = self.ring.d**metrics * number
        for name in self._deltas:
            deltas, count = divmod(deltas, 1 << rows.LOOP_BITS)
            factor *= self.ring.trace(name) ** count
        return factor


class Bulk:
    def __init__(self, book: Codebook, terms: Mapping[str, fmpq_mpoly]) -> None:
        limits.enforce(len(terms), limits.ACTION_TERMS, "the calculation has", "terms at once")
        self.book = book
        self.terms = {row: value for row, value in terms.items() if value}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Bulk") -> "Bulk":
        return self.book.sum([self, other])

    def __sub__(self, other: "Bulk") -> "Bulk":
        return self + other * -1

    def __mul__(self, other: "Bulk | Number") -> "Bulk":
        """A free index that both have is summed."""
        if not isinstance(other, Bulk):
            return Bulk(self.book, {row: value * other for row, value in self.terms.items()})
        if not self or not other:
            return Bulk(self.book, {})
        values = list(other.terms.values())
        return Bulk(self.book, self.book.step(rows.MULTIPLY, self.terms, list(other.terms), values))

    def renamed(self, names: Mapping[Any, Index]) -> "Bulk":
        """The terms keep their order of factors, so this is for one that is multiplied next."""
        table = {ord(self.book.code(old)): self.book.code(new) for old, new in names.items()}
        return self.book.collected(
            (row.translate(table), value) for row, value in self.terms.items()
        )

    def flipped(self, vector: str) -> "Bulk":
        """With minus the vector for it."""
        code = self.book.code(vector)
        return Bulk(self.book, {r: -v if r.count(code) % 2 else v for r, v in self.terms.items()})

    def without(self, name: str) -> "Bulk":
        """With 1 for a factor that has no index."""
        table = dict.fromkeys(map(ord, self.book.codes([name])))
        return self.book.collected(
            (row.translate(table), value) for row, value in self.terms.items()
        )

    def up_to(self, vector: str, degree: int) -> "Bulk":
        code = self.book.code(vector)
        return Bulk(self.book, {r: v for r, v in self.terms.items() if r.count(code) <= degree})

    def by_counts(self, *groups: Collection[str]) -> "dict[tuple[int, ...], Bulk]":
        """By how often the vectors or factors of each group of names occur."""
        codes = [*map(self.book.codes, groups)]
        parts: dict[tuple[int, ...], _Terms] = defaultdict(dict)
        for row, value in self.terms.items():
            parts[tuple([sum(map(row.count, group)) for group in codes])][row] = value
        return {counts: Bulk(self.book, terms) for counts, terms in parts.items()}

    def partial(self, vector: str, index: Index) -> "Bulk":
        """The derivative with respect to a component of the vector."""
        codes = self.book.code(vector) + self.book.code(index)
        return Bulk(self.book, self.book.step(rows.DIFFERENTIATE, self.terms, [codes]))

    def averaged(
        self, vectors: Collection[str], covariance: Callable[[str, str], fmpq_mpoly]
    ) -> "Bulk":
        """Wick's theorem for Gaussian vectors: one pair at a time, so that equal terms meet."""
        levels, result = self.by_counts(vectors), Bulk(self.book, {})
        of_pair = cache(lambda codes: covariance(*map(self.book.vector, codes)))
        for count in range(max(levels, default=(0,))[0] // 2 * 2, -1, -2):
            paired = self.book.step(rows.PAIR, result.terms, [""]).items()
            result = self.book.collected(
                (row[:-2], x * of_pair(row[-2:])) for row, x in paired if x
            )
            if (count,) in levels:
                result += levels[count,]
        return result


def _array(texts: Iterable[str]) -> Any:
    return np.frombuffer((_END.join(texts) + _END).encode(_ENCODING), "<u4").astype(np.int64)
