import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from hydrocore.frequency import annual_maxima, annual_minima
from support.records import DAILY, daily_flow


def gappy_record(seed=0):
    time, rng = pd.date_range("1998-03-15", "2004-11-20"), np.random.default_rng(seed)
    flow = pd.Series(rng.integers(0, 400, time.size).astype(float), time)
    flow.iloc[rng.integers(0, time.size, 6)] = np.nan
    return flow.drop(time[900:990])


def assert_agrees_with_pandas(flow, function, start_month=1, end_month=None, days=None):
    result = function(flow, flow.index, start_month=start_month, end_month=end_month, days=days)
    length = 12 if end_month is None else (end_month - start_month) % 12 + 1
    full = flow.reindex(pd.date_range(f"{flow.index[0].year - 1}", f"{flow.index[-1].year + 2}"))
    means = full.rolling(days).mean() if days else full
    means = means[(means.index.month - start_month) % 12 < length]
    months = means.index.year * 12 + means.index.month - start_month
    years = means.groupby(months // 12 + (start_month + length > 13))
    complete = (years.count() >= 0.9 * years.size())[result.years]
    expected = years.agg("max" if function is annual_maxima else "min")[result.years].where(
        complete
    )
    assert complete.sum() == (years.count() >= 0.9 * years.size()).sum() > 2
    assert_allclose(result.values, expected, 1e-12, 1e-9 if days else 0)
    assert_array_equal(result.left_out, complete.index[~complete])
    assert_allclose(result.coverage, (years.count() / years.size())[result.years])
    assert_allclose(means[result.dates[complete]], expected.dropna(), 1e-12, 1e-9)
    assert np.isnat(result.dates[~complete]).all()


OPTIONS = [
    (annual_maxima, {}),
    (annual_maxima, {"start_month": 10}),
    (annual_maxima, {"start_month": 12, "end_month": 2, "days": 3}),
    (annual_minima, {"start_month": 4, "days": 7}),
    (annual_minima, {"start_month": 6, "end_month": 9}),
]


@pytest.mark.parametrize(("function", "options"), OPTIONS)
def test_a_record_with_gaps_and_absent_rows(function, options):
    assert_agrees_with_pandas(gappy_record(), function, **options)


@pytest.mark.parametrize("name", DAILY)
def test_real_records(shared_data, name):
    flow = daily_flow(shared_data, name)
    for function, options in OPTIONS:
        assert_agrees_with_pandas(flow, function, **options)


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("function", [annual_maxima, annual_minima])
def test_a_grid_gives_each_cells_own_result(function, dtype):
    time = gappy_record().index
    x = np.stack([gappy_record(seed) for seed in range(37)], axis=1).astype(dtype)
    x[:, 3], x[500, 4], x[1500, 5] = np.nan, np.inf, -np.inf
    with pytest.warns(hc.FitWarning, match="2 OUT_OF_SUPPORT"):
        grid = function(x, time)
    turned = function(np.ascontiguousarray(x.T), time, axis=1, errors="ignore")
    for field in ("values", "dates", "coverage", "status"):
        assert_array_equal(getattr(grid, field), getattr(turned, field))
        assert_array_equal(getattr(grid, field)[:, 36], getattr(function(x[:, 36], time), field))


def test_a_shuffled_long_table():
    records = {"b": gappy_record(1), "a": gappy_record(2)["2000":]}
    table = pd.concat(records).sample(frac=1, random_state=0)
    site, time = (table.index.get_level_values(level) for level in (0, 1))
    result = annual_minima(table, time, days=7, groups=site)
    assert result.groups.tolist() == ["a", "b"]
    for name in "ab":
        alone = annual_minima(records[name], records[name].index, days=7)
        assert_array_equal(result.values[name].loc[alone.years], alone.values)
        assert_array_equal(result.dates[name].loc[alone.years], alone.dates)
    assert hc.fit(result, "gumbel_min").n.tolist() == [3, 4]


@pytest.mark.parametrize("zone", [None, "Pacific/Auckland"])
def test_calendar_boundaries_hold_for_hourly_values(zone):
    time = pd.date_range("1979-01-01", "2001-12-31 23:00", freq="h", tz="UTC").tz_localize(None)
    time = time.tz_localize("Etc/GMT-12") if zone else time
    flow = pd.Series(0.0, time)
    flow["2001-01-01 03:00"] = 9
    result = annual_maxima(flow, time)
    assert result.values.loc[2000:].tolist() == [0, 9]
    assert result.dates[2001] == np.datetime64("2001-01-01T03")
    assert annual_maxima(flow, time, days=1).values[2001] == 9 / 24


def test_a_year_of_one_day_is_left_out_and_reported():
    time = pd.date_range("2000-10-01", "2003-10-01")
    result = annual_maxima(np.ones(time.size), time, start_month=10)
    assert result.years.tolist() == [2001, 2002, 2003, 2004]
    assert "left_out=[2004]" in repr(result)
    assert (
        annual_maxima(np.ones(time.size), time, start_month=10, min_coverage=0).left_out.size == 0
    )


def test_an_empty_record():
    assert len(annual_maxima([], [])) == 0


@pytest.mark.parametrize(
    ("time", "error", "message"),
    [
        (["2000-01-01", "2000-01-02", "2000-01-01"], ValueError, "2000-01-01.* more than once"),
        (["2000-01-01", "NaT", "2000-01-03"], ValueError, "missing dates"),
        (["2000-01-01", "2000-01-02"], ValueError, "one entry for each"),
        (["1/2/2000", "2/2/2000", "3/2/2000"], ValueError, "must hold dates"),
        ([2000, 2001, 2002], TypeError, "must hold dates"),
    ],
)
def test_bad_times_are_refused(time, error, message):
    with pytest.raises(error, match=message):
        annual_maxima([1, 2, 3], time)
