"""Operators of the Standard Model's fields, at dimension five and six, in the Warsaw basis."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from itertools import product
from typing import Any

from catalogue.algebra.closed_forms.quotient import ONE, ZERO, Form
from catalogue.errors import InputError, quoted
from catalogue.integrals.values.series import EPS
from catalogue.theory.action.schwinger import form_of, over, times_i
from catalogue.theory.matching.fierz import fierz_relations
from catalogue.theory.matching.generations import Generations
from catalogue.theory.matching.levi_civita import absorbed, schouten_relations
from catalogue.theory.model import hermitian
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.operators import operator_reader, operator_writer
from catalogue.theory.running.directions import added
from catalogue.theory.tensors.tensor import Tensor
from catalogue.theory.tensors.terms import Term

_Row = dict[Term | str, Form]
"""A sum of operators, less the Warsaw operators of these names, that vanishes."""
_Sector = tuple[str, ...]
"""The fermions of an operator or of its conjugate, whichever come first."""
_CONJUGATE = "conjugate"


class Warsaw:
    def __init__(self, generations: Generations) -> None:
        self._generations, self._geometry = generations, generations.geometry
        self._basis = Basis(self._geometry, more=self._in_four_dimensions)
        self._texts: dict[_Sector, dict[str, str]] = defaultdict(dict)
        self.places: dict[str, int] = {}
        """Of each name, in the order of the basis."""
        kinds = tomllib.loads(files(__package__).joinpath("warsaw.toml").read_text("utf-8"))
        for kind, template in kinds.items():
            for numbers in product("123", repeat=template.count("{")):
                text, name = template.format(*numbers), f"{kind}_{''.join(numbers)}".rstrip("_")
                self._texts[_sector(re.findall(r"\b[qudle][123](?:bar)?", text))][name] = text
                self.places[name] = len(self.places)
        self._solved = cache(self._of_sector)

    @property
    def bosonic(self) -> set[Term]:
        """The terms of its operators without fermions."""
        return {term for text in self._texts[()].values() for term in self._forms(self._read(text))}

    def independent(self) -> set[str]:
        """The names that a result can have."""
        rows = (row for sector in self._texts for row in self._solved(sector).values())
        return {key for row in rows for key in row if isinstance(key, str)} - {_CONJUGATE}

    def weight(self, name: str) -> int:
        """Of an operator that a result can have."""
        for sector, texts in self._texts.items():
            if name in texts:
                if not any(name in row for row in self._solved(sector).values()):
                    raise InputError(
                        f"WCxf does not list {name}, which follows from other operators by a "
                        "symmetry or by conjugation"
                    )
                return max(self._geometry.weight(term) for term, _ in self._read(texts[name]))
        close = "".join(f". Is it {x}?" for x in get_close_matches(name, self.places, 1))
        raise InputError(f"{quoted(name)} is no operator of the Warsaw basis{close}")

    def coefficients(self, terms: dict[Term, Form]) -> dict[str, Form]:
        """Of a sum from which every multiple of an equation of motion is gone."""
        components = added(
            {new: form * factor * x for new, x in self._forms(tensor).items()}
            for operator, form in terms.items()
            for factor, tensor in self._generations.components(operator)
        )
        sectors: dict[_Sector, _Row] = defaultdict(dict)
        for operator, form in components.items():
            ends = filter(None, (self._geometry.end(factor.name) for factor in operator))
            sectors[_sector([end.name for end in ends if end.field.is_spinor])][operator] = form
        found = {}
        for sector, row in sectors.items():
            for key, form in _substituted(row, self._solved(sector)).items():
                if not isinstance(key, str):
                    text = operator_writer.text(key, self._geometry)
                    raise InputError(
                        f"{text} is not mapped onto the Warsaw basis. Leave out --basis"
                    )
                found[key] = form
        return {
            x: found[x] for x in sorted(found.keys() - {_CONJUGATE}, key=self.places.__getitem__)
        }

    def _of_sector(self, sector: _Sector) -> dict[Term, _Row]:
        """Of equal operators, and of an operator and its conjugate, WCxf keeps the first."""
        solved: dict[Term, _Row] = {}
        for name, text in self._texts[sector].items():
            tensor = self._read(text)
            for key, own in (
                (name, tensor),
                (_CONJUGATE, hermitian.conjugate(tensor, self._geometry)),
            ):
                row = _substituted({**self._forms(own), key: -ONE}, solved)
                if pivot := next((term for term in row if not isinstance(term, str)), None):
                    solved[pivot] = {term: over(form, row[pivot]) for term, form in row.items()}
        return solved

    def _read(self, text: str) -> Tensor:
        return operator_reader.operator(text, self._geometry)

    def _forms(self, tensor: Tensor) -> dict[Any, Form]:
        terms = self._basis.reduced(absorbed(tensor, self._geometry))
        forms = ((term, form_of(value, terms.ring).at(EPS, ZERO)) for term, value in terms)
        return added([{term: times_i(form) for term, form in forms}])

    def _in_four_dimensions(self, term: Term) -> Iterator[Tensor]:
        yield from fierz_relations(self._geometry, term)
        yield from schouten_relations(self._geometry, term)


def _sector(fermions: list[str]) -> _Sector:
    conjugates = (x.removesuffix("bar") if x.endswith("bar") else f"{x}bar" for x in fermions)
    return min(tuple(sorted(fermions)), tuple(sorted(conjugates)))


def _substituted(row: _Row, solved: dict[Term, _Row]) -> _Row:
    for pivot, zero in solved.items():
        if factor := row.get(pivot):
            forms = (
                (key, times_i(row.get(key, ZERO) - factor * zero.get(key, ZERO)))
                for key in {**row, **zero}
            )
            row = {key: form.reduced() for key, form in forms if form}
    return row
