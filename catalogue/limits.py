"""What is refused at once, because it would exhaust time or memory."""

import operator
from typing import Any

from catalogue.errors import InputError, quoted

GRAPH_LOOPS = 16
GRAPH_EDGES = 200
BUILD_LOOPS = 9
SECTOR_LOOPS = 7
TWISTED_GRAPHS = 500
RELATED_TOPOLOGIES = 1_000_000
LISTED_GRAPHS = 100_000_000
FILE_BYTES = 200_000_000
SPANNING_TREES = 1_000_000
MATRIX_TERMS = 25_000_000
BONDS = 100_000
NAME_TIES = 100_000
GRAPH_LEGS = 200
FORMULA_TERMS = 100_000
FORMULA_DEGREE = 100
CONTRACTION_STEPS = 200_000_000
FORM_DEGREE = 10_000
FORM_BITS = 1_000_000
INTEGRAL_EDGES = 24
INTEGRAL_TERMS = 100_000
DECOMPOSITIONS = 200
INTEGRAL_ORDER = 12
INTEGRAL_DIGITS = 500
REDUCTION_DOTS = {1: 400, 2: 60, 3: 24, 4: 12}
INTEGRAL_POWER = 100
NUMBER_DIGITS = 100
SUNSET_POWERS = 60
SCALE_DECADES = 30
PEAKS = 32
ACTION_DIMENSION = 16
MATCHING_LOOPS = 2
MULTIPLET = 7
ACTION_EDGES = 20
ACTION_PRODUCTS = 50_000_000
ACTION_TERMS = 2_000_000
MODEL_LINES = 2_000


def enforce(amount: int, limit: int, subject: str, unit: str, advice: str = "") -> None:
    if amount > limit:
        raise InputError(f"{subject} {amount:,} {unit}; the limit is {limit:,} {unit}{advice}")


def whole_number(value: Any, what: str, least: int = 0) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise InputError(f"{what} must be a whole number from {least} up, not {quoted(value)}")
    return operator.index(value)
