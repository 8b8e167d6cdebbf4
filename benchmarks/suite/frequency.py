"""asv benchmarks of annual series, intervals, tests of fit and covariate fits."""

import numpy as np

import hydrocore as hc

from .inputs import gev_series, unequal_series


class DailyGrid:
    def setup(self):
        self.time = np.arange("2000-01-01", "2020-01-01", dtype="M8[D]")
        self.x = gev_series(500, self.time.size)

    def time_annual_maxima(self):
        hc.frequency.annual_maxima(self.x, self.time, workers=1)

    def time_seven_day_minima(self):
        hc.frequency.annual_minima(self.x, self.time, days=7, workers=1)

    def time_peaks_over_threshold(self):
        hc.frequency.peaks_over_threshold(self.x, self.time, 2500, separation=5, workers=1)


class Intervals:
    params = (("pivot", "profile", "parametric_bca", "resample_percentile"),)
    param_names = ("method",)

    def setup(self, method):
        self.fit = hc.fit(gev_series(64), "gev", "mle" if method == "profile" else "lmoments")

    def time_gev(self, method):
        self.fit.interval(100, method=method, workers=1, rng=None, errors="ignore")


class NetworkLimits:
    params = (("gev", "logpearson3"),)
    param_names = ("family",)
    timeout = 300

    def setup(self, family):
        x = unequal_series(200, 40, 60)
        self.fit = hc.fit(x, family, "lmoments" if family == "gev" else "moments", errors="ignore")

    def time_default(self, family):
        self.fit.interval(100, workers=1, rng=None, errors="ignore")


class Diagnostics:
    def setup(self):
        self.x = gev_series(64)

    def time_compare(self):
        hc.frequency.compare(self.x[:, :4], workers=1, errors="ignore")

    def time_goodness_of_fit(self):
        hc.significance.goodness_of_fit(hc.fit(self.x, "gev"), workers=1)

    def time_covariates(self):
        hc.frequency.fit_covariates(self.x, loc={"year": np.arange(50)}, workers=1, errors="ignore")


class Climate:
    def setup(self):
        self.x, self.warming = gev_series(64), {"g": np.linspace(0, 1, 50)}
        self.fit = hc.frequency.fit_covariates(self.x, factor=self.warming, errors="ignore")

    def time_posterior_with_limits(self):
        hc.bayes.posterior(self.x, "gev", workers=1).interval(100, workers=1, errors="ignore")

    def time_attribution(self):
        self.fit.attribution(2000, {"g": 1}, {"g": 0}, workers=1, errors="ignore")

    def time_design_life_level(self):
        self.fit.design_life_level(0.1, self.warming, workers=1, errors="ignore")
