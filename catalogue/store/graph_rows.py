"""The results of a calculation's graphs. A row that has changed since counts as missing."""

import json
import zlib
from collections.abc import Mapping
from typing import Any

from sqlalchemy import insert, select

from catalogue.store.checksums import checksum_of
from catalogue.store.database import Database
from catalogue.store.schema import graph_result


class GraphStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def find(self, calculation: str) -> dict[str, Any]:
        rows = self._database.read(select(graph_result).filter_by(calculation=calculation))
        return {
            row.graph: json.loads(zlib.decompress(row.result))
            for row in rows
            if isinstance(row.result, bytes)
            and row.checksum == _checksum(calculation, row.graph, row.result)
        }

    def save(self, calculation: str, results: Mapping[str, Any]) -> None:
        """All or none."""
        packed = {graph: zlib.compress(json.dumps(x).encode()) for graph, x in results.items()}
        new = [
            {"calculation": calculation, "graph": graph, "result": result}
            | {"checksum": _checksum(calculation, graph, result)}
            for graph, result in packed.items()
        ]
        if new:
            statement = insert(graph_result).prefix_with("OR REPLACE")
            self._database.write(lambda connection: connection.execute(statement, new))


def _checksum(calculation: str, graph: str, result: bytes) -> int:
    return checksum_of((calculation, graph, result.hex()))
