"""Detecting the format, and streaming the graphs of a file so that a bad one spoils no other."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from catalogue import limits
from catalogue.errors import InputError, quoted
from catalogue.formats import edge_list, json_graph
from catalogue.formats.table import GRAPH_COLUMNS, Header
from catalogue.formats.text import Line, content_lines, normalised, require_plain
from catalogue.graphs.graph import Graph

# How many lines are looked at to tell the format. A title may stand above a table's header.
_HEAD = 10


class Format(StrEnum):
    NAME = "name"
    EDGES = "edges"
    JSON = "json"
    TABLE = "table"


class Entry(NamedTuple):
    place: str
    """Where in its file the graph stands, as in 'graphs.txt, line 3'."""
    graph: Graph | InputError


def parse(text: str, format: Format | None = None) -> Graph:
    """One graph: a name, an edge list or JSON."""
    text = normalised(text).strip()
    require_plain(text)
    if format is Format.JSON or (format is None and _is_json(text)):
        return json_graph.parse(text)
    text = _bare(text)
    if format is Format.NAME or (format is None and "|" in text):
        return Graph.from_name(text)
    if format is None and text.isalnum():
        raise InputError(
            f"{quoted(text)} is neither a name such as 111|| nor edges such as 0-1 0-1"
        )
    return edge_list.parse(text)


def read_file(path: Path, format: Format | None = None) -> Iterator[Entry]:
    try:
        limits.enforce(path.stat().st_size, limits.FILE_BYTES, f"{path} has", "bytes")
        with path.open("rb") as stream:
            yield from read_stream(stream, str(path), format)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def read_stream(stream: BinaryIO, source: str, format: Format | None = None) -> Iterator[Entry]:
    rest = content_lines(stream)
    head = list(islice(rest, _HEAD))
    lines = chain(head, rest)
    if not head:
        raise InputError(f"{source} holds no graph")
    if "\0" in head[0].text:
        raise InputError(f"{source} is not a text file")
    if format in (None, Format.JSON) and _is_json(head[0].text):
        yield from _read_json(lines, source)
    elif format in (None, Format.TABLE) and (found := _find_header(head)):
        header, skipped = found
        if skipped == len(head) < _HEAD:
            raise InputError(f"{source} holds a header and no graph")
        rows = islice(lines, skipped, None)
        yield from _each_line(rows, source, lambda text: parse(header.graph_text(text)))
    elif format is Format.TABLE:
        raise InputError(f"{source} has no header with a column {' or '.join(GRAPH_COLUMNS)}")
    elif format is None and len(head) > 1 and all(edge_list.is_one_edge(_bare(t)) for _, t in head):
        raise InputError(
            f"{source} has one edge on each line, which may be one graph or many. "
            "Put a graph's edges on one line, or choose the format 'edges' to read a graph a line"
        )
    else:
        yield from _each_line(lines, source, lambda text: parse(text, format))


def _is_json(text: str) -> bool:
    return text.lstrip().startswith(("[", "{"))


def _bare(text: str) -> str:
    """Without a comment at the end, or the quotes and empty cells that a spreadsheet adds."""
    text = text.partition("#")[0].strip(",; \t")
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] in "\"'" else text


def _find_header(head: list[Line]) -> tuple[Header, int] | None:
    """The header, and how many lines it takes with its title. No graph is skipped as a title."""
    for count, line in enumerate(head, 1):
        if isinstance(_attempt(parse, line.text), Graph):
            break
        if header := Header.recognise(line.text):
            return header, count
    return None


def _read_json(lines: Iterator[Line], source: str) -> Iterator[Entry]:
    """JSON Lines, or else one document over many lines."""
    first = next(lines)
    lines = chain([first], lines)
    if isinstance(_attempt(json_graph.load, first.text), InputError):
        everything = list(lines)
        whole = Line(first.number, "\n".join(line.text for line in everything))
        error = _attempt(json_graph.load, whole.text)
        if not isinstance(error, json_graph.JsonSyntaxError):
            lines = iter([whole])
        elif all(_is_json(line.text) and line.text.rstrip()[-1] != "," for line in everything[1:]):
            lines = iter(everything)  # JSON Lines after all, and the first is bad
        else:
            bad = everything[error.line - 1]
            reason = _attempt(require_plain, bad.text) or error
            raise InputError(f"{source}, line {bad.number}: {reason}")
    for line in lines:
        yield from _json_entries(line, source)


def _json_entries(line: Line, source: str) -> Iterator[Entry]:
    place = f"{source}, line {line.number}"
    if not _is_json(line.text):
        yield Entry(place, _attempt(parse, line.text))
        return
    document = _attempt(require_plain, line.text) or _attempt(json_graph.load, line.text)
    if isinstance(document, InputError):
        yield Entry(place, document)
        return
    values = json_graph.graphs_in(document)
    for number, value in enumerate(values, 1):
        where = f"{place}, graph {number}" if len(values) > 1 else place
        yield Entry(where, _attempt(json_graph.graph_from, value))


def _each_line(lines: Iterator[Line], source: str, read: Callable[[str], Graph]) -> Iterator[Entry]:
    for number, text in lines:
        yield Entry(f"{source}, line {number}", _attempt(read, text))


def _attempt(function: Callable[[Any], Any], argument: Any) -> Any:
    """The result, or the error that the input caused."""
    try:
        return function(argument)
    except InputError as error:
        return error
