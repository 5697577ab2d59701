"""Each graph is computed once, wherever that happens."""

import pytest

from catalogue import Catalogue, beta_functions, effective_action
from catalogue.theory.action import graph_sums
from catalogue.theory.action.shares import Shares
from tests.conftest import sql
from tests.tasks.processes import Dask


@pytest.fixture
def computed(monkeypatch):
    """The graphs that this process has computed."""
    done, compute = [], Shares.integrals

    def counting(shares, share, polynomials):
        done.append(share.text)
        return compute(shares, share, polynomials)

    monkeypatch.setattr(Shares, "integrals", counting)
    return done


def qed(catalogue, **options):
    action = effective_action(catalogue, "qed", 2, 4, scheme="msbar", **{"jobs": 1, **options})
    return action.terms, action.counterterms, [term.laurent for term in action.by_graph]


def test_a_repeat_computes_nothing_but_a_changed_row(empty, computed):
    expected, count = qed(empty), len(computed)
    assert (qed(empty), len(computed)) == (expected, count)
    sql(empty.path, "UPDATE graph_result SET result = 'x' WHERE id = 2")
    sql(empty.path, "UPDATE graph_result SET checksum = 0 WHERE id = 3")
    assert (qed(empty), len(computed)) == (expected, count + 2)


def test_another_request_or_program_gets_no_old_result(empty, computed, monkeypatch):
    qed(empty)
    count = len(computed)
    assert qed(empty, values={"m": 2}) == qed(Catalogue(":memory:"), values={"m": 2}) != qed(empty)
    monkeypatch.setattr(graph_sums, "_program", lambda: "corrected")
    computed.clear()
    qed(empty)
    assert len(computed) == count


def test_an_interrupted_run_resumes(empty, cat, computed, monkeypatch):
    expected = beta_functions(Catalogue(":memory:"), "phi4", 2, jobs=1)
    count, counting = len(computed), Shares.integrals

    def interrupted(*given):
        if len(computed) == count + 3:
            raise KeyboardInterrupt
        return counting(*given)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Shares, "integrals", interrupted)
        beta_functions(empty, "phi4", 2, jobs=1)
    assert (beta_functions(empty, "phi4", 2, jobs=1), len(computed)) == (expected, 2 * count)


@pytest.mark.slow
def test_workers_give_the_same(empty, cat, computed, monkeypatch):
    expected = qed(Catalogue(":memory:"))
    count = len(computed)
    monkeypatch.setattr(graph_sums, "_ALONE_SECONDS", 0)
    assert qed(empty, jobs=2) == expected
    assert len(computed) < 2 * count


@pytest.mark.slow
def test_a_cluster_gives_the_same(empty, cat, computed, tmp_path):
    expected = qed(cat)
    computed.clear()
    with Dask(tmp_path) as dask:
        dask.add_worker()
        assert qed(empty, jobs=None, scheduler=dask.address) == expected
    assert not computed
