"""Posteriors and attribution against their peers."""

import emcee
import numpy as np
from scipy import optimize

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_in_turns
from benchmarks.suite.inputs import gev_series


def gev_log_likelihood(x, loc, log_scale, shape):
    with np.errstate(all="ignore"):
        y = np.log1p(shape * (x - loc) * np.exp(-log_scale)) / shape
        total = np.sum(-log_scale - (1 + shape) * y - np.exp(-y), axis=-1)
    return np.where(np.isnan(total), -np.inf, total)


def by_emcee(x, walkers=64):
    """Its quickest ordinary use: one call for all walkers, from the fit, with a short burn-in."""

    def log_posterior(p):
        return np.where(abs(p[:, 2]) < 1, gev_log_likelihood(x, *p.T[..., None]), -np.inf)

    loc, scale, shape = hc.fit(x, "gev", "mle").params.values()
    noise = np.random.default_rng(0).normal(size=(walkers, 3)) * [scale / 50, 0.02, 0.02]
    sampler = emcee.EnsembleSampler(walkers, 3, log_posterior, vectorize=True)
    sampler.run_mcmc(noise + np.array([loc, np.log(scale), shape]), 700)
    loc, log_scale, shape = sampler.get_chain(discard=100, flat=True).T
    levels = loc + np.exp(log_scale) * ((-np.log(0.99)) ** -shape - 1) / shape
    effective = levels.size / sampler.get_autocorr_time(discard=100, tol=0).max()
    return np.quantile(levels, [0.025, 0.5, 0.975]), effective


def posterior():
    x, many = gev_series(200), gev_series(20_000)

    def with_limits():
        return hc.bayes.posterior(x, "gev", workers=1).interval(100, workers=1, errors="ignore")

    ours, fitting = timed_in_turns(
        [with_limits, lambda: hc.fit(many, "gev", "mle", workers=1, errors="ignore")], 200, 10
    )
    work, fits = "Posterior of a GEV with its limits, 50 values", ours / (fitting / 100)
    note = f"As long as {fits:.0f} fits"
    yield Row(f"{work}, in fits", ours, "250 fits", 2.5 * fitting, 1, x, note, own=True)
    peer, (limits, effective) = timed(lambda: by_emcee(x[:, 0]))
    agree(with_limits().estimate, limits[1:2], 0.05)
    yield Row(work, ours, "emcee", peer * 1000 / effective, None, x, "For 1,000 effective draws")


def attribution():
    warming, resamples = np.linspace(0, 1.2, 100), 1000
    x = gev_series(1, 100)[:, 0] * np.exp(0.15 * warming)

    def by_scipy():
        def fitted(rows, start):
            def loss(p):
                growth = p[3] * warming[rows]
                loc, log_scale = 1000 * p[0] * np.exp(growth), p[1] + growth
                return min(-gev_log_likelihood(x[rows], loc, log_scale, p[2]), 1e9)

            return optimize.minimize(loss, start, method="SLSQP").x

        best = fitted(np.arange(100), [1, 5.7, 0.1, 0])
        draws = np.random.default_rng(0).integers(0, 100, (resamples, 100))
        return np.quantile([fitted(rows, best)[3] for rows in draws], [0.025, 0.975]) * 1.2

    peer, logs = timed(by_scipy)
    for method in ("bootstrap", "corrected_profile"):
        ours, found = timed(
            lambda method=method: hc.frequency.fit_covariates(x, factor={"g": warming}).attribution(
                2500, {"g": 1.2}, {"g": 0}, method=method, errors="ignore", workers=1
            )
        )
        limits = np.log1p(np.array([found.percent_change_lower, found.percent_change_upper]) / 100)
        agree(limits, logs, 0, 0.04)
        work = f"Attribution with limits, 100 years, {method}"
        yield Row(work, ours, "1,000 refits by scipy.optimize", peer, 100)


CASES = [posterior, attribution]
