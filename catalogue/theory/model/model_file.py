"""Reading a model: our TOML, a QGRAF model file, or the name of one that we ship."""

import os
import re
import warnings
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from catalogue import limits
from catalogue.algebra import formulas
from catalogue.algebra.formulas import Scalar
from catalogue.algebra.parser import NAME
from catalogue.errors import InputError, quoted
from catalogue.formats.read import text
from catalogue.formats.read.qgraf.declarations import read_model, read_vertices
from catalogue.generate.assignments import Species
from catalogue.theory.model import hermitian, operator_reader
from catalogue.theory.model.fields import Field, Kind, Representation
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.lagrangian import Content, Model, with_two_point_couplings
from catalogue.theory.model.parameters import Parameters, plain_name
from catalogue.theory.model.toml_document import Document, Keys
from catalogue.theory.tensors.tensor import Ring, Tensor

_SHIPPED = Path(__file__).with_name("shipped")
_COMMON = ("kind", "background", "quantum")
_KEYS = {
    Kind.REAL_SCALAR: (*_COMMON, "mass", "mass_squared", "representation"),
    Kind.COMPLEX_SCALAR: (*_COMMON, "mass", "mass_squared", "representation", "charges"),
    Kind.DIRAC_FERMION: (*_COMMON, "mass", "representation", "charges"),
    Kind.GAUGE: (*_COMMON, "group", "coupling", "strength"),
}
_TABLE = re.compile(r"\s*\[*\s*(fields?|interactions?)\s*[.\]=]")


