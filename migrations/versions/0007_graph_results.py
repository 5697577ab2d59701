"""What each graph of an effective action or of a counterterm came to."""

from alembic import op

revision = "0007"
down_revision = "0006"

STATEMENTS = [
    """CREATE TABLE graph_result (
    id          INTEGER NOT NULL PRIMARY KEY,
    calculation TEXT    NOT NULL, -- SHA-256 of the model, of what was asked, and of the program
    graph       TEXT    NOT NULL, -- its edges, each with its field
    result      BLOB    NOT NULL, -- JSON, compressed by zlib
    checksum    INTEGER NOT NULL  -- CRC-32 of the three columns above
)""",
    "CREATE UNIQUE INDEX graph_result_by_calculation ON graph_result (calculation, graph)",
]


def upgrade() -> None:
    for statement in STATEMENTS:
        op.execute(statement)
