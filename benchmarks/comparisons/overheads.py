"""hydrocore against itself: gaps, groups, float32, threads, AVX2 and a single record."""

import ctypes
import re
from functools import partial
from pathlib import Path

import hydrocore as hc
from benchmarks.comparisons.timing import Row, timed, timed_in_turns
from benchmarks.suite.inputs import gev_series, long_table, with_gaps
from hydrocore import _core

WORK = {
    "4 L-moments": hc.lmoments,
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
    return max(extra, 0)


def layouts():
    x, (table, labels) = gev_series(100_000), long_table(100_000)
    for name, call in WORK.items():
        whole, gappy, grouped, threaded = timed_in_turns(
            [
                partial(call, x, workers=1),
                partial(call, with_gaps(x), workers=1),
                partial(call, table, groups=labels, workers=1),
                partial(call, x, workers=2),
            ],
            100_000,
            3,
        )
        yield Row(f"{name}, 10% missing", gappy, "a full array", whole, own=True)
        yield Row(f"{name}, groups of 20 to 80", grouped, "a full array", whole, own=True)
        yield Row(f"{name}, two threads", threaded, "one thread", whole, 1.8, own=True)


def one_record_and_a_million():
    million = gev_series(1_000_000)
    record = million[:, 0].copy()
    for name, call in WORK.items():
        alone = timed(lambda call=call: [call(record) for _ in range(1000)], 1000)[0]
        note = f"The million need {working_memory(call, million):.1f} MB beyond input and result"
        batch = timed(partial(call, million, workers=1), 1_000_000)[0]
        yield Row(
            f"{name}, one of a million",
            batch,
            "a call for each",
            alone,
            None,
            million,
            note,
            own=True,
        )


def avx2():
    if hc.show_config().simd != "avx512":
        return
    x = gev_series(100_000)

    def at_level(level, call):
        _core.select_level(level)
        call(x, workers=1)

    for name, call in WORK.items():
        calls = [partial(at_level, level, call) for level in ("avx2", "avx512")]
        narrow, wide = timed_in_turns(calls, 100_000, 3)
        yield Row(f"{name}, AVX2", narrow, "AVX-512", wide, 1 / 2.5, x, own=True)


CASES = [layouts, one_record_and_a_million, avx2]
