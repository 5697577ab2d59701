"""The parameters of a model file: those that it lists, and those that it uses."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from typing import Any

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.theory.model.fields import Field
from catalogue.theory.model.operators import operator_syntax
from catalogue.theory.model.reading import near_misses
from catalogue.theory.model.reading.toml_document import Document, Keys
from catalogue.theory.tensors.terms import Size


class Parameters:
    def __init__(self, document: Document, declared: Collection[str] = ()) -> None:
        """Those `declared` in the model that it extends need no listing."""
        self._document, self._declared = document, set(declared)
        self._uses: dict[str, list[Keys]] = {}
        self.listed = _listed(document)
        """None if the file has no list."""

    @property
    def used(self) -> set[str]:
        return {*self._uses, *self._declared}

    def use(self, value: Any, keys: Keys) -> str:
        name = value if value == "pi" and keys[0] == "interactions" else plain_name(value)
        self._uses.setdefault(name, []).append(keys)
        return name

    def size(self, value: Any, keys: Keys) -> Size:
        """A number of flavours."""
        if isinstance(value, str) and not re.fullmatch("[0-9]{1,9}", value):
            return self.use(value, keys)
        return limits.whole_number(int(value) if isinstance(value, str) else value, "flavours", 1)

    def check(self, taken: Collection[str], fields: Sequence[Field]) -> None:
        """That none has a name taken by the fields, and that a list, if there is one, has all."""
        place = self._document.place
        listed = self.listed or []
        if name := min({*self.used, *listed}.intersection(taken), default=None):
            is_coupling = name in self._document.table("couplings")
            keys = ("couplings", name) if is_coupling else ("fields",)
            where = place(("parameters",) if name in listed else keys, name)
            raise InputError(f"{where}: {name} is the name of both a field and a parameter")
        if self.listed is None:
            return
        for name, places in self._uses.items():
            # SU(N) says itself what N is, and so do `flavours` and [couplings].
            is_known = name in self._declared or any(
                keys[0] == "couplings"
                or (keys[0] == "fields" and keys[-1] in ("group", "flavours"))
                for keys in places
            )
            if name not in self.listed and name != "pi" and not is_known:
                close = [own for own in self.listed if own.casefold() == name.casefold()]
                close += get_close_matches(name, self.listed, 1)
                advice = near_misses.doubt(name, fields) if places[0][0] == "interactions" else None
                advice = advice or (f"Is it {close[0]}?" if close else "Correct it, or list it.")
                raise InputError(
                    f"{place(places[0], name)}: {name} is neither a field nor in the list of "
                    f"parameters. {advice}"
                )

    def doubts(self, fields: Sequence[Field]) -> dict[Keys, dict[str, str]]:
        """For each interaction, the names that may be misspelt fields, each with what to say."""
        found: dict[Keys, dict[str, str]] = {}
        for name, places in self._uses.items() if self.listed is None else ():
            # What is a mass or a gauge coupling too is surely a parameter.
            is_sure = name in self._declared or any(keys[0] != "interactions" for keys in places)
            if not is_sure and (why := near_misses.doubt(name, fields)):
                for keys in places:
                    found.setdefault(keys, {})[name] = f"{name} is read as a parameter. {why}"
        return found


def plain_name(value: Any) -> str:
    """Of a field or a parameter."""
    if not isinstance(value, str) or not re.fullmatch(r"[^\W\d_]\w*", value):
        raise InputError(f"{quoted(value)} is not a name of letters and digits")
    if value == "i":
        raise InputError("the imaginary unit is I, and i would be mistaken for it")
    if value in (*operator_syntax.RESERVED, "pi"):
        raise InputError(f"{value} has a meaning of its own: choose another name")
    return value


def _listed(document: Document) -> list[str] | None:
    # TOML gives a key to the table above it, however many blank lines are between.
    fields = document.table("fields")
    tables = [("fields", name) for name, table in fields.items() if isinstance(table, dict)]
    for keys in ("interactions",), ("fields",), *tables:
        if isinstance(document.table(*keys).get("parameters"), list):
            with document.at(*keys, "parameters"):
                raise InputError("the list of parameters goes at the top, before the first [table]")
    if (names := document.table().get("parameters")) is None:
        return None
    with document.at("parameters"):
        if not isinstance(names, list):
            raise InputError('parameters is a list of names in quotes, such as ["g", "m"]')
        return [name if name == "pi" else plain_name(name) for name in names]
