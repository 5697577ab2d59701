import json

import pytest


@pytest.mark.parametrize(
    ("name", "start"), [("a.svg", "<svg"), ("a.TEX", r"\begin{tikzpicture}"), ("a.dot", "digraph")]
)
def test_draw_goes_by_the_suffix(run, tmp_path, name, start):
    result = run("draw", "111||", "-o", tmp_path / name)
    assert (result.status, result.out) == (0, "")
    assert (tmp_path / name).read_text().startswith(start)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_draw_options(run):
    graph = '{"edges": [{"ends": ["x", "x"], "field": "chi"}]}'
    plain = run("draw", graph, "--no-labels").out
    dressed = run("draw", graph, "--tau", "--arrows", "--vertices", "--line", "chi=dashed").out
    for part in "τ", "<polygon", ">x<", "dasharray", "chi":
        assert part in dressed
        assert part not in plain


@pytest.mark.parametrize(
    "filters",
    [
        "",
        "--loops 4 --1pi --planar --degrees 3,4",
        "--no-self-loops",
        "--loops 2 --nonseparable --insertions 2",
    ],
)
def test_export_takes_the_filters_of_list(run, db, filters):
    listed, exported = (
        run(c, *filters.split(), "--db", db, "--json").records for c in ("list", "export")
    )
    assert listed
    for short, long in zip(listed, exported, strict=True):
        assert short.items() <= long.items()


def test_export_has_the_polynomials_of_lookup(run):
    arguments = "ee12|e22|e|", "--polynomials", "--identical-legs", "--json"
    [found], [exported] = run("lookup", *arguments).records, run("export", *arguments).records
    for key in "polynomials", "symmetry_factor", "edges", "legs":
        assert exported[key] == found[key]


@pytest.mark.parametrize("command", ["export", "draw"])
def test_a_bad_graph_leaves_no_file(run, tmp_path, command):
    (tmp_path / "graphs").write_text('111||\n{"edges": [[0, 1], [2, 3]], "legs": [0]}\n00|\n')
    result = run(command, tmp_path / "graphs", "-o", tmp_path / "a.tex")
    assert result.status == 2
    assert "graphs, line 2: the graph is not connected" in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["graphs"]


def test_atlas(run, db, tmp_path):
    result = run("atlas", "--loops", 2, "--1pi", "-o", tmp_path / "a" / "b", "--db", db, "--json")
    assert result.records == [{"page": str(tmp_path / "a" / "b" / "index.html")}]
    index = (tmp_path / "a" / "b" / "atlas" / "index.js").read_text()
    rows = json.loads(index[index.index("{") : -3])["topologies"]
    assert [row["name"] for row in rows] == ["|", "0|", "00|", "111||"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("draw 111|| -o a.png", "does not tell the format"),
        ("draw 111|| --line wavy", "not of the form"),
        ("draw 111|| -o nowhere/a.svg", "cannot write nowhere/a.svg"),
        ("draw 111|| -o . --format svg", "cannot write"),
        ("export 111|| --loops 0", "not both"),
        ("export 111|| --no-self-loops", "not both"),
        ("export --identical-legs", "need a GRAPH"),
        ("export --json --format csv", "contradicts"),
        ("export nothing.txt", "there is no file"),
        ("export -o four.db --format csv", "is a database"),
        ("atlas --loops -1 -o site", "whole number"),
    ],
)
def test_bad_input(run, db, monkeypatch, arguments, message):
    monkeypatch.chdir(db.parent)
    before = db.read_bytes()
    result = run(*arguments.split(), "--db", db)
    assert (result.status, result.out) == (2, "")
    assert message in result.err
    assert (list(db.parent.iterdir()), db.read_bytes()) == ([db], before)
