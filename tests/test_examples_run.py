import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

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


@pytest.mark.parametrize("page", ["drought", "rainfall", "flows"])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_a_page_goes_from_file_to_answer(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    days = np.arange("1991", "2021", dtype="M8[D]")
    hours = np.arange("2001", "2011", dtype="M8[h]")
    peaks = rng.lognormal(8, 0.5, 60)
    files = {
        "daily_rain": {"date": days, "rain": rng.gamma(0.3, 8, days.size)},
        "daily_flow": {"date": days, "flow": rng.lognormal(3, 1, days.size)},
        "hourly_rain": {"date": hours, "rain": rng.gamma(0.02, 10, hours.size)},
        "index": {"year": range(1961, 2021), "peak": peaks},
        "short": {"year": range(2001, 2021), "peak": peaks[40:] * rng.lognormal(0, 0.2, 20)},
    }
    code = "".join(
        re.findall(r"```python\n(.*?)```", (ROOT / f"docs/{page}.md").read_text("utf-8"), re.S)
    )
    for name in re.findall(r'"(\w+)\.csv"', code):
        pd.DataFrame(files[name]).to_csv(f"{name}.csv", index=False, float_format="%.1f")
    names = {"hc": hc}
    exec(code, names)
    pyplot.close("all")
    assert np.all(names[{"drought": "index", "rainfall": "curves", "flows": "longer"}[page]].ok)
