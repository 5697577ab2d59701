"""Where a catalogue is, and what marks a file as one. Known here without SQLAlchemy or Alembic."""

import os
from pathlib import Path

APPLICATION_ID = int.from_bytes(b"VCCT")
REVISIONS = ("0001", "0002", "0003", "0004", "0005", "0006", "0007")
"""Every migration, oldest first."""

IN_MEMORY = Path(":memory:")


def located(path: str | os.PathLike[str] | None) -> Path:
    """`path`, else $CATALOGUE_DB, else a file in the user's data folder."""
    if path is None:
        path = os.environ.get("CATALOGUE_DB") or _default()
    path = Path(os.path.expanduser(path))  # noqa: PTH111  (Path's raises on an unknown user)
    return path if path == IN_MEMORY else path.absolute()


def _default() -> Path:
    import platformdirs

    return platformdirs.user_data_path("vacuum-catalogue", appauthor=False) / "vacuum.db"
