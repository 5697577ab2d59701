import json
import random
import runpy

import numpy as np
import pytest
from scipy.special import zeta

from catalogue import Catalogue, CatalogueError, Edge, FeynmanGraph, InputError, Leg
from catalogue.integrals.numeric import decomposition
from catalogue.tasks.progress import Status
from tests.conftest import ROOT
from tests.integrals import plain
from tests.integrals.conftest import BANANA, TETRAHEDRON, TETRAHEDRON_IN_3D, assert_agrees, values

# The master integral D6 of MATAD (Broadhurst, hep-th/9803091).
TETRAHEDRON_IN_4D = {-1: 2 * zeta(3), 0: -10.035278479768789, 1: 41.876702083031576}


@pytest.fixture(autouse=True)
def _never_by_masters(monkeypatch):
    monkeypatch.setattr("catalogue.tasks.integrate.takes_masters", lambda *_: False)


@pytest.fixture
def without_pysecdec(monkeypatch):
    monkeypatch.setattr(decomposition, "find_spec", lambda name: None)


@pytest.mark.parametrize("seed", range(20))
def test_random_graphs_in_one_dimension(cat, seed, without_pysecdec):
    """With a momentum, and a numerator that feels the direction of each edge."""
    rng = random.Random(seed)
    size = rng.randint(2, 4)
    edges = [(rng.randrange(v), v)[:: rng.choice([1, -1])] for v in range(1, size)]
    edges += [tuple(rng.sample(range(size), 2)) for _ in range(rng.randint(1, 2))]
    rng.shuffle(edges)
    masses, p = [rng.randint(1, 3) for _ in edges], rng.randint(1, 3)
    source, sink = rng.sample(range(size), 2)
    entering = [p * ((v == source) - (v == sink)) for v in range(size)]
    chosen = rng.sample(range(len(edges)), rng.randint(1, 2))
    graph = FeynmanGraph(
        [Edge(ends, mass_squared=m**2) for ends, m in zip(edges, masses, strict=True)],
        [Leg(source, None, "p"), Leg(sink, None, "-p")],
    )
    numerator = ".".join([*(f"k{edge + 1}" for edge in chosen), "p"][:2])
    result = cat.integrate(
        graph, dim=1, numerator=numerator, euclidean_products={"p.p": p**2}, rtol=1e-2
    )
    known = plain.on_a_line(edges, masses, entering, chosen) * p ** (2 - len(chosen))
    assert abs(result.laurent[0].value - known) <= 4 * result.laurent[0].error + 1e-11


def test_the_table_of_known_integrals(cat, reference, without_pysecdec):
    script = runpy.run_path(str(ROOT / "scripts" / "check_integrals.py"))
    left = []
    for entry in json.loads(reference("integrals.json").read_text())["integrals"]:
        try:
            result = cat.integrate(**script["arguments"](entry))
        except CatalogueError:
            left.append(entry["name"].split("_")[0])
        else:
            assert script["misfit"](entry, result) <= 1, entry["name"]
    assert left == ["banana3", "banana3", "five", "five", "sunrise"]


def test_an_overall_divergence_is_sampled(cat):
    result = cat.integrate(TETRAHEDRON, dim=4, order=1, rtol=3e-4)
    assert result.method == "tropical"
    assert_agrees(result, TETRAHEDRON_IN_4D)
    assert all(0 < c.error <= 3e-4 * abs(c.value) for c in result.laurent.values())


def test_the_massless_kite(cat):
    momenta = {"p1.p1": 2}
    result = cat.integrate("e12|23|3|e|", masses_squared=[0] * 5, dim=4, euclidean_products=momenta)
    assert_agrees(result, {0: 6 * zeta(3) / 2})


def test_a_graphs_own_products_are_minkowskis(cat):
    graph = FeynmanGraph(
        [(0, 1)] * 2, [Leg(0, momentum="p"), Leg(1, momentum="-p")], scalar_products={"p.p": "s"}
    )
    result = cat.integrate(graph, masses_squared=[1, "m^2"], dim=2, values={"s": -3, "m": 2})
    assert_agrees(result, {0: plain.bubble([1, 4], [1, 1], 2, 3)})
    with pytest.raises(InputError, match="not Euclidean"):
        cat.integrate(graph, masses_squared=[1, 4], dim=2, values={"s": 3})


