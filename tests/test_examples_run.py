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
    names = [info.name for info in pkgutil.walk_packages(hc.__path__, "hydrocore.")]
    modules = [hc, *(importlib.import_module(name) for name in names if "__main__" not in name)]
    finder = doctest.DocTestFinder()
    found = [test for module in modules for test in finder.find(module)]
    # A class names its public module, so doctest would take its methods for foreign ones.
    members = (each for module in modules for each in vars(module).values())
    for member in dict.fromkeys(each for each in members if isinstance(each, type)):
        if member.__module__.startswith("hydrocore"):
            found += finder.find(member, module=False, globs={})
    return list({test.docstring: test for test in found if test.examples}.values())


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
