"""Intervals against the fit itself, and annual maxima against xarray."""

import numpy as np
import xarray

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed
from benchmarks.suite.inputs import gev_series


def intervals():
    x = gev_series(20_000)
    for estimator, method, count, most in (
        ("mle", "profile", 4000, 60),
        ("lmoments", "parametric_percentile", 400, 2000),
        ("lmoments", "resample_bca", 400, 2000),
        ("mle", "parametric_percentile", 64, 2000),
    ):
        fitting, _ = timed(
            lambda e=estimator: hc.fit(x, "gev", e, workers=1, errors="ignore"), 20_000, 0.7
        )
        fit = hc.fit(x[:, :count], "gev", estimator, errors="ignore")
        ours, _ = timed(
            lambda f=fit, m=method: f.interval(100, method=m, workers=1, errors="ignore"),
            count,
            0.7,
        )
        yield Row(
            f"GEV by {estimator}, {method}",
            ours,
            f"{most:,} fits",
            most * fitting,
            1,
            f"{ours / fitting:,.0f} fits",
        )


def annual_maxima():
    time = np.arange("1990-01-01", "2020-01-01", dtype="M8[D]")
    for dtype, cells in (("float64", 500), ("float64", 5000), ("float32", 5000)):
        x = np.random.default_rng(0).standard_exponential((time.size, cells // 50, 50), dtype=dtype)
        grid = xarray.DataArray(x, {"time": time.astype("M8[ns]")}, ("time", "y", "x"))
        ours, result = timed(lambda x=x: hc.frequency.annual_maxima(x, time, workers=1), cells, 0.7)
        peer, answer = timed(lambda grid=grid: grid.resample(time="YS").max(), cells, 0.7)
        agree(result.values, answer, 0)
        note = f"reading the array once takes {timed(x.max, cells, 0.3)[0]:.2g}"
        yield Row(
            f"Annual maxima of 30 years, {cells:,} cells, {dtype}",
            ours,
            "xarray resample().max()",
            peer,
            2,
            note,
        )


CASES = [intervals, annual_maxima]
