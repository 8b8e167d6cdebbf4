"""Datasets of format 1, which held a result's table and did not say what it was."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, cast

import numpy as np

from hydrocore._base.cautions import Caution, cautions_of, flagged
from hydrocore._base.declared import STORABLE, Absent
from hydrocore._base.origin import PEAKS, Origin
from hydrocore._base.outputs import Axis, Kind
from hydrocore._base.status import per_series, statuses
from hydrocore._base.units import DATA, DATA_SYMBOL, ONE, YEAR_SYMBOL
from hydrocore._batch.record import Record
from hydrocore._batch.series import Series
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, find_family
from hydrocore._distributions.family import ZERO_MASS
from hydrocore._distributions.saved import lost_trials
from hydrocore._fitting.least_squares import Solution
from hydrocore._fitting.plan import Plan, make_plan
from hydrocore._fitting.result import Fit, covariance_names
from hydrocore._labels.cube import as_cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.loading import built
from hydrocore._labels.meaning import Asked
from hydrocore.regression._design import Design
from hydrocore.timeseries._order import Order

_LACKING = Absent("this needs more than a file of format 1 holds; make the result again")
_NO_SERIES: Any = Series(_LACKING, None, 0, None, "omit", 1)  # type: ignore[arg-type]
_DOUBT = (
    "a file of format 1 does not hold the options of its fit, so these limits take it that there "
    "were none: no weights, censoring, trimming or prior, and no parameter held but those shown"
)
# Each class by variables that no class before it has; then one variable with the batch axes alone.
_SIGNS = [
    ("Fit", "excludes_data", "status"),
    ("Bulletin17C", "station_skew", "status"),
    ("Arima", "sigma2", "status"),
    ("CovariateFit", "log_scale loglik", "status"),
    ("CustomFit", "integral", "status"),
    ("MarkovChain", "transition", "status"),
    ("MannKendall", "tau", "status"),
    ("Description", "kurtosis_coefficient", "status"),
    ("AnnualSeries", "coverage", "status year"),
    ("PeaksOverThreshold", "threshold years", "status"),
    ("Stepwise", "included", "status"),
    ("Regression", "coef", "status"),
    ("Anova", "total_squares", "pvalue"),
    ("Pettitt", "mean_before", "status"),
    ("Harmonics", "amplitude", "status"),
    ("LinearTrend", "slope", "status"),
    ("Hmle", "perfect", "status"),
    ("NashCascade", "k n status", "status"),
    ("FrequencyTable", "midpoints", "status"),
    ("GroupedMoments", "variance skew", "status"),
    ("Standardized", "mean std status", "status season"),
    ("Comparison", "ppcc", "failed family"),
    ("ArimaSelection", "scores", "scores model"),
    ("Study", "efficiency", ""),
    ("LangbeinTest", "reduced_variate", ""),
    ("Heterogeneity", "v_mean", ""),
    ("Discordancy", "discordant", ""),
    ("Sites", "t3 t4", ""),
    ("IndexFlood", "index", ""),
    ("ErrorBounds", "relative_rmse", ""),
    ("Interval", "lower estimate", "status"),
    ("Prediction", "lower stderr", "mean step"),
    ("HypothesisTest", "statistic pvalue", "n"),
    ("Statistic", "values", "status"),
    ("Differenced", "remainder", "remainder"),
]

Arrays = Mapping[str, Any]


def _distribution(arrays: Arrays, attrs: Arrays, origin: Origin | None = None) -> Distribution:
    family = find_family(attrs["family"])
    names = (name for name in (*family.parameters, ZERO_MASS) if name in arrays)
    params = {name: per_series(arrays[name]) for name in names}
    if attrs["lost_trials"]:
        params["n"] = per_series(arrays["n"] * np.nan)
    return Distribution(family.name, params, _origin=origin)


def _fit(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    over_threshold = "peaks_per_year" in arrays
    dist, cov = _distribution(arrays, attrs, PEAKS if over_threshold else None), None
    names = tuple(dist.params)
    if attrs["method"] == "mle":
        variances = {f"{name}_{name}": arrays[f"{name}_stderr"] ** 2 for name in names}
        cov = {
            key: variances.get(key, np.nan * arrays["loglik"]) for key in covariance_names(names)
        }
    held = (0,) if over_threshold and FAMILIES[dist.name].loc_is_threshold else ()
    plan = Plan(dist.name, ZERO_MASS in names, attrs["method"], held)
    if attrs["method"] == "lmoments":
        plan = plan._replace(real_space=make_plan(dist.name, "lmoments")[0].real_space)
    return {
        "dist": dist,
        "_plan": plan,
        "_record": Record(_NO_SERIES, (), False),
        "_cov": cov,
        "_loglik": per_series(arrays["loglik"]),
        "_doubt": _DOUBT,
        "_cautions": cautions_of(flagged({Caution.EXCLUDES_DATA: arrays["excludes_data"] != 0})),
    }


def _by_parameter(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    names = attrs["labels"].get("parameter")
    if names is None:
        names = [name for name in arrays if name not in ("n", "status", "loglik", "integral")]
    return {str(name): per_series(arrays[name]) for name in names}


def _covariate_fit(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    """Tell the family from the parameters; a threshold has no variance. Any rate was not saved."""
    params = _by_parameter(arrays, attrs)
    covariates = tuple(
        tuple(name.removeprefix(part) for name in params if name.startswith(part))
        for part in ("loc_", "log_scale_")
    )
    family = "gumbel" if "shape" not in params else "gpd" if attrs["held_loc"] else "gev"
    blank = dict.fromkeys(FAMILIES[family].parameters, np.nan * arrays["loglik"])
    origin = PEAKS if family == "gpd" else None
    stationary = Fit(
        Distribution(
            family, {name: per_series(each) for name, each in blank.items()}, _origin=origin
        ),
        per_series(arrays["n"]),
        statuses(arrays["status"].astype(np.uint8)),
        per_series(np.zeros(arrays["n"].shape, bool)),
        Plan(family, False, "mle", (0,) if family == "gpd" else ()),
    )
    slopes = len(covariates[1]) + len(covariates[0]) * (family != "gpd")
    return {
        "params": params,
        "stationary": stationary,
        "_covariates": covariates,
        "_slopes": slopes,
    }


def _arima(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    """Take the coefficients; the differencing and the period were not saved."""
    params = _by_parameter(arrays, attrs)
    kinds = [name.rstrip("0123456789") for name in params if name[-1].isdigit()]
    p, q, seasonal_p, seasonal_q = map(kinds.count, ("ar", "ma", "seasonal_ar", "seasonal_ma"))
    order = Order(p, 0, q, seasonal_p, 0, seasonal_q, 1, "mean" in params)
    return {
        "_order": order,
        "_coefficients": np.array(list(params.values())),
        "_exog": tuple(name for name in params if name not in order.names),
        "_record": Record(_NO_SERIES, (), False),
        "_end_state": _LACKING,
        "_order_known": bool(order.mean and not seasonal_p + seasonal_q),
    }


def _regression(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    """Take the sums of squares from the fit's summary. The ranges and weights were not saved."""
    names, lacking = tuple(attrs["labels"]["term"].tolist()), cast(Any, _LACKING)
    intercept, n = names[0] == "intercept", arrays["n"]
    residual = np.asarray(arrays["sigma"] ** 2 * arrays["df"])
    with np.errstate(divide="ignore", invalid="ignore"):
        sums = (
            residual,
            np.asarray(residual / (1 - arrays["r_squared"])),
            np.asarray(n - arrays["df"]),
        )
    return {
        "names": names,
        "_design": Design(
            _NO_SERIES, dict.fromkeys(names[intercept:], lacking), None, None, intercept
        ),
        "_solution": Solution(
            n, arrays["status"], arrays["coef"], lacking, lacking, lacking, lacking, *sums
        ),
        "_usual_weight": lacking,
    }


