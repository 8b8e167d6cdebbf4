"""The classical tests, and the limits of regressions, each under its own assumptions.

hc.sample, hc.calibration and hc.fit_custom give no limits and no p-values.
"""

from functools import partial

import numpy as np
from scipy import linalg

import hydrocore as hc

from .case import Case, misses, rejections

tests, regression = hc.significance, hc.regression
LENGTHS = (10, 30, 100)
CHOSEN = "The columns are chosen from the same data"


def one_mean(rng, trials, n):
    return rejections(tests.t_test(rng.normal(3, 2, (n, trials)), expected=3))


def two_means(rng, trials, n, kind):
    x = rng.normal(3, 2, (n, trials))
    if kind == "paired":
        return rejections(tests.t_test(x, x + rng.normal(size=x.shape), paired=True))
    y = rng.normal(3, 2 if kind == "pooled" else 0.5, (2 * n, trials))
    return rejections(tests.t_test(x, y, equal_variance=kind == "pooled"))


def mean_from_stats(rng, trials, n):
    x = rng.normal(3, 2, (n, trials))
    return rejections(tests.t_test_from_stats(x.mean(0), x.std(0, ddof=1), n, expected=3))


def counts(rng, trials, n, shares):
    observed = rng.multinomial(n, shares, trials).T
    return rejections(tests.chi_square(observed, np.array(shares)))


def _correlated(rng, trials, n, rho):
    x, noise = rng.normal(size=(2, n, trials))
    return x, rho * x + np.sqrt(1 - rho**2) * noise


def correlation(rng, trials, n, rho):
    x, y = _correlated(rng, trials, n, rho)
    return rejections(tests.correlation_test(x, y, expected=rho or None))


def correlation_from_stats(rng, trials, n, rho):
    x, y = (each - each.mean(0) for each in _correlated(rng, trials, n, rho))
    r = (x * y).mean(0) / (x.std(0) * y.std(0))
    return rejections(tests.correlation_test_from_stats(r, n, expected=rho or None))


def _skewed(rng, shape, tied):
    values = rng.gumbel(size=shape)
    return values.round() if tied else values


def rank_correlation(rng, trials, n, tied):
    return rejections(tests.kendall_tau(*_skewed(rng, (2, n, trials), tied), errors="ignore"))


def ranks_of_three(rng, trials, n, tied):
    return rejections(tests.kruskal_wallis(*_skewed(rng, (3, n, trials), tied), errors="ignore"))


def _line(rng, trials, n, errors, slopes):
    """Fit 1 + x slopes, with errors that are equal, weighted or correlated."""
    x, lags = rng.uniform(0, 2, (n, 2)), np.arange(n)
    x[:2] = [[0, 0], [2, 2]]  # so that no prediction extrapolates
    variances = np.linspace(0.2, 1.8, n)
    covariance, options = {
        "equal": (np.eye(n), {}),
        "weighted": (np.diag(variances), {"weights": 1 / variances}),
        "correlated": (matrix := linalg.toeplitz(0.6**lags), {"covariance": matrix}),
    }[errors]
    noise = np.linalg.cholesky(covariance) @ rng.normal(size=(n, trials))
    return regression.linear(x, 1 + (x @ slopes)[:, None] + noise, **options)


def _first_slope(limits, truth, fit):
    return misses(limits, truth, fit.ok, limits.lower[1], limits.upper[1])


def slope_limits(rng, trials, n, errors):
    fit = _line(rng, trials, n, errors, [2, -1])
    return _first_slope(fit.interval(), 2, fit)


def slope_test(rng, trials, n, errors):
    test = _line(rng, trials, n, errors, [2, -1]).t_test([1, 2, -1])
    return rejections(test, test.pvalue[1])


def slope_pvalue(rng, trials, n, errors):
    fit = _line(rng, trials, n, errors, [0, -1])
    return rejections(fit, fit.pvalue[1])


def f_test(rng, trials, n, errors):
    return rejections(_line(rng, trials, n, errors, [0, 0]).anova)


def _target(rng, trials, mean, kind, sigma=1):
    return mean + (kind == "prediction") * sigma * rng.normal(size=trials)


def line_prediction(rng, trials, n, errors, kind):
    fit = _line(rng, trials, n, errors, [2, -1])
    return misses(fit.predict([1.8, 0.5], kind=kind), _target(rng, trials, 4.1, kind), fit.ok)


def nonnegative_slope(rng, trials, n):
    x = rng.normal(size=(n, 2))
    slope = 1 / np.sqrt(n)  # about one standard error from the bound
    y = (x @ [slope, 1])[:, None] + rng.normal(size=(n, trials))
    fit = regression.linear(x, y, nonnegative=True)
    return _first_slope(fit.interval(), slope, fit)


def _chosen(rng, trials, n, strength):
    """Choose among six columns. The first has a slope of about `strength` standard errors."""
    x, slope = rng.normal(size=(n, 6)), strength / np.sqrt(n)
    x[:2] = [[-1.5], [1.5]]
    return regression.stepwise(x, slope * x[:, :1] + rng.normal(size=(n, trials))), slope


def chosen_limits(rng, trials, n):
    fit, slope = _chosen(rng, trials, n, 2)
    return _first_slope(fit.interval(), slope, fit)


