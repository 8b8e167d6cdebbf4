"""Programs that users could write against a release, and what they see of the answers.

With a release installed, `python -m support.programs FOLDER` (from tests/) records its answers and
saves its datasets. What is recorded is never changed.
"""

import contextlib
import dataclasses
import gzip
import inspect
import json
import sys
import warnings
from pathlib import Path

import dask
import numpy as np
import pandas as pd
import xarray as xr

import hydrocore as hc
from support.calls import CALLS, PARTNER, N

F, T = hc.frequency, hc.timeseries
VALUES = (5 + np.random.default_rng(7).gumbel(size=(N, 2))).round(3)
YEARS = pd.Index(np.arange(1981, 1981 + N), name="year")
FRAME = pd.DataFrame(VALUES, YEARS, pd.Index(["b", "a"], name="site"))
ARRAY = xr.DataArray(FRAME, attrs={"units": "mm"})
INPUTS = {
    "record": VALUES[:, 0],
    "array": VALUES,
    "series": FRAME["b"],
    "frame": FRAME,
    "cell": ARRAY[:, 0],
    "xarray": ARRAY,
    "lazy": ARRAY.chunk(site=1),
    "dask": ARRAY.chunk(site=1).data,
}


def _gev(x):
    return hc.fit(x, "gev", "mle")


def _covariates(x):
    return F.fit_covariates(x, "gumbel", loc={"t": np.arange(N)})


def _regressed(x):
    return T.arima(x, (1, 0, 0), exog={"rain": PARTNER})


def _restored(part):
    return part.restore(part.remainder)


PROGRAMS = CALLS | {
    "levels": lambda x: _gev(x).return_level([10, 100]),
    "level": lambda x: _gev(x).return_level(10, "lower"),
    "periods": lambda x: _gev(x).return_period([6, 7, 8]),
    "pivot": lambda x: hc.fit(x, "gumbel").interval([10, 100], resamples=200),
    "profile": lambda x: _gev(x).interval(100),
    "parameter": lambda x: _gev(x).interval(parameter="scale", method="delta"),
    "cdf": lambda x: _gev(x).dist.cdf(6),
    "cdf_of_data": lambda x: _gev(x).dist.cdf(x),
    "support": lambda x: _gev(x).dist.support(),
    "population": lambda x: _gev(x).dist.lmoments(3),
    "from_lmoments": lambda x: hc.fit_lmoments(hc.lmoments(x), "glo"),
    "grouped": lambda x: hc.fit(x, "gumbel", groups=np.arange(N) % 3),
    "held": lambda x: hc.fit(x, "gev", fixed={"shape": 0.1}),
    "of_peaks": lambda x: hc.fit(CALLS["peaks_over_threshold"](x), "gpd"),
    "of_maxima": lambda x: hc.fit(CALLS["annual_maxima"](x), "gumbel"),
    "goodness": lambda x: hc.significance.goodness_of_fit(_gev(x), resamples=39),
    "positions": F.plotting_positions,
    "covariate_levels": lambda x: _covariates(x).return_level([10, 50], {"t": [0, 20, 40]}),
    "covariate_limits": lambda x: _covariates(x).interval(10, {"t": 40}),
    "bulletin_limits": lambda x: F.bulletin17c(x).interval([10, 100]),
    "forecast": lambda x: _regressed(x).forecast(3, exog={"rain": [4, 5, 6]}),
    "fill": lambda x: T.arima(x, (1, 0, 0)).fill(),
    "model_acf": lambda x: T.arima(x, (1, 0, 0)).acf(2),
    "steady": lambda x: T.markov_chain(x, 2).steady_state(),
    "two_steps": lambda x: T.markov_chain(x, 2).n_step(2),
    "seasons_back": lambda x: _restored(T.standardize(x, 4)),
    "trend_back": lambda x: _restored(T.linear_trend(x)),
    "difference": T.difference,
    "predict": lambda x: hc.regression.linear(PARTNER, x).predict([4.5, 5, 5.5]),
    "coefficients": lambda x: hc.regression.linear(PARTNER, x).interval(),
    "boxcox": lambda x: hc.sample.boxcox(x, 0.5),
    "growth_curve": hc.regional.growth_curve,
    "index_flood": hc.regional.index_flood,
    "heterogeneity": lambda x: hc.regional.heterogeneity(x, 20),
}
# Where a default has been replaced, this names the method that gave the released numbers.
AS_RELEASED = {
    "covariate_limits": lambda x: _covariates(x).interval(10, {"t": 40}, method="delta"),
    "compare": lambda x: CALLS["compare"](x, likelihood="fitted"),
}
OF_EVERY_INPUT = ("fit", "levels", "pivot", "lmoments", "mann_kendall", "annual_maxima", "forecast")
SAVED = {
    "fit": lambda: _gev(ARRAY),
    "fit_of_record": lambda: hc.fit(VALUES[:, 0], "logpearson3", "moments"),
    "fit_of_frame": lambda: hc.fit(FRAME.clip(5) - 5, "gamma", zeros="mass"),
    "fit_of_peaks": lambda: PROGRAMS["of_peaks"](ARRAY),
    "fit_of_counts": lambda: hc.fit(ARRAY.round(), "binomial", "mle", fixed={"n": 12}),
    "distribution": lambda: _gev(ARRAY).dist,
    "limits": lambda: PROGRAMS["pivot"](ARRAY),
    "covariates": lambda: _covariates(ARRAY),
    "regressed_arima": lambda: _regressed(ARRAY),
    "growth_curve": lambda: hc.regional.growth_curve(ARRAY),
    "sites": lambda: hc.regional.sites(ARRAY),
    **{
        name: lambda name=name: PROGRAMS[name](ARRAY)
        for name in (
            "bulletin17c",
            "arima",
            "markov_chain",
            "mann_kendall",
            "describe",
            "annual_maxima",
            "peaks_over_threshold",
            "linear",
            "t_test",
            "lmoments",
            "forecast",
        )
    },
}


