"""Times of every kind, and what a series remembers of itself."""

import datetime

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc

F, T, MK = hc.frequency, hc.timeseries, hc.trend.mann_kendall
V = np.arange(40.0)
RNG = np.random.default_rng(3)
DAYS = pd.date_range("1991", "2020-12-31")
Q = pd.Series(RNG.gamma(4, 50, DAYS.size), DAYS)
MONTHS = pd.date_range("1990-10", periods=125, freq="MS")
MONTHLY = pd.Series(RNG.normal(size=125) + 5 * np.sin(MONTHS.month) + np.arange(125) / 90, MONTHS)


@pytest.mark.parametrize(
    "index",
    [
        np.arange(1600, 1680, 2),
        pd.Index(np.arange(0, 80, 2), name="record_id"),
        range(2020, 1980, -1),
    ],
)
def test_integers_are_not_taken_for_times_in_silence(index):
    with pytest.warns(UserWarning, match="may or may not"):
        MK(pd.Series(V, index))


def test_labels_that_leave_no_doubt_give_no_warning():
    assert MK(pd.Series(V, range(1981, 2021))).slope == 1
    assert MK(pd.Series(V, pd.Index(np.arange(1600, 1680, 2), name="water_year"))).slope == 0.5


@pytest.mark.parametrize("groups", ["gauge", lambda x: x.index.get_level_values(0)])
def test_the_level_of_the_groups_is_not_the_time(groups):
    index = pd.MultiIndex.from_product(
        [[2011, 2044], range(1940, 1980, 2)], names=["gauge", "year"]
    )
    x = pd.Series(V, index)
    assert MK(x, groups=groups(x) if callable(groups) else groups).slope.tolist() == [0.5, 0.5]


NEW_YEARS = pd.date_range("1981", periods=40, freq="YS")


@pytest.mark.parametrize(
    "index",
    [
        NEW_YEARS.strftime("%Y-%m-%d"),
        NEW_YEARS.strftime("%d.%m.%Y"),
        NEW_YEARS.strftime("%d %b %Y"),
        NEW_YEARS.strftime("%Y-%m-%dT%H:%M+01:00"),
        NEW_YEARS.date,
        NEW_YEARS.tz_localize("Asia/Tokyo"),
        NEW_YEARS.to_period("Y"),
        pd.CategoricalIndex(NEW_YEARS.year, name="year"),
        pd.CategoricalIndex(NEW_YEARS),
        pd.Index(NEW_YEARS.year * 10_000 + 101, name="date"),
        pd.Index(NEW_YEARS.year, dtype="Int64", name="year"),
        pd.MultiIndex.from_arrays([NEW_YEARS.year, NEW_YEARS.month], names=["year", "month"]),
        xr.date_range("1981", periods=40, freq="YS", calendar="360_day", use_cftime=True),
    ],
)
def test_times_of_any_kind_are_seen_with_the_newest_first(index):
    x = pd.Series(V, index).iloc[::-1]
    assert_allclose([MK(x).slope, T.linear_trend(x).slope], 1)
    assert_allclose(hc.acf(x**2, 3), hc.acf(V**2, 3))
    assert hc.trend.pettitt(x).mean_before == 9.5


def test_dates_with_two_readings_are_not_guessed():
    text = MONTHS[:40].strftime("%d/%m/%Y")
    with pytest.warns(UserWarning, match="look like dates"):
        MK(pd.Series(V, text))
    with pytest.raises(ValueError, match="day or the month first"):
        MK(V, text)


def seasonal_score(x):
    return sum(
        np.sign(np.triu(each.values - each.values[:, None])).sum()
        for _, each in x.groupby(x.index.month)
    )


def test_seasons_come_from_the_times():
    x = MONTHLY.drop(MONTHS[[3, 20, 21, 77, 90]]).sample(frac=1, random_state=0)
    years = x.index.year + (x.index.month - 1) / 12
    sampled = x.index + pd.to_timedelta(RNG.integers(0, 28, x.size), "D")
    for found in (
        MK(x, season=12),
        *(MK(x.values, t, season=12) for t in (x.index, years, sampled)),
    ):
        assert found.s == seasonal_score(x.sort_index())
    by_month = x.groupby(x.index.month)
    assert_allclose(
        T.standardize(x).remainder, (x - by_month.transform("mean")) / by_month.transform("std")
    )
    assert_allclose(T.harmonic(x, 12).phase, T.harmonic(x.reindex(MONTHS).values, 12).phase)


