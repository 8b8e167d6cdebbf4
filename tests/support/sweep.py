"""Calls of every batched function and result method, made from their declarations.

A function joins by being public. An argument gets its value from its role, or else from its name.
"""

import inspect
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

import hydrocore as hc
from hydrocore._base.declared import Declared, output_of, view_of
from hydrocore._base.outputs import SETTING, Kind
from hydrocore._base.roles import Use
from hydrocore._labels.meaning import Asked, meaning_of
from support.api import public_members

TIME = pd.date_range("2001-01-01", periods=60, freq="MS", name="time")
SITES = pd.Index(["b", "c", "a"], name="site")
GAPS = [7, 8, 30]


def grid(seed, gaps=GAPS, low=5.0):
    values = low + np.random.default_rng(seed).gumbel(size=(TIME.size, SITES.size))
    values[gaps] = np.nan
    return xr.DataArray(values, {"time": TIME, "site": SITES})


def by_site(*values):
    return xr.DataArray(list(values), {"site": SITES})


def along(dim, labels, *rows):
    return xr.DataArray(np.array(rows, float), {dim: labels, "site": SITES})


def coming(seed):
    return grid(seed, [])[:3].assign_coords(time=TIME[:3] + pd.DateOffset(years=5))


def straight(t, a, b):
    return a + b * t


