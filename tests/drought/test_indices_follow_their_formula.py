import json
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc

MONTHS = np.arange("1980-04", "2020-02", dtype="datetime64[M]")
RAIN = np.random.default_rng(0).gamma(1.5, 30, (MONTHS.size, 3))
RAIN[RAIN < 8] = 0
GRID = xr.DataArray(RAIN, {"time": MONTHS.astype("M8[ns]"), "site": ["b", "c", "a"]})


def twin(rain, scale, years=(1980, 2020)):
    sums = pd.Series(rain, pd.DatetimeIndex(MONTHS)).rolling(scale).apply(np.sum, raw=True)
    index = sums * np.nan
    for _, own in sums.groupby(sums.index.month):
        fitted = own[str(years[0]) : str(years[1])].dropna()
        wet, q = fitted[fitted > 0], np.mean(fitted == 0)
        gap = np.log(wet.mean()) - np.log(wet).mean()
        shape = (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)
        below = stats.gamma.cdf(own, shape, scale=wet.mean() / shape)
        index[own.index] = stats.norm.ppf(q + (1 - q) * below)
    return index.to_numpy()


@pytest.mark.parametrize("case", range(22))
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_reference_cases(shared_data, case):
    reference = json.loads((shared_data / "reference/drought.json").read_text())
    case = reference["cases"][case]
    record = reference["series"][case["series"]]
    values = np.array(record["values"], float)
    months = np.datetime64(f"{record['first_year']}-01") + np.arange(values.size)
    function = {"albuquerque": hc.drought.spei, "tippecanoe": hc.drought.ssi}.get(
        case["series"], hc.drought.spi
    )
    options = {"calibration": record["calibration_years"], "method": case["method"], "min_count": 3}
    found = function(values, case["scale"], months, **options)
    assert_allclose(found.values, np.array(case["index"], float), rtol=1e-8, atol=1e-8)
    assert_array_equal(found.n, case["by_calendar_month"]["n"])
    if "index_stagge" in case:
        found = function(values, case["scale"], months, zeros="stagge", **options)
        assert_allclose(found.values, np.array(case["index_stagge"], float), atol=1e-8)


def test_gaps_shuffled_rows_and_several_scales():
    rain = RAIN.copy()
    rain[[50, 51, 300]] = np.nan
    rows = np.random.default_rng(1).permutation(np.flatnonzero(~np.isnan(rain[:, 0])))
    found = hc.drought.spi(rain[rows], [6, 3], MONTHS[rows], calibration=(1985, 2014), clip=9)
    assert_array_equal(found.time, MONTHS)
    for place, scale in enumerate([6, 3]):
        expected = twin(rain[:, 1], scale, (1985, 2014)).clip(-9, 9)
        assert_allclose(found.values[:, place, 1], expected, atol=1e-9)


def test_a_table_of_unequal_records():
    rows = np.r_[: MONTHS.size, 100 : MONTHS.size]
    sites = np.repeat([0, 1], [MONTHS.size, MONTHS.size - 100])
    found = hc.drought.spi(RAIN[rows, sites], 3, MONTHS[rows], groups=sites)
    late = np.where(np.arange(MONTHS.size) < 100, np.nan, RAIN[:, 1])
    assert_allclose(found.values.T, [twin(RAIN[:, 0], 3), twin(late, 3)], atol=1e-9)


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day"])
def test_days_are_added_up_by_the_months_of_their_calendar(calendar):
    days = xr.date_range("1990", "2005", calendar=calendar, inclusive="left")
    daily = xr.DataArray(np.random.default_rng(0).gamma(0.3, 8, days.size), {"time": days})
    daily[400] = np.nan
    for function, how in ((hc.drought.spi, "sum"), (hc.drought.ssi, "mean")):
        monthly = getattr(daily.resample(time="MS"), how)(skipna=False)
        xr.testing.assert_allclose(function(daily, 2).values, function(monthly, 2).values)


def test_a_very_wet_month_is_finite_and_only_clipped_if_asked():
    found = hc.drought.spi(RAIN[:, 0], 1, MONTHS, calibration=(1980, 2019))
    deluge = np.append(RAIN[:-1, 0], 8000)
    share = 1 - found.n_zeros[0] / found.n[0]
    above = stats.gamma.sf(8000, found.params["shape"][0], scale=found.params["scale"][0])
    assert_allclose(found.apply(deluge, MONTHS).values[-1], stats.norm.isf(share * above))
    assert hc.drought.spi(deluge, 1, MONTHS, calibration=(1980, 2019), clip=3.09).values[-1] == 3.09