def _labelled(*pairs: tuple[str, str]) -> Callable[[Arrays, Arrays], dict[str, Any]]:
    return lambda _, attrs: {field: tuple(attrs["labels"][dim].tolist()) for field, dim in pairs}


def _comparison(arrays: Arrays, attrs: Arrays) -> dict[str, Any]:
    others = {name: each for name, each in arrays.items() if name not in ("failed", "best")}
    return _labelled(("families", "family"))(arrays, attrs) | {
        "criteria": {name: each for name, each in others.items() if not name.endswith("_pvalue")},
        "pvalues": {name[:-7]: each for name, each in others.items() if name.endswith("_pvalue")},
    }


_SPECIAL: dict[str, Callable[[Arrays, Arrays], dict[str, Any]]] = {
    "Fit": _fit,
    "Distribution": lambda *given: {
        "name": given[1]["family"],
        "params": _distribution(*given).params,
    },
    "Bulletin17C": lambda *given: {"dist": _distribution(*given), "_records": _LACKING},
    "CovariateFit": _covariate_fit,
    "CustomFit": lambda *given: {"params": _by_parameter(*given)},
    "Arima": _arima,
    "Regression": _regression,
    "Stepwise": lambda *given: _regression(*given) | {"trace": ()},
    "Comparison": _comparison,
    "Heterogeneity": lambda arrays, _: {
        "z": {k[:-2]: v.item() for k, v in arrays.items() if k.endswith("_z")}
    },
    "Study": _labelled(
        ("quantities", "quantity"),
        ("estimators", "estimator"),
        ("parents", "parent"),
        ("sizes", "size"),
    ),
}


