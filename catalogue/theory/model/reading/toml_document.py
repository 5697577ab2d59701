"""A TOML file that knows the line of each of its keys."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from catalogue.errors import InputError, quoted
from catalogue.formats.read import text

Keys = tuple[str, ...]
_DEEPEST = 4


class Document:
    def __init__(self, path: Path, lines: list[str]) -> None:
        self.path = path
        # A model that is copied from a web page or a chat often keeps its Markdown fence.
        self._lines = lines = ["" if re.fullmatch(r"\s*```\w*", line) else line for line in lines]
        try:
            self._values = tomllib.loads("\n".join(lines) + "\n")
        except (ValueError, RecursionError) as error:
            found = re.search(r" \(at (?:line (\d+)|end).*", str(error))
            number = min(int(found[1]), len(lines)) if found and found[1] else len(lines)
            cause = str(error).removesuffix(found[0]) if found else "nested too deeply"
            try:
                text.require_plain(lines[number - 1])
            except InputError as plain:
                cause = str(plain)
            raise InputError(f"{path}, line {number}: this is not TOML: {cause}") from error

    def table(self, *keys: str) -> dict[str, Any]:
        """Empty if it is not there."""
        table: Any = self._values
        for key in keys:
            table = table.get(key, {})
        with self.at(*keys):
            if not isinstance(table, dict):
                raise InputError(f"expected a table, which starts with [{'.'.join(keys)}]")
        return table

    def require_known(self, known: tuple[str, ...], *keys: str) -> None:
        for key in self.table(*keys):
            if key not in known:
                close = get_close_matches(key, known, 1)
                advice = f"Is it {close[0]}?" if close else f"These are: {', '.join(known)}"
                with self.at(*keys, key):
                    raise InputError(f"{quoted(key)} is not a key that belongs here. {advice}")

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Puts the line of these keys in front of an error."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(keys)}: {error}") from error

    def place(self, keys: Keys, name: str = "") -> str:
        return f"{self.path}, line {self.line(keys, name)}"

    def line(self, keys: Keys, name: str = "") -> int:
        """Where these keys, or else their table, start. In a long value, where the name is."""
        while keys not in self._spans:
            keys = keys[:-1]
        span = self._spans[keys]
        for number in span if name else ():
            value = self._lines[number - 1].partition("#")[0].rpartition("=")[2]
            if name in re.findall(r"\w+", value):
                return number
        return span[0]

    @cached_property
    def _spans(self) -> dict[Keys, range]:
        """tomllib keeps no places, so each statement is parsed again by itself."""
        spans: dict[Keys, range] = {(): range(1, 2)}
        header: Keys = ()
        start = 0
        for end, line in enumerate(self._lines, 1):
            if end - start > 1 and not re.search(r"""[]}]|'''|\"\"\"""", line):
                continue  # nothing here can close a value of several lines
            try:
                statement = tomllib.loads("\n".join(self._lines[start:end]) + "\n")
            except tomllib.TOMLDecodeError:
                continue
            is_header = self._lines[start].lstrip().startswith("[")
            paths = list(_paths(statement, () if is_header else header))
            for path in paths:
                spans.setdefault(path, range(start + 1, end + 1))
            header, start = paths[-1] if is_header else header, end
        return spans


def _paths(table: dict[str, Any], above: Keys) -> Iterator[Keys]:
    for key, value in table.items() if len(above) < _DEEPEST else ():
        yield (*above, key)
        if isinstance(value, dict):
            yield from _paths(value, (*above, key))
