"""Intervals against the fit itself; annual series, peaks and tests of fit against their peers."""

from functools import partial

import numpy as np
import xarray
from scipy import ndimage, optimize, stats

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_in_turns, timed_loop
from benchmarks.suite.inputs import ar1_series, gev_series, unequal_series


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
            f"Limits of a GEV by {estimator}, {method}",
            ours,
            f"{most:,} fits",
            most * fitting,
            1,
            x,
            f"As long as {ours / fitting:,.0f} fits",
            own=True,
        )


def network_limits():
    """A new seed for each call keeps a simulation from being used again."""
    for family, method in (("gev", "lmoments"), ("logpearson3", "moments")):
        fits = (hc.fit(x, family, method) for x in (unequal_series(2000), gev_series(2000)))
        ours, equal = timed_in_turns(
            [partial(fit.interval, 100, rng=None, workers=1, errors="ignore") for fit in fits],
            2000,
            2,
        )
        work = f"Default limits of {family}, 2,000 gauges of 20 to 110 years"
        yield Row(work, ours, "gauges of 50 years", equal, 1 / 8, own=True)


def annual_maxima():
    time = np.arange("1990-01-01", "2020-01-01", dtype="M8[D]")
    for dtype, cells in (("float64", 500), ("float64", 5000), ("float32", 5000)):
        x = np.random.default_rng(0).standard_exponential((time.size, cells // 50, 50), dtype=dtype)
        grid = xarray.DataArray(x, {"time": time.astype("M8[ns]")}, ("time", "y", "x"))
        ours, result = timed(lambda x=x: hc.frequency.annual_maxima(x, time, workers=1), cells, 0.7)
        peer, answer = timed(lambda grid=grid: grid.resample(time="YS").max(), cells, 0.7)
        agree(result.values, answer, 0)
        yield Row(
            f"Annual maxima of 30 years, {cells:,} cells, {dtype}",
            ours,
            "xarray resample().max()",
            peer,
            2,
            x,
            usual=(dtype, cells) == ("float32", 5000),
        )


def peaks_over_threshold():
    time = np.arange("1990-01-01", "2020-01-01", dtype="M8[D]")
    x = ar1_series(500, time.size)

    def theirs(row):
        labels, count = ndimage.label(row > 3)
        return len(ndimage.maximum_position(row, labels, np.arange(1, count + 1)))

    ours, result = timed(lambda: hc.frequency.peaks_over_threshold(x, time, 3, workers=1), 500)
    peer, answer = timed_loop(theirs, x, 50)
    agree(result.n, answer, 0)
    yield Row("Peaks over a threshold, 30 years", ours, "scipy.ndimage", peer, None, x)


def goodness_of_fit():
    x = gev_series(200, shape=0.01)
    fit = hc.fit(x, "gumbel", "mle")
    ours, result = timed(lambda: hc.significance.goodness_of_fit(fit, workers=1), 200)
    peer, answer = timed(
        lambda: stats.goodness_of_fit(stats.gumbel_r, x[:, 0], n_mc_samples=999, rng=0)
    )
    agree(result.statistic, [answer.statistic], 1e-8)
    work = "Anderson-Darling of a Gumbel, 999 refits"
    yield Row(work, ours, "scipy.stats.goodness_of_fit", peer, None, x)


def covariates():
    x, time = gev_series(2000), np.linspace(-1, 1, 50)

    def misfit(p, row):
        z = (row - 1000 - 300 * (p[0] + p[1] * time)) / (300 * np.exp(p[2]))
        return np.sum(z + np.exp(-z) + np.log(300) + p[2])

    ours, fit = timed(
        lambda: hc.frequency.fit_covariates(x, "gumbel", loc={"t": time}, workers=1), 2000
    )
    peer, answer = timed_loop(lambda row: -optimize.minimize(misfit, [0, 0, 0], (row,)).fun, x, 30)
    agree(fit.loglik, answer, 1e-9)
    yield Row("Gumbel with a trend", ours, "NumPy and scipy.optimize", peer, None, x)


CASES = [
    intervals,
    network_limits,
    annual_maxima,
    peaks_over_threshold,
    goodness_of_fit,
    covariates,
]
