"""Restricted families. A build now resumes from the rows themselves, and keeps no notes."""

from alembic import op

revision = "0003"
down_revision = "0002"

STATEMENTS = [
    """CREATE TABLE family (
    loops         INTEGER NOT NULL, -- present only once the family is complete at this order
    degrees       TEXT    NOT NULL, -- those allowed, as in '3,4', or 'any'
    one_pi        INTEGER NOT NULL, -- 1 if it leaves out the topologies with a bridge
    no_self_loops INTEGER NOT NULL, -- 1 if it leaves out those with a self-loop
    topologies    INTEGER NOT NULL,
    PRIMARY KEY (loops, degrees, one_pi, no_self_loops)
) WITHOUT ROWID""",
    "DROP TABLE finished_unit",
]


def upgrade() -> None:
    for statement in STATEMENTS:
        op.execute(statement)
