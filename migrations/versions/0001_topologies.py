"""Topologies, their polynomials, and the state of the build."""

from alembic import op

revision = "0001"
down_revision = None

# Plain SQL, because SQLite keeps the comments and `.schema` shows them.
STATEMENTS = [
    "PRAGMA application_id = 1447248724",  # "VCCT"
    """CREATE TABLE topology (
    id              INTEGER NOT NULL PRIMARY KEY,
    name            TEXT    NOT NULL, -- the least Nickel index
    loops           INTEGER NOT NULL,
    vertex_count    INTEGER NOT NULL,
    edge_count      INTEGER NOT NULL,
    degrees         TEXT    NOT NULL, -- ascending, as in '3,3,4'
    edges           TEXT    NOT NULL, -- JSON: [[tail, head], ...]
    automorphisms   INTEGER NOT NULL, -- the order of the group
    symmetry_factor TEXT    NOT NULL, -- its reciprocal, as in '1/12'
    generators      TEXT    NOT NULL, -- cycle notation; e1 is the first edge, -e1 its reverse
    one_pi          INTEGER NOT NULL, -- 1 if it has no bridge
    self_loops      INTEGER NOT NULL, -- their number
    nonseparable    INTEGER NOT NULL, -- 1 if it has no self-loop and no cut vertex
    planar          INTEGER NOT NULL,
    spanning_trees  INTEGER NOT NULL, -- their number
    checksum        INTEGER NOT NULL  -- CRC-32 of the columns above and of the polynomials
)""",
    "CREATE UNIQUE INDEX topology_by_name ON topology (name)",
    """CREATE INDEX topology_by_filters
    ON topology (loops, degrees, name, one_pi, self_loops, nonseparable, planar)""",
    """CREATE TABLE polynomials (
    topology_id INTEGER NOT NULL PRIMARY KEY REFERENCES topology (id),
    monomials   BLOB    NOT NULL, -- Delta: a bit mask for each spanning tree, compressed
    cycles      BLOB    NOT NULL  -- Delta Q: the signed simple cycles, compressed
)""",
    """CREATE TABLE loop_order (
    loops      INTEGER NOT NULL PRIMARY KEY, -- present only once the order is complete
    topologies INTEGER NOT NULL
)""",
    """CREATE TABLE finished_unit (
    loops INTEGER NOT NULL, -- an order whose build was interrupted
    rule  TEXT    NOT NULL, -- how that build divided its work
    root  TEXT    NOT NULL, -- the first topology of a part that is stored
    PRIMARY KEY (loops, rule, root)
) WITHOUT ROWID""",
    """CREATE VIEW edge AS
SELECT topology.name                     AS topology,
       topology.loops                    AS loops,
       item.key + 1                      AS edge, -- edge 1 carries t1
       json_extract(item.value, '$[0]')  AS tail,
       json_extract(item.value, '$[1]')  AS head
FROM topology, json_each(topology.edges) AS item""",
]


def upgrade() -> None:
    for statement in STATEMENTS:
        op.execute(statement)