def test_momenta_that_cancel(cat):
    """A box whose momenta are p, −p, p, −p is a bubble with two dots."""
    legs = [Leg(v, momentum=p) for v, p in enumerate(["p", "-p", "p", "-p"])]
    box = FeynmanGraph([(0, 1), (1, 2), (2, 3), (3, 0)], legs)
    result = cat.integrate(box, masses_squared=[1, 2, 1, 2], dim=4, euclidean_products={"p.p": 5})
    assert_agrees(result, {0: plain.bubble([1, 2], [2, 2], 4, 5)})


@pytest.mark.parametrize(
    ("arguments", "true"),
    [
        ({"graph": TETRAHEDRON, "dim": 3, "rtol": 7e-4}, TETRAHEDRON_IN_3D),
        # The pole and the finite term are correlated, and here they nearly cancel.
        (
            {"graph": TETRAHEDRON, "dim": 4, "masses_squared": [0.3] * 6, "rtol": 0.02},
            TETRAHEDRON_IN_4D[0] - 3 * np.log(0.3) * TETRAHEDRON_IN_4D[-1],
        ),
        # One sampled integral, squared.
        ({"graph": [*BANANA, *[(1, 2)] * 4], "dim": 2}, (7 * zeta(3)) ** 2),
    ],
)
@pytest.mark.slow
def test_the_error_is_a_standard_deviation(arguments, true):
    """Of 100 normal errors, 68 ± 5 are within one deviation, and 95 ± 2 within two."""
    results = [Catalogue(":memory:").integrate(**arguments, seed=seed) for seed in range(100)]
    pulls = np.array([abs(r.laurent[0].value - true) / r.laurent[0].error for r in results])
    assert 56 <= sum(pulls < 1) <= 80
    assert sum(pulls < 2) >= 88


@pytest.mark.parametrize(
    ("masses", "powers", "dim"),
    [
        ([1, 1e-10, 1e-10, 1e-10, 1e-10], [1, 2, 2, 2, 2], 2),
        ([1, 1e-3, 1e-6, 1e-9, 1e-12, 1e-15], [2, 3, 2, 3, 2, 3], 3),
        ([1, 1, 1, 1e-12], [2, 2, 2, 2], 3),
        ([1, 0.5, 0.3, 1], [15, 1, 12, 4], 4),
    ],
)
@pytest.mark.slow
def test_light_masses_and_high_powers_are_not_missed(cat, masses, powers, dim):
    result = cat.integrate([(0, 1)] * len(masses), masses_squared=masses, powers=powers, dim=dim)
    assert_agrees(result, {0: plain.banana(masses, powers, dim)})


@pytest.mark.parametrize("masses", [[1e-9, 1e-9], [1e-12, 1e-6], [1e-3, 1e-3]])
def test_either_line_of_a_light_bubble_can_be_soft(cat, masses):
    given = {"masses_squared": masses, "powers": [3, 4], "euclidean_products": {"p1.p1": 1}}
    assert_agrees(cat.integrate("e11|e|", dim=4, **given), {0: plain.bubble(masses, [3, 4], 4, 1)})


def test_a_seed_fixes_the_result_whatever_the_threads():
    one, two, other = (
        values(Catalogue(":memory:").integrate(BANANA, dim=2, seed=seed, jobs=jobs))
        for seed, jobs in [(5, 1), (5, 2), (6, 2)]
    )
    assert one == two != other


def test_what_is_reached_in_the_time_allowed_is_kept(cat):
    with pytest.warns(UserWarning, match="not 1e-09: the time ran out"):
        result = cat.integrate(TETRAHEDRON, dim=3, rtol=1e-9, max_seconds=0)
    assert_agrees(result, {0: TETRAHEDRON_IN_3D})
    assert cat.integrate(TETRAHEDRON, dim=3, rtol=0.01).cached


