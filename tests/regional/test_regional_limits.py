import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import hydrocore as hc
from hydrocore import regional

PARENT = stats.genextreme(-0.35, 1, 0.27)


def regions(count, years, correlation, sites=10):
    rng = np.random.default_rng(years)
    common, own = rng.normal(size=(count, years, 1)), rng.normal(size=(count, years, sites))
    return PARENT.ppf(special.ndtr(np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own))


def staggered(x, length):
    since = np.arange(len(x))[:, None] - np.linspace(0, len(x) - length, x.shape[1]).round()
    return np.where((since >= 0) & (since < length), x, np.nan)


def bounds(x, *, groups=None, **options):
    return regional.growth_curve(x, groups=groups).interval(100, simulations=100, **options)


FRAME = pd.DataFrame(
    staggered(regions(1, 40, 0.5, 5)[0], 25),
    pd.RangeIndex(1970, 2010, name="year"),
    pd.Index(list("abcde"), name="site"),
)
LONG = FRAME.stack().dropna().sample(frac=1, random_state=0)


@pytest.mark.slow
def test_limits_of_a_heavy_tail_at_correlated_sites_are_not_too_low():
    # A 50% interval shows a bias with far fewer regions than a 95% one.
    truth = PARENT.isf(0.01) / PARENT.mean()
    found = [
        bounds(x, level=0.5, rng=seed, errors="ignore")
        for seed, x in enumerate(regions(70, 20, 0.5))
    ]
    assert np.mean([each.upper < truth for each in found]) == pytest.approx(0.25, abs=0.13)
    assert np.mean([each.lower > truth for each in found]) == pytest.approx(0.25, abs=0.13)


@pytest.mark.parametrize("correlation", [0, 0.5])
def test_at_each_limit_the_observed_lcv_is_as_rare_as_the_level_says(correlation):
    curve = regional.growth_curve(regions(1, 15, correlation, 4)[0], "lognormal")
    limits = curve.interval(100, 0.9, correlation=correlation, simulations=4000)
    scores = special.ndtri(PARENT.cdf(np.sort(regions(4000, 15, correlation, 4), axis=1)))
    z = special.ndtri(0.99)
    for factor, chance in ((limits.lower, 0.95), (limits.upper, 0.05)):
        x = np.exp(scores * (z - np.sqrt(z**2 - 2 * np.log(factor))))
        lcv = (np.linspace(-1, 1, 15) @ x / x.sum(axis=1)).mean(axis=1)
        assert np.mean(lcv < curve.sites.average[1]) == pytest.approx(chance, abs=0.015)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.8])
def test_the_correlation_is_estimated_from_records_that_overlap_in_part(correlation):
    x = staggered(regions(1, 1500, correlation, 6)[0], 700)
    found = regional.growth_curve(x).interval(100, simulations=10)
    assert found.correlation == pytest.approx(correlation, abs=0.04)


def _dated(column):
    # Water years, in which a calendar year often has two floods.
    months = np.random.default_rng(ord(column.name)).integers(-3, 9, len(column))
    return column.set_axis((12 * (column.index.values - 1970) + months).astype("M8[M]")).dropna()


@pytest.mark.parametrize(
    ("x", "groups"),
    [
        (FRAME, None),
        (xr.DataArray(FRAME).T, None),
        (xr.DataArray(FRAME).to_dataset("site"), None),
        ({name: FRAME[name].dropna()[::-1] for name in FRAME}, None),
        ({name: _dated(FRAME[name]) for name in FRAME}, None),
        (LONG, "site"),
        (LONG.rename("flow").reset_index("site"), "site"),
    ],
)
def test_records_with_years_give_the_same_limits_in_any_form(x, groups):
    plain, found = bounds(FRAME.to_numpy()), bounds(x, groups=groups)
    assert plain.correlation > 0.3
    assert_allclose([found.correlation, *found], [plain.correlation, *plain])
    assert not found.cautions


def test_annual_series_have_years():
    days = pd.date_range("1970", "2009-12-31", freq="MS")
    monthly = FRAME.loc[days.year].set_axis(days)
    annual = hc.frequency.annual_maxima
    options = {"start_month": 1, "errors": "ignore"}
    for x in (
        annual(monthly, **options),
        annual(monthly.to_numpy(), days.to_numpy(), **options),
        {name: annual(monthly[name].dropna(), **options) for name in monthly},
    ):
        assert_allclose(list(bounds(x)), list(bounds(FRAME)))