COUNTS = along("class", [0, 1, 2], [8, 9, 7], [12, 10, 14], [10, 11, 9])
COLUMN = grid(9, [])[:, 0].drop_vars("site")
COVARIATES = {"u": grid(3, []), "v": COLUMN}
MONTHS = xr.DataArray(TIME.month % 3, {"time": TIME})
LIFE = {"u": grid(6, [])[:3], "v": COLUMN[:3]}
DAILY = grid(0, []).assign_coords(time=pd.date_range("2001-12-01", periods=TIME.size))
HOURS = xr.DataArray([1.0, 4, 12], {"duration": [1.0, 4, 12]})
MAXIMA = xr.concat([grid(k, []) for k in range(3)], HOURS) * (HOURS + 0.5) ** -0.7 * HOURS
# By "function.argument" or by the argument's name: its value, and what must go with it.
VALUES = {
    "family": {"family": "gumbel"},
    "fixed": {"fixed": {"scale": by_site(0.9, 1.0, 1.1)}},
    "censored": {"censored": (None, by_site(4.0, 4.2, 4.4)), "method": "mle"},
    "weights": {"weights": grid(4, [])},
    "fit.weights": {"weights": grid(4, []), "method": "least_squares"},
    "rate": {"rate": by_site(2.0, 3.0, 4.0)},
    "threshold": {"threshold": by_site(5.0, 5.2, 5.4)},
    "fit_covariates.threshold": None,  # one dict holds coefficients of several units
    "years": {"years": by_site(5.0, 6.0, 7.0)},
    "expected": {"expected": by_site(0.1, 0.2, 0.3)},
    "hmle.expected": {"expected": grid(4, [])},
    "chi_square.observed": {"observed": COUNTS, "dim": "class"},
    "chi_square.expected": {"expected": COUNTS.copy(data=COUNTS.values[::-1])},
    "lam": {"lam": by_site(0.3, 0.5, 0.7)},
    "about": {"about": by_site(1.0, 2.0, 3.0)},
    "f": {"f": COUNTS, "dim": "class"},
    "function_moments.x": {"x": COUNTS.cumsum("class")},
    "grouped_moments.values": {"values": COUNTS.cumsum("class"), "dim": "class"},
    "counts": {"counts": COUNTS},
    "grouped_moments": {"counts": COUNTS},
    "lmoments": {"lmoments": along("order", [1, 2], [5, 6, 7], [1, 2, 3])},
    "match_points.x": {"x": along("point", [0, 1], [5, 6, 7], [8, 8, 9]), "dim": "point"},
    "probability": {"probability": along("point", [0, 1], [0.5, 0.4, 0.3], [0.9, 0.8, 0.7])},
    "fit_lmoments.fixed": {"fixed": {"shape": by_site(0.0, 0.1, 0.2)}, "family": "gev"},
    "fit_moments.fixed": {"fixed": {"shape": by_site(0.0, 0.1, 0.2)}, "family": "gev"},
    "match_points.fixed": {"fixed": {"shape": by_site(0.0, 0.1, 0.2)}, "family": "gev"},
    "mean": {"mean": by_site(5.0, 6.0, 7.0)},
    "std": {"std": by_site(1.0, 2.0, 3.0)},
    "fit_moments": {"std": by_site(1.0, 2.0, 3.0), "n": by_site(20, 20, 30)},
    "skew": {"skew": by_site(0.5, 1.0, 1.5), "family": "pearson3"},
    "n": {"n": by_site(20, 20, 30)},
    "r": {"r": by_site(0.2, 0.4, 0.6)},
    "other": None,  # a tuple of three units
    "fit": {"fit": grid(0)},
    "model": {"model": straight, "start": {"a": 1, "b": 1}},
    "fit_custom": {"model": stats.norm, "method": "moments", "start": None},
    "start": {},
    "nonlinear.x": {"x": COLUMN},
    "covariance": {
        "covariance": pd.DataFrame(0.5 ** abs(np.subtract.outer(*[range(60)] * 2)), TIME, TIME)
    },
    "linear.x": {"x": COVARIATES},
    "stepwise.x": {"x": COVARIATES, "enter": 0.5, "remove": 0.6},
    "exog": {"exog": COVARIATES},
    "fit_covariates": {"loc": {"u": COVARIATES["u"]}},
    "loc": {"loc": COVARIATES},
    "log_scale": {"log_scale": {"v": COLUMN}},
    "compare": {"families": ["gumbel", "normal"], "resamples": 19},
    "families": {"families": {"gumbel": {"rate": by_site(2.0, 3.0, 4.0)}}},
    "goodness_of_fit": {"resamples": 19},
    "intervals": {
        "intervals": (grid(5, []).where(grid(0).isnull()), grid(5, [], 6).where(grid(0).isnull()))
    },
    "perception": {"perception": by_site(6.0, 7.0, 8.0).where(grid(0).isnull(), 0)},
    "historic": {"historic": grid(0) > 8.5, "perception": xr.where(grid(0) > 8.5, 8.5, 0)},
    "regional_skew": {"regional_skew": by_site(0.0, 0.1, 0.2), "regional_skew_mse": 0.3},
    "regional_skew_mse": {"regional_skew": 0.1, "regional_skew_mse": by_site(0.1, 0.2, 0.3)},
    "low_outlier_threshold": {"low_outlier_threshold": by_site(4.0, 4.2, 4.4)},
    "fit.threshold": {"threshold": by_site(4.5, 4.7, 4.9), "method": "partial_pwm"},
    "shape_prior": {"shape_prior": ("normal", by_site(0.0, 0.1, 0.2), 0.1), "family": "gev"},
    "posterior": {"draws": 200},
    "posterior.fixed": {"fixed": {"shape": by_site(0.0, 0.1, 0.2)}, "family": "gev"},
    "posterior.censored": {"censored": (None, by_site(4.0, 4.2, 4.4))},
    "shape": {"shape": {"v": COLUMN}, "family": "gev"},
    "point_process.shape": {"shape": {"v": COLUMN}, "threshold": by_site(4.0, 4.1, 4.2)},
    "point_process.loc": {"loc": {"u": COVARIATES["u"]}, "threshold": by_site(4.0, 4.1, 4.2)},
    "point_process.factor": {"factor": {"u": COVARIATES["u"]}, "loc": None},
    "factor": {"factor": {"v": COLUMN}},
    "point_process": {"threshold": by_site(4.5, 4.6, 4.7), "loc": {"u": COVARIATES["u"]}},
    "quantile": {"quantile": by_site(0.5, 0.6, 0.7), "threshold": None},
    "per_year": {"per_year": by_site(1.0, 1.5, 2.0), "threshold": None},
    "statistic": {"statistic": by_site(1.0, 2.0, 3.0)},
    "distribution": {"distribution": "t"},
    "from_statistic": {"df": by_site(5, 6, 7)},
    "denominator_df": {"denominator_df": by_site(9, 8, 7), "distribution": "f"},
    "time": {"time": grid(0).time},
    "season": {"season": MONTHS},
    "standardize": {"season": 4},
    "mann_kendall": {"correction": "prewhiten"},
    "mann_kendall.season": {"season": MONTHS, "correction": None},
    "by": {"by": MONTHS, "samples": (grid(0),)},
    "samples": {"samples": (grid(0), grid(1))},
    "edges": {"edges": along("edge", [0, 1], [4.8, 5, 5.2], [6, 6.1, 6.2]), "states": None},
    "markov_chain": {"states": 2},
    "rain": {"rain": grid(0, [])[:3]},
    "runoff": {"runoff": grid(1, [])},
    "peaks_over_threshold": {"threshold": by_site(5.0, 5.2, 5.4)},
    "annual_maxima": {"min_coverage": 0.5},
    "annual_minima": {"min_coverage": 0.5},
    "arima.order": {"order": (1, 0, 0)},
    "select_arima": {"max_p": 1, "max_q": 0},
    "period": {"period": 12},
    **{name: {"scale": 2, "min_count": 3, "clip": 3} for name in ("spi", "spei", "ssi")},
    "scale": {},
    "events": {"threshold": by_site(5.0, 5.2, 5.4)},
    "aggregate": {"by": "year", "min_coverage": 0.5},
    "baseflow": {"method": "eckhardt", "recession": by_site(0.7, 0.8, 0.9)},
    "recession": {},
    "bfi_max": {"bfi_max": by_site(0.7, 0.8, 0.5)},
    "alpha": {
        "x": grid(0, []),
        "method": "lyne_hollick",
        "alpha": by_site(0.7, 0.8, 0.9),
        "recession": None,
    },
    "extend_record": {"short": (grid(0) + grid(1) / 4).where(grid(0).time.dt.year > 2002)},
    "short": {},
    "index": {"index": grid(0)},
    "sliding_maxima": {"x": DAILY, "durations": [24, 72], "min_coverage": 0},
    "sliding_maxima.time": {"time": DAILY.time},
    "durations": {},
    "idf.durations": None,  # the maxima are labelled with them
    "maxima": {"maxima": MAXIMA.transpose("time", ...)},
    "duration": {"duration": xr.DataArray([2.0, 3], {"span": [0, 1]})},
    "eta": {"eta": 1},
    "i": {"i": 1},
    "j": {"j": 1},
    "k": {"k": 1},
    # Those of methods.
    "return_period": {"return_period": along("T", [0, 1], [10, 20, 30], [50, 60, 70])},
    "Bulletin17C.interval.return_period": {"return_period": xr.DataArray([10, 50], {"T": [0, 1]})},
    "Fit.interval": {"resamples": 40},
    "Fit.interval.method": {},
    "x": {"x": along("level", [0, 1], [6, 7, 8], [7, 7, 9])},
    "q": {"q": along("level", [0, 1], [0.1, 0.2, 0.3], [0.9, 0.8, 0.7])},
    "Distribution.weighted_moment.i": {"i": by_site(1, 1, 1)},
    "at": {"at": {"u": along("case", [0, 1], [5, 6, 7], [4, 5, 6]), "v": by_site(5.0, 6, 7)}},
    "covariates": {
        "covariates": {"u": by_site(5.0, 6, 7), "v": xr.DataArray([5.0, 6], {"case": [0, 1]})}
    },
    "predict.x": {"x": {"u": along("case", [0, 1], [5, 6, 5], [5, 5, 6]), "v": by_site(5.0, 6, 5)}},
    "NonlinearRegression.predict.x": {"x": xr.DataArray([5.0, 6], {"case": [0, 1]})},
    "predict.weights": {"weights": xr.DataArray([1.0, 2], {"case": [0, 1]})},
    "t_test.expected": {"expected": by_site(0.1, 0.2, 0.3)},
    "forecast.exog": {"exog": {"u": coming(6), "v": coming(7)[:, 0].drop_vars("site")}},
    "steps": {"steps": 3},
    "size": {"size": 4},
    "risk": {"risk": along("case", [0, 1], [0.1, 0.2, 0.3], [0.5, 0.4, 0.3])},
    "CovariateFit.design_life_level.at": {"at": LIFE},
    "CovariateFit.risk.at": {"at": LIFE},
    "event": {"event": by_site(8.0, 8.5, 9.0)},
    "CovariateFit.attribution.at": {"at": {"u": by_site(5.0, 6, 7), "v": 6.0}},
    "against": {"against": {"u": 4.5, "v": by_site(5.0, 5.5, 4)}},
    "MarkovChain.state_vector.start": {
        "start": along("state", [0, 1], [0.2, 0.5, 1], [0.8, 0.5, 0])
    },
    "nlags": {"nlags": 3},
    "restore.values": {"values": coming(8)},
    "Differenced.restore.values": {"values": grid(8, [])},
    "extend.values": {"values": coming(8)},
}


