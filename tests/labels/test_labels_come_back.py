import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from support.calls import CALLS, N, numbers

X = hc.distribution("gev", loc=5, scale=1, shape=0.1).rvs((N, 3, 4), rng=0)
GRID = xr.DataArray(
    X,
    {"lat": ("lat", [10, 20, 30], {"units": "degrees_north"}), "lon": list("abcd"), "run": 7},
    ("time", "lat", "lon"),
    attrs={"units": "m3 s-1"},
)
FRAME = pd.DataFrame(X[:, 0], columns=pd.Index(list("abcd"), name="site"))


@pytest.mark.parametrize("name", CALLS)
def test_every_function_gives_the_plain_numbers_with_labels(name):
    plain = CALLS[name](X)
    eager, lazy = (
        CALLS[name](GRID.transpose("lat", "time", "lon"), axis=1),
        CALLS[name](GRID.chunk(lat=2, lon=3, time=15)),
    )
    assert isinstance(eager, type(plain))
    saved, table = eager.to_dataset(), eager.to_frame()
    assert saved.lat.attrs == {"units": "degrees_north"}
    assert not [dim for dim in saved.dims if str(dim).startswith("axis_")]
    assert table.index.names[:2] == ["lat", "lon"]
    assert_array_equal(plain.to_frame().select_dtypes("number"), table.select_dtypes("number"))
    chunked = lazy.to_dataset()
    assert all(variable.chunks for variable in chunked.data_vars.values())
    xr.testing.assert_allclose(
        chunked.compute(),
        saved[list(chunked.data_vars)].map(lambda each: each.transpose(*chunked[each.name].dims)),
        rtol=1e-14 if "annual" in name else 0,
        atol=0,
    )
    for field, values in numbers(plain).items():
        if field in saved.data_vars:
            assert saved[field].dims[-2:] == ("lat", "lon")
            assert_array_equal(saved[field], values)


def test_what_was_asked_for_becomes_a_dimension_and_units_carry_over():
    fit = pickle.loads(pickle.dumps(hc.fit(GRID.transpose("lon", "lat", "time"), "gev")))
    levels = fit.return_level([10, 100])
    assert (levels.dims, levels.units, int(levels.run)) == (
        ("return_period", "lon", "lat"),
        "m3 s-1",
        7,
    )
    assert levels.sel(return_period=100, lon="b", lat=30) == hc.fit(X[:, 2, 1], "gev").return_level(
        100
    )
    lower, _, upper = fit.interval([10, 100], resamples=200)
    assert (lower < levels).all() & (levels < upper).all()
    assert (upper.units, fit.params["loc"].units, fit.params["shape"].attrs) == (
        "m3 s-1",
        "m3 s-1",
        {"long_name": "parameter shape"},
    )
    assert_allclose(
        fit.dist.sf(levels.transpose("lat", "return_period", "lon")).sel(return_period=10), 0.1
    )
    assert hc.acf(GRID, 2, dim="time").lag.values.tolist() == [0, 1, 2]
    assert hc.timeseries.ccf(GRID, GRID.isel(lat=0, lon=0), 1).lag.values.tolist() == [-1, 0, 1]
    assert hc.significance.goodness_of_fit(fit, resamples=39).pvalue.dims == ("lon", "lat")
    assert hc.fit_lmoments(hc.lmoments(GRID), "gev").params["loc"].dims == ("lat", "lon")
    assert hc.fit(FRAME, "gumbel").return_level([10, 100]).loc[100, "c"] == hc.fit(
        X[:, 0, 2], "gumbel"
    ).return_level(100)
    assert (
        hc.plot.qq(hc.fit(FRAME["a"], "gev"), ax=Figure().subplots()).lines[0].get_ydata().size == N
    )


def test_other_arguments_are_matched_by_label():
    shapes = pd.Series([0.3, 0.2, 0.1, 0.0], list("dcba"))
    assert hc.fit(FRAME, "gev", fixed={"shape": shapes}).params["shape"].tolist() == [
        0,
        0.1,
        0.2,
        0.3,
    ]
    long = FRAME.melt().sample(frac=1, random_state=0)
    grouped = hc.fit(long.value, "gev", groups=long.site, fixed={"shape": shapes})
    assert grouped.params["shape"].to_dict() == shapes.to_dict()
    assert_allclose(hc.describe(long, groups="site").mean["value"], FRAME.mean())
    with pytest.raises(ValueError, match="labels of fixed"):
        hc.fit(FRAME, "gev", fixed={"shape": shapes[1:]})
    observed = FRAME["a"].iloc[:4:-1]
    assert_allclose(hc.calibration.nse(observed, FRAME), hc.calibration.nse(X[5:, 0, 0], X[5:, 0]))
    fit = hc.regression.linear(FRAME[["a", "b"]].iloc[::-1], FRAME[["c", "d"]])
    assert_allclose(fit.coef.loc["b"], hc.regression.linear(X[:, 0, :2], X[:, 0, 2:]).coef[2])
    assert fit.residuals.index.equals(FRAME.index)
    assert fit.predict(FRAME.iloc[3:5]).upper.index.tolist() == [3, 4]
    assert hc.significance.t_test(FRAME, FRAME.iloc[:9, ::-1] + 1).n.tolist() == [49] * 4