def _numbers(values):
    array = np.asarray(values)
    if array.dtype.kind in "fiub":
        return array.astype(float).tolist()
    return np.char.partition(array.astype(str), " at 0x")[..., 0].tolist()


def _attributes(result):
    fields = {field.name for field in dataclasses.fields(result)}
    for name in sorted({*dir(result.__class__), *fields}):
        # A lazy result refuses what needs every series, and a batch what needs one.
        with contextlib.suppress(TypeError, ValueError):
            if not name.startswith("_") and not inspect.ismethod(value := getattr(result, name)):
                yield from [] if callable(value) else [(name, value)]


def seen(value, path="", depth=0):
    """Yield the type, labels and numbers of everything that can be read from a value."""
    if dataclasses.is_dataclass(value.__class__):
        yield path, {"type": value.__class__.__name__}
        for name, member in _attributes(value) if depth < 1 else ():
            yield from seen(member, f"{path}.{name}", depth + 1)
        if not depth:
            table = value.to_frame()
            yield f"{path}.to_frame", {"index": _numbers(table.index.names)}
            for name in table:
                yield f"{path}.to_frame.{name}", {"values": _numbers(table[name])}
    elif isinstance(value, dict | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from seen(item, f"{path}[{key}]", depth + 1)
    elif value is not None:
        found = {"type": type(value).__name__, "values": _numbers(value)}
        if isinstance(value, xr.DataArray):
            found["axes"] = [[dim, _numbers(value[dim])] for dim in value.dims]
            found["lazy"] = value.chunks is not None
        elif isinstance(value, pd.Series | pd.DataFrame):
            found["axes"] = [[list(axis.names), _numbers(axis.tolist())] for axis in value.axes]
        yield path, found


def run(program, kind, programs=PROGRAMS):
    with warnings.catch_warnings(action="ignore"), dask.config.set(scheduler="synchronous"):
        return dict(seen(programs[program](INPUTS[kind])))


def record(folder):
    answers = {}
    for program in PROGRAMS:
        for kind in INPUTS if program in OF_EVERY_INPUT else ("array", "frame", "xarray", "lazy"):
            try:
                answers[f"{program} {kind}"] = run(program, kind)
            except Exception as error:
                print(f"not offered: {program} of {kind}: {error!r}")
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))
    save(folder)


def save(folder):
    for name, make in SAVED.items():
        make().to_dataset().to_netcdf(folder / f"{name}.nc", format="NETCDF3_64BIT", engine="scipy")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