def test_a_cycle_of_365_days_keeps_to_the_calendar():
    day = Q.index.strftime("%m-%d").str.replace("02-29", "02-28")
    assert_allclose(T.standardize(Q, 365).mean, Q.groupby(day).mean())


@pytest.mark.parametrize("correction", ["auto", "prewhiten", "trend_free", "hamed_rao", "yue_wang"])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_an_absent_year_is_a_gap_in_any_order_of_rows(correction):
    whole = pd.Series(
        T.arma(ar=[0.5]).simulate(80, rng=1), pd.Index(range(1941, 2021), name="year")
    )
    x = whole.drop([1950, 1951, 1960, 1977, 1990, 1999, 2000, 2010])
    options = {"correction": correction, "nlags": {"hamed_rao": 5, "yue_wang": 5}.get(correction)}
    expected = MK(x.reindex(whole.index).values, **options).pvalue
    for rows in (x, x.iloc[::-1], x.sample(frac=1, random_state=0)):
        assert MK(rows, **options).pvalue == pytest.approx(expected)
        assert MK(
            rows.values[:, None], rows.index.values[:, None], **options
        ).pvalue == pytest.approx(expected)


@pytest.mark.parametrize("lost", [[5, 40, 41], [0, 1, 60]])
def test_a_value_with_no_time_is_missing(lost):
    time, x = np.arange(125) / 12, MONTHLY.to_numpy(copy=True)
    time[lost] = np.nan
    found = MK(x, time, season=12, correction="hirsch_slack")
    x[lost] = np.nan
    assert found.variance == MK(x, season=12, correction="hirsch_slack").variance


def test_groups_are_each_put_on_their_own_steps():
    records = {"a": MONTHLY.drop(MONTHS[[10, 50]]), "b": MONTHLY[7:100].drop(MONTHS[30])}
    table = pd.concat(records, names=["site", "time"]).sample(frac=1, random_state=0)
    seasons = T.standardize(table, groups="site")
    model = T.arima(seasons.remainder, (1, 0, 0), groups="site")
    levels = seasons.restore(model.forecast(4).mean)
    for site, x in records.items():
        assert_allclose(hc.acf(table, 3, groups="site")[site], hc.acf(x.asfreq("MS").values, 3))
        own = T.standardize(x)
        alone = T.arima(own.remainder, (1, 0, 0))
        assert_allclose(model.residuals[site].sort_index(), alone.residuals)
        assert_allclose(levels[site], own.restore(alone.forecast(4).mean))


def test_uneven_or_repeated_times_give_a_warning():
    with pytest.warns(UserWarning, match="equal steps"):
        hc.acf(V, 2, time=np.cumsum(RNG.random(40)))
    with pytest.warns(UserWarning, match="groups="):
        hc.acf(pd.concat([MONTHLY, MONTHLY]), 2)


def test_the_peaks_of_water_years_are_a_year_apart():
    annual = F.annual_maxima(Q, start_month=10).to_frame().dropna().drop([2000, 2005])
    dated = annual.set_index("dates")["values"]
    assert_allclose(hc.acf(dated, 2), hc.acf(annual["values"], 2))


@pytest.mark.parametrize(
    "convert",
    [
        lambda x: x,
        lambda x: x.to_period("M"),
        lambda x: x.to_xarray(),
        lambda x: x.set_axis(x.index + pd.offsets.MonthEnd(0)),
    ],
)
@pytest.mark.parametrize("season", [12, MONTHS.month])
def test_a_forecast_is_restored_in_its_own_seasons(convert, season):
    seasons = T.standardize(convert(MONTHLY), season)
    forecast = T.arima(seasons.remainder, (1, 0, 0)).forecast(6)
    by_month = MONTHLY.groupby(MONTHS.month)
    expected = np.asarray(forecast.mean) * by_month.std().loc[3:8] + by_month.mean().loc[3:8]
    assert pd.DatetimeIndex(forecast.time).strftime("%Y-%m").tolist() == [
        f"2001-0{m}" for m in range(3, 9)
    ]
    assert_allclose(seasons.restore(forecast.mean), expected)
    assert_allclose(seasons.restore(forecast), expected)