@pytest.mark.parametrize(
    ("x", "groups"),
    [
        ({name: FRAME[name].dropna().tolist() for name in FRAME}, None),
        ({name: FRAME[name].dropna().reset_index(drop=True) for name in FRAME}, None),
        ({name: FRAME[name].rename(lambda year: year // 2 * 2) for name in FRAME}, None),
        (LONG.to_numpy(), LONG.index.get_level_values("site").to_numpy()),
        (regional.Sites([30, 20], [80, 9], [0.2, 0.3], [0.1, 0.2], [0.1, 0.1]), None),
    ],
)
def test_records_without_years_say_that_they_are_taken_as_independent(x, groups):
    with pytest.warns(hc.CautionWarning, match="taken to be independent"):
        found = bounds(x, groups=groups)
    assert (found.correlation, found.cautions) == (0, hc.Caution.NOT_CALIBRATED)
    assert not bounds(x, groups=groups, correlation=0).cautions


def test_the_years_survive_saving():
    curve = regional.growth_curve(FRAME)
    found = curve.interval(100, simulations=100)
    assert list(hc.load(curve.to_dataset()).interval(100, simulations=100)) == list(found)
    assert hc.load(found.to_dataset()).correlation == found.correlation


def test_records_that_share_no_year_gain_nothing_from_a_correlation():
    x = regions(1, 100, 0, 5)[0]
    options = {"correlation": 0.9, "simulations": 500, "errors": "ignore"}
    apart, together = (
        regional.growth_curve(each).interval(100, **options).relative_rmse
        for each in (staggered(x, 20), x[:20])
    )
    alone = regional.growth_curve(staggered(x, 20)).interval(100, simulations=500)
    assert apart == pytest.approx(alone.relative_rmse, rel=0.2)
    assert together > 1.4 * apart


def test_hosking_and_wallis_bounds_stay_by_name_with_a_caution():
    with pytest.warns(hc.CautionWarning, match="taken as true"):
        found = bounds(FRAME, method="regional_simulation")
    assert (found.method, found.correlation) == ("regional_simulation", 0)
    kappa = regional.growth_curve(np.exp(np.linspace(0, 2, 200)).reshape(4, 50).T, "kappa")
    assert kappa.interval(10, simulations=50, errors="ignore").cautions == hc.Caution.NOT_CALIBRATED
    with pytest.raises(ValueError, match="2 or 3 parameters"):
        kappa.interval(10, method="pivot")


def test_limits_of_low_flows_are_not_negative():
    x = np.random.default_rng(0).exponential(size=(15, 3))
    found = regional.growth_curve(x).interval(10, tail="lower", at_sites=True, simulations=200)
    assert_array_equal(found.lower, 0)


def catchments(model_share, count):
    rng = np.random.default_rng(0)
    area, n = np.geomspace(10, 3000, 25), np.resize([100, 10, 45, 20], 25)
    variance = 0.02 * (model_share + (1 - model_share) / n / np.mean(1 / n))
    errors = np.sqrt(variance)[:, None] * rng.normal(size=(25, count))
    return {"area": area}, 2 * area[:, None] ** 0.7 * 10**errors, n


@pytest.mark.parametrize("model_share", [0, 0.5, 1])
def test_the_exponent_of_a_weighted_power_law_is_covered(model_share):
    area, floods, n = catchments(model_share, 3000)
    lower, _, upper = regional.power_law(area, floods, record_length=n).regression.interval()
    assert 0.93 < np.mean((lower[1] < 0.7) & (upper[1] > 0.7)) < 0.97


def test_each_response_gets_its_own_weights_and_gaps_count_for_nothing():
    area, floods, n = catchments(0.2, 3)
    floods[4, 1] = np.nan
    batch = regional.power_law(area, floods.T, record_length=n, axis=1).regression.coef[:, 1]
    assert_array_equal(
        batch, regional.power_law(area, floods[:, 1], record_length=n).regression.coef
    )
    area, floods, n = (np.delete(each, 4) for each in (area["area"], floods[:, 1], n))
    assert_allclose(batch, regional.power_law(area, floods, record_length=n).regression.coef)
