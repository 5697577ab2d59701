import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue import Graph, InputError, limits
from catalogue.formats.reader import Format, parse, read_stream

NAMES = ["111||", "01|1|", "112|2||"]
TEXT = "111||\n0-0 0-1 1-1\nα-β α-β α-γ γ-β\n"
LISTS = [[[0, 1]] * 3, [[0, 0], [0, 1], [1, 1]], [["a", "b"], ["a", "b"], ["a", "c"], ["c", "b"]]]


def read(content, format=None):
    """The name of each graph, or the place and text of its error."""
    data = content if isinstance(content, bytes) else content.encode()
    return [
        graph.name if isinstance(graph, Graph) else f"{place}: {graph}"
        for place, graph in read_stream(io.BytesIO(data), "f", format)
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    assert read(TEXT.replace("\n", newline).encode(encoding)) == NAMES


@pytest.mark.parametrize(
    "content",
    [
        "# graphs\n\n  111||  # sunset\n// next\n0-0, 0-1, 1-1\n \t\n1 - 2; 1 - 2; 1->3; 3–2;",
        '"111||",,\n,,\n"0-0 0-1 1-1",,\n"1-2 1-2 1-3 3-2",,\n',
        "111||\n\ufeff0-0\t0-1\u00a01-1\nक-कि क-कि क-三 三-कि\n\x1a",
        "111||\n01|1|\né-b e\u0301-b é-c c-b\n",
        "# Gr\xfc\xdfe\n111||\n01|1|\n112|2||\n".encode("latin-1"),
        "\n".join(map(json.dumps, LISTS)),
        "\n".join(json.dumps({"id": 7, "edges": edges}) for edges in LISTS),
        json.dumps(LISTS),
        json.dumps([{"edges": [{"ends": e} for e in edges]} for edges in LISTS], indent=2),
        json.dumps(NAMES),
        '[[0,1],[0,1],[0,1]]\n01|1|\n{"name": "112|2||"}',
        "id\tedges\n1\t0-1 0-1 0-1\n2\t0-0 0-1 1-1\n3\t0-1 0-1 0-2 2-1\n",
        "My graphs, 2 loops\n\nNickel;factor;\n111||;1/12;\n01|1|;1/8;\n112|2||;1/4;\n",
        'name,edges\nsunset,"0-1,0-1,0-1"\nbell,"[[0,0],[0,1],[1,1]]"\nx,0-1 0-1 0-2 2-1',
    ],
)
def test_files_as_people_save_them(content):
    assert read(content) == NAMES


def test_one_graph_over_many_lines_of_json():
    assert read(json.dumps({"edges": LISTS[0]}, indent=1)) == ["111||"]
    assert read("[[0,1],\n [0,1],\n [0,1]]") == ["111||"]
    assert read("[\n[0,1]\n,[0,1]\n]") == ["11||"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("111||\n\n0-1 2-3\n00|", "line 3: the graph is not connected"),
        ("111||\n0-1 1-2-3\n00|", "line 2: '1-2-3' is not an edge"),
        ("111||\n0--1\n00|", "line 2: '0--1' is not an edge"),
        ("111||\n“0-1 0-1”\n00|", "line 2: “ is a typographic quote"),
        (b"111||\n\xe4-b \xf6-b\n00|", "line 2: this is not UTF-8"),
        ('[[0,1],[0,1],[0,1]]\n[[0,1]\n{"name":"00|"}', "line 2: not valid JSON"),
        ('111||\n[[0,1],["0",1]]\n00|', "both as a number and as a string"),
        ('111||\n{"edges":[[0,0]],"edges":[[0,1]]}\n00|', "occurs twice"),
        ('111||\n{"edges":[{"ends":[0,0],"complex":true}]}\n00|', "'complex' is not supported"),
        ('111||\n{"edges":[[0,0]],"legs":[{"vertex":0}]}\n00|', "'legs' is not supported"),
        ("111||\n" + "[" * 100_000 + "\n00|", "cannot read the JSON"),
        ("edges,n\n111||,1\n0-1,0-1,0-1,2\n00|,3", "line 3: the row has more cells"),
        ("edges,legs\n111||,\n0-1 0-1,0 1\n00|,", "line 3: the row has legs"),
    ],
)
def test_a_bad_graph_spoils_no_other(content, message):
    first, error, last = read(content)
    assert (first, last) == ("111||", "00|")
    assert message in error


def test_a_bad_first_line_of_json_lines():
    assert read("[[0,1]\n[[0,0]]\n[[0,1]]")[1:] == ["0|", "1||"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no graph"),
        ("# nothing\n\n", "holds no graph"),
        ("id,edges\n", "a header and no graph"),
        ("0-1\n0-1\n0-1\n", "one graph or many"),
        (b"SQLite format 3\0\x10\0", "not a text file"),
        ('{\n"edges": [\n[0, 1],\n\n[0 1]\n]}', "line 5: not valid JSON"),
        ("{\n“edges”: []\n}", "line 2: “ is a typographic quote"),
    ],
)
def test_files_that_cannot_be_read_at_all(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_format_settles_doubt():
    assert read("0-1\n0-0\n", Format.EDGES) == ["1||", "0|"]
    assert "malformed name" in read("0-1 0-1", Format.NAME)[0]
    with pytest.raises(InputError, match="no header"):
        read("111||", Format.TABLE)


def test_the_size_limit(empty, tmp_path, monkeypatch):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="the limit is 200,000,000 bytes"):
        list(empty.lookup_file(tmp_path / "big"))
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.raises(InputError, match="the limit is 100 bytes"):
        read("111||\n" * 20)


def test_lookup_file(empty, tmp_path):
    path = tmp_path / "graphs.txt"
    path.write_text(TEXT + "0-1 2-3\n", encoding="utf-8")
    matches = empty.lookup_file(path)
    assert [next(matches).reduced for _ in NAMES] == NAMES
    with pytest.raises(InputError, match=r"graphs\.txt, line 4: the graph is not connected"):
        next(matches)


def test_text_is_never_evaluated(tmp_path):
    with pytest.raises(InputError):
        parse(f"[[0, open({str(tmp_path / 'x')!r}, 'w')]]")
    assert not list(tmp_path.iterdir())


PIECES = [*'0123AZe|-> ,;\t\n\r"[]{}:#\0', "edges", '"edges"', '"ends"', "null", "1e9", "[0,1]"]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join) | st.binary(max_size=40))
def test_anything_gives_graphs_or_a_clear_error(content):
    try:
        results = read(content)
    except InputError as error:
        results = [str(error)]
    assert results
    assert all(result.endswith("|") or result.startswith("f") for result in results)