class Case(NamedTuple):
    name: str
    function: object
    arguments: dict


def _lookup(*keys):
    return next((VALUES[key] for key in keys if key in VALUES), {})


def _value(names, function, argument, place=0):
    role = function.roles.get(argument)
    specific = [f"{name}.{argument}" for name in names]
    if any(key in VALUES for key in specific):
        return _lookup(*specific)
    if role and role.use is Use.SERIES and (argument == "x" or argument not in VALUES):
        return {argument: grid(place)}
    return VALUES[argument]


def required(names, function):
    """Return the arguments that a function or method must have."""
    arguments = {}
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        if each.default is each.empty and name != "self":
            arguments |= _value(names, function, name, place)
    return arguments | _lookup(
        *(
            name
            for name in names
            if name != "lmoments" and name != "fit" and name != "return_period" and name != "at"
        )
    )


def _cases():
    functions = {
        each.__name__: each
        for each in public_members().values()
        if getattr(each, "returns", SETTING) is not SETTING
    }
    for name, function in functions.items():
        base = required([name], function)
        yield Case(name, function, base)
        for place, argument in enumerate(function.roles):
            if argument not in base or argument in ("families", "loc", "season"):
                more = _value([name], function, argument, place + 1)
                if more is not None:
                    yield Case(f"{name}-{argument}", function, base | more)


