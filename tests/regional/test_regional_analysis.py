import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore import regional

R_NAMES = {
    "glo": "glo",
    "gev": "gev",
    "gno": "gno",
    "pe3": "pearson3",
    "gpa": "gpd",
    "kap": "kappa",
    "wak": "wakeby",
}
PARENT = hc.fit_lmoments([1, 0.25, 0.2], "gev", ratios=True).dist


def region(sites=12, years=40, seed=0):
    x = PARENT.rvs((years, sites), rng=seed) * np.geomspace(10, 1000, sites)
    x[np.arange(years)[:, None] < np.arange(sites)] = np.nan
    return x


@pytest.mark.parametrize("name", ["cascades", "appalach", "maxwind"])
def test_lmomrfa_is_reproduced(shared_data, name):
    reference = json.loads((shared_data / "reference/regional.json").read_text())
    theirs = reference["regions"][name]
    table, runs = theirs["sites"], theirs["nsim_10000_10_runs"]
    found = regional.discordancy(table)
    assert_allclose(found.d, theirs["discordancy"], 1e-10)
    assert found.critical == pytest.approx(theirs["discordancy_critical"][0], abs=1e-4)
    test = regional.heterogeneity(table, 10_000)
    assert_allclose(test.v, theirs["V_observed"], 1e-12)
    # The spread of a run is that of 100 short runs, scaled; ten long ones give it only roughly.
    spread = theirs["nsim_500_100_runs"]
    assert np.all(
        np.abs(test.h - runs["H"]["mean"]) < 4 * np.array(spread["H"]["sd_between_runs"]) / 20**0.5
    )
    for key, z in runs["Z"]["mean"].items():
        assert abs(test.z[R_NAMES[key]] - z) < 4 * spread["Z"]["sd_between_runs"][key] / 20**0.5
    periods = 1 / (1 - np.array(reference["probabilities"]))
    for key, fit in theirs["regfit"].items():
        curve = regional.growth_curve(table, R_NAMES[key])
        assert_allclose(
            [curve.return_level(periods), curve.site_levels(periods)[:, 0]],
            [fit["regquant"], fit["sitequant_first_site"]],
            4e-5,
        )


def test_every_form_of_input_gives_the_same_sites():
    x = region()
    expected = regional.sites(x)
    assert_allclose(expected.t3[3], stats.lmoment(x[3:, 3], 3))
    for other in (
        regional.sites(x.T, axis=1),
        regional.sites(x.ravel(), groups=np.tile(np.arange(12), 40)),
        regional.sites(pd.DataFrame(x)),
        regional.sites({f"s{j}": x[j:, j] for j in range(12)}),
        regional.sites(
            pd.DataFrame(
                {
                    "N": expected.n,
                    "mean": expected.mean,
                    "t": expected.t,
                    "t_3": expected.t3,
                    "t_4": expected.t4,
                    "t_5": expected.t5,
                }
            )
        ),
    ):
        assert_array_equal(other.average, expected.average)


def test_a_short_site_is_left_out_with_a_warning():
    x = region()
    x[:-2, 4] = np.nan
    with pytest.warns(hc.FitWarning, match="1 of 12"):
        table = regional.sites(x)
    assert_array_equal(
        np.delete(regional.discordancy(table), 4), regional.discordancy(np.delete(x, 4, 1)).d
    )
    assert_array_equal(
        regional.heterogeneity(table).h, regional.heterogeneity(np.delete(x, 4, 1)).h
    )
    assert np.isnan(regional.growth_curve(table).interval(100, at_sites=True).upper).tolist() == [
        j == 4 for j in range(12)
    ]


def test_simulated_regions_match_a_plain_twin():
    test = regional.heterogeneity(region(), 4000)
    n = 40 - np.arange(12)
    samples = [
        stats.lmoment(test.parent.to_scipy().rvs((length, 4000), random_state=length), [1, 2])
        for length in n
    ]
    cv = np.array([second / first for first, second in samples])
    v = np.sqrt(np.average((cv - np.average(cv, 0, n)) ** 2, 0, n))
    assert_allclose([test.v_mean[0], test.v_std[0]], [v.mean(), v.std()], 0.06)
    assert_array_equal(test.h, regional.heterogeneity(region(), 4000, workers=1).h)


