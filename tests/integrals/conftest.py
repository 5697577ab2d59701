import pytest

from catalogue import Catalogue

SUNSET = [(0, 1)] * 3
BANANA = [(0, 1)] * 4
TETRAHEDRON = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
# Broadhurst, hep-th/9806174: π^(3/2) 2^(5/2) (Cl2(4 asin ⅓) − Cl2(2 asin ⅓)).
TETRAHEDRON_IN_3D = 0.9683356390153605


@pytest.fixture
def cat():
    with Catalogue(":memory:") as catalogue:
        yield catalogue


@pytest.fixture
def no_numerics(monkeypatch):
    def refuse(*_):
        raise AssertionError("an integral was computed numerically")

    return lambda: monkeypatch.setattr("catalogue.integrals.evaluation.Evaluation._method", refuse)


def values(result):
    return {power: coefficient.value for power, coefficient in result.laurent.items()}


def assert_agrees(result, known, deviations=3.5):
    """`known` maps powers of ε to numbers. It may leave out zeros."""
    for power in {*result.laurent, *known}:
        ours = result.laurent[power]
        slack = deviations * ours.error + 1e-11 * abs(known.get(power, 0))
        assert abs(ours.value - known.get(power, 0)) <= slack, (power, ours)
