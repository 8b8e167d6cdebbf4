"""asv benchmarks of L-moments, fits and correlograms."""

import numpy as np

import hydrocore as hc

from .inputs import ar1_series, gev_series, long_table, with_gaps

COUNT = 20_000


def arrange(layout):
    if layout == "groups":
        x, labels = long_table(COUNT)
        return x, {"groups": labels}
    x = gev_series(COUNT)
    if layout == "time-last":
        return np.ascontiguousarray(x.T), {"axis": 1}
    return {"time-first": x, "gaps": with_gaps(x), "float32": x.astype("f4")}[layout], {}


class OrderStatistics:
    params = (("lmoments", "pwm"), ("time-first", "time-last", "float32", "gaps", "groups"))
    param_names = ("function", "layout")

    def setup(self, function, layout):
        self.x, self.options = arrange(layout)

    def time_four_moments(self, function, layout):
        getattr(hc, function)(self.x, workers=1, **self.options)


class Fits:
    params = (("gumbel", "gev"), ("lmoments", "moments", "mle"))
    param_names = ("family", "method")

    def setup(self, family, method):
        self.x = gev_series(COUNT)

    def time_batch(self, family, method):
        hc.fit(self.x, family, method, workers=1, errors="ignore")

    def time_one_record(self, family, method):
        hc.fit(self.x[:, 0], family, method)


class ShortRecords:
    params = ((10, 19, 30),)
    param_names = ("length",)

    def setup(self, length):
        self.x = gev_series(1000, length)

    def time_gev_likelihood(self, length):
        hc.fit(self.x, "gev", "mle", workers=1, errors="ignore")


class LongRecords:
    params = ((257, 10_000),)
    param_names = ("length",)

    def setup(self, length):
        self.x = gev_series(1_000_000 // length, length)

    def time_lmoments(self, length):
        hc.lmoments(self.x, workers=1)


class OneRecord:
    def setup(self):
        self.x = gev_series(1)[:, 0]
        self.dist = hc.fit(self.x, "gev").dist

    def time_fit_and_level(self):
        hc.fit(self.x, "gev").return_level(100)

    def time_quantile(self):
        self.dist.ppf(0.99)


class GammaFunctions:
    def setup(self):
        self.dist = hc.distribution("gamma", scale=1, shape=np.linspace(0.5, 20, 20_000))
        self.x = self.dist.rvs(rng=0)

    def time_cdf(self):
        self.dist.cdf(self.x)

    def time_draws(self):
        self.dist.rvs(rng=0)


class MillionSeries:
    params = (("lmoments", "mle"),)
    param_names = ("method",)

    def setup(self, method):
        self.x = gev_series(1_000_000)

    def peakmem_gev_levels(self, method):
        hc.fit(self.x, "gev", method, errors="ignore").return_level(100)


class DistributionFunctions:
    params = (("logpdf", "cdf", "ppf"),)
    param_names = ("function",)

    def setup(self, function):
        self.dist = hc.distribution("gev", loc=0, scale=1, shape=0.1)
        self.points = np.linspace(0.001, 0.999, 200_000)

    def time_gev(self, function):
        getattr(self.dist, function)(self.points)


class Correlograms:
    params = (("acf", "pacf"),)
    param_names = ("function",)

    def setup(self, function):
        self.x = ar1_series(2000)

    def time_forty_lags(self, function):
        getattr(hc, function)(self.x, 40, workers=1)

    def peakmem_forty_lags(self, function):
        getattr(hc, function)(self.x, 40)