def read(given: str | os.PathLike[str]) -> Model | Content:
    """A QGRAF model gives only the content. What is doubtful in a TOML model gives a warning."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a model is a file or a name, not {quoted(given)}")
    shipped = {path.stem: path for path in sorted(_SHIPPED.glob("*.toml"))}
    path = Path(given)
    if not os.path.isfile(path) and isinstance(given, str) and given in shipped:  # noqa: PTH113
        path = shipped[given]
    elif not os.path.lexists(path):
        raise InputError(
            f"the model {quoted(str(given))} is no file, and none of {', '.join(shipped)}"
        )
    with text.opened(path) as stream:
        lines = list(text.lines_of(stream))
    try:
        if path.suffix.lower() != ".toml" and not any(_TABLE.match(line) for _, line in lines):
            return _qgraf(lines)
        reader = _Reader([line for _, line in lines])
        model = reader.model()
    except InputError as error:
        where = "," if str(error).startswith("line ") else ":"
        raise InputError(f"{path}{where} {error}") from error
    for number, message in sorted(reader.warnings):
        warnings.warn(f"{path}, line {number}: {message}", stacklevel=3)
    return model


def read_lagrangian(given: str | os.PathLike[str]) -> Model:
    if isinstance(model := read(given), Content):
        raise InputError(f"{given} is a QGRAF model, which has no Feynman rules: write it in TOML")
    return model


def _qgraf(lines: list[text.Line]) -> Content:
    """Every field may be a background."""
    particles = read_model(lines)
    species: dict[str, Species] = {}
    for name, particle in particles.items():
        if particle.anti not in species:
            species[name] = Species(
                name, particle.anti, bool(particle.fermion), particle.mass_squared
            )
    vertices = with_two_point_couplings([*read_vertices(lines, particles)], particles)
    return Content(list(species.values()), vertices)


class _Reader:
    def __init__(self, lines: list[str]) -> None:
        limits.enforce(len(lines), limits.MODEL_LINES, "the model has", "lines")
        self._document = Document(lines)
        self._at = self._document.at
        self._document.require_known(("parameters", "fields", "interactions"))
        self._parameters = Parameters(self._document)
        self._names: set[str] = set()
        self._colours: int | str = 1
        self.warnings: set[tuple[int, str]] = set()
        """Each with its line."""

    def model(self) -> Model:
        tables, texts = self._document.table("fields"), self._document.table("interactions")
        if not tables:
            raise InputError("the model has no field: start one with a line such as [fields.phi]")
        fields = [self._field(name) for name in tables]
        for field in fields:
            self._require_groups(field, fields)
        fields += [self._ghost(f) for f in fields if f.kind == Kind.GAUGE and f.is_adjoint]
        for key, written in texts.items():
            self._find_parameters(written, ("interactions", key), fields)
        self._parameters.check(self._names, fields)
        doubts = self._parameters.doubts(fields)
        ring = Ring(self._parameters.used, self._colours)
        geometry = Geometry(ring, [replace(field, background=True) for field in fields])
        parts = {}
        for key, written in texts.items():
            keys = "interactions", key
            parts[key] = self._interaction(written, keys, geometry, doubts.get(keys, {}))
        for key in hermitian.unpaired(parts, geometry):
            self._warn(
                ("interactions", key),
                f"the interaction {quoted(key)} is not Hermitian, and no other makes up for it. "
                "Check its signs and factors of I, or add its conjugate with + h.c.",
            )
        return Model(tuple(fields), ring.sum(parts.values()))

    def _find_parameters(self, written: str, keys: Keys, fields: list[Field]) -> None:
        with self._at(*keys):
            names = [*operator_reader.names_in(operator_reader.tree_of(written))]
            _refuse_gamma_5(names, fields)
            for name in dict.fromkeys(names):
                if name in self._names or name == "I":
                    continue
                is_listed = name in (self._parameters.listed or ())
                if name.removesuffix("bar") in self._names and not is_listed:
                    raise InputError(f"there is no {name}: that field is real")
                operator_reader.refuse_uncovered(name)
                self._parameters.use(name, keys)

    def _field(self, name: str) -> Field:
        table = self._document.table("fields", name)
        with self._at("fields", name, "kind"):
            kind = _kind(table.get("kind"))
        self._document.require_known(_KEYS[kind], "fields", name)
        values: dict[str, Any] = {"background": kind == Kind.GAUGE}
        for key, value in table.items():
            with self._at("fields", name, key):
                values |= self._entry(("fields", name, key), value, table)
        with self._at("fields", name):
            if kind == Kind.GAUGE and not {"group", "coupling"} <= table.keys():
                raise InputError(
                    'a gauge field needs a group and a coupling, such as "U(1)" and "e"'
                )
            if kind == Kind.GAUGE:
                values.setdefault("strength", "F" if "F" not in self._names else f"F{name}")
            field = Field(name, kind, **values)
            if kind == Kind.REAL_SCALAR and field.representation == Representation.FUNDAMENTAL:
                raise InputError("a field in the fundamental representation is complex")
            for own in dict.fromkeys(filter(None, [name, field.anti, field.strength or None])):
                self._claim(own)
            if field.strength == name or not name:
                raise InputError("a field needs a name, and its strength another")
        return field

    def _entry(self, keys: Keys, value: Any, table: dict[str, Any]) -> dict[str, Any]:
        match key := keys[-1]:
            case "background" | "quantum" if not isinstance(value, bool):
                raise InputError(f"{key} is true or false, without quotes")
            case "background" | "quantum":
                return {key: value}
            case "mass" if "mass_squared" in table:
                raise InputError("give mass or mass_squared, not both")
            case "mass":
                mass = self._formula(value, keys)
                return {"mass": mass, "mass_squared": formulas.scalar(f"({mass})^2")}
            case "mass_squared":
                if formulas.is_negative(square := self._formula(value, keys)):
                    raise InputError("a squared mass cannot be negative")
                return {key: square}
            case "coupling":
                return {key: self._parameters.use(value, keys)}
            case "strength":
                return {key: plain_name(value)}
            case "group":
                return {"representation": self._group(value, keys)}
            case "representation" if str(value).lower() in list(Representation):
                return {key: Representation(value.lower())}
            case "representation":
                raise InputError(
                    f"{quoted(value)} is not covered: only {', '.join(Representation)}"
                )
            case "charges":
                given = value.items() if isinstance(value, dict) else [("", "none")]
                charges = {gauge: formulas.scalar(charge) for gauge, charge in given}
                if not all(isinstance(charge, Fraction) for charge in charges.values()):
                    raise InputError('charges are numbers by gauge field, as in { A = "2/3" }')
                return {key: charges}
        return {}

    def _group(self, value: Any, keys: Keys) -> Representation:
        group = str(value).replace(" ", "")
        if group.upper() == "U(1)":
            return Representation.SINGLET
        found = re.fullmatch(rf"(?i:SU)\(([2-9]|[1-9][0-9]{{1,5}}|{NAME})\)", group)
        if not found or self._colours != 1:
            raise InputError(f"{quoted(value)} is not covered: only U(1) factors, and one SU(N)")
        size = found[1]
        self._colours = int(size) if size.isdigit() else self._parameters.use(size, keys)
        return Representation.ADJOINT

    def _require_groups(self, field: Field, fields: list[Field]) -> None:
        abelian = [f.name for f in fields if f.kind == Kind.GAUGE and not f.is_adjoint]
        with self._at("fields", field.name, "charges"):
            if unknown := field.charges.keys() - abelian:
                raise InputError(f"{quoted(min(unknown))} is not a U(1) gauge field of the model")
        with self._at("fields", field.name, "representation"):
            if field.representation != Representation.SINGLET and self._colours == 1:
                raise InputError("a representation needs an SU(N) gauge field")

    def _ghost(self, gauge: Field) -> Field:
        name = f"ghost{gauge.name}" if "ghost" in self._names else "ghost"
        with self._at("fields", gauge.name):
            self._claim(name)
            self._claim(f"{name}bar")
        return Field(name, Kind.GHOST, representation=Representation.ADJOINT, quantum=gauge.quantum)

    def _interaction(
        self, written: str, keys: Keys, geometry: Geometry, doubts: dict[str, str]
    ) -> Tensor:
        with self._at(*keys):
            try:
                tensor = operator_reader.operator(written, geometry, partial(self._warn, keys))
                _require_interaction(tensor, geometry)
            except InputError as error:
                # A misspelt field is the likely cause.
                message = f"{error}. {' '.join(doubts.values())}" if doubts else str(error)
                raise InputError(message) from error
        for name, doubt in doubts.items():
            advice = "If it is a parameter, list them all in parameters = [...] at the top"
            self._warn(keys, f"{doubt} {advice}", name)
        return tensor

    def _warn(self, keys: Keys, message: str, name: str = "") -> None:
        self.warnings.add((self._document.line(keys, name), message))

    def _formula(self, value: Any, keys: Keys) -> Scalar:
        scalar = formulas.scalar(value)
        for (name,) in formulas.polynomial(str(scalar)).atoms():
            self._parameters.use(name, keys)
        return scalar

    def _claim(self, name: str) -> None:
        if plain_name(name) in self._names:
            raise InputError(f"{name} is the name of two fields")
        self._names.add(name)


def _require_interaction(tensor: Tensor, geometry: Geometry) -> None:
    if not tensor:
        raise InputError("this interaction vanishes")
    for term, _ in tensor:
        kinds = [end.field.kind for f in term if (end := geometry.end(f.name))]
        if len(kinds) < 3:
            raise InputError(
                "an interaction has three fields or more. Check their spelling; masses "
                "belong to the fields, and kinetic terms are implied"
            )
        if kinds.count(Kind.DIRAC_FERMION) > 2:
            raise InputError("four-fermion interactions are not covered")


def _refuse_gamma_5(names: list[str], fields: list[Field]) -> None:
    """g5 may be a coupling, but hardly between two spinors."""
    spinors = {n for f in fields if f.kind == Kind.DIRAC_FERMION for n in (f.name, f.anti)}
    is_between = False
    for name in names:
        is_between ^= name in spinors
        if is_between and re.fullmatch(r"[gG]_?5", name):
            raise InputError(f"{name}: γ5 is not covered. A coupling of that name goes in front")


def _kind(value: Any) -> Kind:
    name = re.sub(r"[-_\s]+", " ", str(value)).strip().lower()
    if name not in _KEYS:
        what = (
            "a field needs a kind" if value is None else f"the kind {quoted(value)} is not covered"
        )
        raise InputError(f"{what}: only {', '.join(map(quoted, map(str, _KEYS)))}")
    return Kind(name)
