"""Records whose times keep to a pattern other than plain equal steps."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc

T, MK = hc.timeseries, hc.trend.mann_kendall
RNG = np.random.default_rng(8)
MONTHS = pd.date_range("1990-10", periods=126, freq="MS")
MONTHLY = pd.Series(RNG.normal(size=126) + 50 * np.sin(MONTHS.month), MONTHS)
DAYS = pd.date_range("1991", "2010-12-31")
HOURS = pd.date_range("2001", periods=900, freq="h")


def noise(index):
    return pd.Series(RNG.normal(size=len(index)), index)


@pytest.mark.parametrize(
    ("index", "form", "period"),
    [
        (MONTHS[MONTHS.month.isin([4, 5, 6, 7, 8])], "%m", 5),
        (DAYS[DAYS.month.isin([6, 7, 8])], "%m%d", 92),
        (DAYS[DAYS.day_of_week < 5][4:], "%u", 5),
        (HOURS[(HOURS.hour >= 8) & (HOURS.hour < 15)], "%H", 7),
    ],
)
def test_a_period_may_be_just_the_steps_that_are_listed(index, form, period):
    x = noise(index).drop(index[[11, 12]]).sample(frac=1, random_state=0)
    labels = x.index.strftime(form)
    seasons = T.standardize(x, period)
    assert_allclose(seasons.mean, x.groupby(labels).mean())
    assert MK(x, season=period).s == MK(x, season=labels.to_numpy(str)).s
    loaded = hc.load(seasons.to_dataset())
    assert_allclose(loaded.restore(0 * x[:9]), x.groupby(labels).transform("mean")[:9])


def test_records_that_list_different_months_warn():
    gauges = {
        name: MONTHLY[MONTHS.month.isin(range(first, first + 5))]
        for name, first in (("a", 4), ("b", 5))
    }
    with pytest.warns(UserWarning, match="different parts of each 12 steps"):
        MK(pd.concat(gauges, names=["site", "time"]), season=5, groups="site")


@pytest.mark.parametrize("kind", ["dated", "bare", "labels"])
def test_an_integrated_model_simulates_the_seasons_after_its_data(kind):
    x = MONTHLY if kind == "dated" else MONTHLY.to_numpy()
    seasons = T.standardize(x, MONTHS.month.to_numpy() if kind == "labels" else 12)
    model = T.arima(seasons.remainder, (0, 1, 0))
    drawn = np.asarray(model.simulate(3, 2000, seasons=seasons, rng=0))
    assert_allclose(drawn.mean(axis=1), 50 * np.sin([4, 5, 6]), atol=4)


def test_filling_keeps_the_dates_of_the_observations():
    starts = pd.date_range("1950-10", periods=60, freq="12MS")
    dates = starts + pd.to_timedelta(RNG.integers(40, 330, 60), "D")
    model = T.arima(noise(dates).drop(dates[3]), (1, 0, 0))
    filled = model.fill().mean.index
    assert_array_equal(filled.delete(3), dates.delete(3))
    water_years = filled.append(pd.Index(model.forecast(2).time)).to_period("Y-SEP").year
    assert_array_equal(water_years, range(1951, 2013))


@pytest.mark.parametrize("days", [[1, 11, 21], [1, 16], [1, 6, 11, 16, 21, 26]])
def test_parts_of_months_keep_their_days(days):
    dates = DAYS[DAYS.day.isin(days)]
    model = T.arima(noise(dates[1:-4]).drop(dates[50]), (1, 0, 0))
    assert_array_equal(model.fill().mean.index, dates[1:-4])
    assert_array_equal(model.forecast(4).time, dates[-4:])


@pytest.mark.parametrize("name", ["date", "yearmonth", "yyyymm"])
def test_numbers_may_spell_months(name):
    spelt = MONTHLY.set_axis(pd.Index(MONTHS.year * 100 + MONTHS.month, name=name))
    assert_allclose(hc.acf(spelt[::-1], 2), hc.acf(MONTHLY.to_numpy(), 2))
    with pytest.warns(UserWarning, match="do not show the seasons"):
        found = MK(MONTHLY.to_numpy(), spelt.index.to_numpy(), season=12)
    assert found.s == MK(MONTHLY.to_numpy(), season=12).s


@pytest.mark.parametrize(
    "labels",
    [
        pd.to_timedelta(range(10), "D"),
        [f"{year}/{year % 100 + 1:02d}" for year in range(2001, 2011)],
        [f"{year}-{year + 1}" for year in range(2001, 2011)],
        [f"WY{year}" for year in range(2001, 2011)],
    ],
)
def test_times_that_are_not_read_warn_if_out_of_order(labels):
    rising = pd.Series(np.arange(10.0), labels)
    assert MK(rising).slope == 1
    with pytest.warns(UserWarning, match="look like dates or times"):
        MK(rising[::-1])


def test_intervals_go_by_their_start():
    x = pd.Series(np.arange(10.0), pd.interval_range(pd.Timestamp("2001"), periods=10, freq="YS"))
    assert MK(x[::-1]).slope == 1


def test_a_harmonic_of_365_days_keeps_to_the_calendar():
    days = DAYS[(DAYS.month != 2) | (DAYS.day != 29)]
    wave = pd.Series(np.cos(2 * np.pi * np.arange(days.size) / 365), days)
    cycle = T.harmonic(wave, 365, 1)
    assert_allclose(cycle.remainder, 0, atol=1e-9)
    assert_allclose(cycle.restore(0 * wave[-9:]), wave[-9:])


def test_a_change_of_step_warns_and_random_gaps_do_not():
    with pytest.warns(UserWarning, match="their step changes"):
        hc.acf(noise(MONTHS[:60].append(DAYS[-700:])), 1)
    x = noise(DAYS).sample(frac=0.55, random_state=0)
    assert_allclose(hc.acf(x, 1), hc.acf(x.reindex(DAYS).to_numpy(), 1), atol=1e-4)


@pytest.mark.parametrize("slope_of", [MK, T.linear_trend])
def test_a_slope_that_counts_peaks_warns(slope_of):
    peaks = hc.frequency.peaks_over_threshold(noise(DAYS), threshold=2.5)
    with pytest.warns(UserWarning, match="for each peak, not each year"):
        slope_of(peaks)
    assert slope_of(peaks, peaks.dates).n == peaks.n


def test_a_row_that_lacks_only_its_date_keeps_its_season():
    x = MONTHLY.set_axis(MONTHS.where(np.arange(MONTHS.size) != 5))
    assert_allclose(T.standardize(x, 12).mean, T.standardize(MONTHLY.to_numpy(), 12).mean)


def test_restoring_some_rows_of_a_long_table_is_refused():
    table = pd.concat({"a": MONTHLY, "b": MONTHLY[7:]}, names=["site", "time"])
    seasons = T.standardize(table, 12, groups="site")
    with pytest.raises(ValueError, match="a column for each site"):
        seasons.restore(seasons.remainder.loc[["b"]])


def test_an_empty_dated_record_has_no_years():
    assert hc.frequency.annual_maxima(noise(DAYS[:0]), errors="ignore").years.size == 0


def test_a_dated_model_simulates_the_seasons_of_a_bare_record():
    seasons = T.standardize(MONTHLY.to_numpy(), 12)
    model = T.arima(pd.Series(seasons.remainder, MONTHS), (0, 1, 0))
    drawn = model.simulate(3, 2000, seasons=seasons, rng=0)
    assert_allclose(drawn.mean(axis=1), 50 * np.sin([4, 5, 6]), atol=4)


def test_seasons_that_cannot_be_continued_start_again_with_a_warning():
    seasons = T.standardize(noise(DAYS).to_numpy(), DAYS.month.to_numpy())
    model = T.arima(seasons.remainder, (0, 1, 0))
    with pytest.warns(UserWarning, match="start at the first season"):
        drawn = model.simulate(3, seasons=seasons, rng=0)
    assert_allclose(drawn, model.simulate(3, rng=0) * seasons.std[:3] + seasons.mean[:3])
