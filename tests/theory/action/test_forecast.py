import pytest

from catalogue import InputError, effective_action, limits
from catalogue.tasks.progress import Status
from catalogue.theory.action.forecast import products, require_feasible
from catalogue.theory.model.reading import model_file


@pytest.mark.slow
def test_two_loop_qed_at_dimension_sixteen_is_refused(run):
    result = run("action", "qed", "--loops", 2, "--max-dimension", 16)
    assert (result.status, result.out) == (2, "")
    assert "dimension 16 would take at least" in result.err
    assert "the limit is 50,000,000 products" in result.err


@pytest.mark.parametrize(("name", "loops", "dimension"), [("qed", 1, 10), ("phi4", 2, 10)])
def test_the_estimate_is_low_but_not_by_much(cat, monkeypatch, name, loops, dimension):
    model = model_file.read(name)
    work = products(cat, model, loops, dimension)
    monkeypatch.setattr(limits, "ACTION_PRODUCTS", work)
    require_feasible(cat, model, loops, dimension)
    monkeypatch.setattr(limits, "ACTION_PRODUCTS", work // 10)
    with pytest.raises(InputError, match="would take at least"):
        require_feasible(cat, model, loops, dimension)


def test_progress_reaches_a_log_and_a_library_call_is_silent(cat, run, capsys, monkeypatch):
    tell = Status.set
    monkeypatch.setattr(Status, "set", lambda status, text, at_once=True: tell(status, text, True))
    effective_action(cat, "qed", 2, 4)
    assert capsys.readouterr().err == ""
    log = run("action", "qed", "--loops", 2, "--max-dimension", 4).err
    assert " s  loop order 2, graph 1 of 1" in log
