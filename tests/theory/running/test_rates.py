import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from catalogue.errors import CatalogueError, InputError
from catalogue.theory.model.coupling_kinds import Coupling
from catalogue.theory.running.rates import Rate, Running

h = 1 / (16 * np.pi**2)
SQUARE = (3, 3)
CONSTANTS = {"n": 2, "N": 3}
KINDS = {
    "y": Coupling(),
    "Y": Coupling(shape=(3, "n")),
    "K": Coupling(shape=SQUARE, symmetry=1),
    "A": Coupling(shape=SQUARE, symmetry=-1),
    "M": Coupling(shape=SQUARE, is_hermitian=True),
    "R": Coupling(False, (2, 3)),
}
RATES = {
    "g": "-n*g**3/N + I*g*(y - conjugate(y)) + zeta(3)*tr(Y, dagger(Y))",
    "y": "y**2*conjugate(y) + I*Symbol('lambda')*tr(M)",
    "lambda": "Symbol('lambda')**2/(1 + g) - tr(Y, dagger(Y), Y, dagger(Y))",
    "Y": "3*dot(Y, dagger(Y), Y)/2 + Y*(tr(Y, dagger(Y)) - g**2) + y*conjugate(Y)",
    "K": "dot(Y, dagger(Y), K) + dot(K, conjugate(Y), dagger(conjugate(Y)))",
    "A": "conjugate(y)*dagger(conjugate(A)) + dagger(A)",
    "M": "g**2 + dot(K, dagger(K)) + I*(dot(M, Y, dagger(Y)) - dot(Y, dagger(Y), M))",
    "R": "0",
}


def running_of(rates, kinds=KINDS):
    return Running([Rate(1, "parameter", *rate) for rate in rates.items()], couplings=kinds)


@pytest.fixture
def running():
    running = running_of(RATES)
    running.terms.append(Rate(2, "parameter", "Y", "g*dot(M, Y)"))
    running.terms.append(Rate(1, "field", "q", "gamma5*dot(Y, dagger(Y))"))
    return running


def random_values(seed):
    rng = np.random.default_rng(seed)
    Y, K, A, M = rng.normal(size=(4, 3, 3, 2)) @ [0.3, 0.3j]
    numbers = {"g": rng.random(), "y": complex(*rng.random(2)), "lambda": rng.random()}
    matrices = {"Y": Y[:, :2], "K": K + K.T, "A": A - A.T, "M": M + M.conj().T}
    return numbers | matrices | {"R": rng.normal(size=(2, 3))}


def in_numpy(values):
    g, y, lam, Y, K, A, M, R = values.values()
    H = Y @ Y.conj().T
    return {
        "g": h * (-2 * g**3 / 3 - 2 * g * y.imag + 1.2020569031595942 * H.trace()),
        "y": h * (y * abs(y) ** 2 + 1j * lam * M.trace()),
        "lambda": h * (lam**2 / (1 + g) - (H @ H).trace()),
        "Y": h * (1.5 * H @ Y + (H.trace() - g**2) * Y + y * Y.conj()) + h**2 * g * M @ Y,
        "K": h * (H @ K + K @ H.T),
        "A": h * (np.conj(y) * A.T + A.conj().T),
        "M": h * (g**2 * np.eye(3) + K @ K.conj().T + 1j * (M @ H - H @ M)),
        "R": 0 * R,
    }


def assert_close(found, expected, tolerance=1e-14):
    assert list(found) == list(expected)
    for name, value in expected.items():
        assert np.shape(found[name]) == np.shape(value)
        np.testing.assert_allclose(found[name], value, rtol=0, atol=tolerance, err_msg=name)


@pytest.mark.parametrize("seed", range(3))
def test_the_rates_are_those_of_numpy(running, seed):
    values = random_values(seed)
    vector = running.pack(values, CONSTANTS)
    assert (vector.dtype, vector.shape) == (float, (1 + 2 + 1 + 12 + 12 + 6 + 9 + 6,))
    assert_close(running.unpack(vector, CONSTANTS), values)
    rates = running.function(CONSTANTS)(0, vector)
    assert_close(running.unpack(rates, CONSTANTS), in_numpy(values))


def test_a_flow_has_its_scales_last():
    running = running_of({"g": "0", "Y": "I*g*Y"})
    start = random_values(0)["Y"]
    vector = running.pack({"Y": start, "g": 30}, CONSTANTS)
    flow = solve_ivp(running.function(CONSTANTS), (0, 5), vector, rtol=1e-10, atol=1e-12)
    expected = {"g": 30 + 0 * flow.t, "Y": start[..., None] * np.exp(30j * h * flow.t)}
    assert_close(running.unpack(flow.y, CONSTANTS), expected, 1e-8)


