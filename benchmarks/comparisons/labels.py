"""Fits of a DataArray against the bare array, and against xclim."""

import warnings
from functools import partial

import xarray

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_in_turns
from benchmarks.suite.inputs import gev_series

COUNT = 100_000


def data_array():
    from lmoments3 import distr

    with warnings.catch_warnings(action="ignore"):
        from xclim.indices import stats

    x = gev_series(COUNT).reshape(50, 250, 400)
    coords = {"time": xarray.date_range("1970", periods=50, freq="YS"), "y": range(250)}
    grid = xarray.DataArray(x, coords, ("time", "y", "x"), attrs={"units": "m3 s-1"})
    for method, family, name, cells, target in (
        ("lmoments", distr.gev, "PWM", 400, 200),
        ("mle", "genextreme", "ML", 30, 10_000),
    ):

        def fit(data, method=method):
            return hc.fit(data, "gev", method, workers=1, errors="ignore")

        def theirs(part=grid[:, 0, :cells], family=family, name=name):
            return stats.fit(part, family, name)

        ours, bare = timed_in_turns([partial(fit, grid), partial(fit, x)], COUNT)
        with warnings.catch_warnings(action="ignore"):
            peer, answer = timed(theirs, cells)
        agree(fit(grid).params["loc"][0], answer.sel(dparams="loc"), 1e-3)
        work = f"GEV by {method} of a DataArray"
        yield Row(work, ours, f"xclim {name}", peer, target, x)
        yield Row(work, ours, "the bare array", bare, 1 / 1.05, x, own=True)


def one_record():
    x = gev_series(1)[:, 0]
    cell = xarray.DataArray(
        x, {"time": xarray.date_range("1970", periods=x.size, freq="YS")}, attrs={"units": "m3 s-1"}
    )
    for work, call in (
        ("One GEV fit", lambda data: hc.fit(data, "gev")),
        ("One GEV fit and its level", lambda data: hc.fit(data, "gev").return_level(100)),
    ):
        inputs = {"a Series": cell.to_series(), "a DataArray": cell, "": x}
        *labelled, bare = timed_in_turns(
            [partial(call, data) for data in inputs.values()], turns=20
        )
        for name, ours in zip(inputs, labelled, strict=False):
            yield Row(f"{work}, of {name}", ours, "the bare array", bare, own=True)


CASES = [data_array, one_record]