def _made(name: str, attrs: Arrays, given: Arrays) -> Any:
    kind: Any = STORABLE[name]
    arrays, fields = {key: np.asarray(each) for key, each in given.items()}, {}
    for field in dataclasses.fields(kind):
        output = kind._OUTPUTS[field.name]
        column = output.column or field.name
        if output.kind is Kind.AXIS_LABELS:
            fields[field.name] = attrs["labels"].get(
                output.axes[0].name if output.axes else "group"
            )
        elif column in arrays:
            values = arrays[column]
            fields[field.name] = (
                statuses(values.astype(np.uint8)) if output.flags else per_series(values)
            )
        elif column in attrs:
            fields[field.name] = np.asarray(attrs[column]).item()
        else:
            fields[field.name] = _LACKING if field.default is dataclasses.MISSING else field.default
    return kind._of_fields(fields | (_SPECIAL[name](arrays, attrs) if name in _SPECIAL else {}))


def _class_and_batch(saved: Any) -> tuple[str, tuple[Any, ...]]:
    if "name" in saved.attrs and "family" in saved.attrs:
        return "Distribution", tuple(saved.dims)
    for name, signs, shows_batch in _SIGNS:
        if all(sign in saved.data_vars for sign in signs.split()):
            variable, *own = shows_batch.split() or [""]
            dims = saved[variable].dims if variable in saved else ()
            return name, tuple(dim for dim in dims if dim not in own)
    if "family" in saved.attrs:  # a growth curve saved its distribution alone
        return "Distribution", tuple(saved.dims)
    raise ValueError("this dataset lacks the variables that would tell which result it was")


def migrated(saved: Any) -> Any:
    """Open a dataset of format 1. What it does not hold is refused when it is asked for."""
    name, batch = _class_and_batch(saved)
    cubes = {key: as_cube(each, exact=True) for key, each in saved.data_vars.items()}
    for key, cube in cubes.items():
        if set(batch) <= set(cube.dims):
            cubes[key] = cube.arranged((*(dim for dim in cube.dims if dim not in batch), *batch))
    family = FAMILIES.get(saved.attrs.get("family"))
    attrs = saved.attrs | {
        "labels": {dim: saved[dim].values for dim in saved.dims if dim in saved.coords},
        "lost_trials": family is not None and lost_trials(saved, family),
        "held_loc": name == "CovariateFit" and bool((saved["loc_stderr"] == 0).any()),
    }
    stated = (each.attrs["units"] for each in saved.data_vars.values() if "units" in each.attrs)
    units = next((each for each in stated if not each.endswith("year-1")), None)
    is_bare = units is None and all(str(dim).startswith("dim_") or dim == "group" for dim in batch)
    layout = Layout(
        "numpy" if is_bare and not (saved.coords.keys() - saved.dims.keys()) else "xarray",
        batch,
        sizes=dict(saved.sizes),
        indexes={dim: saved.indexes[dim] for dim in batch if dim in saved.indexes},
        coords=dict(saved.coords.variables),
        units={YEAR_SYMBOL: "year"} | ({DATA_SYMBOL: units} if units else {}),
    )
    kind: Any = STORABLE[name]
    first = next((key for key, each in kind._OUTPUTS.items() if each.kind is Kind.AS_ASKED), None)
    own = [dim for dim in cubes[first].dims if dim not in batch] if first else []
    axes = tuple(Axis(dim, saved.indexes.get(dim)) for dim in own)
    asked = Asked(axes, DATA if first and "units" in saved[first].attrs else ONE)
    return built(partial(_made, name, attrs), cubes, layout, asked)
