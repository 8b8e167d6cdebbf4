"""What the axes and units of each result are. A key is "Class.member", or a name alone."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hydrocore._labels.cube import as_cube, library_of
from hydrocore._labels.layout import Axis

# Takes the plain result and the call's arguments; None stands for the shape of the data.
Lead = Callable[[Any, Mapping[str, Any]], list[Axis] | None]


def _asked(*names: str) -> Lead:
    """Take the axes of some arguments."""

    def lead(result: Any, arguments: Mapping[str, Any]) -> list[Axis]:
        return [axis for name in names for axis in _axes_of(name, arguments.get(name), result)]

    return lead


def _axes_of(name: str, value: Any, result: Any) -> list[Axis]:
    points = name != "return_period" and not hasattr(result, "return_period")
    label = "point" if points else "value" if name == "x" else name
    if hasattr(value, "keys") and getattr(value, "ndim", 2) == 2:
        columns = [value[key] for key in value]
        return max(
            (
                _axes_of(str(key), column, result)
                for key, column in zip(value, columns, strict=True)
            ),
            key=len,
            default=[],
        )
    if library_of(value) == "xarray":
        cube = as_cube(value)
        return [Axis(dim, cube.indexes.get(dim)) for dim in cube.dims]
    if np.ndim(value) != 1:
        return [Axis(f"{label}_{i}" if i else label) for i in range(np.ndim(value))]
    return [Axis(label, value.index if points and library_of(value) else np.asarray(value))]


def _counted(start: int, *names: str) -> Lead:
    return lambda *_: [Axis(name, lambda size: np.arange(size) + start) for name in names]


def _named(labels: Callable[[Any], Any], *names: str) -> Lead:
    return lambda result, _: [Axis(name, list(labels(result))) for name in names]


def _data(*_: Any) -> None:
    return None


def _each(lead: Lead, owner: str, names: str) -> dict[str, Lead]:
    return {f"{owner}.{name}".lstrip("."): lead for name in names.split()}


_TERMS = _named(lambda result: result.names, "term")
_SITES = _named(lambda result: getattr(result, "sites", result).names, "site")
LEADS: dict[str, Lead] = {
    **_each(_counted(1, "order"), "", "lmoments lmoment_ratios lh_moments"),
    **_each(_counted(0, "order"), "", "pwm partial_pwm function_moments unit_hydrograph_moments"),
    **_each(_counted(0, "lag"), "", "acf pacf autocovariance serial_correlation"),
    "ccf": lambda *_: [Axis("lag", lambda size: np.arange(size) - size // 2)],
    "kge": lambda *_: [Axis("component", ["kge", "correlation", "variability", "bias"])],
    **_each(_data, "", "residuals fitted remainder fill plotting_positions"),
    "return_level": _asked("return_period", "at"),
    "interval": _asked("return_period", "at"),
    "return_period": _asked("x"),
    "at": _asked("covariates"),
    "predict": lambda result, arguments: _axes_of("x", arguments["x"], result),
    "cov": _named(lambda result: result.params, "parameter", "other_parameter"),
    **_each(_TERMS, "Estimates", "coef stderr pvalue t_test interval"),
    "included": _named(lambda result: result._design.columns, "column"),
    **{
        f"Arima.{name}": _counted(1, f"{name}_lag")
        for name in ("ar", "ma", "seasonal_ar", "seasonal_ma")
    },
    **_each(_counted(1, "step"), "", "forecast extend"),
    "simulate": _counted(0, "step", "member"),
    "ArimaSelection.scores": _named(lambda result: map(str, result.models), "model"),
    "ArimaSelection.order": _named(lambda _: "pdq", "part"),
    **_each(_counted(1, "harmonic"), "Harmonics", "amplitude phase pvalue"),
    **_each(_named(lambda result: result.seasons, "season"), "Standardized", "mean std status ok"),
    **_each(_counted(0, "from_state", "to_state"), "MarkovChain", "transition counts n_step"),
    **_each(_counted(0, "state"), "MarkovChain", "steady_state unvisited"),
    "edges": _counted(0, "edge"),
    **_each(
        _counted(0, "class"),
        "FrequencyTable",
        "counts midpoints relative cumulative cumulative_relative",
    ),
    **_each(
        _named(lambda result: result.years, "year"),
        "AnnualSeries",
        "values dates coverage status ok",
    ),
    **_each(_counted(1, "peak"), "PeaksOverThreshold", "values dates"),
    "low_outlier_pvalues": _counted(1, "rank"),
    **_each(
        _named(lambda result: result.families, "family"),
        "Comparison",
        "criteria pvalues failed ranks",
    ),
    **_each(_SITES, "Sites", "n mean t t3 t4 t5"),
    **_each(_SITES, "Discordancy", "d discordant"),
    **_each(_SITES, "LangbeinTest", "reduced_variate return_period lower upper n outside"),
    "IndexFlood.index": _SITES,
    **_each(_counted(1, "measure"), "Heterogeneity", "h v v_mean v_std"),
    **_each(
        lambda study, _: [
            Axis(*pair)
            for pair in zip(
                ("quantity", "estimator", "parent", "size"),
                map(list, (study.quantities, study.estimators, study.parents, study.sizes)),
                strict=True,
            )
        ],
        "Study",
        "bias se rmse efficiency bias_error se_error rmse_error efficiency_error",
    ),
    "Study.failures": lambda study, _: (LEADS["Study.bias"](study, {}) or [])[1:],
}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Functions that take the values to be at equal steps, or just in order, or take `time` from labels.
EVEN_STEPS = _words(
    "acf pacf autocovariance serial_correlation ccf portmanteau arima select_arima markov_chain "
    "difference"
)
IN_ORDER = _words("pettitt turning_points")
ON_TIME = _words("mann_kendall linear_trend annual_maxima annual_minima peaks_over_threshold")
# Arguments that set the leading axes of a result, and so are passed on as they are.
ASKED = _words(
    "return_period.x return_level.return_period interval.return_period return_level.at "
    "interval.at at.covariates predict.x extend.values forecast.exog simulate.exog "
    "simulate.seasons t_test.expected nonlinear.x"
)
# Arguments with one value a series, where others have one for each position on the sample axis.
PER_SERIES = _words(
    "threshold rate fixed lam years regional_skew regional_skew_mse low_outlier_threshold "
    "expected about"
)
# Not a value for each series.
SHARED = _words(
    "groups names level resamples period simulations trials seasons lag Arima.order "
    "Differenced.order seasonal_order batch_shape critical mean_ratio to_scipy "
    "select explain summary selected trace left_out AnnualSeries.years ArimaSelection.best"
)
# These need every series at once.
WHOLE = _words(
    "select explain summary selected trace left_out to_scipy rvs simulate "
    "PeaksOverThreshold.values PeaksOverThreshold.dates ArimaSelection.best"
)
# In the units of the data.
LEVELS = _words(
    "return_level interval ppf isf rvs support mean median mode min max std stderr_mean "
    "stderr_std loc scale lmoments pwm partial_pwm "
    "threshold low_outlier_threshold edges midpoints forecast fill predict residuals fitted "
    "intercept amplitude mean_before mean_after drms "
    "AnnualSeries.values PeaksOverThreshold.values Arima.simulate Differenced.remainder "
    "_Component.remainder sigma"
)
# In those of the result that holds them.
INHERITED = _words("lower estimate upper Prediction.mean Prediction.stderr Statistic.values")
RATES = _words("slope slope_lower slope_upper")
# Members that a table or dataset has beside the fields, and fields that it leaves out.
EXPORTED = _words(
    "params Fit.stderr Fit.loglik Fit.rate family method Estimates.stderr Estimates.pvalue "
    "Arima.stderr Arima.aic Arima.bic CovariateFit.stderr PeaksOverThreshold.rate discordant "
    "outside Comparison.best FrequencyTable.midpoints"
)
UNEXPORTED = _words(
    "CovariateFit.family groups names trace low_outlier_pvalues AnnualSeries.years seasons "
    "Estimates.params Calibration.simulated CustomFit.dist"
)


def key_in(table: Any, owner: object, name: str) -> str | None:
    """Find a member's entry, by its class or a base of that, or else by its name."""
    keys = (*(f"{kind.__name__}.{name}" for kind in type(owner).__mro__), name)
    return next((key for key in keys if key in table), None)
