import json
from decimal import Decimal
from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy

from catalogue import Catalogue, InputError
from catalogue.integrals.masters import expansion, one_scale
from tests.integrals.ibp.plain import K33, PRISM, TETRAHEDRON


@pytest.fixture(scope="module")
def shared():
    with Catalogue(":memory:") as catalogue:
        yield catalogue


@pytest.fixture
def unfitted(monkeypatch):
    """With no fitted closed forms, every master is computed."""
    monkeypatch.setattr(one_scale, "_file", lambda: {"source": "", "masters": {}})


def digits_of(result):
    return {power: c.digits for power, c in result.laurent.items()}


def agrees(text, known, digits):
    with mpmath.workdps(digits + 20):
        return abs(mpmath.mpf(text) / mpmath.mpf(known) - 1) < mpmath.mpf(10) ** (1 - digits)


@pytest.mark.usefixtures("unfitted")
def test_a_hundred_digits_of_the_equal_mass_tetrahedron(empty):
    # D. J. Broadhurst, hep-th/9803091.
    with mpmath.workdps(120):
        log, pi = mpmath.log(2), mpmath.pi
        known = 6 * mpmath.zeta(3) - 17 * mpmath.zeta(4) + 2 * (log**4 - pi**2 * log**2) / 3
        known += 16 * mpmath.polylog(4, 0.5) - 4 * mpmath.clsin(2, pi / 3) ** 2
    result = empty.integrate(TETRAHEDRON, dim=4, digits=100)
    assert agrees(result.laurent[0].digits, known, 100)
    assert len(Decimal(result.laurent[0].digits).as_tuple().digits) == 100
    assert (result.method, result.cached, result.laurent[0].exact) == ("masters", False, None)


@pytest.mark.parametrize(
    "masses",
    [
        [1, 2, 3, 4],
        [1, 1, 1, 9],
        [1, 1, 4, 4],
        [1, 2, 30, 400],
    ],
)
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.slow
def test_bananas_equal_their_bessel_integrals(shared, masses, dim):
    """In position space, each propagator is a Bessel function."""
    powers = [1, 1, 1, 1] if dim == 2 else [2, 1, 2, 1]
    with mpmath.workdps(17):
        half = mpmath.mpf(dim) / 2

        def line(r, mass, a):
            m = mpmath.sqrt(mass)
            return 2 * (r / 2 / m) ** (a - half) * mpmath.besselk(a - half, m * r) / mpmath.gamma(a)

        def integrand(r):
            lines = (line(r, mass, a) for mass, a in zip(masses, powers, strict=True))
            return (r / 2) ** (dim - 1) * mpmath.fprod(lines) / mpmath.gamma(half)

        known = mpmath.quad(
            integrand, [0, 0.1, 0.4, 8] if dim == 2 else [0, 1, mpmath.inf], maxdegree=4
        )
    result = shared.integrate("1111||", masses_squared=masses, powers=powers, dim=dim, digits=20)
    assert agrees(result.laurent[0].digits, known, 12)


@pytest.mark.slow
@pytest.mark.parametrize("masses", [[1, 2, 3, 5, 7], [1, 1, 4, 1, 9]])
def test_the_flow_agrees_with_the_recurrence(masses, monkeypatch):
    def computed():
        given = {"masses_squared": masses, "dim": 4, "digits": 20, "jobs": 1}
        return digits_of(Catalogue(":memory:").integrate("112|22||", **given))

    direct = computed()
    monkeypatch.setattr(expansion, "_CLOSE", 3)
    assert computed() == direct


@pytest.mark.parametrize("dim", [2, 4])
def test_the_flow_reaches_a_massless_line(empty, dim):
    """The sunset's own closed form is another method. Here it is kept from being used."""
    given = {"masses_squared": [1, 3, 0], "powers": [2, 1, 2], "dim": dim, "order": 1}
    closed = empty.integrate("111||", **given)
    flowed = empty.integrate("111||", **given, digits=15)
    assert (closed.method, flowed.method) == ("exact", "masters")
    assert {n: float(c.digits) for n, c in flowed.laurent.items()} == pytest.approx(
        {n: c.value for n, c in closed.laurent.items()}, rel=1e-14
    )


# Runs of MATAD-ng (A. Pikelner, after M. Steinhauser) and FMFT (A. Pikelner).
MATAD = [(0, 2), (2, 3), (1, 2), (0, 3), (1, 3), (0, 1)]
FMFT = [(0, 4), (1, 5), (0, 1), (2, 3), (0, 2), (1, 3), (2, 5), (3, 4), (4, 5)]


