import functools
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import hydrocore as hc
from support.programs import ARRAY, FRAME, SAVED, VALUES

pytestmark = pytest.mark.filterwarnings("ignore:.*(Zarr|zarr|[Cc]onsolidated|numpy.ndarray size)")
HERE = Path(__file__).parent
FILES = sorted(HERE.glob("*/*.nc"))


def opened(path):
    with warnings.catch_warnings(action="ignore"):
        return hc.load(path)


@functools.cache
def old(name):
    return opened(HERE / "release_1" / f"{name}.nc")


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_every_saved_number_comes_back(path):
    result, saved = opened(path), xr.load_dataset(path)
    lost_class = path.stem == "growth_curve" and saved.hydrocore_format == 1
    assert type(result) is (hc.Distribution if lost_class else type(SAVED[path.stem]()))
    repr(result)
    again = result.to_dataset()
    for name, variable in saved.drop_vars("hydrocore_settings", errors="ignore").data_vars.items():
        if variable.dtype.kind == "f":
            assert_allclose(again[name], variable, 1e-12, err_msg=name)
        else:
            np.testing.assert_array_equal(again[name], variable, name)


@pytest.mark.parametrize(
    "name",
    [
        "fit",
        "fit_of_record",
        "fit_of_frame",
        "fit_of_peaks",
        "distribution",
        "bulletin17c",
        "growth_curve",
    ],
)
def test_format_1_gives_the_levels(name):
    assert_allclose(old(name).return_level([10, 100]), SAVED[name]().return_level([10, 100]), 1e-6)


def test_format_2_answers_as_the_result_did():
    questions = {
        "fit": lambda it: it.interval(100, method="delta").upper,
        "fit_of_peaks": lambda it: it.return_level([10, 100]),
        "bulletin17c": lambda it: it.return_level(100),
        "growth_curve": lambda it: it.site_levels(100),
        "covariates": lambda it: it.return_level(100, {"t": [0, 40]}),
        "arima": lambda it: it.forecast(3).upper,
        "markov_chain": lambda it: it.n_step(2),
    }
    for name, ask in questions.items():
        assert_allclose(ask(opened(HERE / "format_2" / f"{name}.nc")), ask(SAVED[name]()), 1e-5)


def test_format_1_answers_what_it_can_and_refuses_the_rest():
    at = {"t": [0, 40]}
    assert_allclose(
        old("covariates").interval(10, at, method="delta").upper,
        SAVED["covariates"]().interval(10, at, method="delta").upper,
        1e-6,
    )
    assert_allclose(old("markov_chain").steady_state(), SAVED["markov_chain"]().steady_state())
    assert old("arima").order == (1, 0, 1)
    with pytest.warns(UserWarning, match="does not hold the options"):
        assert_allclose(
            old("fit_of_record").interval(100).upper, SAVED["fit_of_record"]().interval(100).upper
        )
    for call in (
        lambda: old("fit").interval(100),
        lambda: old("arima").forecast(2),
        lambda: old("bulletin17c").interval(10),
        lambda: old("linear").predict(5),
    ):
        with pytest.raises(ValueError, match="format 1"):
            call()


def test_format_1_lost_the_trials_of_a_binomial_and_says_so():
    saved = xr.load_dataset(HERE / "release_1" / "fit_of_counts.nc")
    with pytest.warns(UserWarning, match="n=10"):
        assert hc.distribution(saved).params["n"].isnull().all()
    assert_allclose(hc.distribution(saved, n=12).mean(), ARRAY.round().mean("year"))


def test_names_do_not_collide():
    saved = SAVED["fit_of_counts"]().to_dataset()
    assert saved["n"].values.tolist() == [40, 40]
    for again in (hc.load(saved), hc.distribution(saved)):
        assert again.params["n"].values.tolist() == [12, 12]
    regressors = {"n": VALUES[::-1], "status": VALUES[::-1] ** 2, "site": np.arange(40)}
    model = hc.timeseries.arima(ARRAY, (1, 0, 0), exog=regressors)
    again = hc.load(model.to_dataset())
    assert all(again.params[name].equals(model.params[name]) for name in regressors)
    assert again.n.values.tolist() == [40, 40]