def test_an_odd_site_shows():
    x = region()
    x[:, 2] = x[:, 2] ** 3
    assert regional.discordancy(x).discordant.tolist() == [j == 2 for j in range(12)]
    assert regional.heterogeneity(x).h[0] > 2 > regional.heterogeneity(region()).h[0]
    ax = hc.plot.site_diagram(x, ax=Figure().subplots())
    assert [text.get_text() for text in ax.texts] == ["2"]


@pytest.mark.parametrize("at_sites", [False, True])
@pytest.mark.slow
def test_error_bounds_hold_their_level(at_sites):
    truth = PARENT.return_level(100) * (np.geomspace(10, 1000, 12) if at_sites else 1)
    bounds = [
        regional.growth_curve(region(seed=seed)).interval(
            100, 0.9, at_sites=at_sites, simulations=400
        )
        for seed in range(300)
    ]
    assert np.mean(
        [(each.lower < truth) & (truth < each.upper) for each in bounds]
    ) == pytest.approx(0.9, abs=0.045)


def test_correlation_and_heterogeneity_widen_the_bounds():
    curve = regional.growth_curve(region(), "pearson3")
    plain = curve.interval(100).relative_rmse
    assert curve.interval(100, correlation=1).relative_rmse > 2.5 * plain
    assert curve.interval(100, lcv_range=0.1).relative_rmse > 1.5 * plain
    ax = hc.plot.growth_curve(curve, ax=Figure().subplots())
    assert ax.lines[0].get_ydata()[-1] == pytest.approx(curve.return_level(500))


def test_index_flood_and_langbein_follow_their_definitions():
    x, area = region(), np.geomspace(5, 3000, 12)
    l1, l2 = stats.lmoment(x, [1, 2], nan_policy="omit")
    curves = stats.gumbel_r(l1 - np.euler_gamma * l2 / np.log(2), l2 / np.log(2))
    index, result = curves.isf(1 / 2.33), regional.index_flood(x, {"area": area})
    ratio = np.median(curves.isf(0.02) / index)
    line = np.polyfit(np.log(area), np.log(index), 1)
    assert_allclose(
        [result.return_level(50), result.ungauged(50, {"area": 80})],
        [ratio, ratio * np.exp(np.polyval(line, np.log(80)))],
    )
    test = regional.langbein_test(x)
    assert_allclose(test.return_period, 1 / curves.sf(index * np.mean(curves.isf(0.1) / index)))
    assert_allclose(
        [test.lower, test.upper],
        2.250367 + np.outer([-1, 1], 2 / (3 * -np.log(0.9)) / np.sqrt(40 - np.arange(12))),
        1e-6,
    )
    x[:, 0] = 100 + x[:, 0]
    test = regional.langbein_test(x)
    assert test.outside[0]
    assert not test.homogeneous
    assert_array_equal(
        hc.plot.langbein_chart(test, ax=Figure().subplots()).lines[1].get_ydata(),
        test.reduced_variate,
    )


def test_the_power_law_is_the_weighted_fit_in_logs():
    rng = np.random.default_rng(0)
    table, years = (
        pd.DataFrame(rng.lognormal(2, 1, (40, 3)), columns=["area", "slope", "noise"]),
        rng.integers(10, 90, 40),
    )
    floods = 3 * table.area**0.7 * table.slope**0.3 * rng.lognormal(0, 0.2, 40)
    law = regional.power_law(table, floods, record_length=years, model_error=False, stepwise=True)
    theirs = sm.WLS(
        np.log10(floods),
        sm.add_constant(np.log10(table[["area", "slope"]])),
        years * np.mean(1 / years),
    ).fit()
    assert list(law.exponents) == ["area", "slope"]
    assert_allclose([np.log10(law.coefficient), *law.exponents.values()], theirs.params)
    assert law.stderr_percent == pytest.approx(
        100 * np.sqrt(np.exp(5.301898 * theirs.scale) - 1), rel=1e-6
    )
    limits = theirs.get_prediction([1, 1, 1], weights=1).conf_int(obs=True)[0]
    with pytest.warns(hc.CautionWarning, match="chosen"):
        assert_allclose(list(law.predict({"area": 10, "slope": 10}))[::2], 10**limits)
    with pytest.raises(ValueError, match="slope must be positive"):
        regional.power_law(table.assign(slope=0), floods)
