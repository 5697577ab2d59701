"""The tables as the newest migration leaves them. docs/schema.md describes each column."""

from sqlalchemy import Column, ForeignKey, Index, Integer, LargeBinary, MetaData, Table, Text

from catalogue.store import file_format

APPLICATION_ID, REVISIONS = file_format.APPLICATION_ID, file_format.REVISIONS

metadata = MetaData()

topology = Table(
    "topology",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("loops", Integer, nullable=False),
    Column("vertex_count", Integer, nullable=False),
    Column("edge_count", Integer, nullable=False),
    Column("degrees", Text, nullable=False),
    Column("edges", Text, nullable=False),
    Column("automorphisms", Integer, nullable=False),
    Column("symmetry_factor", Text, nullable=False),
    Column("generators", Text, nullable=False),
    Column("one_pi", Integer, nullable=False),
    Column("self_loops", Integer, nullable=False),
    Column("nonseparable", Integer, nullable=False),
    Column("planar", Integer, nullable=False),
    Column("spanning_trees", Integer, nullable=False),
    Column("checksum", Integer, nullable=False),
    # The key is the name, not a certificate, so no version of nauty is written into the file.
    Index("topology_by_name", "name", unique=True),
    # Gives the order of a listing, and decides every filter without reading a row.
    Index(
        "topology_by_filters",
        *("loops", "degrees", "name", "one_pi", "self_loops", "nonseparable", "planar"),
    ),
)

polynomials = Table(
    "polynomials",
    metadata,
    Column("topology_id", Integer, ForeignKey("topology.id"), primary_key=True),
    Column("monomials", LargeBinary, nullable=False),
    Column("cycles", LargeBinary, nullable=False),
)

loop_order = Table(
    "loop_order",
    metadata,
    Column("loops", Integer, primary_key=True),
    Column("topologies", Integer, nullable=False),
)

family = Table(
    "family",
    metadata,
    Column("loops", Integer, primary_key=True),
    Column("degrees", Text, primary_key=True),
    Column("one_pi", Integer, primary_key=True),
    Column("no_self_loops", Integer, primary_key=True),
    Column("topologies", Integer, nullable=False),
    sqlite_with_rowid=False,
    info={"since": "0003"},
)

integral = Table(
    "integral",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("key", Text, nullable=False),
    Column("topology", Text, nullable=False),
    Column("laurent", Text, nullable=False),
    Column("correlation", Text),
    Column("method", Text, nullable=False),
    Column("source", Text),
    Column("version", Text, nullable=False),
    Column("date", Text, nullable=False),
    Column("checksum", Integer, nullable=False),
    Index("integral_by_key", "key"),
    Index("integral_by_topology", "topology"),
    # An id is never used twice, so deleting by an old listing cannot hit another value.
    sqlite_autoincrement=True,
    info={"since": "0002"},
)

sector = Table(
    "sector",
    metadata,
    Column("name", Text, primary_key=True),
    Column("loops", Integer, nullable=False),
    Column("lines", Integer, nullable=False),
    Column("topologies", Text, nullable=False),
    Column("subsectors", Text, nullable=False),
    Column("symmetries", Integer, nullable=False),
    Column("generators", Text, nullable=False),
    Column("checksum", Integer, nullable=False),
    sqlite_with_rowid=False,
    info={"since": "0004"},
)

sector_order = Table(
    "sector_order",
    metadata,
    Column("loops", Integer, primary_key=True),
    Column("sectors", Integer, nullable=False),
    info={"since": "0004"},
)

reduction = Table(
    "reduction",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("integral", Text, nullable=False),
    Column("shift", Integer, nullable=False),
    Column("terms", Text, nullable=False),
    Column("checksum", Integer, nullable=False),
    Index("reduction_by_integral", "integral", "shift", unique=True),
    info={"since": "0005"},
)

neighbours = Table(
    "neighbours",
    metadata,
    Column("name", Text, primary_key=True),
    Column("loops", Integer, nullable=False),
    Column("contractions", Text, nullable=False),
    Column("deletions", Text, nullable=False),
    Column("checksum", Integer, nullable=False),
    info={"since": "0006"},
)

graph_result = Table(
    "graph_result",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("calculation", Text, nullable=False),
    Column("graph", Text, nullable=False),
    Column("result", LargeBinary, nullable=False),
    Column("checksum", Integer, nullable=False),
    Index("graph_result_by_calculation", "calculation", "graph", unique=True),
    info={"since": "0007"},
)


def tables_after(revision: str) -> set[str]:
    """Those that a file of this format does not have yet."""
    later = REVISIONS[REVISIONS.index(revision) + 1 :]
    return {name for name, table in metadata.tables.items() if table.info.get("since") in later}
