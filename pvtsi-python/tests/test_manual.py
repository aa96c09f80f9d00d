"""The snippets of the manual and of the docstrings run, and the stubs match the extension."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pvtsi

ROOT = Path(__file__).parents[2]
SNIPPET = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if page.name == "python.md" or SNIPPET.search(page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page(page, tmp_path):
    """A page's snippets are one script, so that later ones may use the names of earlier ones."""
    snippets = SNIPPET.findall(page.read_text(encoding="utf-8"))
    assert snippets
    script = tmp_path / "snippets.py"
    script.write_text("\n".join(snippets), encoding="utf-8")
    subprocess.run([sys.executable, "-W", "error", script], check=True, cwd=tmp_path)


@pytest.mark.parametrize("name", sorted({*pvtsi.__all__} - {"__version__"}))
def test_a_docstring(name):
    public = getattr(pvtsi, name)
    assert inspect.getdoc(public)
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(public, globs={"np": np, **vars(pvtsi)}):
        assert runner.run(test).failed == 0


def test_the_docstring_of_the_module():
    failed, attempted = doctest.testmod(pvtsi, extraglobs={"np": np})
    assert attempted > 0
    assert failed == 0


def test_the_stubs_match_the_extension(tmp_path):
    allowed = tmp_path / "allowed"
    # A symbol's methods are those of a number, which no typed code calls.
    allowed.write_text(r"pvtsi\._native\.(Symbol\.__\w+__|__all__)")
    command = [sys.executable, "-m", "mypy.stubtest", "--allowlist", allowed, "pvtsi._native"]
    subprocess.run(command, check=True, cwd=tmp_path)
