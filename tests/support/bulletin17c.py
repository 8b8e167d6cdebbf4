"""PeakFQ's reference cases, as arguments."""

import json

import numpy as np

WEIGHTINGS = {"INV": "bulletin", "HWN": "peakfq", "ERL": "hec_ssp"}


def reference_cases(folder):
    found = json.loads((folder / "reference/bulletin17c.json").read_text())
    return found["examples"] | found["from_files"]


def arguments(case):
    """Return the years, the peaks, and the other arguments of `bulletin17c`."""
    rows = [
        (year, *row[2:6], row[6] != "systematic")
        for row in case["years"]
        for year in range(row[0], row[1] + 1)
    ]
    years, low, high, seen_from, seen_up_to, historic = np.nan_to_num(
        np.array(rows, float), nan=np.inf
    ).T
    intervals = tuple(np.where(low == high, np.nan, bound) for bound in (low, high))
    return (
        years,
        np.where(low == high, low, np.nan),
        {"intervals": intervals, "perception": (seen_from, seen_up_to), "historic": historic},
    )
