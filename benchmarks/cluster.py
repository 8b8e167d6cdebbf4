"""A daily grid of 8 GB, from Zarr to 100-year levels with limits, on two worker processes.

python -m benchmarks.cluster    needs 8 GB in the temporary folder
"""

import resource
import tempfile
import time
from pathlib import Path

import dask.array
import xarray
from distributed import Client, LocalCluster

import hydrocore as hc

DAYS = xarray.date_range("1981-01-01", "2020-12-31")
SHAPE, CHUNKS = (DAYS.size, 360, 400), (365, 180, 200)
WORKER_LIMIT = 2e9


def write_grid(store):
    values = dask.array.random.default_rng(0).random(SHAPE, "f4", chunks=CHUNKS)
    flow = xarray.DataArray(100 * (1 - values) ** -0.1, {"time": DAYS}, ("time", "y", "x"))
    flow.to_dataset(name="flow").to_zarr(
        store, encoding={"flow": {"compressors": None}}, consolidated=False
    )


def design_levels(flow):
    fit = hc.fit(hc.frequency.annual_maxima(flow), "gev", errors="ignore")
    return fit.interval(100, errors="ignore").to_dataset()


def peak_bytes():
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # kilobytes, on Linux


def main():
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder) / "flow.zarr"
        write_grid(store)
        flow = xarray.open_zarr(store, consolidated=False).flow
        cluster = LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            memory_limit=WORKER_LIMIT,
            host="127.0.0.1",
            dashboard_address=None,
        )
        with cluster, Client(cluster) as client:
            start = time.perf_counter()
            levels = design_levels(flow).compute()
            seconds, peak = time.perf_counter() - start, max(client.run(peak_bytes).values())
        part = {"y": slice(170, 190), "x": slice(190, 210)}  # where four chunks meet
        xarray.testing.assert_identical(levels.isel(part), design_levels(flow.isel(part).load()))
    print(
        f"{flow.nbytes / 1e9:.1f} GB, {levels.status.size:,} cells, "
        f"{(levels.status == 0).mean().item():.2%} OK: {seconds:.0f} s, and at most "
        f"{peak / 1e9:.2f} GB a worker{' (missed)' * (peak > WORKER_LIMIT)}"
    )


if __name__ == "__main__":
    main()
