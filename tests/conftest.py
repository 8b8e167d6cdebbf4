import gc
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import hydrocore as hc
from hydrocore._cli import main
from support.command import Result

PYTHON_ONLY = ("api", "cli", "custom", "downstream", "labels", "plots", "promises", "readers")
# The second keeps the idle threads of pytest's workers from competing for the cores.
os.environ.update(MPLBACKEND="agg", OPENBLAS_NUM_THREADS="1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    folder = os.environ.get("HYDROCORE_TEST_DATA")
    if not folder:
        pytest.skip("set HYDROCORE_TEST_DATA to the folder of real records and reference answers")
    return Path(folder)


@pytest.fixture(scope="session")
def discharges():
    """The 36 annual discharges of the bundled example."""
    path = Path(__file__).parents[1] / "examples" / "annual_discharge.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in PYTHON_ONLY:
            item.add_marker(pytest.mark.python_only)


def pytest_collection_finish():
    # Otherwise the collector walks every test and module again and again.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_report_header():
    return repr(hc.show_config())


@pytest.fixture
def run(capsys, tmp_path):
    """Run the command on a path, or on the text of a file."""

    def run_on(source, *flags, command="frequency"):
        path = source
        if isinstance(source, str):
            path = tmp_path / "peaks.txt"
            path.write_text(source, encoding="utf-8")
        return Result(main([command, str(path), *flags]), *capsys.readouterr())

    return run_on