def test_limits_that_need_no_data_are_the_same_and_others_say_what_to_do():
    fit = hc.fit(FRAME, "gev", "mle", fixed={"shape": 0.1}, rate=2)
    again = hc.load(fit.to_dataset())
    for method in ("pivot", "delta", "parametric_percentile"):
        pd.testing.assert_frame_equal(
            *(each.interval(50, method=method, resamples=200).to_frame() for each in (again, fit))
        )
    with pytest.raises(ValueError, match=r"data=True"):
        again.interval(50, method="profile")
    assert (
        hc.load(fit.to_dataset(data=True))
        .interval(50, method="profile")
        .upper.equals(fit.interval(50, method="profile").upper)
    )


def test_a_cut_or_joined_dataset_opens_as_those_series():
    fit = hc.fit(ARRAY, "gev", "mle")
    saved, limits = fit.to_dataset(), fit.interval(10, method="delta").upper
    for cut in (saved.sel(site="a"), saved.sortby("site"), xr.concat([saved, saved], "run")):
        found = hc.load(cut).interval(10, method="delta").upper
        assert (found == limits.sel(site=cut.site)).all()
    with pytest.raises(ValueError, match="variable shape is missing"):
        hc.load(saved.drop_vars("shape"))
    chain = SAVED["markov_chain"]()
    xr.testing.assert_equal(
        hc.load(chain.to_dataset().isel(to_state=[1, 0])).transition, chain.transition
    )


def test_a_chunked_store_opens_lazily(tmp_path):
    model = hc.timeseries.arima(ARRAY.chunk(site=1), (1, 1, 0))
    model.to_dataset().to_zarr(tmp_path / "model.zarr")
    lazy = hc.load(xr.open_zarr(tmp_path / "model.zarr")).forecast(3).upper
    assert lazy.chunks
    for found in (lazy.compute(), hc.load(tmp_path / "model.zarr").forecast(3).upper):
        xr.testing.assert_identical(found, model.forecast(3).upper.compute())


def _study():
    return hc.montecarlo.study(
        hc.distribution("gumbel", loc=5, scale=1), ["lmoments", "moments"], [10], trials=20
    )


AREA = {"area": [10.0, 45, 120, 800, 900]}
REGION = np.random.default_rng(0).gumbel(5, 1, (30, 5)) * np.sqrt(AREA["area"])
LONG = pd.DataFrame(
    {"q": VALUES.ravel(), "gauge": ["x", "y"] * 40}, pd.date_range("2000", periods=80, freq="MS")
)
OTHERS = {
    "growth_curve": (
        lambda: hc.regional.growth_curve(REGION),
        lambda it: it.interval(50, simulations=50).upper,
    ),
    "bounds": (
        lambda: hc.regional.growth_curve(REGION).interval([10, 50], at_sites=True, simulations=50),
        lambda it: it.relative_rmse,
    ),
    "index_flood": (
        lambda: hc.regional.index_flood(REGION, AREA),
        lambda it: it.ungauged(50, {"area": 100}),
    ),
    "power_law": (
        lambda: hc.regional.power_law(AREA, REGION[0], record_length=[9, 8, 7, 20, 30]),
        lambda it: it.predict({"area": 50}).upper,
    ),
    "heterogeneity": (
        lambda: hc.regional.heterogeneity(REGION, 20),
        lambda it: [*it.h, it.z["gev"]],
    ),
    "discordancy": (lambda: hc.regional.discordancy(REGION), lambda it: it.d),
    "langbein": (lambda: hc.regional.langbein_test(REGION), lambda it: it.upper),
    "study": (_study, lambda it: it.worst_rmse),
    "calibration": (
        lambda: hc.calibration.calibrate(
            lambda a: a * VALUES[:, 0], 2 * VALUES[:, 0], {"a": (1, 3)}, "drms"
        ),
        lambda it: [it.params["a"], *it.simulated],
    ),
    "entropy": (
        lambda: hc.maximum_entropy([lambda x: x], [2.0], support=(0, None)),
        lambda it: it.multipliers,
    ),
    "arma": (lambda: hc.timeseries.arma(ar=[0.5]), lambda it: it.simulate(5, rng=0)),
    "chain": (
        lambda: hc.timeseries.MarkovChain([[0.9, 0.1], [0.3, 0.7]]),
        lambda it: it.steady_state(),
    ),
    "table": (lambda: hc.sample.FrequencyTable([0, 1, 3], [2, 5]), lambda it: it.midpoints),
    "distribution": (
        lambda: hc.distribution("gev", loc=[1, 2], scale=1, shape=[[0.1], [0.2]]),
        lambda it: it.return_level(10),
    ),
    "forecast": (lambda: hc.timeseries.arima(VALUES, (1, 0, 0)).forecast(3), lambda it: it.upper),
    "differences": (
        lambda: hc.timeseries.difference(VALUES.T, axis=1),
        lambda it: it.extend([[1, 2]]),
    ),
    "bare groups": (
        lambda: hc.fit(LONG.q.values, "gev", "mle", groups=LONG.gauge.values),
        lambda it: it.select("y").interval(10).upper,
    ),
    "groups": (
        lambda: hc.timeseries.arima(LONG, (1, 0, 0), groups="gauge"),
        lambda it: it.residuals,
    ),
}


