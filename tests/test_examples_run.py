import doctest
import importlib
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import hydrocore as hc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def docstring_examples():
    """Classes are found through `hydrocore`, which they name as their module."""
    names = [info.name for info in pkgutil.walk_packages(hc.__path__, "hydrocore.")]
    modules = [hc, *(importlib.import_module(name) for name in names if "__main__" not in name)]
    found = (test for module in modules for test in doctest.DocTestFinder().find(module))
    return [test for test in found if test.examples]


def page_examples():
    texts = {page.name: page.read_text("utf-8").replace("```", "\n") for page in PAGES}
    found = (
        doctest.DocTestParser().get_doctest(text, {}, name, name, 0) for name, text in texts.items()
    )
    return [test for test in found if test.examples]


@pytest.mark.parametrize("test", docstring_examples() + page_examples(), ids=lambda test: test.name)
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_example(test, monkeypatch):
    monkeypatch.chdir(ROOT)
    test.globs = {"hc": hc, "np": np}
    assert doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed == 0