def test_an_identity_ends_as_zero_within_its_error(cat):
    given = {"euclidean_products": {"p1.p1": 3}, "numerator": "2*k1.p1 - p1.p1"}
    with pytest.warns(UserWarning, match="may be zero"):
        result = cat.integrate("e11|e|", dim=4, **given)
    assert_agrees(result, {})
    assert result.laurent[0].error < 1e-4


def test_an_interrupted_run_is_kept(cat, monkeypatch):
    def interrupt(self, text, at_once):
        if "131,072" in text:
            raise KeyboardInterrupt

    monkeypatch.setattr(Status, "set", interrupt)
    with pytest.raises(KeyboardInterrupt):
        cat.integrate(TETRAHEDRON, dim=3, rtol=1e-9)
    assert cat.integrate(TETRAHEDRON, dim=3, rtol=0.01).cached


def test_progress_goes_to_standard_error(run, monkeypatch):
    tell = Status.set
    monkeypatch.setattr(Status, "set", lambda status, text, at_once: tell(status, text, True))
    result = run("integrate", "1111||", "--dim", 2, "--json")
    assert "1111||: sampled 32,768 points" in result.err


@pytest.mark.parametrize(
    ("graph", "masses", "powers", "dim", "message"),
    [
        (
            "2-3 1-3 1-2 0-1 0-2 0-3 3-1",
            [1] * 7,
            [1] * 7,
            4,
            r"e2 e7 diverges in the ultraviolet \(degree 0",
        ),
        (
            TETRAHEDRON,
            [1, 1, 1, 0, 1, 1],
            [1, 1, 1, 3, 1, 1],
            4,
            r"e4 diverges in the infrared \(degree 2",
        ),
        (TETRAHEDRON, [0, 0, 0, 1, 1, 1], [1] * 6, 3, "e1 e2 e3 diverges in the infrared"),
    ],
)
def test_a_divergent_integral_gets_no_number(
    cat, without_pysecdec, graph, masses, powers, dim, message
):
    with pytest.raises(CatalogueError, match=rf'{message}.*pip install ".\[pysecdec\]"'):
        cat.integrate(graph, masses_squared=masses, powers=powers, dim=dim)
    assert not list(cat.integrals.list())


@pytest.mark.skipif(bool(decomposition.missing()), reason="needs pySecDec")
class TestPySecDec:
    @pytest.mark.slow
    @pytest.mark.long
    def test_the_three_loop_banana(self, cat, no_numerics):
        """The master integral BN of MATAD."""
        result = cat.integrate(BANANA, dim=4)
        assert result.method == "pysecdec"
        assert_agrees(result, {-3: 2, -2: 23 / 3, -1: 22.434802200544679, 0: 39.429294629102082})
        no_numerics()
        assert cat.integrate(BANANA, masses_squared=[3] * 4, dim=4).cached

    @pytest.mark.slow
    def test_a_pole_that_the_subtractions_only_announce_is_left_out(self, cat):
        result = cat.integrate(BANANA, dim=4, powers=[3, 1, 1, 1])
        assert min(result.laurent) == -2
        assert result.laurent[-2].value == pytest.approx(-5 / 6)

    @pytest.mark.slow
    def test_a_sunrise_with_a_momentum(self, cat):
        """Γ(1 − ε)² Γ(ε) Γ(2ε − 1)/Γ(2 − ε) ₂F₁(2ε − 1, ε; 2 − ε; −p²)"""
        given = {"masses_squared": [1, 0, 0], "euclidean_products": {"p1.p1": 2}}
        result = cat.integrate("e111|e|", dim=4, rtol=1e-8, **given)
        assert_agrees(result, {-2: -0.5, -1: -2, 0: -6.456695516887576})

    @pytest.mark.slow
    def test_a_failing_compiler_is_reported(self, cat, monkeypatch):
        monkeypatch.setenv("CXX", "false")
        given = {"masses_squared": [1, 0, 0], "euclidean_products": {"p1.p1": 2}}
        with pytest.raises(CatalogueError, match="pySecDec failed while compiling"):
            cat.integrate("e111|e|", dim=4, **given)
