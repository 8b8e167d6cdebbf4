"""What gaps, groups, threads, a single record and a million series cost.

python -m benchmarks.overheads
"""

import ctypes
import re
from pathlib import Path

import numpy as np

import hydrocore as hc
from benchmarks.comparisons.timing import timed
from benchmarks.suite.inputs import gev_series, long_table, with_gaps

WORK = {
    "4 L-moments": hc.lmoments,
    "GEV by L-moments": lambda x, **options: hc.fit(x, "gev", errors="ignore", **options),
    "Gumbel likelihood": lambda x, **options: hc.fit(x, "gumbel", "mle", **options),
    "GEV likelihood": lambda x, **options: hc.fit(x, "gev", "mle", errors="ignore", **options),
}


def megabytes(field):
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def working_memory(call, x):
    """The peak of resident memory during the call, beyond what it returns (Linux only)."""
    release = ctypes.CDLL(None).malloc_trim  # or memory freed earlier would be reused unseen
    release(0)
    Path("/proc/self/clear_refs").write_text("5")
    result = call(x, full_output=True) if call is hc.lmoments else call(x)
    release(0)
    extra = megabytes("VmHWM") - megabytes("VmRSS")
    del result
    return extra


def measure(call, x, gappy, table, labels, million):
    def per_value(values, workers=1, **options):
        count = np.count_nonzero(values == values)
        return timed(lambda: call(values, workers=workers, **options), count)[0]

    whole, record = per_value(x), x[:, 0].copy()
    return (
        f"{per_value(gappy) / whole:.2f}",
        f"{per_value(table, groups=labels) / whole:.2f}",
        f"{whole / per_value(x, workers=2):.2f}",
        f"{timed(lambda: [call(record) for _ in range(1000)], 1000)[0]:.1f}",
        f"{working_memory(call, million):.1f}",
    )


def main():
    x = gev_series(100_000)
    inputs = x, with_gaps(x), *long_table(100_000), gev_series(1_000_000)
    print(hc.show_config(), end="\n\n")
    print("| Work | 10% missing | Groups | Two threads | One record, µs | Memory, MB |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, call in WORK.items():
        print("|", " | ".join((name, *measure(call, *inputs))), "|", flush=True)


if __name__ == "__main__":
    main()
