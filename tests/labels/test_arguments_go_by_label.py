"""Labelled arguments, axes and units, each in a way that once gave a wrong number."""

import dataclasses
import pickle
import pydoc
import warnings

import dask
import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import polars
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc

pytestmark = pytest.mark.filterwarnings("ignore:.*numpy.ndarray size")
F, T = hc.frequency, hc.timeseries
YEARS = pd.Index(range(1981, 2021), name="year")
VALUES = np.random.default_rng(1).gumbel([100, 200, 300], [20, 30, 50], (40, 3))
DF = pd.DataFrame(VALUES, YEARS, pd.Index(list("abc"), name="site"))
DA = xr.DataArray(DF, attrs={"units": "m3 s-1"})
RAIN = xr.DataArray(
    np.random.default_rng(2).gamma(9, size=(40, 3)), DA.coords, attrs={"units": "mm"}
)


def test_a_labelled_argument_is_matched_by_label():
    assert_allclose(hc.significance.t_test(DF, expected=DF.mean()[::-1]).pvalue, 1)
    assert_array_equal(hc.calibration.nse(DA, DF[["c", "b", "a"]]), 1)
    assert_array_equal(hc.calibration.nse(DF, DF.T.iloc[::-1]), 1)
    fit = hc.regression.linear({"u": RAIN[:, 0].values, "v": RAIN[:, 1].values}, VALUES[:, 0])
    expected = fit.coef @ [1, 9, 8]
    assert fit.predict(pd.Series({"v": 8, "u": 9})).estimate == pytest.approx(expected)
    assert fit.t_test(pd.Series(fit.params)[::-1]).pvalue.tolist() == [1, 1, 1]


def test_a_formula_matches_its_arguments_and_gives_a_bare_array():
    periods, lives = pd.Series({"a": 10, "b": 100}), pd.Series({"b": 50, "a": 2})
    assert F.risk(periods, lives).tolist() == pytest.approx([1 - 0.9**2, 1 - 0.99**50])
    band = T.acf_band(hc.acf(DA, 2).T, pd.Series({"c": 400, "b": 100, "a": 25}))
    assert_allclose(band[1], 1.959964 / np.array([5, 10, 20]))


def test_bare_data_in_groups_take_labelled_arguments():
    sites, shapes = np.repeat(list("abc"), 40), pd.Series([0.2, 0.1, 0.0], list("cba"))
    fit = hc.fit(VALUES.T.ravel(), "gev", groups=sites, fixed={"shape": shapes})
    assert fit.params["shape"].tolist() == [0, 0.1, 0.2]
    assert fit.select("c").params["shape"] == 0.2


def test_coming_regressors_are_split_with_the_chunks():
    ahead = RAIN[:3, ::-1].assign_coords(year=[2021, 2022, 2023])
    lazy = T.arima(DA.chunk(site=1), (0, 0, 0), exog={"rain": RAIN}).forecast(
        3, exog={"rain": ahead}
    )
    slope, intercept = np.array([np.polyfit(RAIN[:, i], DA[:, i], 1) for i in range(3)]).T
    assert lazy.mean.shape == (3, 3)
    assert_allclose(lazy.mean.compute(), intercept + slope * RAIN[:3].values, 1e-6)


def test_an_axis_is_matched_by_name_and_not_by_length():
    assert_allclose(hc.calibration.nse(DA[:3], DA[:3].mean("year")), 0, atol=1e-12)
    limits = DF.quantile(0.2)
    fit = hc.fit(DF.where(limits < DF), "gumbel", "mle", censored=(None, limits[::-1]))
    alone = hc.fit(DF.c.where(DF.c > limits.c).values, "gumbel", "mle", censored=(None, limits.c))
    assert fit.params["loc"]["c"] == alone.params["loc"]
    for moments in (hc.lmoments(DA).T, hc.lmoments(DF).T):
        assert_allclose(
            hc.fit_lmoments(moments, "gev").params["loc"], hc.fit(VALUES, "gev").params["loc"]
        )


