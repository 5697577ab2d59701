"""Results as JSON: fractions and expressions are strings, and edges count from 0."""

from collections.abc import Sequence
from fractions import Fraction

from catalogue.cli.output import Record
from catalogue.momentum.integral import MomentumIntegral
from catalogue.momentum.symbols import combination_text, polynomial_text
from catalogue.topology import Match, Topology


def of_topology(topology: Topology) -> Record:
    return _listed(topology.name, topology.loops, topology.edges, topology.symmetry_factor)


def of_reduced_graph(match: Match) -> Record:
    listed = _listed(match.reduced, match.loops, match.graph.edges, match.symmetry_factor)
    return listed | {"topology": match.topology.name}


def _listed(name: str | None, loops: int, edges: object, factor: Fraction) -> Record:
    return {
        "name": name,
        "loops": loops,
        "edges": edges,
        "automorphisms": factor.denominator,
        "symmetry_factor": str(factor),
    }


def of_match(match: Match) -> Record:
    return {
        "topology": match.topology.name,
        "reduced": match.reduced,
        "loops": match.loops,
        "stored": match.stored,
        "vertices": match.vertices,
        "edges": match.graph.edges,
        "edge_map": [image and image._asdict() for image in match.edge_map],
        "automorphisms": match.automorphisms.order,
        "symmetry_factor": str(match.symmetry_factor),
    }


def of_polynomials(momentum: MomentumIntegral) -> Record:
    polynomials = momentum.polynomials
    # ΔU first: it is the largest, and the first to be refused.
    delta_U, delta_R, delta_Q = (
        [[polynomial_text(entry) for entry in row] for row in getattr(polynomials, matrix)]
        for matrix in ("delta_U", "delta_R", "delta_Q")
    )
    return {
        "delta": polynomial_text(polynomials.delta),
        "delta_Q": delta_Q,
        "delta_R": delta_R,
        "delta_U": delta_U,
        "second_symanzik": combination_text(polynomials.second_symanzik),
    }


def of_values(momentum: MomentumIntegral, tau: Sequence[Fraction]) -> Record:
    values = momentum.at(tau)
    matrices = {"Q": values.Q, "R": values.R, "U": values.U}
    return {"delta": str(values.delta)} | {
        key: [[str(entry) for entry in row] for row in matrix] for key, matrix in matrices.items()
    }