@pytest.mark.parametrize(
    ("edges", "masses", "powers", "known"),
    [
        (MATAD, [1, 0, 0, 0, 1, 0], [2, 1, 1, 1, 1, 2], "-9.711453113198193627207299"),
        (MATAD, [0, 0, 1, 1, 1, 1], [1, 2, 2, 1, 3, 3], "-0.08334403857685587296546541"),
        (MATAD, [0, 0, 1, 1, 0, 1], [3, 1, 2, 1, 3, 1], "18.70586384218318435574175"),
        (MATAD, [1, 1, 1, 0, 1, 1], [1, 1, -1, 2, 1, 3], "-1.590413198775524988816541"),
        *(
            pytest.param(FMFT, [1] * 9, powers, known, marks=pytest.mark.slow)
            for powers, known in [
                ([1] * 9, "0.99767257687426305105"),
                ([2, 1, 1, 1, 0, 0, 1, 1, 2], "5.4888814044843484591"),
                ([1, 1, 0, 0, 2, 1, 0, 2, 1], "-8.3689506870252512214"),
            ]
        ),
    ],
)
def test_other_programs_agree(shared, edges, masses, powers, known):
    digits = len(Decimal(known).as_tuple().digits)
    result = shared.integrate(edges, masses_squared=masses, powers=powers, dim=4, digits=digits)
    assert Decimal(result.laurent[0].digits) == Decimal(known)


def random_one_scale(seed):
    random = Random(seed)
    return {
        "graph": TETRAHEDRON,
        "masses_squared": [1, *(random.choice([0, 1, 1]) for _ in range(5))],
        "powers": [1, *(random.choice([-1, 0, 1, 1, 1, 2, 2, 3]) for _ in range(5))],
        "dim": random.choice([2, 4, 4, 6]),
    }


@pytest.mark.parametrize("seed", range(15))
def test_three_loops_of_one_scale_are_exact(shared, seed):
    result = shared.integrate(**random_one_scale(seed))
    assert all(c.exact_text and not c.error for c in result.laurent.values())
    assert bool(result.sources) == (result.method == "masters")


def test_a_symbolic_scale_gives_logarithms(shared):
    result = shared.integrate(TETRAHEDRON, masses_squared=["x"] * 6, dim=4)
    plain = shared.integrate(TETRAHEDRON, dim=4)
    logarithm = result.laurent[0].exact - plain.laurent[0].exact
    assert logarithm == -6 * sympy.zeta(3) * sympy.log(sympy.Symbol("x"))
    with pytest.raises(InputError, match="x must have a value"):
        shared.integrate(TETRAHEDRON, masses_squared=["x"] * 6, dim=4, digits=10)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_four_loop_poles_are_exact_and_equal_the_computed_ones(shared, seed, request):
    random = Random(seed)
    powers = [random.choice([0, 0, 1, 1, 1, 1, 2]) for _ in range(9)]
    given = {"graph": [K33, PRISM][seed % 2], "powers": powers, "dim": 4, "digits": 30}
    fitted = shared.integrate(**given)
    assert all(c.exact_text for power, c in fitted.laurent.items() if power < 0)
    request.getfixturevalue("unfitted")
    assert digits_of(shared.integrate(**given)) == digits_of(fitted)


@pytest.mark.slow
@pytest.mark.parametrize("masses", [[1, 1, 1, 1, 1, 0], [1, 1, 0, 0, 1, 1], [1, 1, 1, 0, 0, 0]])
def test_fitted_forms_equal_the_computed_digits(empty, masses, request):
    given = {"graph": TETRAHEDRON, "masses_squared": masses, "dim": 4, "digits": 12}
    fitted = empty.integrate(**given)
    request.getfixturevalue("unfitted")
    computed = empty.integrate(**given)
    assert (bool(fitted.sources), computed.sources) == (True, ())
    assert digits_of(computed) == digits_of(fitted)


def test_sampling_agrees_for_several_masses(empty):
    given = {"masses_squared": [1, 2, 3, 1, 2, 5], "powers": [2, 1, 1, 1, 1, 1], "dim": 4}
    sampled = empty.integrate(TETRAHEDRON, **given, method="numeric")
    precise = empty.integrate(TETRAHEDRON, **given, rtol=1e-9)
    assert (sampled.method, precise.method) == ("tropical", "masters")
    assert abs(sampled.laurent[0].value - precise.laurent[0].value) < 4 * sampled.laurent[0].error


