"""Forecasts, correlations, Markov chains and trend tests against their peers."""

import numpy as np
import pymannkendall
from scipy import fft, signal, stats
from skyborn.calc import mann_kendall_multidim
from statsmodels.tsa.arima import model as statsmodels

import hydrocore as hc
from benchmarks.comparisons.overheads import working_memory
from benchmarks.comparisons.records import copies, monthly_log_flow
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop
from benchmarks.suite.inputs import ar1_series, gev_series


def mann_kendall():
    records = {"": gev_series(20_000)}
    if (flow := monthly_log_flow()) is not None:
        records[", 480 months of the Tippecanoe"] = copies(flow, 200)
    for label, x in records.items():
        work, count = f"Mann-Kendall with Sen's slope{label}", x.shape[1]
        ours, result = timed(lambda x=x: hc.trend.mann_kendall(x, workers=1), count)
        peer, answer = timed(lambda x=x: mann_kendall_multidim(x, axis=0), count)
        agree([result.slope, result.z], [answer["trend"], answer["z"]], 1e-9)
        yield Row(work, ours, "skyborn", peer, 5, x)
        peer, answer = timed_loop(lambda row: pymannkendall.original_test(row).slope, x, 50)
        agree(result.slope, answer, 1e-12)
        yield Row(work, ours, "pymannkendall", peer, 200, x, usual=True)


def long_sen_slope():
    short, long = (ar1_series(1, length)[:, 0] for length in (36_500, 365_000))
    note = f"The shorter takes {working_memory(hc.trend.mann_kendall, short):.1f} MB"
    first, second = (timed(lambda x=x: hc.trend.mann_kendall(x))[0] for x in (short, long))
    yield Row(
        "Sen's slope, 365,000 values",
        second,
        "20 times that of 36,500",
        20 * first,
        1,
        long,
        note,
        own=True,
    )


def arma_in_use():
    x = ar1_series(500)
    model = hc.timeseries.arima(x, (1, 0, 0), workers=1)
    theirs = statsmodels.ARIMA(x[:, 0], order=(1, 0, 0)).filter(
        [model.mean[0], model.ar[0, 0], model.sigma2[0]]
    )
    ours, result = timed(lambda: model.forecast(24), 500)
    peer, answer = timed(lambda: theirs.get_forecast(24).predicted_mean)
    agree(result.mean[:, 0], answer, 1e-8, 1e-10)
    yield Row("ARMA forecast, 24 steps", ours, "statsmodels", peer, None, x)
    process, rng = hc.timeseries.arma([0.7]), np.random.default_rng(0)
    ours, result = timed(lambda: process.simulate(1000, 500, rng=0), 500)
    peer, answer = timed(lambda: signal.lfilter([1], [1, -0.7], rng.normal(size=(500, 1000))), 500)
    agree([result.std()], [answer.std()], 0.02)
    yield Row("ARMA simulation, 1,000 steps", ours, "NumPy and scipy.signal", peer)


def cross_correlation():
    x, y = ar1_series(2000), ar1_series(2000, seed=1)
    ours, result = timed(lambda: hc.timeseries.ccf(x, y, 40, workers=1), 2000)

    def theirs():
        a, b = (fft.rfft(stats.zscore(each.T, axis=1), 1080) for each in (x, y))
        return fft.irfft(a.conj() * b)[:, np.arange(-40, 41)].T / 1000

    peer, answer = timed(theirs, 2000)
    agree(result, answer, 0, 1e-12)
    yield Row("Cross-correlation, 40 lags of 1,000", ours, "scipy.fft", peer, None, x)


def markov_chain():
    x = ar1_series(2000)
    ours, chain = timed(lambda: hc.timeseries.markov_chain(x, edges=[-1, 1], workers=1), 2000)

    def theirs():
        state = (x > -1).view("i1") + (x > 1).view("i1")
        pairs = 3 * state[:-1] + state[1:]
        return [np.count_nonzero(pairs == pair, axis=0) for pair in range(9)]

    peer, answer = timed(theirs, 2000)
    agree(chain.counts.reshape(9, -1), answer, 0)
    yield Row("Markov chain, 1,000 values", ours, "NumPy", peer, None, x)


CASES = [arma_in_use, cross_correlation, markov_chain, mann_kendall, long_sen_slope]
