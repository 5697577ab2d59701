"""The tables [fields.NAME] of a model file."""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from catalogue.algebra import formulas
from catalogue.algebra.formulas import Scalar
from catalogue.algebra.parser import NAME
from catalogue.errors import InputError, quoted
from catalogue.theory.model.fields import Field, Kind
from catalogue.theory.model.reading.parameters import Parameters, plain_name
from catalogue.theory.model.reading.toml_document import Document, Keys
from catalogue.theory.model.representations import Representation, representation
from catalogue.theory.tensors.terms import Hand

_COMMON = ("kind", "background", "quantum")
_MATTER = (*_COMMON, "representation", "representations", "flavours")
_KEYS = {
    Kind.REAL_SCALAR: (*_MATTER, "mass", "mass_squared"),
    Kind.COMPLEX_SCALAR: (*_MATTER, "mass", "mass_squared", "charges"),
    Kind.DIRAC_FERMION: (*_MATTER, "mass", "charges"),
    Kind.WEYL_FERMION: (*_MATTER, "chirality", "charges", "mass"),
    Kind.MAJORANA_FERMION: (*_MATTER, "mass"),
    Kind.GAUGE: (*_COMMON, "group", "coupling", "strength", "mixing"),
}
_HANDS = {"left": Hand.LEFT, "right": Hand.RIGHT}


