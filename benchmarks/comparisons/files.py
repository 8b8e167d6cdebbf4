"""A long daily CSV, against pandas with parsed dates."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed_in_turns
from benchmarks.suite.inputs import write_daily_csv

OURS = "hydrocore.io.read(path)"
PEERS = {
    "pandas.read_csv": {"parse_dates": ["date"], "dtype": {"site": "str"}},
    'pandas.read_csv, engine="pyarrow"': {"parse_dates": ["date"], "engine": "pyarrow"},
}
# ru_maxrss would be inherited from this process, and the kernel's high-water mark is not.
PEAK_MEMORY = """
import sys, hydrocore, pandas
path = sys.argv[1]
{call}
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def peak_megabytes(call, path):
    """The most memory that a fresh process holds, with its imports. Linux only."""
    command = [sys.executable, "-c", PEAK_MEMORY.format(call=call), str(path)]
    return int(subprocess.check_output(command)) / 1000


def daily_csv():
    import pyarrow

    pyarrow.set_cpu_count(1)
    for millions in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "daily.csv"
            write_daily_csv(path, sites=100 * millions)
            table, memory = hc.io.read(path), peak_megabytes(OURS, path)
            for (name, options), target in zip(PEERS.items(), (1 / 1.5, None), strict=True):
                calls = partial(hc.io.read, path), partial(pd.read_csv, path, **options)
                ours, peer = timed_in_turns(calls, turns=3 if target else 1)
                if millions == 1:
                    agree(table.value, calls[1]().flow, 1e-15)
                own = peak_megabytes(f"pandas.read_csv(path, **{options})", path)
                note = f"Peak memory {memory:,.0f} MB, against {own:,.0f}"
                work = f"A daily CSV of {millions} million rows"
                yield Row(work, ours, name, peer, target, note=note)


CASES = [daily_csv]
