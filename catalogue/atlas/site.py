"""Writing the atlas. A browser may not fetch from file://, so the data are scripts."""

import json
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from importlib import resources
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from catalogue import limits
from catalogue.api import Catalogue, FilterOptions
from catalogue.errors import InputError
from catalogue.tasks.progress import progress_bar
from catalogue.topology import Topology
from catalogue.writing import files

if TYPE_CHECKING:
    from catalogue.integrals.results import CachedIntegral

MATRIX_LOOPS = 4
_PAGE, _DATA = "index.html", "atlas"
_MARK = 'content="vacuum-catalogue"'
_BATCH = 60
"""Topologies in one script of thumbnails."""


def write_atlas(
    catalogue: Catalogue,
    folder: str | os.PathLike[str],
    loops: int,
    *,
    matrices: int = MATRIX_LOOPS,
    progress: bool = False,
    **filters: Unpack[FilterOptions],
) -> Path:
    """Write the site for the topologies up to `loops` loops. Returns the path of its page.

    ΔR and ΔU are included up to `matrices` loops, and ΔQ one order further. An older atlas in the
    folder is replaced once the new one is complete, and other files there are left alone.
    """
    limits.whole_number(matrices, "matrices")
    catalogue.count(loops, **filters)  # the highest order first, for the advice if it is not built
    orders = range(loops + 1)
    total = sum(catalogue.count(order, **filters) for order in orders)
    topologies = chain.from_iterable(catalogue.topologies(order, **filters) for order in orders)
    target = files.path_of(folder)
    with files.reporting(target):
        _require_ours(target)
        is_new = not target.exists()
        target.mkdir(parents=True, exist_ok=True)
        draft = files.draft_beside(target / _DATA)
        try:
            draft.mkdir()
            with progress_bar("atlas", total, progress) as advance:
                _write_data(draft, topologies, _integrals(catalogue), matrices, advance)
            _publish(draft, target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
            if is_new and not any(target.iterdir()):
                target.rmdir()
    return target / _PAGE


def _require_ours(folder: Path) -> None:
    page = folder / _PAGE
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    if not (page.is_file() and _MARK.encode() in page.read_bytes()):
        for path in page, folder / _DATA:
            if os.path.lexists(path):
                raise InputError(f"{path} is no part of an atlas, and will not be overwritten")


def _integrals(catalogue: Catalogue) -> dict[str, list["CachedIntegral"]]:
    by_topology: dict[str, list[CachedIntegral]] = {}
    for entry in catalogue.integrals.list():
        by_topology.setdefault(entry.topology, []).append(entry)
    return by_topology


def _write_data(
    folder: Path,
    topologies: Iterator[Topology],
    integrals: dict[str, list["CachedIntegral"]],
    matrices: int,
    advance: Callable[[], None],
) -> None:
    from catalogue.atlas import entries

    def script(name: str, value: object) -> None:
        text = f"atlas.receive({json.dumps(name)}, {json.dumps(value, separators=(',', ':'))});\n"
        (folder / f"{name}.js").write_text(text, encoding="ascii")

    rows: list[object] = []
    while batch := list(islice(topologies, _BATCH)):
        name = str(len(rows) // _BATCH)
        (folder / name).mkdir()
        for topology in batch:
            own: Sequence[CachedIntegral] = integrals.get(topology.name, ())
            script(f"{name}/{len(rows)}", entries.view(topology, own, matrices))
            rows.append(entries.row(topology, len(own)))
            advance()
        script(f"{name}/thumbnails", [*map(entries.thumbnail, batch)])
    script("index", {"batch": _BATCH, "topologies": rows})


def _publish(draft: Path, folder: Path) -> None:
    for resource in (resources.files(__package__) / "static").iterdir():
        (draft / resource.name).write_bytes(resource.read_bytes())
    old = files.draft_beside(folder / _DATA)
    # The page first: it is what marks the rest as ours.
    (draft / _PAGE).replace(folder / _PAGE)
    if (folder / _DATA).exists():
        (folder / _DATA).rename(old)
    draft.rename(folder / _DATA)
    shutil.rmtree(old, ignore_errors=True)
