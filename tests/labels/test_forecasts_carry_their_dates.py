"""A forecast in pandas is indexed by its steps, and its dates travel with it."""

import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc

T = hc.timeseries
RNG = np.random.default_rng(5)
MONTHS = pd.date_range("1990-10", periods=125, freq="MS")
FLOW = pd.Series(RNG.normal(size=125) + 5 * np.sin(MONTHS.month) + np.arange(125) / 9, MONTHS)
TREND = T.linear_trend(FLOW)
SEASONS = T.standardize(TREND.remainder)
FORECAST = T.arima(SEASONS.remainder[:100], (1, 0, 0)).forecast(6)


def with_seasons(values, dates):
    by_month = TREND.remainder.groupby(MONTHS.month)
    return values * by_month.std()[dates.month].values + by_month.mean()[dates.month].values


def through_parquet(series):
    return pd.read_parquet(io.BytesIO(series.to_frame().to_parquet())).iloc[:, 0]


@pytest.mark.parametrize(
    "values",
    [
        lambda it: it.mean,
        lambda it: it.upper.copy(),
        lambda it: it.mean.iloc[2:5],
        lambda it: it.mean.loc[[6, 1]],
        lambda it: it.mean + 2 * it.stderr,
        lambda it: pd.concat([it.lower[:2], it.lower[4:]]),
        lambda it: it.to_frame()["upper"],
        lambda it: through_parquet(it.mean),
        lambda it: hc.load(it.to_dataset()).mean,
    ],
)
def test_a_forecast_from_part_of_the_record_is_restored_at_its_dates(values):
    given = values(FORECAST)
    dates = MONTHS[99 + given.index]
    found = TREND.restore(SEASONS.restore(given))
    assert found.index.equals(given.index)
    assert found.index.name == "step"
    assert_allclose(found, with_seasons(given, dates) + TREND.fitted[dates].values)


def test_steps_that_have_lost_their_dates_count_from_the_end_of_the_data():
    lost = pd.Series(FORECAST.mean.values, FORECAST.mean.index)
    expected = with_seasons(lost, pd.date_range("2001-03", periods=6, freq="MS"))
    assert_allclose(SEASONS.restore(lost), expected)
    assert_allclose(SEASONS.restore(lost.iloc[3:]), expected.iloc[3:])


def test_seasons_that_have_no_dates_go_by_the_steps():
    forecast = T.arima(SEASONS.remainder, (1, 0, 0)).forecast(6)
    expected = with_seasons(forecast.mean, pd.DatetimeIndex(forecast.time))
    found = T.standardize(TREND.remainder.values).restore(forecast.mean.iloc[2:])
    assert_allclose(found, expected.iloc[2:])


def test_the_forecast_itself_is_restored_as_a_bare_array():
    found = SEASONS.restore(FORECAST)
    assert type(found) is np.ndarray
    assert_allclose(found, with_seasons(FORECAST.mean, MONTHS[100:106]))


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2021-12-27 18:00", periods=125, freq="h", tz="America/New_York"),
        pd.date_range("2021-08-01", periods=125, tz="Europe/Berlin"),
        MONTHS.to_period("M"),
        pd.Index(range(1881, 2006), name="year"),
        xr.date_range("1990-02-01", periods=125, calendar="360_day", use_cftime=True),
    ],
)
def test_times_of_every_kind_travel(index):
    table = pd.DataFrame({"a": FLOW.values, "b": -FLOW.values}, index)
    zeros = 0 * T.arima(table.iloc[:100], (1, 0, 0)).forecast(4).mean
    for component in (T.linear_trend(table), T.harmonic(table, 12)):
        assert_allclose(component.restore(zeros), component.fitted.iloc[100:104])


def test_extending_warns_of_a_forecast_for_other_dates():
    with pytest.warns(UserWarning, match="times that follow the data"):
        T.difference(FLOW).extend(FORECAST.mean)


def test_the_table_of_a_bare_or_grouped_forecast_has_its_times():
    values = np.c_[FLOW, -FLOW]
    bare = T.arima(values[:100], (1, 0, 0), time=MONTHS[:100].values).forecast(2)
    assert_array_equal(bare.to_frame()["time"], MONTHS[[100, 101, 100, 101]])
    table = pd.concat({"a": FLOW[:50], "b": FLOW[:80]}, names=["site", "time"])
    frame = T.arima(table, (1, 0, 0), groups="site").forecast(2).to_frame()
    assert_array_equal(frame.loc["b", "time"], MONTHS[80:82])
