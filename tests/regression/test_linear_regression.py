import itertools

import numpy as np
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, optimize

import hydrocore as hc
from hydrocore.regression import ExtrapolationWarning, linear, nonlinear, stepwise
from support.textbook import RAIN, RUNOFF


def data(n=40, k=3, responses=(), seed=0):
    rng = np.random.default_rng(seed)
    x = rng.normal(5, 2, (n, k))
    return x, (3 + x @ rng.normal(size=k) + rng.normal(size=(*responses, n))).T


def test_runoff_on_rainfall():
    fit = linear(RAIN, RUNOFF)
    assert_allclose([*fit.coef, fit.r_squared], [-13.20004421, 0.64804702, 0.65938424], 0, 1e-8)
    assert_allclose(fit.stderr, [5.39671814, 0.12448172], 0, 1e-8)
    lower, _, upper = fit.interval()
    assert_allclose([lower, upper], [[-24.774853, 0.381060], [-1.625235, 0.915034]], 0, 1e-6)
    assert fit.anova.statistic == pytest.approx(27.102032, abs=1e-6)
    assert "27.102" in fit.summary()


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("kind", ["ordinary", "weighted", "generalised"])
def test_each_response_with_its_own_gaps_matches_statsmodels(kind, intercept):
    x, y = data(responses=(3,))
    y[[0, 5], 1] = y[7, 2] = x[9, 0] = np.nan
    weights = np.linspace(0.5, 4, 40)
    covariance = linalg.toeplitz(0.6 ** np.arange(40)) / np.sqrt(np.outer(weights, weights))
    options = {
        "ordinary": {},
        "weighted": {"weights": weights},
        "generalised": {"covariance": covariance},
    }[kind]
    ours, new = linear(x, y, intercept=intercept, **options), np.array([[4.0, 5, 6], [5, 5, 3]])
    for j in range(3):
        used = np.isfinite(y[:, j] + x[:, 0])
        full = (lambda a: np.c_[np.ones(len(a)), a]) if intercept else np.asarray
        sigma = {
            "ordinary": None,
            "weighted": 1 / weights[used],
            "generalised": covariance[np.ix_(used, used)],
        }[kind]
        theirs = sm.GLS(y[used, j], full(x[used]), sigma).fit()
        if kind != "generalised":
            theirs = sm.WLS(y[used, j], full(x[used]), 1 if sigma is None else 1 / sigma).fit()
        for a, b in [
            (ours.coef, theirs.params),
            (ours.cov, theirs.cov_params()),
            (ours.pvalue, theirs.pvalues),
            (ours.r_squared, theirs.rsquared),
            (ours.adjusted_r_squared, theirs.rsquared_adj),
            (ours.anova.statistic, theirs.fvalue),
            (ours.anova.pvalue, theirs.f_pvalue),
            (ours.interval(0.9).upper, theirs.conf_int(0.1)[:, 1]),
            (ours.residuals[used], theirs.resid),
            (ours.t_test(1.0).statistic, (theirs.params - 1) / theirs.bse),
            (
                ours.predict(new, kind="confidence").lower,
                theirs.get_prediction(full(new)).conf_int()[:, 0],
            ),
            (
                ours.predict(new, weights=2).upper,
                theirs.get_prediction(full(new), weights=2).conf_int(obs=True)[:, 1],
            ),
        ]:
            assert_allclose(a[..., j], b, 1e-9)


def test_longley_to_nine_digits():
    """The certified values of NIST's statistical reference datasets."""
    table = sm.datasets.longley.load_pandas()
    fit = linear(table.exog.to_numpy(), table.endog.to_numpy())
    coef = [
        -3482258.63459582,
        15.0618722713733,
        -0.035819179292591,
        -2.02022980381683,
        -1.03322686717359,
        -0.0511041056535807,
        1829.15146461355,
    ]
    stderr = [
        890420.383607373,
        84.9149257747669,
        0.0334910077722432,
        0.488399681651699,
        0.214274163161675,
        0.22607320006937,
        455.478499142212,
    ]
    assert_allclose([fit.coef, fit.stderr], [coef, stderr], 1e-11)


def test_the_scale_of_the_weights_does_not_change_a_prediction():
    x, y = data(k=1)
    first, second = (linear(x, y, weights=scale * x[:, 0] ** 2).predict(5.0) for scale in (1, 1e3))
    assert_allclose(list(first), list(second))


def test_groups_get_their_own_block_of_the_covariance():
    x, y = data()
    labels, covariance = np.arange(40) % 2, linalg.toeplitz(0.7 ** np.arange(40))
    alone = linear(x[1::2], y[1::2], covariance=covariance[1::2, 1::2])
    assert_array_equal(linear(x, y, covariance=covariance, groups=labels).coef[:, 1], alone.coef)


def test_collinear_columns_are_named():
    x, y = data()
    columns = {"area": x[:, 0], "slope": x[:, 1], "rain": x[:, 2], "mix": 2 * x[:, 0] - x[:, 2] + 1}
    with pytest.raises(hc.FitError, match="columns area, rain, mix are collinear"):
        linear(columns, y)
    with pytest.raises(hc.FitError, match="column lakes is constant"):
        linear({"area": x[:, 0], "lakes": np.full(40, 0.1)}, y)


def test_extrapolation_warns():
    with pytest.warns(ExtrapolationWarning, match="rain"):
        linear({"rain": RAIN}, RUNOFF).predict(60)


@pytest.mark.parametrize("seed", range(5))
def test_nonnegative_matches_scipy(seed):
    x, y = data(k=6, responses=(4,), seed=seed)
    fit = linear(x, y, intercept=False, nonnegative=True)
    assert_allclose(fit.coef.T, [optimize.nnls(x, each)[0] for each in y.T], 1e-9, 1e-12)


