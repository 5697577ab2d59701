"""Against FlexibleSUSY, PyR@TE and wilson. scripts/check_theories.py has the slow comparisons."""

import numpy as np
import pytest
import sympy

from catalogue import beta_functions
from tests.theory.running.references import DATA, compared, known

pytestmark = pytest.mark.filterwarnings("ignore:builtin type [Ss]wig:DeprecationWarning")

SLOW = pytest.mark.slow
WEINBERG = """
extends = "sm-flavour"
[couplings]
C5 = { kind = "complex symmetric", flavours = [3, 3] }
[interactions]
weinberg = "epsilon(l, H) * C5 * epsilon(l, H) + h.c."
"""
# wilson's name for each of ours, and its value over ours.
WILSON = {
    "gY": ("gp", 1),
    "g2": ("g", 1),
    "g3": ("gs", 1),
    "lam": ("Lambda", 2),
    "m2": ("m2", -1),
    "Yu": ("Gu", 1),
    "Yd": ("Gd", 1),
    "Ye": ("Ge", 1),
    "C5": ("llphiphi", 1),
}


def differences(running, *arguments):
    return {
        title: difference
        for title, found, value in compared(running, *arguments)
        if (difference := sympy.expand(found - value))
    }


@SLOW
def test_the_standard_model_at_two_loops(cat):
    assert not differences(beta_functions(cat, "sm", 2, jobs=1), "sm", 2, ("yb", "ytau"))


@pytest.mark.parametrize(
    ("model", "reference"),
    [
        ("mixing", "mixing"),
        pytest.param("2hdm", "2hdm", marks=SLOW),
        pytest.param("majoron", "majoron", marks=SLOW),
        pytest.param("majoron-majorana", "majoron", marks=SLOW),
    ],
)
def test_one_loop_against_pyrate(cat, model, reference):
    running = beta_functions(cat, DATA / f"{model}.toml", 1, jobs=1)
    assert {*running.parameters} == {name for name, _ in known(reference)}
    assert not differences(running, reference, 1)


def assert_as_in_wilson(running):
    from wilson.run.smeft.beta import beta
    from wilson.util import smeftutil

    rng, function = np.random.default_rng(0), running.function()
    for _ in range(3):
        values = {name: rng.normal() for name in running.parameters}
        for name, kind in running.couplings.items():
            matrix = rng.normal(size=(3, 3)) + 1j * rng.normal(size=(3, 3))
            values[name] = matrix + kind.symmetry * matrix.T
        shapes = smeftutil.C_keys_shape.items()
        point = {name: 0 if shape == 1 else np.zeros(shape) for name, shape in shapes}
        point |= {WILSON[name][0]: WILSON[name][1] * value for name, value in values.items()}
        expected = beta(point)
        for name, rate in running.unpack(function(0, running.pack(values))).items():
            theirs, ratio = WILSON[name]
            assert 16 * np.pi**2 * ratio * rate == pytest.approx(expected[theirs], rel=1e-10), name


@SLOW
def test_yukawa_matrices_against_wilson(cat):
    running = beta_functions(cat, "sm-flavour", 1, jobs=1)
    assert {*running.parameters} == WILSON.keys() - {"C5"}
    assert_as_in_wilson(running)


@SLOW
def test_the_weinberg_operator_against_wilson(cat, tmp_path):
    (path := tmp_path / "weinberg.toml").write_text(WEINBERG)
    running = beta_functions(cat, path, 1, jobs=1)
    assert {*running.parameters} == WILSON.keys()
    assert_as_in_wilson(running)