def chosen_test(rng, trials, n, result):
    fit, _ = _chosen(rng, trials, n, 0)
    pvalues = {"anova": fit.anova.pvalue, "pvalue": fit.pvalue[1], "t_test": fit.t_test().pvalue[1]}
    # A column that was not chosen has no p-value, and counts as not rejected.
    return rejections(fit, np.nan_to_num(pvalues[result], nan=1))


def chosen_prediction(rng, trials, n, kind):
    fit, slope = _chosen(rng, trials, n, 2)
    return misses(fit.predict(np.ones(6), kind=kind), _target(rng, trials, slope, kind), fit.ok)


def _power(stage, factor, exponent):
    return factor * stage**exponent


def _rating(rng, trials, n, exponent=1.5):
    stage = np.linspace(1, 5, n)
    flow = _power(stage, 2, exponent)[:, None] + rng.normal(0, 0.5, (n, trials))
    return regression.nonlinear(_power, stage, flow, [2, exponent], errors="ignore")


def curve_limits(rng, trials, n):
    fit = _rating(rng, trials, n)
    return _first_slope(fit.interval(), 1.5, fit)


def curve_test(rng, trials, n):
    test = _rating(rng, trials, n).t_test([2, 1.5])
    return rejections(test, test.pvalue[1])


def curve_pvalue(rng, trials, n):
    fit = _rating(rng, trials, n, exponent=0)
    return rejections(fit, fit.pvalue[1])


def curve_prediction(rng, trials, n, kind):
    fit = _rating(rng, trials, n)
    return misses(fit.predict(4, kind=kind), _target(rng, trials, 16, kind, 0.5), fit.ok)


def _test(subject, label, simulate, trials=10_000, excuse="", **settings):
    return Case(f"hc.{subject}", label, simulate, {"n": LENGTHS} | settings, True, trials, excuse)


def _limits(*arguments, **options):
    return _test(*arguments, **options)._replace(is_test=False)


ERRORS = ("equal", "weighted", "correlated")
KINDS = ("prediction", "confidence")
TIED = (False, True)
# A curve is fitted in Python, a sample at a time.
CURVES = {"trials": 2000, "n": (10, 30)}

CASES = [
    _test("significance.t_test", "t test of a mean", one_mean),
    _test(
        "significance.t_test", "t test of two means", two_means, kind=("pooled", "welch", "paired")
    ),
    _test("significance.t_test_from_stats", "t test from statistics", mean_from_stats),
    _test(
        "significance.chi_square",
        "Chi-square test of counts",
        counts,
        n=(30, 100),
        shares=((0.25,) * 4, (0.2, 0.3, 0.5)),
    ),
    _test("significance.correlation_test", "Pearson's correlation", correlation, rho=(0, 0.5, 0.9)),
    _test(
        "significance.correlation_test_from_stats",
        "Pearson's correlation from statistics",
        correlation_from_stats,
        rho=(0, 0.9),
    ),
    _test("significance.kendall_tau", "Kendall's tau", rank_correlation, tied=TIED),
    _test(
        "significance.kruskal_wallis", "Kruskal-Wallis", ranks_of_three, n=(5, 10, 30), tied=TIED
    ),
    _limits("regression.Regression.interval", "Slope of a regression", slope_limits, errors=ERRORS),
    _test("regression.Regression.t_test", "t test of a slope", slope_test, errors=ERRORS),
    _test("regression.Regression.pvalue", "p-value of a slope", slope_pvalue, errors=ERRORS),
    _test("regression.Regression.anova", "F test of a regression", f_test, errors=ERRORS),
    _limits(
        "regression.Regression.predict",
        "Prediction by a regression",
        line_prediction,
        errors=ERRORS,
        kind=KINDS,
    ),
    _limits(
        "regression.Regression.interval",
        "Slope near its bound of 0",
        nonnegative_slope,
        excuse="A slope that is held at 0 counts as known",
    ),
    _limits(
        "regression.Stepwise.interval", "Slope after stepwise choice", chosen_limits, excuse=CHOSEN
    ),
    *(
        _test(
            f"regression.Stepwise.{result}",
            f"{label} after stepwise choice",
            partial(chosen_test, result=result),
            excuse=CHOSEN,
        )
        for result, label in {"t_test": "t test", "pvalue": "p-value", "anova": "F test"}.items()
    ),
    _limits(
        "regression.Stepwise.predict",
        "Prediction after stepwise choice",
        chosen_prediction,
        excuse=CHOSEN,
        kind=KINDS,
    ),
    _limits(
        "regression.NonlinearRegression.interval", "Exponent of a curve", curve_limits, **CURVES
    ),
    _test(
        "regression.NonlinearRegression.t_test",
        "t test of a curve's exponent",
        curve_test,
        **CURVES,
    ),
    _test(
        "regression.NonlinearRegression.pvalue",
        "p-value of a curve's exponent",
        curve_pvalue,
        **CURVES,
    ),
    _limits(
        "regression.NonlinearRegression.predict",
        "Prediction by a curve",
        curve_prediction,
        kind=KINDS,
        **CURVES,
    ),
]
