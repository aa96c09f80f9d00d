"""The snippets of the manual and of the docstrings run, and the stubs match the extension."""

import ast
import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pvtsi
from pvtsi import _native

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


def assert_matches(stub, owner):
    definitions = {
        node.name: node for node in stub.body if isinstance(node, ast.ClassDef | ast.FunctionDef)
    }
    constants = {node.target.id for node in stub.body if isinstance(node, ast.AnnAssign)}
    # Special methods are left out, since a symbol's are those of a number.
    listed, present = (
        {name for name in names if not name.startswith("__")}
        for names in [definitions.keys() | constants, vars(owner)]
    )
    assert listed == present
    for name in listed - constants:
        node, real = definitions[name], getattr(owner, name)
        if isinstance(node, ast.ClassDef):
            assert_matches(node, real)
        elif callable(real):
            arguments = [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]
            assert [each.arg for each in arguments] == list(inspect.signature(real).parameters)


def test_the_stubs_match_the_extension():
    stubs = Path(_native.__file__).with_name("_native.pyi")
    assert_matches(ast.parse(stubs.read_text(encoding="utf-8")), _native)
