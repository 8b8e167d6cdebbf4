"""Forecasts that allow for the error of the fitted coefficients."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, optimize, signal, stats

import hydrocore as hc

T = hc.timeseries


def autoregression(rho, shape):
    shocks = np.random.default_rng(1).normal(size=(100 + shape[0], *shape[1:]))
    return signal.lfilter([1], [1, -rho], shocks, axis=0)[100:]


def kriged(y, design, covariance):
    """Return the restricted log-likelihood, and the t distribution of the row after the data."""
    seen = np.flatnonzero(~np.isnan(y))
    y, x, df = y[seen], design[seen], seen.size - design.shape[1]
    inverse, cross = np.linalg.inv(covariance[np.ix_(seen, seen)]), covariance[-1, seen]
    information = x.T @ inverse @ x
    slopes = np.linalg.solve(information, x.T @ inverse @ y)
    rest, unforeseen = y - x @ slopes, design[-1] - cross @ inverse @ x
    squares = rest @ inverse @ rest
    variance = covariance[-1, -1] - cross @ inverse @ cross
    variance += unforeseen @ np.linalg.solve(information, unforeseen)
    determinants = np.linalg.slogdet(inverse)[1] - np.linalg.slogdet(information)[1]
    location = design[-1] @ slopes + cross @ inverse @ rest
    return (determinants - df * np.log(squares)) / 2, location, np.sqrt(variance * squares / df), df


@pytest.mark.parametrize("n", [6, 7, 30, 400])
def test_white_noise_has_the_textbook_limits(n):
    x = 1e6 + autoregression(0, (n,))
    found = T.arima(x, (0, 0, 0)).forecast(2, 0.9, parameter_uncertainty=True)
    truth = stats.t(n - 1, 0, x.std(ddof=1) * np.sqrt(1 + 1 / n))
    assert_allclose(found.upper - x.mean(), truth.ppf(0.95), 1e-5)
    assert_allclose(found.lower - x.mean(), truth.ppf(0.05), 1e-5)
    assert_allclose(found.stderr, truth.std(), 1e-5)


@pytest.mark.parametrize("order", [(1, 0, 0), (0, 1, 1)])
def test_the_limits_are_those_of_a_dense_quadrature(order):
    n, steps = 24, 3
    rain = 2000 + np.random.default_rng(2).normal(size=n + steps)
    y = autoregression(0.7, (n,)) + 2 * rain[:n]
    y[[5, 6, 22]] = np.nan
    design, parts = np.c_[np.ones(n + steps), rain - 2000], []
    for r in np.sin(np.pi * (np.arange(200) - 99.5) / 200):
        if order == (1, 0, 0):
            covariance = linalg.toeplitz(r ** np.arange(n + steps)) / (1 - r * r)
            prior = 1 + 40 * np.exp(-12.5 * r * r) + 45 * r**40
        else:  # the constant stands for the unknown first level
            differences = linalg.toeplitz(np.r_[1 + r * r, r, np.zeros(n + steps - 2)])
            covariance, prior = differences.cumsum(0).cumsum(1), 1
        parts.append((prior, *kriged(y, design, covariance)))
    prior, loglik, location, scale, df = np.transpose(parts)
    weights = prior * np.exp(loglik - loglik.max())

    def excess(x, chance):
        return np.average(stats.t.cdf(x, df, location, scale), weights=weights) - chance

    lower, upper = (optimize.brentq(excess, 3900, 4100, (p,)) for p in (0.025, 0.975))
    model = T.arima(y, order, exog={"rain": rain[:n]})
    found = model.forecast(steps, exog={"rain": rain[n:]}, parameter_uncertainty=True)
    assert_allclose([found.lower[-1], found.upper[-1]], [lower, upper], 0, 0.005 * (upper - lower))


def test_a_short_persistent_record_is_covered():
    x = autoregression(0.9, (25, 1200))
    model = T.arima(x[:20], (1, 0, 0))
    known, found = model.forecast(5), model.forecast(5, parameter_uncertainty=True)
    assert (known.parameter_uncertainty, found.parameter_uncertainty) == (False, True)
    assert_array_equal(found.mean, known.mean)
    tails = np.mean([x[20:] < found.lower, x[20:] > found.upper], axis=2)[:, [0, 4]]
    assert tails.max() < 0.045
    assert_allclose(tails.sum(axis=0), 0.05, atol=0.02)
    assert np.mean((known.lower[4] < x[24]) & (x[24] < known.upper[4])) < 0.85


def test_a_long_record_needs_little_allowance():
    model = T.arima(autoregression(0.6, (3000,)), (2, 0, 1))
    found, known = model.forecast(4, parameter_uncertainty=True), model.forecast(4)
    assert_allclose(found.upper - found.lower, known.upper - known.lower, 0.01)


def test_limits_do_not_depend_on_neighbours_chunks_or_units():
    x = autoregression(0.5, (30, 3))
    x[:, 1] = np.nan

    def upper(values):
        model = T.arima(values, (1, 0, 1), errors="ignore")
        return model.forecast(2, parameter_uncertainty=True).upper

    together = upper(x)
    assert np.isnan(together[:, 1]).all()
    assert_array_equal(together[:, 2], upper(x[:, 2]))
    assert_allclose(upper(1e-9 * x[:, 2]), 1e-9 * together[:, 2], 1e-3)
    lazy = upper(xr.DataArray(x, dims=("time", "site")).chunk(site=2))
    assert lazy.chunks is not None
    assert_array_equal(lazy, together)
    assert_array_equal(upper(pd.DataFrame(x)).loc[2], together[1])
    grouped = T.arima(np.r_[x[:20, 0], x[:, 2]], (1, 0, 1), groups=[0] * 20 + [1] * 30)
    assert_array_equal(grouped.forecast(2, parameter_uncertainty=True).upper[:, 1], together[:, 2])


def test_the_data_are_needed():
    model = T.arima(autoregression(0.5, (30,)), (1, 0, 0))
    with pytest.raises(ValueError, match="data=True"):
        hc.load(model.to_dataset()).forecast(2, parameter_uncertainty=True)
    with pytest.raises(ValueError, match="fitted to data"):
        T.arma([0.5]).forecast(2, parameter_uncertainty=True)
    found = hc.load(model.to_dataset(data=True)).forecast(2, parameter_uncertainty=True)
    assert_array_equal(found.upper, model.forecast(2, parameter_uncertainty=True).upper)
    assert hc.load(found.to_dataset()).parameter_uncertainty