def test_covariates_on_two_dimensions_are_crossed():
    fit = F.fit_covariates(DA, "gumbel", loc={"u": RAIN, "v": DA.year})
    at = {"u": xr.DataArray([8.0, 10], dims="wet"), "v": xr.DataArray([1990, 2010], dims="when")}
    levels = fit.return_level(10, at)
    assert levels.dims == ("wet", "when", "site")
    assert_allclose(levels[1, 0], fit.return_level(10, {"u": 10, "v": 1990}))


@pytest.mark.parametrize("data", [DA, DF, DA.chunk(site=2), pd.DataFrame(VALUES)])
def test_one_level_a_series(data):
    fit = hc.fit(data, "gev")
    assert_allclose(fit.return_period(fit.return_level(50)), [50] * 3)
    assert_allclose(fit.return_period(fit.return_level([20, 50])), [[20] * 3, [50] * 3])


def test_the_sample_axis_is_the_one_with_times():
    members = xr.DataArray(
        VALUES.T, {"number": range(3), "valid_time": pd.date_range("1981", periods=40, freq="YS")}
    )
    assert_allclose(hc.describe(members).mean, VALUES.mean(axis=0))
    with pytest.warns(UserWarning, match="'number' is taken"):
        assert hc.describe(members.drop_vars("valid_time")).mean.size == 40
    with pytest.warns(UserWarning, match="axis=1"):
        hc.describe(DF.T)


@pytest.mark.parametrize("dtype", ["Int64", "int64[pyarrow]"])
def test_large_labels_stay_apart(dtype):
    table = pd.DataFrame({"q": VALUES[:, 0], "id": pd.array([2**53, 2**53 + 1] * 20, dtype)})
    for found in (
        hc.describe(table, groups="id"),
        hc.describe(table.q, groups=table.id),
        hc.describe(table.q.values, groups=table.id.array),
    ):
        assert found.groups.tolist() == [2**53, 2**53 + 1]


def test_a_mask_survives_chunks():
    days = np.arange("2000-01-01", "2003-01-01", dtype="M8[D]")
    flow = np.ma.masked_equal(
        np.where(np.arange(days.size) % 360 == 99, -9999.0, 5)[:, None], -9999
    )
    minima = F.annual_minima(dask.array.from_array(flow, (100, 1), asarray=False), days, days=7)
    assert_array_equal(minima.values.compute(), 5)


def test_other_tables_keep_their_labels_or_are_refused():
    dated = DF.reset_index(drop=True).assign(date=pd.date_range("1981", periods=40, freq="YS"))
    for table in (polars.from_pandas(dated), dask.dataframe.from_pandas(dated, 2)):
        with pytest.raises(TypeError, match="columns date"):
            hc.fit(table, "gev")
    assert_allclose(
        hc.describe(dask.dataframe.from_pandas(DF, 2)).mean[["c", "a"]], DF.mean()[["c", "a"]]
    )


def test_each_field_has_its_own_units():
    assert "units" not in hc.fit(DA, "lognormal").params["sigma"].attrs
    assert hc.fit(DA, "wakeby", errors="ignore").params["alpha"].units == "m3 s-1"
    line = hc.regression.linear({"rain": RAIN}, DA)
    assert "units" not in line.interval().upper.attrs
    assert line.params["rain"].units == "m3 s-1 mm-1"
    assert (
        hc.regression.linear({"rain": RAIN}, DA, intercept=False).interval().upper.units
        == "m3 s-1 mm-1"
    )
    assert hc.describe(DA).variance.units == "m6 s-2"
    assert hc.fit(DA, "gev").return_period(300).units == "year"


def test_outputs_keep_the_grid_mapping_and_have_long_names():
    level = hc.fit(DA.assign_coords(crs=0).assign_attrs(grid_mapping="crs"), "gev").return_level(10)
    assert level.attrs == {"long_name": "return level", "units": "m3 s-1", "grid_mapping": "crs"}
    assert "crs" in level.coords


