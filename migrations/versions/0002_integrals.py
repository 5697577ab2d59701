"""The values of integrals."""

from alembic import op

revision = "0002"
down_revision = "0001"

STATEMENTS = [
    """CREATE TABLE integral (
    id          INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "key"       TEXT    NOT NULL, -- JSON: the integral, numbered canonically, its largest scale 1
    topology    TEXT    NOT NULL, -- the name of its graph's topology
    laurent     TEXT    NOT NULL, -- JSON: power of eps -> value, error, exact
    correlation TEXT,             -- JSON: of those errors; NULL if they are independent
    method      TEXT    NOT NULL, -- exact, tropical, pysecdec or literature
    source      TEXT,             -- of a value from the literature
    version     TEXT    NOT NULL, -- of vacuum-catalogue
    date        TEXT    NOT NULL, -- UTC
    checksum    INTEGER NOT NULL  -- CRC-32 of the columns from key to date
)""",
    'CREATE INDEX integral_by_key ON integral ("key")',
    "CREATE INDEX integral_by_topology ON integral (topology)",
]


def upgrade() -> None:
    for statement in STATEMENTS:
        op.execute(statement)
