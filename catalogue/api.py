"""The catalogue as users meet it. It joins the layers, and holds no mathematics."""

import os
import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Self, TypedDict, Unpack

import platformdirs

from catalogue import limits
from catalogue.errors import InputError, NotBuiltError, quoted
from catalogue.formats import reader
from catalogue.generate.insertions import with_insertions
from catalogue.graphs.graph import Graph
from catalogue.graphs.reduction import reduce_to_topology
from catalogue.store.database import IN_MEMORY
from catalogue.store.queries import Filters, Store
from catalogue.store.rows import StoredTopology, row_of
from catalogue.tasks.build import build_order
from catalogue.tasks.verify import Verification, verify
from catalogue.tasks.workers import Workers
from catalogue.topology import Match, Topology


class FilterOptions(TypedDict, total=False):
    """True keeps the topologies with a property, False those without. None keeps both."""

    one_pi: bool | None
    self_loops: bool | None
    nonseparable: bool | None
    planar: bool | None
    degrees: Iterable[int] | None


class Catalogue:
    """The topologies in one SQLite file, which is created when something is first stored.

    The file is `path`, else $CATALOGUE_DB, else one in the user's data folder.

    >>> with Catalogue(":memory:") as cat:
    ...     cat.build(loops=2)
    ...     [topology.name for topology in cat.topologies(loops=2, one_pi=True)]
    {0: 1, 1: 1, 2: 3}
    ['00|', '111||']
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        if path is None:
            default = platformdirs.user_data_path("vacuum-catalogue", appauthor=False) / "vacuum.db"
            path = os.environ.get("CATALOGUE_DB") or default
        path = Path(os.path.expanduser(path))  # noqa: PTH111  (Path's raises on an unknown user)
        self.path = path if path == IN_MEMORY else path.absolute()
        self._store = Store(self.path)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Catalogue({str(self.path)!r})"

    def build(
        self, loops: int, *, jobs: int | None = None, progress: bool = False
    ) -> dict[int, int]:
        """Store what is missing from 0 to `loops` loops. Returns the size of each order."""
        orders = range(_buildable(loops) + 1)
        with Workers(jobs) as workers:
            for order in orders:
                if not self._store.is_complete(order):
                    build_order(self._store, order, workers, progress)
        sizes = self._store.finished_orders()
        return {order: sizes[order] for order in orders}

    def topologies(
        self, loops: int | None = None, **filters: Unpack[FilterOptions]
    ) -> Iterator[Topology]:
        """Stream the topologies of one loop order, or of all that are built."""
        chosen, orders = _filters(filters), self._built(loops)
        return (
            StoredTopology(row) for order in orders for row in self._store.select(order, chosen)
        )

    def count(self, loops: int | None = None, **filters: Unpack[FilterOptions]) -> int:
        """How many `topologies` would yield."""
        chosen = _filters(filters)
        return sum(self._store.count(order, chosen) for order in self._built(loops))

    def reduced_graphs(
        self, loops: int | None = None, *, insertions: int, **filters: Unpack[FilterOptions]
    ) -> Iterator[Match]:
        """Stream the distinct graphs with exactly `insertions` two-valent vertices.

        The filters choose the topologies that carry them.
        """
        count = limits.whole_number(insertions, "insertions")
        highest = max(self._built(loops))
        edges = count + max(3 * highest - 3, 0)
        limits.enforce(edges, limits.GRAPH_EDGES, "these graphs would have up to", "edges")
        return (
            Match(graph, topology, reduce_to_topology(graph.ends)[1], stored=True)
            for topology in self.topologies(loops, **filters)
            for graph in with_insertions(topology.graph, topology.automorphisms, count)
        )

    def lookup(self, graph: Any, *, add: bool = False) -> Match:
        """Find the topology of a Graph, a name, edges (a list, text or JSON) or a NetworkX graph.

        One that is not stored is computed on the spot, and kept if `add` is set.
        """
        graph = _as_graph(graph)
        name, edge_map = reduce_to_topology(graph.ends)
        if row := self._store.find(name):
            return Match(graph, StoredTopology(row), edge_map, stored=True)
        topology = Topology(name)
        if add:
            self._store.add([row_of(topology)])
        return Match(graph, topology, edge_map, stored=add)

    def lookup_file(
        self, path: str | os.PathLike[str], *, format: str | None = None, add: bool = False
    ) -> Iterator[Match]:
        """Stream the match of each graph in a file. A bad graph raises an error with its line."""
        if format is not None and format not in list(reader.Format):
            raise InputError(f"the format {quoted(format)} is none of {', '.join(reader.Format)}")
        for place, graph in reader.read_file(Path(path), reader.Format(format) if format else None):
            if isinstance(graph, InputError):
                raise InputError(f"{place}: {graph}")
            yield self.lookup(graph, add=add)

    def verify(self, *, jobs: int | None = None, progress: bool = False) -> Verification:
        """Check every row against its edges, and prove each built loop order complete."""
        if not self._store.size() and not self._store.finished_orders():
            raise NotBuiltError(f"nothing is stored in {self.path}. {self._advice('L')}")
        with Workers(jobs) as workers:
            return verify(self._store, workers, progress)

    def _built(self, loops: int | None) -> list[int]:
        """The loop orders that a query covers, all of which must be complete."""
        if loops is not None:
            orders = [_buildable(loops)]
        elif finished := self._store.finished_orders():
            orders = list(range(_buildable(max(finished)) + 1))
        else:
            raise NotBuiltError(f"no loop order is built in {self.path}. {self._advice('L')}")
        for order in orders:
            if not self._store.is_complete(order):
                raise NotBuiltError(
                    f"loop order {order} is not fully built in {self.path}. {self._advice(order)}"
                )
        return orders

    def _advice(self, loops: int | str) -> str:
        return f"Run: catalogue build --loops {loops} --db {shlex.quote(str(self.path))}"


def _buildable(loops: int) -> int:
    loops = limits.whole_number(loops, "loops")
    limits.enforce(loops, limits.BUILD_LOOPS, "a catalogue cannot be built to", "loops")
    return loops


def _filters(options: FilterOptions) -> Filters:
    given: dict[str, Any] = dict(options)
    if (degrees := given.get("degrees")) is not None:
        allowed = degrees if isinstance(degrees, Iterable) else [degrees]
        given["degrees"] = frozenset(limits.whole_number(degree, "a degree") for degree in allowed)
    return Filters(**given)


def _as_graph(graph: Any) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, Topology):
        return graph.graph
    if isinstance(graph, str):
        return reader.parse(graph)
    # Recognised by its methods, since importing NetworkX takes longer than most lookups.
    if hasattr(graph, "is_multigraph"):
        return Graph.from_networkx(graph)
    return Graph(graph)