def test_a_bare_forecast_goes_on_from_the_data():
    seasons = T.standardize(MONTHLY.values)
    forecast = T.arima(seasons.remainder, (1, 0, 0)).forecast(6)
    assert_allclose(
        seasons.restore(forecast), forecast.mean * seasons.std[5:11] + seasons.mean[5:11]
    )
    with pytest.warns(UserWarning, match="first season"):
        T.standardize(MONTHLY).restore(forecast.mean)


def test_forecasts_carry_times_of_the_kind_of_the_data():
    hours = pd.date_range("2021-11-01", "2021-11-07 00:00", freq="h", tz="America/New_York")
    for index, coming in (
        (hours, pd.date_range(hours[-1], periods=4, freq="h")[1:]),
        (MONTHS.to_period("M"), pd.period_range("2001-03", periods=3, freq="M")),
        (pd.Index(range(1981, 2021), name="year"), pd.Index([2021, 2022, 2023])),
    ):
        x = pd.Series(RNG.normal(size=len(index)), index)
        model = T.arima(x, (1, 0, 0))
        for found in (model.forecast(3), hc.load(model.to_dataset()).forecast(3)):
            assert found.to_frame()["time"].tolist() == coming.tolist()
        for found in (model.forecast(3).upper, T.difference(x).extend([1, 2, 3])):
            assert found.index.tolist() == [1, 2, 3]
    grid = T.arima(MONTHLY.rename_axis("time").to_xarray(), (1, 0, 0)).forecast(3).mean
    assert grid.sel(step=1).time == np.datetime64("2001-03-01")


def test_a_trend_is_restored_at_the_times_of_the_values():
    line = T.linear_trend(pd.Series(V, pd.Index(range(1981, 2021), name="year")))
    assert_allclose(line.restore(pd.Series(0.0, pd.Index(range(2021, 2061), name="year"))), V + 40)


def test_absent_rows_are_filled():
    filled = T.arima(MONTHLY.drop(MONTHS[50]), (1, 0, 0)).fill().mean
    assert_allclose(
        filled[MONTHS], T.arima(MONTHLY.mask(MONTHS[50] == MONTHS).values, (1, 0, 0)).fill().mean
    )


def test_a_plot_reads_the_times_as_the_test_does():
    x = pd.Series(V, pd.Index(np.arange(1940, 2020, 2), name="year")).iloc[::-1]
    ax = hc.plot.trend(x, ax=Figure().subplots())
    across, line = ax.lines[1].get_data()
    assert (across[0], np.ptp(line) / np.ptp(across)) == (1940, 0.5)
    ahead = hc.plot.forecast(T.arima(MONTHLY, (1, 0, 0)), 3, ax=Figure().subplots()).lines[1]
    assert ahead.get_xdata()[0] == pytest.approx(2001 + 2 / 12, abs=0.01)


def test_a_jump_has_its_time():
    x = pd.Series((np.arange(125) > 60) - np.arange(125) % 61 / 999, MONTHS).sample(
        frac=1, random_state=0
    )
    assert hc.trend.pettitt(x).time == MONTHS[60]


def test_the_hours_of_a_change_of_clocks_are_distinct():
    hours = pd.date_range("2019", "2021-12-31 23:00", freq="h", tz="America/New_York")
    x = pd.Series(RNG.random(hours.size), hours)
    for data, time in ((x, None), (x.values, hours.map(datetime.datetime.isoformat))):
        annual = F.annual_maxima(data, time, start_month=2, end_month=6, min_coverage=1)
        spring = x[(hours.month >= 2) & (hours.month <= 6)]
        assert_array_equal(annual.values, spring.groupby(spring.index.year).max())
    assert F.peaks_over_threshold(x, threshold=0.99).years == pytest.approx(hours.size / 8766)


@pytest.mark.parametrize(
    "span", [pd.Timedelta("48h"), np.timedelta64(2, "D"), datetime.timedelta(2), "48h"]
)
def test_spans_of_time_are_taken(span):
    peaks = (F.peaks_over_threshold(Q, threshold=400, separation=each) for each in (span, 2))
    assert_array_equal(*(each.values for each in peaks))
    assert_array_equal(F.annual_minima(Q, days=span).values, F.annual_minima(Q, days=2).values)


def test_periods_may_span_700_years():
    days = pd.period_range("1300-01-01", "1999-12-31", freq="D")
    x = pd.Series(RNG.random(days.size), days)
    assert_array_equal(F.annual_maxima(x).values, x.groupby(days.year).max())


