import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc

DAYS = pd.date_range("2000-10-01", "2004-09-30", name="time")
STORMS = np.random.default_rng(0).gamma(0.1, 50, DAYS.size)
FLOW = pd.Series(2 + np.convolve(STORMS, 0.8 ** np.arange(40))[: DAYS.size], DAYS)
FLOW.iloc[[*range(200, 260), 280, 900]] = np.nan
UNTIDY = FLOW.dropna().sample(frac=1, random_state=0)


def daily_means(path):
    table = pd.read_csv(path, sep="\t", comment="#", dtype=str).iloc[1:]
    means = pd.to_numeric(table.filter(regex="00060_00003$").iloc[:, 0], errors="coerce")
    return means.set_axis(pd.DatetimeIndex(table["datetime"])).asfreq("D").to_numpy()


@pytest.mark.parametrize(
    "name", ["bass_river", "tippecanoe", "wildcat_creek", "prairie_dog_town_fork"]
)
def test_the_reference_rivers(shared_data, name):
    river = json.loads((shared_data / "reference/flows.json").read_text())["baseflow"][name]
    is_listed = name == "bass_river"
    flow = np.array(river["data"]) if is_listed else daily_means(shared_data / river["data"])
    cases = [("lyne_hollick", each) for each in river["lyne_hollick"]]
    cases += [(method, river[method]) for method in ("eckhardt", "ukih") if method in river]
    for method, expected in cases:
        options = {key: expected[key] for key in ("alpha", "passes") if key in expected}
        found = hc.flows.baseflow(flow, method=method, **options)
        sampled = found.values if is_listed else found.values[river["sampled_days"]]
        assert_allclose(sampled, np.array(expected["sampled"], float), 1e-10, 1e-10)
        assert_allclose(
            [found.bfi, found.n], [expected["bfi"], expected["days_with_baseflow"]], 1e-11
        )
    expected = river["flow_duration"]
    for rule, position in (("weibull", "weibull"), ("linear", (1, -1))):
        found = hc.flows.duration_curve(flow, expected["exceedance"], plotting_position=position)
        assert_allclose(found.values, expected[rule], 1e-11)


def lyne_hollick(flow):
    base = np.pad(flow, 30, mode="reflect")
    for _ in range(3):
        quick = base.copy()
        for i in range(1, base.size):
            quick[i] = 0.925 * quick[i - 1] + 1.925 / 2 * (base[i] - base[i - 1])
        base = (base - quick.clip(0))[::-1]
    return base[::-1][30:-30]


def test_each_stretch_between_gaps_is_filtered_alone():
    expected = FLOW * np.nan
    for stretch in (slice(200), slice(281, 900), slice(901, None)):
        expected.iloc[stretch] = lyne_hollick(FLOW.values[stretch])
    found = hc.flows.baseflow(UNTIDY)
    assert_allclose(found.values, expected[UNTIDY.index], atol=1e-10)
    assert_allclose(found.bfi, expected.sum() / FLOW[expected.notna()].sum())
    by_blocks = hc.flows.baseflow(UNTIDY, method="ukih").values.sort_index()
    assert_array_equal(by_blocks[DAYS[901:]], hc.flows.baseflow(FLOW.values[901:], method="ukih"))


def test_eckhardt_settles_at_its_largest_index():
    found = hc.flows.baseflow(np.full((3000, 2), 10.0), method="eckhardt", bfi_max=[0.25, 0.8])
    assert_allclose(found.values[-1], [2.5, 8])


def test_defaults_for_days_are_not_used_on_hours_in_silence():
    hourly = FLOW.set_axis(pd.date_range("2000", periods=FLOW.size, freq="h"))
    with pytest.warns(UserWarning, match="daily flows"):
        hc.flows.baseflow(hourly)


def test_curves_by_month_and_by_water_year():
    def q95(values):
        return np.nanquantile(values, 0.05, method="weibull")

    assert_allclose(hc.flows.duration_curve(UNTIDY).q95, q95(FLOW))
    assert_allclose(
        hc.flows.duration_curve(UNTIDY, by="month").q95, FLOW.groupby(DAYS.month).apply(q95)
    )
    by_year = FLOW.groupby(DAYS.year + (DAYS.month >= 10)).apply(q95)
    by_year[2001] = np.nan
    assert_allclose(hc.flows.duration_curve(UNTIDY, by="year", start_month=10).q95, by_year)


def test_means_and_totals_need_their_coverage():
    months = FLOW.resample("MS")
    means = months.mean().where(months.count() >= 0.9 * months.size())
    assert_allclose(hc.flows.aggregate(UNTIDY).values, means)
    assert_allclose(hc.flows.aggregate(UNTIDY, statistic="total").values, means * months.size())
    annual = hc.flows.aggregate(means, by="year", start_month=10).values
    assert_allclose(annual[2002], FLOW["2001-10":"2002-09"].mean())


@pytest.mark.parametrize("function", [hc.flows.aggregate, hc.flows.duration_curve])
def test_codes_and_a_change_of_step_are_not_passed_over(function):
    with pytest.warns(UserWarning, match="-999"):
        function(FLOW.fillna(-999))
    with pytest.raises(ValueError, match="one step"):
        function(pd.concat([FLOW[:"2003"], FLOW["2004":].resample("h").ffill()]))
