"""Runs the examples of the manual, each page from top to bottom in a folder of its own."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT, sql

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Whether a command reports its progress depends on the speed of the machine.
PROGRESS = r"(?m)^ *\d+ s  .*\n"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page",
    [
        # Each command is a new process, so a page takes long.
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name != "README.md"))
        for page in PAGES
        if blocks(page)
    ],
)
def test_examples(page, db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, text in blocks(page):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, expected = re.match(r"(.*\n(?:> .*\n)*)((?s:.*))", example).groups()
                command = command.replace("\n> ", "\n")
                got = subprocess.check_output(command, shell=True, encoding="utf-8")
                got = re.sub(PROGRESS, "", got)
                assert doctest.OutputChecker().check_output(expected, got, doctest.ELLIPSIS), got
        elif language == "sql":
            assert all(sql(db, statement) for statement in text.splitlines())
        else:
            assert language == "sh"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([\w./]+)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.M)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]
