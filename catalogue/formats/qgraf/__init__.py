"""QGRAF's output, which has no format of its own: it is read by way of the style that wrote it."""

import re
from collections.abc import Iterator
from importlib import resources

from catalogue.errors import InputError
from catalogue.formats.qgraf.diagram import graph_from
from catalogue.formats.qgraf.matching import SPACE, Matcher
from catalogue.formats.qgraf.style import Style, parse_style
from catalogue.formats.source import Entry, Scanner, Source, entry, fault
from catalogue.formats.text import Line

# More than the text of any one diagram.
_LOOK_AHEAD = 1 << 17
_OUR_DIAGRAM = re.compile(r"diagram \d+ sign [-+] symmetry \d+")
_PROGRAM = re.compile(r"qgraf-\d[\d.]*", re.I)
_COMMAND = re.compile(
    r"\b(output|style|model|in|out|loops|loop_momentum|options|true|false|config|messages"
    r"|index_offset|partition|zero_momentum|count_to|\w+_dir)\s*=[^;]*;"
)
_COMMENT = re.compile(r"^\s*(#|%|//|\*(?![\w(])).*", re.M)


def our_style() -> str:
    return resources.files(__name__).joinpath("catalogue.sty").read_text(encoding="utf-8")


def recognises(head: list[str]) -> bool:
    return any(map(_OUR_DIAGRAM.match, head))


def is_announced_in(lines: list[Line]) -> bool:
    """Whether a header names the program and echoes its commands."""
    header = "\n".join(line.text[:1000] for line in lines)
    return bool(_PROGRAM.search(header) and _COMMAND.search(header))


def read(source: Source) -> Iterator[Entry]:
    if source.style is None and not recognises(source.head):
        raise InputError("QGRAF's output needs the style file that wrote it (--style)")
    style = parse_style(source.style or our_style().splitlines())
    matcher = Matcher(style)
    scanner = Scanner(Line(n, "" if style.is_foreign_comment(t) else t) for n, t in source.lines)
    skipped: list[Line] = []
    while True:
        scanner.take(SPACE)
        scanner.look_ahead(_LOOK_AHEAD)
        line, start = scanner.line(), scanner.position
        found = matcher.match(scanner.text, start)
        if found or not scanner.peek() or len(skipped) >= 10_000:
            yield from _lost_diagram(skipped, style)
            skipped = []
        if found:
            diagram, scanner.position = found
            yield entry(line, graph_from, diagram, source.model)
        elif scanner.peek():
            scanner.position = matcher.next_start(scanner.text, start)
            skipped.append(Line(line, scanner.text[start : scanner.position]))
        else:
            return


def _lost_diagram(skipped: list[Line], style: Style) -> Iterator[Entry]:
    """Text outside the diagrams is a header or a title, unless it is full of indices."""
    text = "".join(piece.text for piece in skipped)
    for pattern in _COMMENT, _COMMAND, _PROGRAM:
        text = pattern.sub("", text)
    if len(re.findall(r"\d+", text)) > style.numbers_in_frame + 3:
        first = next(
            p for p in skipped if (p.text.strip() and p.text.strip() in text) or p is skipped[-1]
        )
        yield fault(first.number, "the diagram from here on does not fit the style", text)
