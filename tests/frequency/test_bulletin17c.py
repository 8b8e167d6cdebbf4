import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.frequency import bulletin17c
from support.bulletin17c import WEIGHTINGS, arguments, reference_cases

STATIONS = (
    "moose_river orestimba_creek back_creek arkansas_river bear_creek santa_cruz_river "
    "american_river big_sandy_river saginaw presque_isle menominee"
)


@pytest.mark.parametrize("name", STATIONS.split())
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_peakfq_is_reproduced(shared_data, name):
    case = reference_cases(shared_data)[name]
    (years, peaks, options), theirs = arguments(case), case["peakfq"]
    for variant in [theirs["station_skew"], *theirs.get("weighted_skew", [])]:
        if "weighting" in variant:
            options |= {key: variant[key] for key in ("regional_skew", "regional_skew_mse")} | {
                "weighting": WEIGHTINGS[variant["weighting"]]
            }
        fit, table = bulletin17c(peaks, **options), np.array(variant["quantiles"]).T
        assert (fit.n, fit.n_low_outliers, fit.low_outlier_threshold) == (
            case["n_years"],
            theirs["low_outliers"]["n_low"],
            theirs["low_outliers"]["threshold"],
        )
        assert_allclose(list(fit.params.values()), list(variant["moments"].values()), 0, 1e-4)
        assert_allclose(fit.return_level(1 / table[0]), table[1], 1e-3)
        for level, limits in ((0.9, table[3:5]), (0.95, table[5:])):
            assert_allclose(list(fit.interval(1 / table[0], level))[::2], limits, 1e-2)
    pvalues = theirs["low_outliers"]["p_values_from_smallest"]
    assert_allclose(fit.low_outlier_pvalues[: len(pvalues)], pvalues, 0, 2e-5)
    known, chances = np.transpose(theirs["plotting_positions"])
    assert_array_equal(years[~np.isnan(fit.plotting_positions)], np.sort(known))
    assert_allclose(np.sort(fit.plotting_positions)[: known.size], np.sort(chances), 0, 1e-7)


def test_a_plain_record_gives_the_sample_moments_and_the_usual_weighting(discharges):
    fit = bulletin17c(discharges)
    assert_allclose(list(fit.params.values()), [3.11783873, 0.23969527, -0.11168519], 0, 1e-8)
    assert_allclose(np.sort(fit.plotting_positions), np.arange(1, 37) / 37)
    mse = 10 ** (-0.33 + 0.08 * 0.11168519 - (0.94 - 0.26 * 0.11168519) * np.log10(3.6))
    weighted = bulletin17c(discharges, regional_skew=0.3, regional_skew_mse=0.1, weighting="peakfq")
    assert weighted.params["skew"] == pytest.approx((0.1 * -0.11168519 + mse * 0.3) / (0.1 + mse))
    assert (
        bulletin17c(discharges, regional_skew=0.3, regional_skew_mse=0.1, skew="regional").params[
            "skew"
        ]
        == 0.3
    )


def historical(discharges):
    peaks = np.r_[0, discharges, 9000, np.full(62, np.nan)]
    low, high = np.full((2, 100), np.nan)
    low[40], high[40] = 5000, 8000
    return peaks, {
        "intervals": (low, high),
        "perception": np.where(np.arange(100) > 36, 4500, 0),
        "historic": np.arange(100) > 36,
    }


def test_the_fit_is_a_fixed_point_of_the_expected_moments(discharges):
    peaks, options = historical(discharges)
    fit = bulletin17c(peaks, low_outlier_threshold=600, **options)
    mean, std, skew = fit.params.values()
    x, dist = np.log10(peaks[peaks >= 600]), stats.pearson3(skew, mean, std)
    intervals = [(1e-9, 600, np.sum(peaks < 600)), (5000, 8000, 1), (1e-9, 4500, 61)]
    m, sums = x.size, []
    for k, factor in ((1, 1), (2, m / (m - 1)), (3, m * m / (m - 1) / (m - 2))):
        rest = sum(
            count
            * dist.expect(
                lambda v, k=k: (v - mean) ** k,
                lb=max(np.log10(low), dist.ppf(1e-15)),
                ub=np.log10(high),
                conditional=True,
            )
            for low, high, count in intervals
        )
        sums.append((factor * np.sum((x - mean) ** k) + rest) / 100)
    assert_allclose(sums, [0, std**2, skew * std**3], 0, 1e-8)


def test_limits_cover_the_true_flood():
    parent = hc.distribution("logpearson3", mean_log10=3, std_log10=0.3, skew=0.2)
    lower, _, upper = bulletin17c(parent.rvs((60, 500), rng=0)).interval(100, 0.9, errors="ignore")
    assert np.mean((lower < parent.isf(0.01)) & (parent.isf(0.01) < upper)) == pytest.approx(
        0.9, abs=0.04
    )


def test_stations_are_independent_of_each_other_and_of_units(discharges):
    alone = bulletin17c(np.r_[0, 3, discharges])
    batch = np.c_[
        np.r_[0, 3, discharges],
        np.zeros(38),
        np.full(38, 7),
        np.r_[-1, 3, discharges],
        np.r_[0, 3, discharges] * 1e-6,
    ]
    with pytest.warns(hc.FitWarning, match="3 of 5"):
        fit = pickle.loads(pickle.dumps(bulletin17c(batch)))
    assert fit.ok.tolist() == [True, False, False, False, True]
    assert fit.interval(100).upper[0] == alone.interval(100).upper
    assert fit.interval(100).upper[4] == pytest.approx(1e-6 * alone.interval(100).upper, rel=1e-6)
    assert (alone.n_low_outliers, alone.low_outlier_threshold) == (5, 760)  # as flowfreq 0.16 finds


def test_a_stream_that_is_mostly_dry_has_its_zeros_censored(discharges):
    fit = bulletin17c(np.r_[np.zeros(40), discharges])
    assert (fit.n_low_outliers, fit.low_outlier_threshold) == (40, 400)
    with pytest.raises(hc.FitError, match="zero"):
        bulletin17c(np.r_[0, discharges], low_outlier_threshold=0)


def test_a_historic_peak_needs_its_threshold(discharges):
    with pytest.raises(ValueError, match="perception"):
        bulletin17c(discharges, historic=np.arange(36) == 0)


def test_the_plot_marks_each_kind_of_peak(discharges):
    peaks, options = historical(discharges)
    ax = hc.plot.bulletin17c_curve(
        bulletin17c(peaks, low_outlier_threshold=500, **options), ax=Figure().subplots()
    )
    marks = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert marks["Historic peak"].tolist() == [9000]
    assert_array_equal(marks["Low outlier"], discharges[discharges < 500])
    assert ax.containers[0].get_label() == "Interval"