class FieldTables:
    """Of one file after the other. A table without a kind changes a field of an earlier file."""

    def __init__(self) -> None:
        self._fields: dict[str, Field] = {}
        self._ghosts: list[Field] = []
        self.names: set[str] = set()
        """All that the fields take, with their conjugates and strengths."""

    @property
    def fields(self) -> list[Field]:
        return [*self._fields.values(), *self._ghosts]

    def read(self, document: Document, parameters: Parameters) -> None:
        self._document, self._parameters = document, parameters
        self._inherited = [*self._fields.values()]
        names = [*document.table("fields")]
        for name in names:
            self._start(name)
        # Charges and representations may name gauge fields that come later.
        for name in sorted(names, key=lambda name: self._fields[name].kind != Kind.GAUGE):
            table = document.table("fields", name)
            for key, value in table.items():
                with document.at("fields", name, key):
                    values = self._entry(("fields", name, key), value, table)
                self._fields[name] = replace(self._fields[name], **values)
            if "kind" in table:
                with document.at("fields", name):
                    self._finish(self._fields[name], table)
        for name in names:
            if self._fields[name].kind == Kind.GAUGE:
                self._add_ghost(self._fields[name])

    def _start(self, name: str) -> None:
        table = self._document.table("fields", name)
        with self._document.at("fields", name, "kind"):
            if name in self._fields and "kind" in table:
                raise InputError(
                    f"{name} is a field of the model that this one extends. Choose another name, "
                    "or leave out kind to change that field"
                )
            if self._inherited and name not in self._fields and "kind" not in table:
                others = ", ".join(field.name for field in self._inherited)
                raise InputError(f"a field needs a kind, unless it is one of {others}")
            kind = self._fields[name].kind if name in self._fields else _kind(table.get("kind"))
        if "charges" in table and kind in (Kind.REAL_SCALAR, Kind.MAJORANA_FERMION):
            with self._document.at("fields", name, "charges"):
                raise InputError(f"a {kind} is its own conjugate, so it has no charges")
        known = [key for key in _KEYS[kind] if key != "group" or name not in self._fields]
        self._document.require_known(tuple(known), "fields", name)
        self._fields.setdefault(name, Field(name, kind, background=kind == Kind.GAUGE))

    def _finish(self, field: Field, table: dict[str, Any]) -> None:
        if field.kind == Kind.GAUGE and not {"group", "coupling"} <= table.keys():
            raise InputError('a gauge field needs a group and a coupling, such as "U(1)" and "e"')
        if field.kind == Kind.WEYL_FERMION and not field.hand:
            raise InputError('a Weyl fermion needs a chirality, "left" or "right"')
        if field.kind == Kind.GAUGE and not field.strength:
            is_later = "F" in self.names or any(own.strength for own in self._inherited)
            field = replace(field, strength=f"F{field.name}" if is_later else "F")
        bar = f"{field.name}bar" if field.is_spinor else field.anti
        for own in dict.fromkeys(filter(None, [field.name, bar, field.strength])):
            self._claim(own)
        if field.strength == field.name or not field.name:
            raise InputError("a field needs a name, and its strength another")
        self._fields[field.name] = field

    def _entry(self, keys: Keys, value: Any, table: dict[str, Any]) -> dict[str, Any]:
        field = self._fields[keys[1]]
        match key := keys[-1]:
            case "background" | "quantum" if not isinstance(value, bool):
                raise InputError(f"{key} is true or false, without quotes")
            case "background" | "quantum":
                return {key: value}
            case "mass" if "mass_squared" in table:
                raise InputError("give mass or mass_squared, not both")
            case "mass" if field.kind == Kind.WEYL_FERMION and value not in (0, "0"):
                raise InputError(
                    "a Weyl fermion has no mass of its own. Make it a majorana fermion, or write "
                    f'the term "-M/2 * {field.name} * {field.name} + h.c." among the interactions'
                )
            case "mass":
                mass = self._formula(value, keys)
                return {"mass": mass, "mass_squared": formulas.scalar(f"({mass})^2")}
            case "mass_squared":
                if formulas.is_negative(square := self._formula(value, keys)):
                    raise InputError("a squared mass cannot be negative")
                return {key: square, "mass": Fraction(0)}
            case "chirality" if str(value).strip().lower() not in _HANDS:
                raise InputError(f'the chirality is "left" or "right", not {quoted(value)}')
            case "chirality":
                return {"hand": _HANDS[value.strip().lower()]}
            case "flavours":
                return {key: self._parameters.size(value, keys)}
            case "coupling":
                return {key: self._parameters.use(value, keys)}
            case "strength" if "kind" not in table:
                raise InputError("the strength keeps the name that it has in the other model")
            case "strength":
                return {key: plain_name(value)}
            case "group":
                return {"representations": self._group(value, keys)}
            case "representation" if "representations" in table:
                raise InputError("give representation or representations, not both")
            case "representation" | "representations":
                return {"representations": self._representations(field, value)}
            case "charges":
                return {key: {**field.charges, **self._charges(value)}}
            case "mixing":
                return {key: {**field.mixing, **self._mixing(keys, value, table)}}
        return {}

    def _group(self, value: Any, keys: Keys) -> tuple[Representation, ...]:
        group = str(value).replace(" ", "")
        if group.upper() == "U(1)":
            return ()
        if not (found := re.fullmatch(rf"(?i:SU)\(([2-9]|[1-9][0-9]{{1,5}}|{NAME})\)", group)):
            raise InputError(
                f"{quoted(value)} is not covered: only U(1) and SU(N), one for each gauge field"
            )
        return (Representation(keys[1], self._parameters.size(found[1], keys), 1, 1),)

    def _gauges(self, is_abelian: bool) -> list[Field]:
        gauges = (field for field in self._fields.values() if field.kind == Kind.GAUGE)
        return [gauge for gauge in gauges if bool(gauge.representations) != is_abelian]

    def _representations(self, field: Field, value: Any) -> tuple[Representation, ...]:
        sizes = {gauge.name: gauge.representations[0].size for gauge in self._gauges(False)}
        if not isinstance(value, dict):
            if str(value).lower() == "singlet":
                return ()
            if not sizes:
                raise InputError("a representation needs an SU(N) gauge field")
            if len(sizes) > 1:
                raise InputError('say of which group, as in representations = { G = "3", W = "2" }')
            value = dict.fromkeys(sizes, value)
        if unknown := value.keys() - sizes:
            raise InputError(f"{quoted(min(unknown))} is not an SU(N) gauge field of the model")
        found = {own.gauge: own for own in field.representations}
        for gauge, name in value.items():
            found[gauge] = representation(name, gauge, sizes[gauge])
            if not field.is_complex and not found[gauge].is_real:
                raise InputError(f"a field in the representation {name} of {gauge} is complex")
        own = (found[gauge] for gauge in sizes if gauge in found)
        return tuple(r for r in own if r.rows or r.columns)

    def _charges(self, value: Any) -> dict[str, Any]:
        given = value.items() if isinstance(value, dict) else [("", "none")]
        charges = {gauge: formulas.scalar(charge) for gauge, charge in given}
        if not all(isinstance(charge, Fraction) for charge in charges.values()):
            raise InputError('charges are numbers by gauge field, as in { A = "2/3" }')
        if unknown := charges.keys() - {gauge.name for gauge in self._gauges(True)}:
            raise InputError(f"{quoted(min(unknown))} is not a U(1) gauge field of the model")
        return charges

    def _mixing(self, keys: Keys, value: Any, table: dict[str, Any]) -> dict[str, str]:
        abelian = [gauge.name for gauge in self._gauges(True)]
        is_abelian = keys[1] in abelian and str(table.get("group", "U")).strip().upper()[:1] == "U"
        earlier = abelian[: abelian.index(keys[1])] if is_abelian else []
        if not isinstance(value, dict) or not value.keys() <= set(earlier):
            raise InputError(
                "mixing belongs to the later of two U(1) gauge fields, and names its coupling to "
                'the charge of the earlier, as in { B = "gBX" }'
            )
        return {gauge: self._parameters.use(name, keys) for gauge, name in value.items()}

    def _add_ghost(self, gauge: Field) -> None:
        """Or tells the one that it has whether it is quantum."""
        for n, ghost in enumerate(self._ghosts):
            if ghost.representations == gauge.representations:
                self._ghosts[n] = replace(ghost, quantum=gauge.quantum)
                return
        if gauge.representations:
            name = f"ghost{gauge.name}" if "ghost" in self.names else "ghost"
            with self._document.at("fields", gauge.name):
                self._claim(name)
                self._claim(f"{name}bar")
            own = gauge.representations
            self._ghosts.append(Field(name, Kind.GHOST, representations=own, quantum=gauge.quantum))

    def _formula(self, value: Any, keys: Keys) -> Scalar:
        scalar = formulas.scalar(value)
        for (name,) in formulas.polynomial(str(scalar)).atoms():
            self._parameters.use(name, keys)
        return scalar

    def _claim(self, name: str) -> None:
        if plain_name(name) in self.names:
            raise InputError(f"{name} is the name of two fields")
        self.names.add(name)


def _kind(value: Any) -> Kind:
    name = re.sub(r"[-_\s]+", " ", str(value)).strip().lower()
    if name not in _KEYS:
        what = (
            "a field needs a kind" if value is None else f"the kind {quoted(value)} is not covered"
        )
        raise InputError(f"{what}: only {', '.join(map(quoted, map(str, _KEYS)))}")
    return Kind(name)