def test_units_that_differ_give_a_warning():
    hc.calibration.nse(DA, DA.assign_attrs(units="m^3/s"))
    hc.significance.correlation_test(DA, RAIN)
    feet = DA.assign_attrs(units="ft3 s-1")
    for call in (
        lambda: hc.calibration.nse(DA, feet),
        lambda: hc.fit(DA, "gev").return_period(feet[0]),
        lambda: hc.sample.partial_pwm(DA, threshold=feet.min("year", keep_attrs=True)),
        lambda: hc.regression.linear({"rain": RAIN}, DA).predict(
            {"rain": RAIN[0].assign_attrs(units="in")}
        ),
    ):
        with pytest.warns(UserWarning, match="nothing is converted"):
            call()


def test_a_result_is_its_dataclass():
    table = pd.DataFrame([hc.describe(DF[site]) for site in DF])
    assert_allclose(table["mean"], DF.mean())
    summary, fit = hc.describe(DA), hc.fit(DF, "gev")
    assert (type(summary), type(fit)) == (hc.Description, hc.Fit)
    xr.testing.assert_identical(dataclasses.asdict(summary)["mean"], summary.mean)
    doubled = dataclasses.replace(fit, rate=pd.Series([4.0, 3, 2], list("cba")))
    assert doubled.return_level(10)["c"] == fit.return_level(40)["c"]
    assert "return_level" in pydoc.render_doc(fit)
    assert dask.compute(fit)[0].return_level(10).equals(fit.return_level(10))
    assert pickle.loads(pickle.dumps(summary)).mean.equals(summary.mean)


@pytest.mark.parametrize("data", [DA, DF, DA.chunk(site=2)])
def test_a_series_is_selected_by_label_or_position(data):
    fit, alone = hc.fit(data, "gev"), hc.fit(VALUES[:, 2], "gev")
    for index in ("c", 2, -1, {"site": "c"}):
        assert fit.select(index).params == alone.params
    with pytest.raises(KeyError, match="no series"):
        fit.select("d")


def test_a_position_that_is_also_a_label_gives_a_warning():
    with pytest.warns(UserWarning, match="also a label"):
        hc.fit(DF.set_axis([1, 2, 3], axis=1), "gev").select(1)


def test_lazy_facts_are_true():
    fixed = {"shape": xr.DataArray([0.0, 0.1, 0.2], {"site": list("abc")})}
    lazy, eager = (hc.fit(data, "gev", fixed=fixed).interval(10) for data in (DA.chunk(site=1), DA))
    assert lazy.method == eager.method
    xr.testing.assert_identical(lazy.upper.compute(), eager.upper)
    short = DA.where((DA.site == "c") | (DA.year < 1990))
    xr.testing.assert_equal(
        hc.sample.frequency_table(short.chunk(site=1)).counts.compute(),
        hc.sample.frequency_table(short).counts,
    )


@pytest.mark.parametrize("dist", [hc.fit(DA, "gev").dist, hc.fit(VALUES[:, 0], "gev").dist])
def test_a_lazy_argument_is_not_loaded(dist):
    def refuse(*_, **__):
        raise AssertionError("it was computed")

    with dask.config.set(scheduler=refuse):
        found = dist.cdf(DA.chunk(year=15, site=2))
    assert found.chunks == ((15, 15, 10), (2, 1))
    assert_array_equal(found, dist.cdf(VALUES))


def test_a_lazy_result_is_a_dask_collection():
    lazy, eager = hc.fit(DA.chunk(site=1), "gev", "mle"), hc.fit(DA, "gev", "mle")
    assert (dask.is_dask_collection(lazy), dask.is_dask_collection(eager)) == (True, False)
    for computed in (lazy.compute(), dask.compute(lazy)[0], dask.persist(lazy)[0].compute()):
        xr.testing.assert_identical(
            computed.interval(100).to_dataset(), eager.interval(100).to_dataset()
        )


