"""asv benchmarks of every family and estimator."""

import numpy as np

import hydrocore as hc

from .inputs import gev_series

THREE = ("gamma", "weibull3", "gpd", "glo", "gno", "pearson3", "logpearson3")


class EveryFamily:
    params = ((*THREE, "normal", "logistic", "weibull", "kappa", "wakeby", "gld"),)
    param_names = ("family",)

    def setup(self, family):
        self.x = gev_series(2000)
        self.dist = hc.fit(self.x, family, errors="ignore").dist

    def time_lmoment_fit(self, family):
        hc.fit(self.x, family, workers=1, errors="ignore")

    def time_quantile_and_back(self, family):
        self.dist.sf(self.dist.return_level([2, 100]))


class Estimators:
    params = (THREE, ("moments", "mle", "least_squares"))
    param_names = ("family", "method")

    def setup(self, family, method):
        self.x = gev_series(200)
        self.fixed = {"loc": 0} if family == "gpd" else None

    def time_fit(self, family, method):
        hc.fit(self.x, family, method, fixed=self.fixed, workers=1, errors="ignore")


class Options:
    def setup(self):
        self.x = gev_series(1000)
        self.gappy = np.where(self.x < 900, np.nan, self.x)

    def time_censored(self):
        hc.fit(self.gappy, "gev", "mle", censored=(None, 900), workers=1, errors="ignore")

    def time_trimmed(self):
        hc.fit(self.x, "gev", trim=(2, 0), workers=1, errors="ignore")

    def time_mixed_moments(self):
        hc.fit(self.x, "logpearson3", "mixed_moments", workers=1, errors="ignore")

    def time_entropy(self):
        hc.fit(self.x, "pearson3", "entropy", workers=1, errors="ignore")


class Summaries:
    def setup(self):
        self.x = gev_series(2000)
        self.lmoments = hc.lmoments(self.x)
        self.dist = hc.fit(self.x, "gev").dist

    def time_fit_given_lmoments(self):
        hc.fit_lmoments(self.lmoments, "gev", workers=1)

    def time_log_likelihood(self):
        return hc.fit(self.x, "gev", workers=1).loglik

    def time_moments(self):
        self.dist.skew()

    def time_lmoments(self):
        self.dist.lmoments()

    def time_weighted_moment(self):
        self.dist.weighted_moment(1, 1, 1)
