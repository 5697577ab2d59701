"""Reading a model: our TOML, a QGRAF model file, or the name of one that we ship."""

import os
import re
import warnings
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

from catalogue import limits
from catalogue.algebra import formulas
from catalogue.errors import InputError, quoted
from catalogue.formats.read import text
from catalogue.formats.read.qgraf.declarations import read_model, read_vertices
from catalogue.generate.assignments import Species
from catalogue.theory.model import hermitian
from catalogue.theory.model.anomalies import anomalies
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.model.couplings import mass_operator
from catalogue.theory.model.fields import Field
from catalogue.theory.model.gauge import Geometry
from catalogue.theory.model.index_identities import orderings, without_projectors
from catalogue.theory.model.lagrangian import Content, Model, with_two_point_couplings
from catalogue.theory.model.operators import operator_reader, operator_syntax
from catalogue.theory.model.reading.coupling_tables import read_couplings
from catalogue.theory.model.reading.field_tables import FieldTables
from catalogue.theory.model.reading.parameters import Parameters
from catalogue.theory.model.reading.toml_document import Document, Keys
from catalogue.theory.model.words import conjugate_symbol
from catalogue.theory.tensors.tensor import Ring, Tensor
from catalogue.theory.tensors.terms import Term

_SHIPPED = Path(__file__).with_name("shipped")
_FEW_ORDERINGS = 100
_TABLE = re.compile(r"\s*\[*\s*(fields?|interactions?|extends)\s*[.\]=]")


