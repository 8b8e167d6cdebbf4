"""ARMA fits and the Mann-Kendall test against their peers, and Sen's slope on long series."""

import warnings

import pymannkendall
from skyborn.calc import mann_kendall_multidim
from statsforecast.models import ARIMA
from statsmodels.tsa.arima import model as statsmodels

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop
from benchmarks.overheads import working_memory
from benchmarks.suite.inputs import ar1_series, gev_series


def arma():
    x = ar1_series(500, 1001)
    x = x[1:] + 0.3 * x[:-1]
    ours, fit = timed(lambda: hc.timeseries.arima(x, (1, 0, 1), workers=1), 500)
    for name, loglik, target in (
        ("statsforecast", lambda row: ARIMA(order=(1, 0, 1)).fit(row).model_["loglik"], 100),
        ("statsmodels", lambda row: statsmodels.ARIMA(row, order=(1, 0, 1)).fit().llf, None),
    ):
        with warnings.catch_warnings(action="ignore"):
            peer, answer = timed_loop(loglik, x, 15)
        agree(fit.loglik, answer, 0, 1e-2)
        yield Row("Exact ARMA(1,1), 1,000 values", ours, name, peer, target)


def mann_kendall():
    x = gev_series(20_000)
    ours, result = timed(lambda: hc.trend.mann_kendall(x, workers=1), 20_000)
    peer, answer = timed(lambda: mann_kendall_multidim(x, axis=0), 20_000)
    agree([result.slope, result.z], [answer["trend"], answer["z"]], 1e-9)
    yield Row("Mann-Kendall with Sen's slope", ours, "skyborn", peer, 5)
    peer, answer = timed_loop(lambda row: pymannkendall.original_test(row).slope, x, 200)
    agree(result.slope, answer, 1e-12)
    yield Row("Mann-Kendall with Sen's slope", ours, "pymannkendall", peer, 200)


def long_sen_slope():
    short, long = (ar1_series(1, length)[:, 0] for length in (36_500, 365_000))
    note = f"the shorter takes {working_memory(hc.trend.mann_kendall, short):.1f} MB"
    first, second = (timed(lambda x=x: hc.trend.mann_kendall(x))[0] for x in (short, long))
    yield Row("Sen's slope, 365,000 values", second, "20 times that of 36,500", 20 * first, 1, note)


CASES = [arma, mann_kendall, long_sen_slope]
