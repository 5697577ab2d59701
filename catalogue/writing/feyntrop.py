"""feyntrop's JSON input, one object on each line. It holds numbers only."""

import json
from collections.abc import Iterator

from catalogue.algebra import formulas
from catalogue.algebra.expression import Expression, dot
from catalogue.errors import InputError, quoted
from catalogue.feynman.graph import FeynmanGraph
from catalogue.feynman.parts import Edge
from catalogue.topology import Match
from catalogue.writing.request import Request

_SETTINGS = {"num_eps_terms": 3, "lambda": 0, "N": 1_000_000, "seed": 0}


def write(request: Request) -> Iterator[str]:
    def line(_: int, match: Match) -> str:
        ends = match.graph.ends
        if not match.loops:
            raise InputError("feyntrop takes no graph without a loop. Choose an order (--loops)")
        if any(tail == head for tail, head in ends):
            raise InputError("feyntrop takes no self-loop. Leave those out (--no-self-loops)")
        graph = match.feynman_graph or FeynmanGraph(Edge(pair, mass_squared=1) for pair in ends)
        kinematics = graph._kinematics
        products = [
            [
                kinematics.evaluated(
                    Expression.sum(Expression.of(dot(u, v)) * p[u] * q[v] for u in p for v in q)
                )
                for q in kinematics.at_vertices
            ]
            for p in kinematics.at_vertices
        ]
        document = {
            "graph": [[pair, _number(e.power)] for pair, e in zip(ends, graph.edges, strict=True)],
            "dimension": _number(request.dim),
            "scalarproducts": [[*map(_number, row)] for row in products],
            "masses_sqr": [*map(_number, graph._masses_squared)],
        }
        return json.dumps(document | _SETTINGS) + "\n"

    return request.each(line)


def _number(value: object) -> int | float:
    number = formulas.scalar(str(value))
    if isinstance(number, str):
        raise InputError(f"feyntrop takes numbers only, and {quoted(number)} has no value")
    if abs(number) > 1e300:
        raise InputError(f"{quoted(str(number))} is too large for feyntrop")
    return int(number) if number.denominator == 1 else float(number)
