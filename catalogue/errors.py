"""The errors that the library raises on purpose."""

import reprlib


class CatalogueError(Exception):
    """A request could not be carried out. The base of all our errors."""


class InputError(CatalogueError, ValueError):
    """A graph, number or file is malformed, or past one of the limits."""


class NotBuiltError(CatalogueError, LookupError):
    """The request is valid, but the catalogue does not hold all of its answer yet."""


_brief = reprlib.Repr()
_brief.maxstring = _brief.maxother = 80


def quoted(value: object) -> str:
    """A user's value for a message: short, and with control characters escaped."""
    return _brief.repr(value)