def test_a_dry_month_and_a_bad_series_have_their_own_status():
    rain = RAIN.copy()
    rain[3::12, 0], rain[7, 2] = 0, -999
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = hc.drought.spi(rain, 1, MONTHS)
    assert caught
    assert_array_equal(np.flatnonzero(found.status[:, 0] == hc.Status.TOO_FEW), [6])
    assert_array_equal(np.isnan(found.values[:, 0]), np.arange(MONTHS.size) % 12 == 3)
    assert (found.status[:, 2] == hc.Status.OUT_OF_SUPPORT).all()
    assert_allclose(found.values[:, 1], twin(RAIN[:, 1], 1), atol=1e-9)


def test_a_reloaded_index_is_applied_by_label(tmp_path):
    hc.drought.spi(GRID, [3, 6]).to_dataset().to_netcdf(tmp_path / "spi.nc")
    scenario = xr.concat([GRID, 0.8 * GRID], "member").isel(site=[2, 0, 1], time=slice(31, None))
    found = hc.load(tmp_path / "spi.nc").apply(scenario).values
    same = found.sel(site="c", scale=3).isel(member=0)
    assert_allclose(same[2:], twin(RAIN[:, 1], 3)[33:], atol=1e-9)
    assert -0.8 < found.isel(member=1).mean() < -0.3


def test_a_chunked_grid_stays_lazy():
    found = hc.drought.spi(GRID.chunk(site=2), 3)
    for index in (found, found.apply(GRID.chunk(site=1))):
        assert index.values.chunks is not None
        assert_allclose(index.values.sel(site="a"), twin(RAIN[:, 2], 3), atol=1e-9)


def test_events_end_at_gaps():
    index = np.array([-2, 0, -1.5, -3, -1, -1.25, -1.5, 0.5, -2])
    months = MONTHS[[0, 1, 2, 3, 4, 5, 7, 8, 9]]
    found = hc.drought.events(index[::-1], -1, months[::-1])
    assert_array_equal(found.start, MONTHS[[0, 2, 5, 7, 9]])
    assert_array_equal(found.end, MONTHS[[0, 3, 5, 7, 9]])
    assert_array_equal(found.severity, [1, 2.5, 0.25, 0.5, 1])
    assert_array_equal(found.peak, [-2, -3, -1.25, -1.5, -2])
    assert_array_equal(found.is_cut, [True, False, True, True, True])


def test_events_take_an_index_as_it_is():
    below = np.append(False, twin(RAIN[:, 2], 3) < -1)
    starts = MONTHS[below[1:] & ~below[:-1]]
    assert_array_equal(hc.drought.events(hc.drought.spi(RAIN[:, 2], 3, MONTHS), -1).start, starts)
    labelled = hc.drought.events(hc.drought.spi(GRID, [3, 6]), -1)
    assert labelled.n.sel(site="a", scale=3) == starts.size


def test_an_index_of_a_long_table_is_applied_by_site_and_column():
    table = GRID.to_dataframe("rain").reset_index().assign(more=lambda own: own.rain + 20)
    found = hc.drought.spi(table, 3, "time", groups="site")
    again = found.apply(table.iloc[::-1, ::-1], "time", groups="site")
    pd.testing.assert_frame_equal(again.values, found.values)
    with pytest.raises(ValueError, match="one series"):
        hc.drought.spi(GRID.to_pandas(), 3).apply(GRID.to_pandas()["a"])


def test_odd_steps_and_codes_are_not_passed_over():
    days = np.arange("1990", "2005", dtype="M8[D]")
    with pytest.raises(ValueError, match="straddle"):
        hc.drought.spi(np.ones(days[::7].size), 3, days[::7])
    mixed = np.append(MONTHS[:117].astype("M8[D]"), days)
    with pytest.warns(UserWarning, match="part of x is monthly"):
        hc.drought.spi(np.resize(RAIN, mixed.size), 3, mixed)
    with pytest.warns(UserWarning, match="-999"):
        hc.drought.spei(np.append(RAIN[1:, 0], -999), 3, MONTHS, clip=3)
