"""Proving a file right: each row against its own edges, each loop order against the known sums."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.generate.completeness import Degrees, connected_sum, degree_sequences
from catalogue.generate.topologies import generate, whole_order
from catalogue.graphs.automorphisms import Automorphism
from catalogue.graphs.graph import Graph
from catalogue.graphs.reduction import reduce_to_topology
from catalogue.momentum.kirchhoff import count_spanning_trees
from catalogue.store import encoding
from catalogue.store.queries import PAGE, Filters, Store
from catalogue.store.rows import Row, row_of
from catalogue.tasks.progress import progress_bar
from catalogue.tasks.workers import Workers
from catalogue.topology import Topology

_Sums = dict[Degrees, Fraction]


@dataclass(frozen=True)
class Problem:
    kind: str
    """missing, doubled, altered, incomplete (a sum or count is off), or corrupt (in SQLite)."""
    name: str | None
    """The row, where one is to blame."""
    detail: str

    def __str__(self) -> str:
        if self.name is None:
            return f"{self.kind}: {self.detail}"
        name = self.name if self.name.isprintable() else quoted(self.name)
        return f"{self.kind} {name}: {self.detail}"


@dataclass(frozen=True)
class Verification:
    """True if nothing is wrong."""

    rows: int
    orders: dict[int, int]
    """The number of topologies of each loop order that the file claims to be complete."""
    problems: tuple[Problem, ...]

    def __bool__(self) -> bool:
        return not self.problems


def verify(store: Store, workers: Workers, progress: bool) -> Verification:
    problems = [Problem("corrupt", None, line) for line in store.corruption()]
    problems += [
        Problem("doubled", str(name), "it has two rows") for name in store.repeated_names()
    ]
    rows, orders = store.size(), store.finished_orders()
    sums: _Sums = defaultdict(Fraction)
    pages = ceil(rows / PAGE)
    with progress_bar("verifying", 0, pages, progress) as advance:
        for found, page_sums in workers.map(_check_page, store.pages(), pages):
            problems += found
            for degrees, total in page_sums.items():
                sums[degrees] += total
            advance()
    for loops, topologies in orders.items():
        problems += _check_order(store, loops, topologies, sums)
    return Verification(rows, orders, tuple(problems))


def _check_order(store: Store, loops: int, topologies: int, sums: _Sums) -> Iterator[Problem]:
    if not 0 <= loops <= limits.BUILD_LOOPS:
        yield Problem("incomplete", None, f"{loops} loops cannot have been built")
        return
    wrong = [d for d in degree_sequences(loops) if sums[d] != connected_sum(d)]
    if wrong:
        # The sums tell where to look, and generating again tells the names.
        for name, graph in generate(whole_order(loops)._replace(vertices=max(map(len, wrong)))):
            if tuple(sorted(graph.degrees)) in wrong and store.find(name) is None:
                yield Problem("missing", name, f"{loops} loops have no such row")
    for degrees in wrong:
        yield Problem(
            "incomplete",
            None,
            f"the symmetry factors of the degrees {encoding.encode_degrees(degrees)} "
            f"sum to {sums[degrees]}, not {connected_sum(degrees)}",
        )
    if (count := store.count(loops, Filters())) != topologies:
        yield Problem("incomplete", None, f"{loops} loops have {count} rows, not {topologies}")


def _check_page(rows: list[Row]) -> tuple[list[Problem], _Sums]:
    """What is wrong, and the sums of the symmetry factors that the names themselves give."""
    problems = []
    sums: _Sums = defaultdict(Fraction)
    for row in rows:
        name = str(row.name)
        try:
            graph = Graph.from_name(name)
        except InputError as error:
            problems.append(Problem("altered", name, str(error)))
            continue
        least, _ = reduce_to_topology(graph.ends)
        if least != name:
            problems.append(Problem("doubled", name, f"this is the topology {least} again"))
            continue
        topology = Topology(name, graph)
        sums[topology.degrees] += topology.symmetry_factor
        if columns := _wrong_columns(row, topology):
            problems.append(Problem("altered", name, f"wrong {', '.join(columns)}"))
    return problems, sums


def _wrong_columns(row: Row, topology: Topology) -> list[str]:
    graph = topology.graph
    expected = row_of(topology)
    # Another version of nauty may choose other generators, and another zlib other bytes.
    if row.generators != expected.generators and _generates_the_group(row.generators, graph):
        expected = expected._replace(generators=row.generators)
    if row[-2:] != expected[-2:] and _holds_the_polynomials(row, topology):
        expected = expected._replace(monomials=row.monomials, cycles=row.cycles)
    # A second method for Δ, so that this does not only repeat the build.
    expected = expected._replace(spanning_trees=count_spanning_trees(graph.ends))
    pairs = zip(Row._fields, row, expected.sealed(), strict=True)
    return [column for column, found, right in pairs if found != right]


def _holds_the_polynomials(row: Row, topology: Topology) -> bool:
    if (
        row.monomials is None
        or row.cycles is None
        or topology.spanning_trees > limits.SPANNING_TREES
    ):
        return False
    try:
        return encoding.decode_kirchhoff(row.monomials, row.cycles) == topology._kirchhoff
    except encoding.DECODING_ERRORS:
        return False


def _generates_the_group(text: str, graph: Graph) -> bool:
    from sympy.combinatorics import Permutation, PermutationGroup

    try:
        generators = encoding.decode_generators(text, len(graph.vertices), len(graph.edges))
        group = PermutationGroup([Permutation(_on_half_edges(g, graph)) for g in generators])
    except encoding.DECODING_ERRORS:
        return False
    return bool(group.order() == graph.automorphisms.order)


def _on_half_edges(generator: Automorphism, graph: Graph) -> list[int]:
    """The image of the tail (2i) and head (2i + 1) of each edge, which fixes the rest."""
    images = []
    for ends, edge, sign in zip(graph.ends, generator.edges, generator.signs, strict=True):
        if tuple(generator.vertices[vertex] for vertex in ends) != graph.ends[edge][::sign]:
            raise ValueError("not an automorphism")
        images += [2 * edge, 2 * edge + 1][::sign]
    return images