CASES = list(_cases())


def call(function, arguments):
    arguments = dict(arguments)
    if "fit" in arguments:
        arguments["fit"] = hc.fit(arguments["fit"], "gumbel")
    return function(*arguments.pop("samples", ()), **arguments)


def mapped(change, arguments, roles=None):
    """Change each labelled argument; with `roles`, the change is also told the argument's role."""

    def each(value, name):
        if isinstance(value, dict):
            return {key: each(item, name) for key, item in value.items()}
        if isinstance(value, tuple):
            return tuple(each(item, name) for item in value)
        if not isinstance(value, xr.DataArray | pd.DataFrame):
            return value
        return change(value) if roles is None else change(value, roles.get(name), name)

    return {name: each(value, name) for name, value in arguments.items()}


def _questions(result):
    """Yield each public method of a result that answers for the whole batch, with arguments."""
    kind = type(result)
    for name in dir(kind):
        method = getattr(kind, name, None)
        if name.startswith("_") or not hasattr(method, "roles") or name == "pmf":
            continue
        if getattr(method.returns, "whole", False):
            continue
        names = [f"{kind.__name__}.{name}", name]
        arguments = required(
            names[:1] + [name] * (name in ("predict", "restore", "extend")), method
        )
        for argument in method.roles:
            if argument in ("return_period", "weights", "expected", "at") or (
                argument == "exog" and result._exog
            ):
                arguments |= _value(names, method, argument)
        if hasattr(result, "_covariates"):
            used = sum(result._covariates, ())
            arguments = {
                k: {c: v[c] for c in used} if isinstance(v, dict) else v
                for k, v in arguments.items()
            }
        yield name, method, arguments


def _attempt(read):
    try:
        return read()
    except ValueError as error:
        return error


def seen(value, output, owner=None, asked=None, path="", change=None, depth=0, key=None):
    """Yield the path, the value and the declared units of every array that can be reached."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from seen(item, output, owner, asked, f"{path}[{name}]", change, depth, name)
    elif isinstance(value, tuple):
        for place, item in enumerate(value):
            yield from seen(item, output, owner, asked, f"{path}[{place}]", change, depth)
    elif isinstance(value, Declared):
        yield from _members(value, path, change, depth) if depth < 2 else ()
    elif value is not None and not (output and output.kind is Kind.BATCH_SHAPE):
        labelled = isinstance(value, xr.DataArray) and output is not None
        yield (
            path,
            (value, meaning_of(output, owner, asked or Asked(), key).units if labelled else None),
        )


def _members(result, path, change, depth):
    kind, view = type(result), view_of(result)
    plain, asked = (view.plain, view.asked) if view else (result, None)
    names = {
        *kind._OUTPUTS,
        *(name for name in dir(kind) if not inspect.isfunction(getattr(kind, name, None))),
    }
    for name in sorted(name for name in names if not name.startswith("_")):
        output = output_of(kind, name)
        if not output.whole and output.saved and name not in ("fits", "models", "stationary"):
            value = _attempt(lambda name=name: getattr(result, name))
            yield from seen(value, output, plain, asked, f"{path}.{name}", change, depth + 1)
    for name, method, arguments in _questions(result) if change else ():
        defaults = {key: each.default for key, each in inspect.signature(method).parameters.items()}
        given = change(arguments, method.roles)
        output = method.returns
        output = (
            output(
                plain,
                defaults | {"values": [0]} | {k: v for k, v in given.items() if k != "values"},
            )
            if callable(output)
            else output
        )
        value = _attempt(lambda method=method, given=given: method(result, **given))
        yield from seen(
            value,
            output,
            plain,
            asked,
            f"{path}.{name}()",
            change and depth == 0 and name == "dist" and change,
            depth + 1,
        )


def outcome(
    case, arguments=None, change=lambda arguments, roles: arguments, then=lambda each: each
):
    """Call a function, and all that its result offers. `change` alters methods' arguments."""
    arguments = case.arguments if arguments is None else arguments
    returns = case.function.returns
    defaults = {
        key: each.default for key, each in inspect.signature(case.function).parameters.items()
    }
    output = returns(defaults | arguments) if callable(returns) else returns
    # What the methods of a result give does not depend on the options that made it.
    asks = "-" not in case.name or case.name.endswith(("exog", "-loc", "rate"))
    return dict(seen(then(call(case.function, arguments)), output, change=asks and change))