@pytest.mark.slow
@pytest.mark.long
def test_pysecdec_agrees_for_several_masses(empty):
    pytest.importorskip("pySecDec")
    given = {"masses_squared": [1, 0, 3, Fraction(1, 2)], "powers": [2, 1, 2, 1], "dim": 4}
    decomposed = empty.integrate("1111||", **given, method="numeric", rtol=1e-5)
    precise = empty.integrate("1111||", **given, method="masters")
    assert (decomposed.method, [*decomposed.laurent]) == ("pysecdec", [*precise.laurent])
    for power, c in decomposed.laurent.items():
        assert abs(c.value - precise.laurent[power].value) < 5 * c.error


def test_stored_digits_serve_until_more_are_wanted(empty):
    def ask(digits, powers=(1, 1, 1, 1)):
        result = empty.integrate("1111||", powers=powers, dim=3, order=1, digits=digits)
        return result.cached, result.laurent[1].digits

    (first, few), (again, _), (more, many) = ask(20), ask(10), ask(60)
    assert (first, again, more) == (False, True, False)
    assert agrees(few, many, 20)
    assert [entry.method for entry in empty.integrals.list()] == ["masters"]


def test_digits_outlive_an_export_and_a_wrong_last_one_is_a_conflict(empty, tmp_path):
    given = {"graph": "1111||", "dim": 3, "digits": 40}
    ours = empty.integrate(**given)
    empty.integrals.export(path := tmp_path / "values.jsonl")
    with Catalogue(tmp_path / "other.db") as other:
        other.integrals.merge(path)
        theirs = other.integrate(**given)
    assert (theirs.cached, digits_of(theirs)) == (True, digits_of(ours))

    record = json.loads(path.read_text().splitlines()[0])
    ball = record["laurent"]["0"]["ball"]
    record["laurent"]["0"]["ball"] = ball[:35] + str(9 - int(ball[35])) + ball[36:]
    path.write_text(json.dumps(record))
    assert "disagrees" in empty.integrals.merge(path).conflicts[0]


def test_terms_that_cancel_cost_no_digits(empty):
    """Two masses that differ by 10⁻³⁰ are one mass, to the digits asked for."""
    edges, near = [(0, 1), (0, 1), (0, 1), (0, 2), (2, 1)], 1 + Fraction(1, 10**30)
    split = empty.integrate(edges, masses_squared=[1, 1, 1, 1, near], dim=3, digits=20)
    assert digits_of(split) == digits_of(empty.integrate(edges, dim=3, digits=20))


def test_the_command_prints_digits(run):
    [record] = run("integrate", "1111||", "--dim", 2, "--digits", 30, "--json").records
    assert record["laurent"]["0"]["exact"] == "7*zeta(3)"  # arXiv:0801.0891
    assert agrees(record["laurent"]["0"]["digits"], str(sympy.N(7 * sympy.zeta(3), 40)), 30)
    assert "fitted" in record["sources"][0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"graph": "111111||", "digits": 10}, "up to four loops"),
        ({"graph": "e11|e|", "euclidean_products": {"p1.p1": 1}, "digits": 10}, "only vacuum"),
        ({"graph": "111||", "digits": 0}, "from 1 up"),
        ({"graph": "111||", "digits": 501}, "limit is 500"),
        ({"graph": "111||", "method": "exact"}, "masters or numeric"),
        ({"graph": "111||", "method": "numeric", "digits": 5}, "ask for an rtol"),
    ],
)
def test_bad_requests_are_refused(empty, given, message):
    with pytest.raises(InputError, match=message):
        empty.integrate(**given, dim=4)


@pytest.mark.slow
def test_a_cluster_gives_the_same_digits(empty):
    distributed = pytest.importorskip("distributed")
    given = {"masses_squared": [1, 20, 3], "powers": [9, 8, 7], "dim": 4, "order": 1, "digits": 20}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, dashboard_address=None
    ) as cluster:
        request = {"graph": "111||", **given}
        [shared] = empty.integrate_all([request], scheduler=cluster.scheduler_address)
    assert (shared.method, shared.cached) == ("masters", False)
    assert digits_of(shared) == digits_of(Catalogue(":memory:").integrate(**request, jobs=1))


@pytest.mark.usefixtures("unfitted")
@pytest.mark.slow
def test_a_coefficient_of_a_master_that_is_zero_spoils_nothing(shared):
    result = shared.integrate(K33, powers=[2, 1, 2, 1, 0, 1, 1, 1, 1], dim=4, digits=12)
    sampled = shared.integrate(K33, powers=[2, 1, 2, 1, 0, 1, 1, 1, 1], dim=4, method="numeric")
    assert (
        abs(float(result.laurent[0].digits) - sampled.laurent[0].value)
        < 4 * sampled.laurent[0].error
    )
