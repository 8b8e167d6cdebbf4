"""Forecasts, filled gaps, and the tests of `hc.timeseries`."""

import functools
from typing import NamedTuple

import numpy as np
from scipy import signal

import hydrocore as hc
from benchmarks.studies.levels.case import Case, Trials, misses, rejections

T = hc.timeseries
SETTLING = 150
"""Steps that are drawn and thrown away, so that a record starts in its stationary state."""


class Process(NamedTuple):
    """A true model, as polynomials in the backshift operator, and the order that is fitted."""

    order: tuple
    ar: tuple = (1,)
    ma: tuple = (1,)
    seasonal_order: tuple | None = None
    slope: float = 0
    share_missing: float = 0

    def draw(self, rng, length, trials):
        shocks = rng.standard_normal((SETTLING + length, trials))
        return 10 + signal.lfilter(self.ma, self.ar, shocks, axis=0)[SETTLING:]

    def fit(self, x, **options):
        return T.arima(x, self.order, self.seasonal_order, errors="ignore", **options)


PROCESSES = {
    "AR(1) -0.5": Process((1, 0, 0), (1, 0.5)),
    "AR(1) 0": Process((1, 0, 0)),
    "AR(1) 0.5": Process((1, 0, 0), (1, -0.5)),
    "AR(1) 0.9": Process((1, 0, 0), (1, -0.9)),
    "AR(2)": Process((2, 0, 0), (1, -0.5, -0.2)),
    "MA(1)": Process((0, 0, 1), ma=(1, 0.5)),
    "ARMA(1,1)": Process((1, 0, 1), (1, -0.7), (1, 0.3)),
    "ARIMA(0,1,1)": Process((0, 1, 1), (1, -1), (1, -0.5)),
    "seasonal": Process((1, 0, 0), (1, -0.5, 0, 0, -0.5, 0.25), seasonal_order=(1, 0, 0, 4)),
    "regressor": Process((1, 0, 0), (1, -0.5), slope=2),
    "gaps": Process((1, 0, 0), (1, -0.5), share_missing=0.15),
}


def forecast(rng, trials, process, n, steps, parameter_uncertainty=False):
    process = PROCESSES[process]
    rain = rng.standard_normal((n + steps, trials))
    x = process.draw(rng, n + steps, trials) + process.slope * rain
    record = np.where(rng.random((n, trials)) < process.share_missing, np.nan, x[:n])
    past, coming = ({"rain": rain[:n]}, {"rain": rain[n:]}) if process.slope else (None, None)
    model = process.fit(record, exog=past)
    found = model.forecast(steps, exog=coming, parameter_uncertainty=parameter_uncertainty)
    return misses(found, x[-1], model.ok, found.lower[-1], found.upper[-1])


def fill(rng, trials, process, n):
    x = PROCESSES[process].draw(rng, n, trials)
    gap, record = n // 2, x.copy()
    record[gap] = np.nan
    model = PROCESSES[process].fit(record)
    found = model.fill()
    return misses(found, x[gap], model.ok, found.lower[gap], found.upper[gap])


def portmanteau(rng, trials, n):
    return rejections(T.portmanteau(rng.standard_normal((n, trials)), errors="ignore"))


def residual_portmanteau(rng, trials, process, n):
    process = PROCESSES[process]
    return rejections(process.fit(process.draw(rng, n, trials)).portmanteau())


def overfit(rng, trials, process, n, term):
    process = PROCESSES[process]
    return rejections(process.fit(process.draw(rng, n, trials)).overfit()[term])


def acf_band(rng, trials, correlogram, n, lag):
    r = getattr(T, correlogram)(rng.standard_normal((n, trials)), lag)
    outside = np.abs(r[lag]) > T.acf_band(r, n)[lag]
    return Trials(outside, np.zeros_like(outside), np.zeros_like(outside))


def linear_trend(rng, trials, n):
    return rejections(T.linear_trend(rng.standard_normal((n, trials))))


def harmonic(rng, trials, n, number):
    found = T.harmonic(rng.standard_normal((n, trials)), 12)
    return rejections(found, found.pvalue[number - 1])


def independence(rng, trials, states, n):
    chain = T.markov_chain(rng.standard_normal((n, trials)), states, errors="ignore")
    return rejections(chain.independence_test())


AS_KNOWN = "takes the fitted coefficients as known"

CASES = [
    Case(
        "hc.timeseries.Arima.forecast",
        "ARIMA forecast",
        forecast,
        {"process": ("AR(1) 0.5", "AR(1) 0.9", "MA(1)"), "n": (15, 20, 100), "steps": (1, 5)},
        trials=2000,
        excuse=f"It {AS_KNOWN}; `parameter_uncertainty=True` does not.",
    ),
    Case(
        "hc.timeseries.Arima.forecast",
        "ARIMA forecast, with parameter uncertainty",
        functools.partial(forecast, parameter_uncertainty=True),
        {"process": tuple(PROCESSES), "n": (15,), "steps": (1, 5)},
    ),
    Case(
        "hc.timeseries.Arima.forecast",
        "ARIMA forecast, with parameter uncertainty, longer records",
        functools.partial(forecast, parameter_uncertainty=True),
        {"process": ("AR(1) 0.9",), "n": (20, 50), "steps": (1, 5)},
    ),
    Case(
        "hc.timeseries.Arima.fill",
        "Filled gap",
        fill,
        {"process": ("AR(1) 0.5", "MA(1)"), "n": (15, 30, 100)},
        trials=2000,
        excuse=f"It {AS_KNOWN}, and warns of that on a short record.",
    ),
    Case(
        "hc.timeseries.portmanteau",
        "Ljung-Box",
        portmanteau,
        {"n": (15, 20, 30, 50, 200)},
        is_test=True,
        trials=20_000,
        excuse="It rejects too often with lags beyond a quarter of the record, and says so.",
    ),
    Case(
        "hc.timeseries.Arima.portmanteau",
        "Ljung-Box, of residuals",
        residual_portmanteau,
        {"process": ("AR(1) 0.5", "MA(1)"), "n": (15, 30, 100)},
        is_test=True,
    ),
    Case(
        "hc.timeseries.Arima.overfit",
        "Extra ARMA term",
        overfit,
        {"process": ("AR(1) 0", "AR(1) 0.5", "MA(1)"), "n": (15, 100), "term": ("ar", "ma")},
        is_test=True,
        trials=1500,
        excuse="It misses its size on a short record, or where the term can cancel another, and "
        "says so.",
    ),
    Case(
        "hc.timeseries.acf_band",
        "Band of a correlogram",
        acf_band,
        {"correlogram": ("acf", "pacf"), "n": (15, 50, 200), "lag": (1, 5)},
        is_test=True,
        excuse="The textbook band is too wide for a short record, so it errs on the safe side.",
    ),
    Case(
        "hc.timeseries.linear_trend",
        "Slope of a linear trend",
        linear_trend,
        {"n": (15, 50)},
        is_test=True,
    ),
    Case(
        "hc.timeseries.harmonic",
        "Harmonic",
        harmonic,
        {"n": (15, 60), "number": (1, 2)},
        is_test=True,
    ),
    Case(
        "hc.timeseries.MarkovChain.independence_test",
        "Independence of a Markov chain",
        independence,
        {"states": (2, 3, 5), "n": (15, 25, 50, 200)},
        is_test=True,
        excuse="It can miss its size where a cell expects few transitions, and says so.",
    ),
]