def test_a_land_mask_warns_once():
    sea = xr.concat([DA * np.nan] * 6 + [DA], "lat").chunk(lat=1, site=1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        hc.fit(sea, "gev").return_level(10).compute()
    assert [each.category for each in caught] == [hc.FitWarning]


def test_several_dimensions_are_pooled():
    ensemble = xr.concat([DA, DA * 1.1], "member").transpose("member", "site", "year")
    pooled = np.concatenate([VALUES, VALUES * 1.1])
    for data in (ensemble, ensemble.chunk(member=1, site=2)):
        fit = hc.fit(data, "gev", dim=["year", "member"])
        assert_allclose(fit.return_level(100), hc.fit(pooled, "gev").return_level(100))
        line = T.linear_trend(data, dim=("member", "year"))
        assert_allclose(line.slope, np.polyfit(np.tile(YEARS, 2), pooled, 1)[0])
        xr.testing.assert_allclose((line.fitted + line.remainder).transpose(*data.dims), data)
        xr.testing.assert_equal(hc.load(line.to_dataset(data=True)).remainder, line.remainder)
    with pytest.raises(ValueError, match="in sequence"):
        hc.acf(ensemble, dim=["year", "member"])


@pytest.mark.parametrize("chunks", [None, {"site": 2}])
def test_a_dataset_is_taken_variable_by_variable(chunks):
    both = xr.Dataset({"flow": DA, "rain": RAIN, "area": DA[0].drop_vars("year"), "crs": 0})
    both = both.chunk(chunks) if chunks else both
    fit = hc.fit(both, "gev")
    assert type(fit) is hc.Fit
    levels = fit.return_level([10, 100])
    assert list(levels) == ["flow", "rain"]
    xr.testing.assert_identical(
        levels.rain.compute(), hc.fit(RAIN, "gev").return_level([10, 100]).rename("rain")
    )
    assert_allclose(fit.return_period(levels).flow[:, 0], [10, 100])
    assert_array_equal(fit.compute()["rain"].n, 40)
    assert_array_equal(hc.lmoments(both).flow, hc.lmoments(VALUES))
    assert fit.to_frame().index.names == ["variable", "site"]
    xr.testing.assert_identical(
        hc.load(fit.to_dataset()).return_level([10, 100]).compute(), levels.compute()
    )


def test_groups_take_several_keys_and_parts_of_dates(tmp_path):
    dates = pd.date_range("2000", periods=120, freq="MS", name="time")
    table = pd.DataFrame({"q": VALUES.ravel(), "site": ["x", "y", "y", "x", "x"] * 24}, dates)
    expected = table.groupby(["site", dates.month]).q.mean()
    found = hc.describe(table.sample(frac=1, random_state=0), groups=["site", "time.month"])
    assert found.mean.index.names == ["site", "month"]
    assert_allclose(found.mean.q[expected.index], expected)
    assert_allclose(
        hc.describe(table.q.values, groups=[table.site.values, dates.month]).mean, expected
    )
    array = table.q.to_xarray().assign_coords(site=("time", table.site.to_numpy()))
    by_both = hc.describe(array, groups=["site", "time.month"])
    by_both.to_dataset().to_netcdf(tmp_path / "means.nc")
    for each in (by_both, hc.load(tmp_path / "means.nc")):
        assert each.mean.sel(site="y", month=3) == pytest.approx(expected["y", 3])
    for part in ("time.month", "time.season"):
        xr.testing.assert_allclose(hc.describe(array, groups=part).mean, array.groupby(part).mean())


def test_the_groups_of_an_annual_series_stay_apart():
    days = pd.date_range("2000", "2009-12-31")
    flows = np.random.default_rng(0).gamma(2, size=(2, days.size)) * [[1], [100]]
    table = pd.DataFrame(
        {"q": flows.ravel(), "site": np.repeat(["a", "b"], days.size)}, days.append(days)
    )
    fit = hc.fit(F.annual_maxima(table, groups="site"), "gumbel")
    alone = hc.fit(pd.Series(flows[1], days).groupby(days.year).max(), "gumbel")
    assert fit.return_level(10).loc["b", "q"] == pytest.approx(alone.return_level(10))


def test_levels_of_an_index_match_by_name():
    peaks = pd.DataFrame(np.random.default_rng(2).gumbel(50, 9, (30, 3)), columns=list("abc"))
    runs = pd.concat({"x": peaks, "y": 2 * peaks}, axis=1, names=["run", "site"])
    fit = hc.fit(runs, "gumbel")
    levels = fit.return_level(50)
    for same in (levels.swaplevel()[::-1], levels.unstack(), levels.unstack().T):
        assert_allclose(fit.return_period(same), np.full(6, 50.0), strict=True)
    of_sites = fit.return_period(levels["x"][::-1])
    assert_allclose(of_sites, 1 / fit.dist.sf(np.tile(levels["x"], 2)))
    assert_allclose(of_sites["x"], 50)

    grid = hc.fit(
        xr.DataArray(runs.rename_axis("year").stack(["run", "site"]).to_xarray()), "gumbel"
    )
    assert_allclose(
        grid.return_period(grid.return_level(50).T.to_series()), np.full((2, 3), 50.0), strict=True
    )


def test_given_models_match_their_parts_by_label():
    model = hc.timeseries.arma(
        pd.DataFrame({"b": [0.2], "a": [0.5]}),
        mean=pd.Series({"a": 100, "b": 1}),
        sigma2=pd.Series({"b": 0.01, "a": 400}),
    )
    assert_allclose([model.ar[0], model.sigma2], [[0.5, 0.2], [400, 0.01]])
    moves = pd.DataFrame([[0.1, 0.9], [0.6, 0.4]], ["dry", "wet"], ["wet", "dry"])
    assert_allclose(hc.timeseries.MarkovChain(moves).steady_state(), [0.8, 0.2])


def test_a_calibrated_model_may_give_its_flows_in_any_order():
    flow = pd.Series(np.arange(1.0, 21), pd.date_range("2001", periods=20))
    found = hc.calibration.calibrate(lambda k: k * flow[::-1], flow, {"k": (0, 2)}, rng=0)
    assert_allclose(found.params["k"], 1, atol=1e-3)


def test_bulletin_17c_takes_a_period_for_each_site():
    peaks = pd.DataFrame(np.random.default_rng(2).lognormal(6, 0.4, (40, 2)), columns=["a", "b"])
    limits = hc.frequency.bulletin17c(peaks).interval(pd.Series({"b": 100, "a": 10}))
    for site, period in (("a", 10), ("b", 100)):
        alone = hc.frequency.bulletin17c(peaks[site].to_numpy()).interval(period)
        assert_allclose([each[site] for each in limits], list(alone))


def test_a_series_of_coefficients_runs_along_the_lags():
    model = hc.timeseries.arma(pd.Series([0.5, 0.1]), mean=pd.Series([1.0, 2.0]))
    assert_allclose(model.ar, [[0.5, 0.5], [0.1, 0.1]], strict=True)


def test_thresholds_for_years_that_the_peaks_lack_are_not_dropped(discharges):
    peaks, years = pd.Series(discharges, np.arange(1950, 1986)), np.arange(1900, 1986)
    seen_above = pd.Series(np.where(years < 1950, 6000.0, 0), years)
    with pytest.raises(ValueError, match=r"perception has values .* from 1900; reindex"):
        hc.frequency.bulletin17c(peaks, perception=seen_above)
    assert hc.frequency.bulletin17c(peaks.reindex(years), perception=seen_above).n == 86
    assert hc.frequency.bulletin17c(peaks[5:], perception=seen_above.loc[1950:]).n == 31


def test_an_index_serves_as_a_covariate(discharges):
    peaks = pd.Series(discharges, np.arange(1950, 1986)).sample(frac=1, random_state=0)
    by_index = hc.frequency.fit_covariates(peaks, loc={"year": peaks.index})
    by_values = hc.frequency.fit_covariates(peaks.values, loc={"year": peaks.index.values})
    assert by_index.params == by_values.params
    assert by_index.return_level(10, {"year": peaks.index[:2]}).shape == (2,)
    law = hc.regional.power_law(
        {"area": pd.Index([10, 45, 120, 800])}, pd.Series([21, 55, 130, 410])
    )
    assert law.exponents["area"] == pytest.approx(0.6868, abs=1e-4)
