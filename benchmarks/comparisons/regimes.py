"""Drought indices and rainfall curves against their peers."""

import logging

import numpy as np
import pandas as pd
import xarray as xr
from climate_indices import compute, indices
from scipy import optimize
from xclim.indices import standardized_precipitation_index

import hydrocore as hc
from benchmarks.comparisons.climate import gev_log_likelihood
from benchmarks.comparisons.records import copies, record_path
from benchmarks.comparisons.timing import Row, agree, timed
from benchmarks.suite.inputs import HOURS, MONTHS, monthly_rain, rain_maxima


def spi():
    logging.disable(logging.WARNING)
    rain, work = monthly_rain(2500), "SPI-3, 40 years"
    ours, index = timed(lambda: hc.drought.spi(rain, 3, MONTHS, workers=1).values, 2500)
    options = indices.Distribution.gamma, 1981, 1981, 2020, compute.Periodicity.monthly
    block = rain.reshape(-1, 50, 50)
    peer, found = timed(lambda: indices.spi(block, 3, *options, spatial_time_major=True), 2500)
    agree(index.clip(-3.09, 3.09), found.reshape(rain.shape), 0, 1e-8)
    yield Row(work, ours, "climate_indices, whole block", peer, 6, rain)

    time = {"time": MONTHS.astype("M8[ns]")}
    grid = xr.DataArray(rain[:, :1000], time, ["time", "cell"], attrs={"units": "mm/d"})
    peer, found = timed(
        lambda: (
            standardized_precipitation_index(grid, None, 3, "gamma", "APP", fitkwargs={"floc": 0})
            .transpose("time", ...)
            .values
        ),
        1000,
    )
    agree(index, found, 0, 1e-6)
    yield Row(work, ours, "xclim, APP", peer, 100, rain)


def _idf_row(work, maxima, hours):
    x = maxima[~np.isnan(maxima[..., 0]).any(axis=1), :, 0]

    def loss(p):
        log_scale = p[1] - p[3] * np.log(hours + p[4])
        return min(-gev_log_likelihood(x, p[0] * np.exp(log_scale), log_scale, p[2]).sum(), 1e9)

    def by_scipy():
        slope, level = np.polyfit(np.log(hours), np.log(x.std(axis=0) * 0.7), 1)
        start, bounds = [3, level, 0.05, -slope, 0.05], [(None, None)] * 4 + [(0, None)]
        return -optimize.minimize(loss, start, method="SLSQP", bounds=bounds).fun

    peer, loglik = timed(by_scipy)
    ours, curves = timed(lambda: hc.rainfall.idf(maxima, hours, workers=1), maxima.shape[-1])
    agree(curves.loglik, [loglik], 1e-6)
    return Row(work, ours, "scipy.optimize, from a good start", peer, 300)


def idf():
    yield _idf_row("IDF curves, 40 years of 8 durations", rain_maxima(1000), HOURS)
    if path := record_path("rain/denver_july_hourly_rain.csv"):
        rain, hours = pd.read_csv(path), np.array([1, 2, 3, 6, 12, 24])
        time = pd.to_datetime(rain[["year", "day", "hour"]].assign(month=7, hour=rain["hour"] - 1))
        depths = 0.254 * rain["hundredths_inch"].to_numpy()
        maxima = hc.rainfall.sliding_maxima(depths, hours, time.values, start_month=7, end_month=7)
        many = copies(maxima.intensity.ravel(), 1000).reshape(-1, hours.size, 1000)
        yield _idf_row("IDF curves, 42 Julys at Denver", many, hours)


CASES = [spi, idf]
