"""asv benchmarks of regression, objectives, regional simulation and Bulletin 17C."""

import numpy as np

import hydrocore as hc

from .inputs import ensemble, gev_series


class Regression:
    params = (("plain", "weights", "covariance", "nonnegative"),)
    param_names = ("option",)

    def setup(self, option):
        self.x, self.y = np.random.default_rng(0).normal(size=(50, 3)), gev_series(2000)
        self.options = {
            "plain": {},
            "weights": {"weights": np.linspace(1, 2, 50)},
            "covariance": {"covariance": np.eye(50) + 0.3},
            "nonnegative": {"nonnegative": True},
        }[option]

    def time_linear(self, option):
        hc.regression.linear(self.x, self.y, workers=1, **self.options)


class Objectives:
    params = (("hmle", "nse", "kge", "drms", "rae"),)
    param_names = ("function",)

    def setup(self, function):
        self.observed, self.simulated = ensemble(500)

    def time_ensemble(self, function):
        getattr(hc.calibration, function)(self.observed, self.simulated, workers=1)


class Region:
    def setup(self):
        self.sites = hc.regional.sites(gev_series(30))
        self.curve = hc.regional.growth_curve(self.sites)

    def time_heterogeneity(self):
        hc.regional.heterogeneity(self.sites, workers=1)

    def time_error_bounds(self):
        self.curve.interval(100, correlation=0.3, workers=1)


class Bulletin17C:
    def setup(self):
        self.peaks = gev_series(20)
        self.fit = hc.frequency.bulletin17c(self.peaks)

    def time_fit_and_positions(self):
        return hc.frequency.bulletin17c(self.peaks, workers=1).plotting_positions

    def time_limits(self):
        self.fit.interval([10, 100], workers=1)
