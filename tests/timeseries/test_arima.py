import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, optimize, signal, stats

import hydrocore as hc
from hydrocore.timeseries import arima, arma
from support import twins


def polynomials(model):
    def factor(plain, seasonal, sign):
        spaced = np.zeros(len(seasonal) * period + 1)
        spaced[::period] = [1, *sign * seasonal]
        return np.convolve([1, *sign * plain], spaced)

    period = (model.seasonal_order or [1])[-1]
    return factor(model.ma, model.seasonal_ma, 1), factor(model.ar, model.seasonal_ar, -1)


def covariance(model, size):
    """From the impulse response, summed into levels if the model is integrated."""
    psi = signal.lfilter(*polynomials(model), signal.unit_impulse(4000))
    matrix = model.sigma2 * linalg.toeplitz([psi[: 4000 - k] @ psi[k:] for k in range(size)])
    return matrix


def conditional(model, x, extra=0):
    """Gaussian algebra on the whole series: loglik, and the missing values and variances."""
    delta = [1.0]
    _, seasonal_d, _, period = model.seasonal_order or (0, 0, 0, 1)
    for lag in [1] * model.order[1] + [period] * seasonal_d:
        delta = np.convolve(delta, np.r_[1, np.zeros(lag - 1), -1])
    x = np.r_[x, np.full(extra, np.nan)] - model.mean
    operator = linalg.convolution_matrix(delta, x.size, "valid")
    cov = covariance(model, len(operator))
    precision, gaps = operator.T @ np.linalg.solve(cov, operator), np.isnan(x)
    variance = np.linalg.inv(precision[np.ix_(gaps, gaps)])
    x[gaps] = -variance @ precision[np.ix_(gaps, ~gaps)] @ x[~gaps]
    loglik = (
        stats.multivariate_normal(cov=cov).logpdf(operator @ x)
        + 0.5 * np.linalg.slogdet(2 * np.pi * variance)[1]
    )
    return loglik, x[gaps] + model.mean, np.diag(variance)


def sample(ar=(0.6,), ma=(0.4,), n=120, seed=0, count=None):
    noise = np.random.default_rng(seed).standard_normal((n + 200, *([count] if count else [])))
    return 50 + 3 * signal.lfilter([1, *ma], [1, *-np.array(ar)], noise, axis=0)[200:]


ORDERS = [
    ((1, 0, 0), None),
    ((0, 0, 2), None),
    ((2, 0, 1), None),
    ((1, 1, 1), None),
    ((0, 2, 1), None),
    ((1, 0, 0), (1, 0, 1, 4)),
    ((0, 1, 1), (0, 1, 1, 4)),
]


@pytest.mark.parametrize(("order", "seasonal"), ORDERS)
@pytest.mark.parametrize("gaps", [[], [0, 2, 30, 31, 32, 77, 119]])
def test_likelihood_forecasts_and_filling_match_dense_algebra(order, seasonal, gaps):
    x = sample()
    for _ in range(order[1]):
        x = np.cumsum(x - 50)
    x[gaps] = np.nan
    model = arima(x, order, seasonal)
    loglik, mean, variance = conditional(model, x, 6)
    # With a gap among the starting values, the two ways of leaving them out differ by a constant.
    if not (gaps and (order[1] > 1 or (seasonal and seasonal[1]))):
        assert model.loglik == pytest.approx(loglik, abs=1e-7)
    filled, ahead = model.fill(), model.forecast(6)
    assert_allclose(np.r_[filled.mean[gaps], ahead.mean], mean, 0, 1e-3 * np.sqrt(model.sigma2))
    assert_allclose(
        np.r_[filled.variance[gaps], ahead.variance], variance, 1e-5 if gaps and order[1] else 1e-8
    )
    assert_array_equal(np.delete(filled.mean, gaps), np.delete(x, gaps))
    assert np.nanmean(model.residuals**2) == pytest.approx(model.sigma2)