@pytest.mark.parametrize("name", OTHERS)
def test_every_other_result_has_a_table_and_comes_back(name, tmp_path):
    make, read = OTHERS[name]
    result = make()
    result.to_dataset(data=True).to_netcdf(tmp_path / "saved.nc")
    again = hc.load(tmp_path / "saved.nc")
    assert type(again) is type(result)
    assert type(read(again)) is type(read(result))
    assert_allclose(read(again), read(result), 0)
    pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())


def test_dates_of_a_model_calendar_come_back(tmp_path):
    time = xr.date_range("2001", periods=1080, calendar="360_day", use_cftime=True)
    flow = xr.DataArray(np.random.default_rng(0).random(1080), {"time": time})
    for result, read in (
        (hc.frequency.annual_maxima(flow[100:]), lambda it: it.dates),
        (hc.timeseries.arima(flow, (1, 0, 0)), lambda it: it.forecast(2).mean.time),
    ):
        result.to_dataset().to_netcdf(tmp_path / "saved.nc")
        assert read(hc.load(tmp_path / "saved.nc")).values.tolist() == read(result).values.tolist()


SITES = xr.DataArray(
    np.random.default_rng(4).gumbel(50, 9, (30, 3)),
    {"year": range(1991, 2021), "site": list("abc")},
)


@pytest.mark.parametrize("other", [{"family": "glo"}, {"rate": 4}, {"method": "moments"}])
def test_unlike_results_cannot_be_joined(other):
    parts = [hc.fit(SITES[:, :1], "gev"), hc.fit(SITES[:, 1:], **{"family": "gev"} | other)]
    joined = xr.concat([part.to_dataset() for part in parts], "site", data_vars="all")
    with pytest.raises(ValueError, match="load each of them apart"):
        hc.load(joined)


def test_like_results_of_other_lengths_and_workers_can_be_joined():
    parts = [hc.fit(SITES[:, :1], "gev", workers=1), hc.fit(SITES[5:, 1:].T, "gev", dim="year")]
    joined = hc.load(xr.concat([part.to_dataset() for part in parts], "site", data_vars="all"))
    assert_allclose(joined.return_level(100), np.concatenate([p.return_level(100) for p in parts]))


def test_a_lazily_opened_fit_has_its_usual_limits():
    fit = hc.fit(SITES, "gumbel")
    assert_allclose(hc.load(fit.to_dataset().chunk()).interval(100).upper, fit.interval(100).upper)


def test_groups_that_are_levels_of_the_rows_are_saved_with_their_data():
    rows = SITES.to_series()
    trend = hc.timeseries.linear_trend(rows, groups="site")
    pd.testing.assert_series_equal(hc.load(trend.to_dataset(data=True)).remainder, trend.remainder)


def test_variables_of_other_dimensions_share_a_table():
    table = hc.fit(xr.Dataset({"q": SITES, "r": SITES.expand_dims(run=[1, 2])}), "gev").to_frame()
    assert (table.index.names, len(table)) == (["variable", "site", "run"], 9)