@pytest.mark.parametrize("nonnegative", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_fixed_sum_is_the_best_of_all_feasible_subsets(seed, nonnegative):
    x, y = data(k=4, seed=seed)
    x, found = x * [1, 10, 0.1, 3], []
    for size in range(1, 5):
        for subset in map(list, itertools.combinations(range(4), size)):
            a, sums = np.c_[np.ones(40), x[:, subset]], np.r_[0, np.ones(size)]
            system = np.block([[a.T @ a, sums[:, None]], [sums, 0]])
            b = np.linalg.solve(system, np.r_[a.T @ y, 2])[:-1]
            if not nonnegative or b[1:].min() >= 0:
                found.append(
                    (np.sum((y - a @ b) ** 2), subset, b, np.linalg.inv(system).diagonal()[:-1])
                )
    squares, subset, b, variances = min(found, key=lambda each: each[0])
    fit, places = linear(x, y, total=2, nonnegative=nonnegative), [0, *np.add(subset, 1)]
    assert_allclose(fit.coef[places], b, 1e-8)
    assert fit.coef[1:].sum() == pytest.approx(2)
    assert_allclose(fit.stderr[places] ** 2, variances * squares / (40 - len(subset)), 1e-7, 1e-14)


def test_stepwise_removes_a_column_that_later_ones_replace():
    rng = np.random.default_rng(1)
    a, b, noise, other, error = rng.normal(size=(5, 80))
    columns, y = (
        {"proxy": a + b + 0.5 * noise, "a": a, "b": b, "other": other, "copy": a},
        a + b + 0.1 * error,
    )
    fit = stepwise(columns, y)
    assert fit.selected == ("a", "b")
    assert [fit.trace[0][:2], fit.trace[-1][:2]] == [("enter", "proxy"), ("remove", "proxy")]
    assert fit.trace[0].pvalue == pytest.approx(
        sm.OLS(y, sm.add_constant(columns["proxy"])).fit().pvalues[1], rel=1e-9
    )
    direct = linear({"a": a, "b": b}, y)
    with pytest.warns(hc.CautionWarning, match="chosen"):
        limits = fit.predict({"a": 0.5, "b": 0.1})
    assert_allclose(list(limits), list(direct.predict([0.5, 0.1])))
    assert "other" in stepwise(columns, y, keep=["other"]).selected
    both = stepwise(columns, np.c_[y, other + error])
    assert_array_equal(both.coef[:, 0], fit.coef)
    assert both.included[:, 1].tolist() == [False, False, False, True, False]


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
def test_nonlinear_matches_curve_fit_in_any_units(unit):
    def rating(h, a, b):
        return a * h**b

    h = np.linspace(0.5, 4, 30)
    flow = 12 * h**1.6 + np.random.default_rng(0).normal(0, 1, 30) * h
    coef, cov = optimize.curve_fit(rating, h, flow, [10, 1], sigma=h, xtol=1e-14, ftol=1e-14)
    fit = nonlinear(
        rating,
        h,
        np.c_[flow, flow * np.nan] * unit,
        {"a": 10 * unit, "b": 1},
        weights=h**-2,
        errors="ignore",
    )
    assert fit.status.tolist() == [0, hc.Status.TOO_FEW]
    assert_allclose(
        [fit.coef[:, 0], fit.stderr[:, 0]],
        np.array([coef, np.sqrt(cov.diagonal())]) * [unit, 1],
        1e-5,
    )


def test_nonlinear_bands_of_a_line_are_the_exact_ones():
    curve = nonlinear(lambda x, a, b: a + b * x, RAIN, RUNOFF, [0, 1])
    assert_allclose(
        list(curve.predict([35, 50])), list(linear(RAIN, RUNOFF).predict([35, 50])), 1e-7
    )
    with pytest.raises(hc.FitError, match="do not settle"):
        nonlinear(lambda x, a, b: a * b * x, RAIN, RUNOFF, [1, 1])


def test_the_plot_has_the_line_and_both_bands():
    ax = hc.plot.regression(linear(RAIN, RUNOFF), ax=Figure().subplots())
    x, y = ax.lines[1].get_data()
    assert_allclose(y, -13.20004421 + 0.64804702 * x, 1e-6)
    assert (
        ax.lines[3].get_ydata().max()
        > ax.collections[0].get_paths()[0].vertices[:, 1].max()
        > y.max()
    )


@pytest.mark.parametrize("n", [256, 257, 9000])
def test_long_weighted_series_with_gaps_agree_with_lstsq(n):
    rng = np.random.default_rng(n)
    x, y, weights = rng.normal(size=(n, 2)), rng.normal(5, 1, (n, 3)), rng.uniform(1, 2, n)
    y[rng.random(y.shape) < 0.1] = np.nan
    coef = hc.regression.linear(x, y, weights=weights).coef
    for found, response in zip(coef.T, y.T, strict=True):
        rows = (np.c_[np.ones(n), x, response] * np.sqrt(weights)[:, None])[~np.isnan(response)]
        assert_allclose(found, np.linalg.lstsq(rows[:, :3], rows[:, 3], rcond=None)[0], 1e-10)


def test_the_predictors_correlate_over_the_complete_rows():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(30, 3)) @ rng.normal(size=(3, 3)), rng.normal(size=(30, 2))
    y[:9, 1] = np.nan
    found = hc.regression.linear(x, y).correlation_matrix()
    assert_allclose(found[..., 0], np.corrcoef(x.T))
    assert_allclose(found[..., 1], np.corrcoef(x[9:].T))