def test_the_fit_is_the_maximum_and_cov_its_curvature():
    x = sample()
    model = arima(x, (1, 0, 1))

    def loss(p):
        cov = covariance(arma([p[0]], [p[1]]), 120)
        scale = (x - p[2]) @ np.linalg.solve(cov, x - p[2]) / 120
        return 0.5 * (120 * np.log(2 * np.pi * np.e * scale) + np.linalg.slogdet(cov)[1])

    point, steps = np.array(list(model.params.values())), 1e-3 * np.linalg.cholesky(model.cov).T
    assert_allclose([(loss(point + a) - loss(point - a)) / 2e-3 for a in steps], 0, atol=1e-5)
    hessian = [
        [
            (loss(point + a + b) - loss(point + a - b) - loss(point - a + b) + loss(point - a - b))
            / 4e-6
            for a in steps
        ]
        for b in steps
    ]
    assert_allclose(hessian, np.eye(3), atol=1e-3)
    assert_allclose(
        [model.aic, model.bic, model.aic_variance],
        [8 + 2 * loss(point), 4 * np.log(120) + 2 * loss(point), 120 * np.log(model.sigma2) + 4],
    )


@pytest.mark.parametrize("series", ["nile", "lake_huron", "log_airline"])
def test_agreement_with_r(shared_data, series):
    record = json.loads((shared_data / "reference/arima.json").read_text())[series]
    x = np.array(record["x"])
    assert_allclose(hc.acf(x, len(record["acf_from_lag0"]) - 1), record["acf_from_lag0"], 0, 1e-13)
    assert_allclose(
        hc.pacf(x, len(record["pacf_from_lag1"]))[1:], record["pacf_from_lag1"], 0, 1e-12
    )
    for name, expected in record["models"].items():
        year = np.arange(x.size + 12) - 45
        past, coming = (
            {"year": part} if "trend" in name else None for part in (year[:-12], year[-12:])
        )
        model = arima(x, expected["order"], expected["seasonal"], exog=past)
        stderr = np.array(list(expected["se"].values()))
        assert_allclose(
            (np.array(list(model.params.values())) - list(expected["coef"].values())) / stderr,
            0,
            atol=1e-3,
        )
        assert_allclose(list(model.stderr.values()), stderr, 2e-3)
        exact = record.get("arma_on_differences", expected)  # R's diffuse start is approximate
        assert_allclose(
            [model.loglik, model.sigma2, model.n],
            [exact["loglik"], exact["sigma2"], expected["nobs"]],
            2e-5,
        )
        ahead = model.forecast(12, exog=coming)
        assert_allclose(
            [ahead.mean, ahead.stderr], [expected["forecast"], expected["forecast_se"]], 1e-4
        )
        assert_allclose(
            model.residuals[-50:], expected["residuals"][-50:], 0, 1e-3 * np.sqrt(model.sigma2)
        )
        test, theirs = model.portmanteau(expected["ljung_box"]["lags"]), expected["ljung_box"]
        assert test.df == theirs["df"]
        test = (
            test
            if model.n == x.size
            else hc.timeseries.portmanteau(
                expected["residuals"], theirs["lags"], fitted=2 if theirs["df"] % 2 == 0 else 1
            )
        )
        assert_allclose(tuple(test), [theirs["statistic"], theirs["p"]], 1e-3)


def test_conditional_least_squares():
    x = sample()

    def shocks(p):
        z = x - p[2]
        return signal.lfilter([1], [1, p[1]], z[1:] - p[0] * z[:-1])

    expected, model = (
        optimize.least_squares(shocks, [0.5, 0, 50], xtol=1e-14, ftol=1e-14),
        arima(x, (1, 0, 1), method="css"),
    )
    assert_allclose(
        [*model.params.values(), model.sigma2], [*expected.x, np.mean(expected.fun**2)], 1e-5
    )


def test_moments_match_the_autocovariances():
    x = sample(n=400)
    rho = twins.acf(x, 3)
    assert_allclose(
        arima(x, (3, 0, 0), method="moments").ar, linalg.solve_toeplitz(rho[:3], rho[1:]), 1e-11
    )
    assert_allclose(
        covariance(arima(x, (1, 0, 1), method="moments"), 3)[0], rho[:3] * x.var(), 1e-9
    )
    with pytest.raises(hc.FitError, match="NO_SOLUTION"):
        arima(x, (0, 0, 1), method="moments")  # no MA(1) has a lag-one correlation above 1/2


def test_theoretical_correlations():
    model = arma([0.5, -0.3], [0.4], seasonal_ar=[0.6], period=4)
    rho = covariance(model, 12)[0] / covariance(model, 1)[0]
    assert_allclose(model.acf(11), rho, 0, 1e-13)
    assert_allclose(
        model.pacf(11)[1:],
        [linalg.solve_toeplitz(rho[:k], rho[1 : k + 1])[-1] for k in range(1, 12)],
        0,
        1e-12,
    )
    with pytest.raises(ValueError, match="stationary"):
        arma([0.7, 0.5])