def test_a_gauge_that_runs_for_a_season_keeps_its_years():
    summer = Q[Q.index.month.isin([7, 8, 9])]
    expected = summer.groupby(summer.index.year).apply(lambda each: each.rolling(14).mean().min())
    for x in (summer, summer.asfreq("D")):
        assert_allclose(F.annual_minima(x, start_month=7, end_month=9, days=14).values, expected)


def test_a_list_of_wet_hours_needs_its_years():
    hours = pd.date_range("1991", "1995", freq="h")
    rain = pd.Series(
        np.repeat(RNG.random(hours.size // 6 + 1) < 0.06, 6)[: hours.size] * RNG.random(hours.size),
        hours,
    )
    with pytest.raises(ValueError, match="years="):
        F.peaks_over_threshold(rain[rain > 0], threshold=0.9)
    assert F.peaks_over_threshold(rain[rain > 0], threshold=0.9, years=4).years == 4


@pytest.mark.parametrize("labelled", [True, False])
def test_the_rate_of_peaks_is_not_lost(labelled):
    two = pd.concat({"a": Q, "b": Q.shift(100) * 1.1}, axis=1)
    peaks = F.peaks_over_threshold(*([two] if labelled else [two.values, DAYS]), threshold=550)
    fit = hc.fit(peaks, "gpd")
    for call in (
        fit.dist.return_level,
        fit.select(0).dist.return_period,
        hc.load(fit.to_dataset()).dist.return_level,
        hc.regional.growth_curve(peaks).return_level,
        hc.regional.index_flood(peaks).return_level,
    ):
        with pytest.warns(UserWarning, match="counts peaks"):
            call(600)
    custom = hc.fit_custom(peaks, stats.norm, "moments")
    values, rate = np.asarray(peaks.values), np.asarray(peaks.rate)
    expected = stats.norm.isf(1 / (100 * rate), np.nanmean(values, 0), np.nanstd(values, 0, ddof=1))
    assert_allclose(custom.return_level(100), expected, 1e-6)


def test_minima_do_not_get_the_upper_tail_unasked():
    minima = F.annual_minima(Q, days=7)
    fit = hc.fit(minima, "gumbel_min")
    assert fit.return_level(10, "lower") < minima.values.median() < fit.return_level(10, "upper")
    assert (
        fit.to_dataset().attrs.items()
        >= {"hydrocore_series": "minima", "hydrocore_days": 7}.items()
    )
    year = {"year": minima.years}
    for call in (
        lambda: fit.return_level(10),
        lambda: fit.return_period(100),
        lambda: fit.interval(10),
        lambda: fit.dist.return_level(10),
        lambda: hc.fit(minima.values, "gev").return_level(10),
        lambda: hc.fit(F.annual_minima(Q.values, DAYS), "gev").return_level(10),
        lambda: hc.fit(
            F.annual_minima(Q.to_frame().to_xarray()[0].expand_dims(cell=2).chunk(cell=1)), "gev"
        ).return_level(10),
        lambda: hc.load(fit.to_dataset()).return_level(10),
        lambda: hc.distribution(fit.to_dataset()).return_level(10),
        lambda: F.compare(minima, ["gev"], resamples=0).fits["gev"].return_level(10),
        lambda: F.fit_covariates(minima, "gumbel", loc=year).return_level(10, {"year": 2000}),
        lambda: hc.fit_custom(minima, stats.norm).return_level(10),
        lambda: F.plotting_positions(minima),
        lambda: hc.plot.frequency_curve(fit, ax=Figure().subplots()),
    ):
        with pytest.warns(UserWarning, match='tail="lower"'):
            call()


def test_minima_are_remembered_through_their_lmoments_and_their_table():
    lows = F.annual_minima(Q, days=7)
    for fit in (
        hc.fit_lmoments(hc.lmoments(lows), "gumbel"),
        hc.fit_lmoments(hc.lmoment_ratios(lows.values), "gumbel", ratios=True),
        hc.fit(lows.to_frame()["values"], "gumbel"),
    ):
        with pytest.warns(UserWarning, match="annual minima"):
            fit.return_level(10)
    peaks = F.peaks_over_threshold(Q, threshold=500)
    with pytest.warns(UserWarning, match="counts peaks"):
        hc.fit_lmoments(hc.lmoments(peaks), "gpd").return_level(10)
