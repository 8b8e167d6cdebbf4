"""Real records, from the folder that HYDROCORE_TEST_DATA names."""

import os
from pathlib import Path

import numpy as np

import hydrocore as hc


def record_path(name):
    folder = os.environ.get("HYDROCORE_TEST_DATA")
    return Path(folder) / "records" / name if folder else None


def real_record(name):
    """The table of a record such as "daily/03331500_tippecanoe.rdb", or None without the folder."""
    path = record_path(name)
    return hc.io.read(path) if path else None


def copies(values, count):
    """A time-first batch of one record, so that a peer's single fit is the same work."""
    return np.repeat(np.asarray(values, float)[:, None], count, axis=1)


def monthly_log_flow():
    """The first 40 years of the Tippecanoe River, or None."""
    table = real_record("daily/03331500_tippecanoe.rdb")
    if table is None:
        return None
    return np.log(table.set_index("date").value.resample("MS").mean().to_numpy()[:480])