@pytest.mark.parametrize(
    ("kind", "size"),
    [
        (Coupling(False, SQUARE, 1), 6),
        (Coupling(False, SQUARE, -1), 3),
        (Coupling(False, SQUARE, 0, True), 6),
        (Coupling(True, SQUARE, 1, True), 6),
        (Coupling(True, SQUARE, -1, True), 3),
        (Coupling(True, (1, 1), -1), 0),
        (Coupling(True, (1, 1)), 2),
    ],
)
def test_only_independent_entries_are_packed(kind, size):
    running, vector = running_of({"X": "X"}, {"X": kind}), np.arange(1.0, size + 1)
    assert running.pack(running.unpack(vector)).tolist() == vector.tolist()
    assert running.function()(0, vector) == pytest.approx(h * vector)


def test_a_real_model_has_one_number_for_each_parameter():
    running = running_of({"g": "-N*g**3", "m": "m*g**2"}, {})
    assert running.pack({"m": 5, "g": 2}).tolist() == [2, 5]
    assert repr(running.unpack([2, 5])) == "{'g': 2.0, 'm': 5.0}"
    assert running.function({"N": 3})(0, [2, 5]) == pytest.approx([-24 * h, 20 * h])
    with pytest.raises(InputError, match=r"3 values were given for g, m$"):
        running.function({"N": 3})(0, [1, 2, 3])
    with pytest.raises(InputError, match="'g' runs"):
        running.function({"N": 3, "g": 1})
    with pytest.raises(InputError, match="N must be a real number"):
        running.function({"N": 1j})
    with pytest.raises(InputError, match="rates are complex"):
        running_of({"g": "I*g"}, {}).function()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"z": 1}, "'z' has a value, but is none of g, y"),
        ({"Y": np.ones((2, 3))}, "Y must be a 3×2 matrix, not a 2×3 matrix"),
        ({"K": 1}, "K must be a 3×3 matrix, not a number"),
        ({"y": [1, 2]}, "y must be a number, not an array"),
        ({"g": 1j}, "g is real"),
        ({"R": np.full((2, 3), 1j)}, "R is real"),
        ({"K": 1e-20 * np.tri(3)}, "K is symmetric"),
        ({"A": np.eye(3)}, "A is antisymmetric"),
        ({"M": 1j * np.eye(3)}, "M is Hermitian"),
        ({"g": "large"}, "made of numbers"),
        ({"K": [[1, 2], [3]]}, "made of numbers"),
        ({"g": np.nan}, "finite"),
    ],
)
def test_bad_values(running, change, message):
    with pytest.raises(InputError, match=message):
        running.pack(random_values(0) | change, CONSTANTS)


def test_bad_requests(running):
    vector = running.pack(random_values(0), CONSTANTS)
    with pytest.raises(InputError, match="no value for y, lambda"):
        running.pack({"g": 1}, CONSTANTS)
    with pytest.raises(InputError, match="a dictionary"):
        running.pack([1, 2], CONSTANTS)
    with pytest.raises(InputError, match="n counts the flavours of Y"):
        running.unpack(vector)
    for flavours in 0, 2.5, np.inf, 2j, [2, 2]:
        with pytest.raises(InputError, match="n must be a whole number"):
            running.function({"N": 3, "n": flavours})
    for bad, message in (vector[1:], "take 49 real"), (1j * vector, "be real"), (1, "0 axes"):
        with pytest.raises(InputError, match=message):
            running.unpack(bad, CONSTANTS)


@pytest.mark.parametrize(
    "rates",
    [{"K": "K**2"}, {"K": "1/K"}, {"g": "K", "K": "K"}, {"g": "tr(g)"}, {"R": "1"}],
)
def test_malformed_rates_give_no_numbers(rates):
    with pytest.raises(CatalogueError, match="matri"):
        running_of(rates).function()


def test_the_sums_in_sympy(running):
    loop = 16 * sympy.pi**2
    assert running.beta["K"] == sympy.sympify(RATES["K"]) / loop
    assert running.gamma == {"q": sympy.sympify("gamma5*dot(Y, dagger(Y))") / loop}


def test_fields_that_mix_in_latex():
    rate = Rate(2, "field", "H1,lambda", "gamma5*dot(Y, dagger(Y))")
    assert rate.latex() == r"\gamma_{H_{1},\lambda}^{(2)} &= \gamma_{5} Y\, Y^{\dagger}"
