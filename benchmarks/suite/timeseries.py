"""asv benchmarks of time series and trend kernels."""

import numpy as np

import hydrocore as hc

from .inputs import ar1_series, gev_series


class Arima:
    params = (("mle", "css", "moments"),)
    param_names = ("method",)

    def setup(self, method):
        self.x = ar1_series(100)
        self.model = hc.timeseries.arima(self.x, (1, 0, 1), workers=1)

    def time_fit(self, method):
        hc.timeseries.arima(self.x, (1, 0, 1), method=method, workers=1, errors="ignore")

    def time_fill_and_simulate(self, method):
        self.model.fill()
        self.model.simulate(1000, 8)


class MonthlyRecords:
    def setup(self):
        self.x = ar1_series(100, 480) + np.cos(np.pi * np.arange(480) / 6)[:, None]

    def time_seasonal_arima(self):
        hc.timeseries.arima(self.x[:, 0], (1, 0, 1), (0, 1, 1, 12), errors="ignore")

    def time_mann_kendall(self):
        hc.trend.mann_kendall(self.x, workers=1)


class SeriesKernels:
    params = (("serial_correlation", "markov_chain", "linear_trend", "standardize"),)
    param_names = ("function",)

    def setup(self, function):
        self.x = ar1_series(500)

    def time_batch(self, function):
        getattr(hc.timeseries, function)(self.x, workers=1)


class Trend:
    params = (("mann_kendall", "pettitt", "turning_points"),)
    param_names = ("function",)

    def setup(self, function):
        self.x, self.long = gev_series(5000), ar1_series(1, 36_500)

    def time_batch(self, function):
        getattr(hc.trend, function)(self.x, workers=1)

    def time_long(self, function):
        getattr(hc.trend, function)(self.long)

    def peakmem_long(self, function):
        getattr(hc.trend, function)(self.long)


class PairsAndChains:
    def setup(self):
        self.x, self.y = ar1_series(500), ar1_series(500, seed=1)
        self.chain = hc.timeseries.markov_chain(self.x)

    def time_cross_correlation(self):
        hc.timeseries.ccf(self.x, self.y, 40, workers=1)

    def time_kruskal_wallis(self):
        hc.significance.kruskal_wallis(self.x[:30], self.y[:30], workers=1)

    def time_simulate_chain(self):
        self.chain.simulate(1000, rng=0)