def test_components_restore_with_labels():
    grid = GRID.transpose("lat", "time", "lon")
    for data in (grid, grid.chunk(lat=1)):
        for part in (
            hc.timeseries.standardize(data, 4),
            hc.timeseries.linear_trend(data),
            hc.timeseries.difference(data),
        ):
            xr.testing.assert_allclose(part.restore(part.remainder.transpose("lon", ...)), grid)


def test_times_come_from_the_labels():
    years = pd.Series([0.0, 1, 2, 10, 11], pd.Index([2000, 2001, 2002, 2010, 2011], name="year"))
    assert hc.trend.mann_kendall(years).slope == 1
    dated = xr.DataArray(
        years.to_numpy(),
        {"time": pd.to_datetime(years.index.astype(str), format="%Y").to_numpy()},
        attrs={"units": "mm"},
    )
    slope = hc.trend.mann_kendall(dated).slope
    assert (slope, slope.units) == (1, "mm year-1")
    assert_array_equal(hc.acf(dated, 1), hc.acf(years.reindex(range(2000, 2012)).to_numpy(), 1))


@pytest.mark.parametrize(("calendar", "days"), [("360_day", 360), ("noleap", 365)])
def test_model_calendars(calendar, days):
    time = xr.date_range("2001-01-01", periods=3 * days, calendar=calendar, use_cftime=True)
    flow = xr.DataArray(
        np.random.default_rng(0).random((time.size, 2)), {"time": time}, ("time", "cell")
    )
    annual = hc.frequency.annual_maxima(flow, min_coverage=1)
    assert_array_equal(annual.values, flow.groupby("time.year").max())
    assert annual.dates.values[0, 0] == time[flow[:days, 0].values.argmax()]
    assert_allclose(hc.frequency.peaks_over_threshold(flow, threshold=0.9).years, 3)
    assert_array_equal(hc.frequency.annual_maxima(flow.chunk(time=100)).values, annual.values)


@pytest.mark.filterwarnings("ignore:.*(Zarr|zarr|[Cc]onsolidated|numpy.ndarray size)")
@pytest.mark.parametrize("store", ["fit.nc", "fit.zarr"])
def test_a_saved_fit_makes_the_same_distribution(tmp_path, store):
    data = GRID.where(GRID.lat != 20).clip(4.5) - 4.5
    fit = hc.fit(data, "gamma", zeros="mass", errors="ignore")
    getattr(fit.to_dataset(), "to_netcdf" if store.endswith("nc") else "to_zarr")(tmp_path / store)
    with xr.open_dataset(tmp_path / store, chunks={}) as saved:
        xr.testing.assert_identical(
            hc.distribution(saved).return_level([10, 100]).compute(), fit.return_level([10, 100])
        )
        assert saved.status.flag_meanings.split()[int(saved.status[1, 0])] == "too_few"


def test_format_1_keeps_opening():
    stored = xr.Dataset(
        {"loc": 1000.0, "scale": 300.0, "shape": 0.1},
        attrs={"family": "gev", "hydrocore_format": 1},
    )
    assert hc.distribution(stored).return_level(100) == pytest.approx(
        1000 + 3000 * ((-np.log(0.99)) ** -0.1 - 1)
    )
    with pytest.raises(ValueError, match="later"):
        hc.distribution(stored.assign_attrs(hydrocore_format=3))


def test_faults_are_named():
    with pytest.raises(ValueError, match="dim must be one of"):
        hc.fit(GRID, "gev", dim="year")
    with pytest.raises(TypeError, match="DataArray"):
        hc.fit(X, "gev", dim="time")
    with pytest.raises(TypeError, match="columns name"):
        hc.fit(FRAME.assign(name="x"), "gev")


def test_a_long_table_names_its_times_and_groups():
    table = pd.DataFrame({"site": "a", "year": [2000, 2001, 2002, 2010], "q": [0.0, 1, 2, 10]})
    assert hc.trend.mann_kendall(table, "year", groups="site").slope.loc["a", "q"] == 1
    assert hc.trend.mann_kendall(table.q.set_axis(table.year.astype(str))).slope == 1


def test_regional_analysis_matches_sites_by_label():
    area = pd.Series([10.0, 50, 200, 1000], list("dcba"))
    long = (FRAME * area**0.7).melt(var_name="site").sample(frac=1, random_state=0)
    floods = hc.fit(long.value, "gumbel", groups=long.site).return_level(100)
    expected = np.polyfit(np.log(area[floods.index]), np.log(floods), 1)[0]
    for given in ({"area": area}, area.to_frame("area")):
        assert hc.regional.power_law(given, floods).exponents["area"] == pytest.approx(expected)
        law = hc.regional.index_flood(long, given, groups="site").law
        assert law.exponents["area"] == pytest.approx(0.7, abs=0.05)
    sites = hc.regional.sites(long.value.sort_values(), groups=long.site)
    assert_allclose(sites.mean, long.groupby("site").value.mean())
    with pytest.raises(ValueError, match="site 'd'"):
        hc.regional.power_law({"area": area[1:]}, floods)