def read(given: str | os.PathLike[str]) -> Model | Content:
    """A QGRAF model gives only the content. What is doubtful in a TOML model gives a warning."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"a model is a file or a name, not {quoted(given)}")
    path = _located(given, Path())
    lines = _lines(path)
    if path.suffix.lower() != ".toml" and not any(_TABLE.match(line) for _, line in lines):
        try:
            return _qgraf(lines)
        except InputError as error:
            where = "," if str(error).startswith("line ") else ":"
            raise InputError(f"{path}{where} {error}") from error
    reader = _Reader(_documents(path, lines))
    model = reader.model()
    for message in reader.warnings:
        warnings.warn(message, stacklevel=3)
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


def _located(given: str | os.PathLike[str], folder: Path) -> Path:
    shipped = {path.stem: path for path in sorted(_SHIPPED.glob("*.toml"), key=lambda p: p.stem)}
    path = folder / given
    if not os.path.isfile(path) and isinstance(given, str) and given.lower() in shipped:  # noqa: PTH113
        return shipped[given.lower()]
    if not os.path.lexists(path):
        raise InputError(
            f"the model {quoted(str(given))} is no file, and none of {', '.join(shipped)}"
        )
    return path


def _lines(path: Path) -> list[text.Line]:
    with text.opened(path) as stream:
        return list(text.lines_of(stream))


def _documents(path: Path, lines: list[text.Line]) -> list[Document]:
    """Those that it extends come first."""
    documents: list[Document] = []
    while True:
        limits.enforce(len(lines), limits.MODEL_LINES, f"{path}: the model has", "lines")
        documents.insert(0, document := Document(path, [line for _, line in lines]))
        document.require_known(("extends", "parameters", "fields", "couplings", "interactions"))
        if (name := document.table().get("extends")) is None:
            return documents
        with document.at("extends"):
            if not isinstance(name, str):
                raise InputError('extends names one model, as in extends = "sm"')
            path = _located(name, path.parent)
            if any(path.resolve() == own.path.resolve() for own in documents):
                raise InputError(f"{quoted(name)} would extend itself")
            lines = _lines(path)


class _Reader:
    def __init__(self, documents: list[Document]) -> None:
        self._documents, self._tables = documents, FieldTables()
        self._couplings: dict[str, Coupling] = {}
        self._warnings: set[tuple[int, int, str]] = set()

    @property
    def warnings(self) -> list[str]:
        return [message for *_, message in sorted(self._warnings)]

    def model(self) -> Model:
        used: set[str] = set()
        doubts = {}
        for document in self._documents:
            parameters = self._declarations(document, used)
            used, doubts[document] = parameters.used, parameters.doubts(self._tables.fields)
        if not (fields := self._tables.fields):
            raise InputError(
                f"{document.path}: the model has no field: start one with a line like [fields.phi]"
            )
        matrices = {name for name, own in self._couplings.items() if own.shape}
        conjugates = map(conjugate_symbol, self._couplings.keys() - matrices)
        ring = Ring([*(used - matrices), *conjugates])
        geometry = Geometry(ring, [replace(f, background=True) for f in fields], self._couplings)
        parts = {
            (document, key): self._interaction(document, key, geometry, doubts[document])
            for document in self._documents
            for key in document.table("interactions")
        }
        for (old, key), (new, other) in combinations(parts, 2):
            if key == other and parts[old, key].terms.keys() & parts[new, key].terms.keys():
                message = (
                    f"{quoted(key)} is added to that of {old.path.name}, and does not replace it"
                )
                self._warn(new, ("interactions", key), f"{message}. If so meant, rename it")
        unpaired = hermitian.unpaired(parts, geometry)
        for document, key in unpaired:
            self._warn(
                document,
                ("interactions", key),
                f"the interaction {quoted(key)} is not Hermitian, and no other makes up for it. "
                "Check its signs and factors of I, or add its conjugate with + h.c.",
            )
        for message in anomalies(geometry):
            self._warnings.add((len(self._documents), 0, f"{document.path}: {message}"))
        return Model(tuple(fields), ring.sum(parts.values()), self._couplings, not unpaired)

    def _declarations(self, document: Document, declared: set[str]) -> Parameters:
        for keys in (
            ("interactions",),
            ("couplings",),
            *(("fields", f) for f in document.table("fields")),
        ):
            if re.fullmatch(r"[^*^]+", str(document.table(*keys).get("extends", ""))):
                with document.at(*keys, "extends"):
                    raise InputError("extends goes at the top, before the first [table]")
        parameters = Parameters(document, declared)
        self._tables.read(document, parameters)
        declared_kinds = self._couplings | read_couplings(document, parameters)
        self._couplings = {
            x: own for x, own in declared_kinds.items() if own.is_complex or own.shape
        }
        for field in self._tables.fields:
            if own := _real_parameters(field) & self._couplings.keys():
                with document.at("couplings", min(own)):
                    raise InputError(
                        f"{min(own)} belongs to the field {field.name}, so it is a real number. "
                        "Write a mass of another kind among the interactions"
                    )
        self._require_fixed_sizes(document)
        for key, written in document.table("interactions").items():
            with document.at("interactions", key):
                self._find_parameters(written, ("interactions", key), parameters)
        parameters.check(self._tables.names, self._tables.fields)
        return parameters

    def _require_fixed_sizes(self, document: Document) -> None:
        fields = self._tables.fields
        couplings = {
            *self._couplings,
            *(x for f in fields for x in (f.coupling, *f.mixing.values())),
        }
        sizes = {("couplings", name): own.shape for name, own in self._couplings.items()}
        for field in fields:
            sizes["fields", field.name] = (
                field.flavours or 1,
                *(r.size for r in field.representations),
            )
        for keys, own in sizes.items():
            for name in couplings.intersection(own):
                with document.at(*keys):
                    raise InputError(
                        f"{name} is a coupling, so it cannot count flavours or colours"
                    )

    def _find_parameters(self, written: str, keys: Keys, parameters: Parameters) -> None:
        names = [*operator_syntax.names_in(operator_syntax.tree_of(written))]
        _refuse_g5(names, self._tables.fields)
        for name in dict.fromkeys(names):
            if name == "epsilon":
                raise InputError(
                    "epsilon has a meaning of its own. As a tensor it takes its factors, as in "
                    "epsilon(H1, H2); a parameter needs another name"
                )
            if name in self._tables.names or name == "I" or operator_syntax.hand_of(name):
                continue
            stem = name.removesuffix("bar")
            if name not in (parameters.listed or ()) and name not in self._couplings:
                if stem in self._tables.names:
                    raise InputError(f"there is no {name}: that field is real")
                if stem in self._couplings:
                    raise InputError(
                        f"there is no {name}: write conjugate({stem}) or dagger({stem})"
                    )
            parameters.use(name, keys)

    def _interaction(
        self, document: Document, key: str, geometry: Geometry, doubts: dict[Keys, dict[str, str]]
    ) -> Tensor:
        keys = "interactions", key
        own, written = doubts.get(keys, {}), document.table("interactions")[key]
        with document.at(*keys):
            try:
                tensor = operator_reader.operator(
                    written, geometry, partial(self._warn, document, keys)
                )
                tensor = _as_interaction(tensor, geometry)
            except InputError as error:
                # A misspelt field is the likely cause.
                message = f"{error}. {' '.join(own.values())}" if own else str(error)
                if document is not (last := self._documents[-1]):
                    message += f" (with the fields and couplings of {last.path})"
                raise InputError(message) from error
        is_quick = all(orderings(term, geometry) <= _FEW_ORDERINGS for term, _ in tensor)
        if is_quick and not Basis(geometry, by_parts=False).reduced(tensor):
            self._warn(document, keys, "this interaction vanishes, by an identity of its indices")
        for name, doubt in own.items():
            advice = "If it is a parameter, list them all in parameters = [...] at the top"
            self._warn(document, keys, f"{doubt} {advice}", name)
        return tensor

    def _warn(self, document: Document, keys: Keys, message: str, name: str = "") -> None:
        order = self._documents.index(document), document.line(keys, name)
        self._warnings.add((*order, f"{document.place(keys, name)}: {message}"))


def _real_parameters(field: Field) -> set[str]:
    masses = formulas.polynomial(str(field.mass_squared)).atoms()
    sizes = (own.size for own in field.representations)
    own = field.coupling, field.flavours, *field.mixing.values(), *sizes
    return {*map(str, own), *(name for (name,) in masses)}


def _as_interaction(tensor: Tensor, geometry: Geometry) -> Tensor:
    if not tensor:
        raise InputError("this interaction vanishes")
    for term, value in tensor:
        if not without_projectors(Tensor(tensor.ring, {term: value}), geometry):
            raise InputError(
                "a term vanishes by the chiralities of its fermions. For L left-handed and R "
                "right-handed, these do not: Lbar * R, L * L, R * R and Lbar * Gamma(mu) * L"
            )
    tensor = without_projectors(tensor, geometry)
    for term, _ in tensor:
        fields = [factor for factor in term if geometry.end(factor.name)]
        is_mass = len(fields) == 2 and not any(f.derivatives or f.lorentz for f in fields)
        if len(fields) == 2 and all(f.lorentz for f in fields):
            raise InputError(
                "two field strengths are no interaction. Kinetic terms are implied, those that mix "
                "two U(1) are given by the key mixing, and F * tilde(F) is a total derivative"
            )
        if len(fields) < 3 and (not is_mass or _is_own_mass(term, geometry)):
            raise InputError(
                "an interaction has three fields or more, unless it is a mass that no field can "
                "have as its own. Check their spelling; masses belong to the fields, and kinetic "
                "terms are implied"
            )
    return tensor


def _is_own_mass(term: Term, geometry: Geometry) -> bool:
    fields = [geometry.field(factor.name) for factor in term if geometry.end(factor.name)]
    basis, own = Basis(geometry, by_parts=False), mass_operator(geometry.ring, fields[0])
    reduced = basis.reduced(geometry.ring.product(*term))
    return not fields[0].hand and reduced.terms.keys() == basis.reduced(own).terms.keys()


def _refuse_g5(names: list[str], fields: list[Field]) -> None:
    """g5 may be a coupling, but hardly between two spinors."""
    spinors = {f.name + bar for f in fields if f.is_spinor for bar in ("", "bar")}
    is_between = False
    for name in names:
        is_between ^= name in spinors
        if is_between and re.fullmatch(r"[gG]_?5", name):
            raise InputError(f"{name}: write gamma5 for γ5. A coupling of that name goes in front")
