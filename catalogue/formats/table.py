"""A CSV or TSV table with a header, one graph in each row."""

import csv
from typing import NamedTuple, Self

from catalogue.errors import InputError

GRAPH_COLUMNS = ("edges", "nickel", "graph", "name")
"""The headings of a column of graphs, in order of preference."""


class Header(NamedTuple):
    delimiter: str
    headings: list[str]

    @classmethod
    def recognise(cls, line: str) -> Self | None:
        for delimiter in "\t;,":
            try:
                headings = [cell.lower() for cell in _cells(line, delimiter)]
            except InputError:
                continue
            if set(headings) & set(GRAPH_COLUMNS):
                return cls(delimiter, headings)
        return None

    def graph_text(self, line: str) -> str:
        """
        >>> Header.recognise("id;Edges").graph_text('7;"0-1; 0-1"')
        '0-1; 0-1'
        """
        cells = _cells(line, self.delimiter)
        headed = max(n for n, heading in enumerate(self.headings, 1) if heading)
        if any(cells[headed:]):
            raise InputError(
                f"the row has more cells than the header: quote those with a {self.delimiter!r}"
            )
        row = dict(zip(self.headings, cells, strict=False))
        if row.get("legs"):
            raise InputError("the row has legs, and only graphs without legs are supported")
        return next((row[heading] for heading in GRAPH_COLUMNS if row.get(heading)), "")


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        [cells] = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(f"cannot read the row: {error}") from error
    return [cell.strip() for cell in cells]