def test_synthetic_series_start_in_the_stationary_state():
    model = arma([0.9], [0.5, 0.3], mean=7, sigma2=4)
    x = model.simulate(5, 40_000, rng=0)
    assert_allclose(np.cov(x), covariance(model, 5), 0.03)
    assert_allclose(x.mean(axis=1), 7, 0.02)
    first, second = arma([[0.5, 0.5]]).simulate(3000, rng=0).T
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.08


def test_an_integrated_model_goes_on_from_its_record():
    model = arima(np.cumsum(sample() - 50), (1, 1, 0))
    x, ahead = model.simulate(8, 20_000, rng=0), model.forecast(8)
    assert_allclose((x.mean(axis=1) - ahead.mean) / ahead.stderr, 0, atol=0.03)
    assert_allclose(x.std(axis=1), ahead.stderr, 0.03)


def test_seasonal_means_and_spreads_are_restored():
    month = np.arange(600) % 12
    seasons = hc.timeseries.standardize(10 * month + (1 + month) * sample(n=600, ma=()))
    x = arima(seasons.remainder, (1, 0, 0)).simulate(24, 20_000, seasons=seasons, rng=0)
    assert_allclose(x.mean(axis=1), np.tile(seasons.mean, 2), 0.003)
    assert_allclose(x.std(axis=1), np.tile(seasons.std, 2), 0.04)


@pytest.mark.slow
def test_diagnostics_have_their_size_and_power():
    x = sample(ma=(), n=300, count=1500)
    model = arima(x, (1, 0, 0))
    for test in (
        model.portmanteau(12),
        model.portmanteau(12, "box_pierce"),
        *model.overfit().values(),
    ):
        assert 0.03 < np.mean(test.pvalue < 0.05) < 0.07
    assert arima(sample(n=300), (1, 0, 0)).overfit()["ma"].pvalue < 1e-3
    selection = hc.timeseries.select_arima(x[:, :60], 2, 1, criterion="bic")
    assert np.mean(np.all(selection.order.T == [1, 0, 0], axis=1)) > 0.85


def test_batches_groups_and_units():
    x = sample(count=5)
    x[90:, 1], x[:, 2] = np.nan, 7
    with pytest.warns(hc.FitWarning, match="1 CONSTANT"):
        model = pickle.loads(pickle.dumps(arima(x.T, (1, 0, 1), axis=1)))
    assert model.residuals.shape == (5, 120)
    assert np.isnan(model.forecast(2).mean[:, 2]).all()
    table = arima(np.r_[x[:90, 1], x[:, 0]], (1, 0, 1), groups=[1] * 90 + [0] * 120)
    assert_allclose(table.ar, model.ar[:, :2], 1e-9)
    assert_array_equal(table.residuals[90:], model.residuals[0])
    assert_allclose(arima(1e-6 * x[:, 0] + 3, (1, 0, 1)).ma, model.ma[:, 0], 1e-6)


@pytest.mark.parametrize("method", ["mle", "css", "moments"])
def test_a_straight_line_gives_a_stationary_fit_or_a_status(method):
    model = arima(np.arange(100.0), (15, 0, 0), method=method, errors="ignore")
    assert np.abs(np.roots([1, *-model.ar])).max() < 1 if model.ok else np.isnan(model.ar).all()


def test_overdifferencing_stays_invertible():
    model = arima(sample((0,), (), count=30), (0, 1, 1))
    assert model.ma.min() > -1
    assert np.median(model.ma) < -0.999


def test_the_end_state_forecasts_without_the_data():
    x = np.cumsum(arma([0.6]).simulate(80, 3, rng=0), axis=0)
    x[:, 2] = 1
    model = arima(x, (1, 1, 0), errors="ignore")
    bare = hc.load(model.to_dataset())
    ahead, (phi,) = bare.forecast(2), model.ar
    assert model._end_state.shape == (2 + 3, 3)
    assert_allclose(ahead.mean, x[-1] + (x[-1] - x[-2]) * [phi, phi + phi**2])
    assert_allclose(ahead.variance, model.sigma2 * np.array([1 + 0 * phi, 1 + (1 + phi) ** 2]))
