"""Numbers for Wilson coefficients, from values that may be complex or matrices."""

import re
from collections.abc import Collection, Mapping
from functools import cache, reduce
from typing import Any

import numpy as np

from catalogue.algebra.closed_forms import functions, notation
from catalogue.algebra.closed_forms.quotient import Form
from catalogue.errors import InputError, quoted
from catalogue.theory.matching.generations import quoted_names
from catalogue.theory.model.lagrangian import Model
from catalogue.theory.running.packing import Array, Packing

_ENTRY = re.compile(r"(.*)\[(\d+),(\d+)\]")


class ComplexValues:
    """Of the parameters in [couplings]. A matrix is an array, or else entries such as Yu_33."""

    def __init__(self, model: Model, values: Mapping[str, Any]) -> None:
        couplings = model.couplings
        self.others: dict[str, Any] = {}
        """The values of the real parameters."""
        given: dict[str, Any] = {}
        for name, value in values.items():
            entry = re.fullmatch(r"(.+)_([1-9])([1-9])", str(name))
            if name in couplings:
                given[name] = _number(name, value) if isinstance(value, str) else value
            elif name in model.geometry.ring.parameters:
                self.others[name] = value
            elif entry and entry[1] in couplings and entry[1] not in values:
                shape, place = couplings[entry[1]].shape, (int(entry[2]) - 1, int(entry[3]) - 1)
                if not shape or not all(
                    isinstance(n, int) and i < n for i, n in zip(place, shape, strict=True)
                ):
                    raise InputError(f"{entry[1]} has no entry {name}")
                given.setdefault(entry[1], np.zeros([*map(int, shape)], complex))[place] = _number(
                    name, value
                )
            elif (matrix := re.sub(r"_\d+$", "", str(name))) in couplings:
                raise InputError(
                    f"{name}: give {matrix} as a whole, or by entries with a row and a column, as "
                    f"in {matrix}_21"
                )
            else:
                self.others[name] = value
        self.names = set(given)
        packing = Packing({name: couplings[name] for name in given}, {})
        self._values = packing.expanded(packing.pack(given))
        self._of_generator = cache(self._generator)

    def of(self, form: Form) -> complex:
        """The form has no real parameters left."""
        names = [
            name
            for name in form.names
            if name == "I" or any(notation.symbols(notation.parse(name)))
        ]
        numbers = [*map(self._of_generator, names)]
        parts = Form(form.names, form.top), Form(form.names, form.bottom)
        above, below = (
            sum(
                functions.value(x) * np.prod(np.power(numbers, n))
                for n, x in part.collect(names).items()
            )
            for part in parts
        )
        return complex(above / below)

    def _generator(self, name: str) -> complex:
        if name == "I":
            return 1j
        tree = notation.parse(name)
        entry = _ENTRY.fullmatch(notation.symbol_of(tree) or "")
        if entry:
            tree = notation.parse(quoted_names(entry[1]))
        if lacking := set(notation.symbols(tree)) - self._values.keys():
            raise InputError(
                f"a WCxf file needs numbers: give {', '.join(sorted(lacking))} a value"
            )
        word = notation.word_of(tree)
        assert word
        product = reduce(np.dot, map(self._letter, word.letters))
        if entry:
            return complex(product[int(entry[2]) - 1, int(entry[3]) - 1])
        return complex(product.trace() if word.is_traced else product)

    def _letter(self, letter: notation.Letter) -> Array:
        value = (
            self._values[letter.name].conj() if letter.is_conjugated else self._values[letter.name]
        )
        return value.T if letter.is_transposed else value


def without_value(model: Model, heavy: Collection[str], given: set[str]) -> list[str]:
    """A light mass needs none: it is in no coefficient of dimension five or six."""
    ring = model.geometry.ring
    light, large = (
        {
            name
            for field in model.fields
            if (field.name in heavy) == is_heavy
            for name in functions.of_scalar(field.mass_squared).reduced().names
        }
        for is_heavy in (False, True)
    )
    names = {*filter(str.isidentifier, ring.parameters), *model.couplings}
    unneeded = given | (light - large)
    return sorted(names - unneeded)


def _number(name: str, value: Any) -> complex:
    try:
        return complex(re.sub(r"\*?I$", "j", str(value).replace(" ", "")))
    except ValueError as error:
        raise InputError(
            f"the value of {name} must be a number such as 0.1+0.2*I, not {quoted(value)}"
        ) from error


def record(numbers: Mapping[str, complex], scale: float) -> dict[str, Any]:
    """What a WCxf file holds, in the format of arXiv:1712.05298."""

    def written(x: complex) -> Any:
        return {"Re": x.real, "Im": x.imag} if abs(x.imag) > 1e-13 * abs(x.real) else x.real

    values = {name: written(number) for name, number in numbers.items() if number}
    return {"eft": "SMEFT", "basis": "Warsaw", "scale": scale, "values": values}
