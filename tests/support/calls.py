"""Every public function that takes series, with arguments that suit 40 positive values."""

import dataclasses

import numpy as np
from scipy import stats

import hydrocore as hc
from hydrocore._distributions.families import FAMILIES

N = 40
DAYS = np.datetime64("2000-01-01") + 37 * np.arange(N)
PARTNER = 5 + np.sin(np.arange(N) ** 1.5)


def _with(function, *arguments, **fixed):
    return lambda x, **options: function(x, *arguments, **fixed, **options)


def _beside(function, **fixed):
    return lambda x, axis=0, **options: function(
        np.resize(PARTNER, np.shape(x)[axis]), x, axis=axis, **fixed, **options
    )


def _dated(function, **fixed):
    return lambda x, axis=0, **options: function(
        x, DAYS[0] + 37 * np.arange(np.shape(x)[axis]), axis=axis, **fixed, **options
    )


def _stepped(function, unit, **fixed):
    return lambda x, axis=0, **options: function(
        x,
        time=np.datetime64("2000-12", unit) + np.arange(np.shape(x)[axis]),
        axis=axis,
        **fixed,
        **options,
    )


WHOLE = {"full_output": True}
CALLS = {
    "describe": _with(hc.describe),
    "fit_custom": _with(hc.fit_custom, stats.norm, "moments"),
    "fit": _with(hc.fit, "gev", "mle"),
    **{name: _with(getattr(hc, name), **WHOLE) for name in ("lmoments", "lmoment_ratios", "pwm")},
    "lh_moments": _with(hc.sample.lh_moments, eta=1, **WHOLE),
    "partial_pwm": _with(hc.sample.partial_pwm, threshold=4, **WHOLE),
    "weighted_moment": _with(hc.sample.weighted_moment, 1, 1, 1, **WHOLE),
    "boxcox_lambda": _with(hc.sample.boxcox_lambda, **WHOLE),
    "frequency_table": _with(hc.sample.frequency_table, 4),
    "annual_maxima": _dated(hc.frequency.annual_maxima, min_coverage=0.5),
    "annual_minima": _dated(hc.frequency.annual_minima, min_coverage=0.5),
    "peaks_over_threshold": _dated(hc.frequency.peaks_over_threshold, threshold=5),
    "extremal_index": _with(hc.frequency.extremal_index, 5),
    "fit_boxcox": _with(hc.frequency.fit_boxcox),
    "posterior": _with(hc.bayes.posterior, "gev", draws=200),
    "bulletin17c": _with(hc.frequency.bulletin17c),
    "compare": _with(hc.frequency.compare, ["gumbel", "gev"], resamples=39),
    "fit_covariates": lambda x, axis=0, **options: hc.frequency.fit_covariates(
        x, "gumbel", loc={"t": np.arange(np.shape(x)[axis])}, axis=axis, **options
    ),
    **{
        name: _with(getattr(hc.timeseries, name), 2, **WHOLE)
        for name in ("acf", "pacf", "autocovariance", "serial_correlation")
    },
    "ccf": _beside(hc.timeseries.ccf, nlags=2, **WHOLE),
    "portmanteau": _with(hc.timeseries.portmanteau, 2),
    "arima": _with(hc.timeseries.arima, (1, 0, 1)),
    "select_arima": _with(hc.timeseries.select_arima, 1, 0),
    "harmonic": _with(hc.timeseries.harmonic, 6, 1),
    "linear_trend": _with(hc.timeseries.linear_trend),
    "standardize": _with(hc.timeseries.standardize, 2),
    "markov_chain": _with(hc.timeseries.markov_chain, 2),
    **{
        name: _with(getattr(hc.trend, name))
        for name in ("mann_kendall", "pettitt", "turning_points")
    },
    "duration_curve": _with(hc.flows.duration_curve, 0.1),
    "t_test": _with(hc.significance.t_test, expected=5),
    "correlation_test": _beside(hc.significance.correlation_test),
    "kendall_tau": _beside(hc.significance.kendall_tau),
    "kruskal_wallis": lambda x, axis=0, **options: hc.significance.kruskal_wallis(
        x, by=np.arange(np.shape(x)[axis]) % 3, axis=axis, **options
    ),
    "linear": _beside(hc.regression.linear),
    "stepwise": _beside(hc.regression.stepwise),
    "hmle": _beside(hc.calibration.hmle),
    **{
        name: _beside(getattr(hc.calibration, name), **WHOLE)
        for name in ("drms", "bias", "nse", "kge", "rme", "rae")
    },
}


def _then(family, method, step):
    return lambda x: step(hc.fit(x, family, method))


def _region(function, *arguments):
    return lambda x: function(np.repeat(x, 2, axis=-1), *arguments)


def _with_factor(x):
    return hc.frequency.fit_covariates(x, factor={"t": np.resize(PARTNER, len(x))})


def _rain(function):
    return lambda x: function([1.0, 2.0], x)


# These lack some of the shared options, or go on from a result, or vary the method.
OTHER_CALLS = {
    **{
        f"{name}-{method}": _with(hc.fit, name, method, fixed={"loc": 0} if name == "gpd" else None)
        for name, family in FAMILIES.items()
        for method in family.methods
    },
    **{
        method: _then("gev", "mle", lambda fit, method=method: fit.interval(100, method=method))
        for method in ("profile", "delta")
    },
    **{
        method: _then(
            "gumbel",
            "moments",
            lambda fit, method=method: fit.interval(100, method=method, resamples=100),
        )
        for method in ("pivot", "parametric_bca", "resample_bca")
    },
    "goodness_of_fit": _then(
        "gev", "lmoments", lambda fit: hc.significance.goodness_of_fit(fit, resamples=39)
    ),
    "point_process": _with(hc.frequency.point_process, threshold=3, rate=10),
    "partial_pwm_fit": _with(hc.fit, "gev", "partial_pwm", threshold=4),
    "peaks_per_year": _dated(hc.frequency.peaks_over_threshold, per_year=1, run="intervals"),
    "combine": _then("gev", "mle", lambda fit: hc.frequency.combine([fit, fit]).interval(10)),
    "predictive_level": lambda x: hc.bayes.posterior(x, "gev", draws=200).predictive_level(10),
    "attribution": lambda x: _with_factor(x).attribution(6, {"t": 6}, {"t": 4}),
    "design_life_level": lambda x: _with_factor(x).design_life_level(0.1, {"t": [5, 6]}),
    **{
        name: _stepped(getattr(hc.drought, name), "M", scale=2, min_count=3)
        for name in ("spi", "spei", "ssi")
    },
    "sliding_maxima": _stepped(hc.rainfall.sliding_maxima, "D", durations=[24, 72], min_coverage=0),
    "idf": lambda x: hc.rainfall.idf(
        np.ma.stack([x, x[::-1], np.roll(x, 1, axis=0)], axis=1), [1, 2, 4], kind="depth"
    ).interval(10, 2),
    "aggregate": _stepped(hc.flows.aggregate, "D", min_coverage=0),
    "eckhardt": _with(hc.flows.baseflow, method="eckhardt"),
    "baseflow": hc.flows.baseflow,
    "ukih": _with(hc.flows.baseflow, method="ukih", block=2),
    "extend_record": lambda x: hc.flows.extend_record(x, np.resize(PARTNER, len(x))),
    "events": _with(hc.drought.events, 55),  # an index may be infinite
    "plotting_positions": hc.frequency.plotting_positions,
    "difference": hc.timeseries.difference,
    "chi_square": hc.significance.chi_square,
    "nonlinear": lambda x: hc.regression.nonlinear(
        lambda t, a, b: a + b * t, np.resize(PARTNER, len(x)), x, {"a": 1, "b": 1}
    ),
    "power_law": lambda x: hc.regional.power_law({"area": np.resize(PARTNER, len(x))}, x),
    "nash_cascade": _rain(hc.calibration.nash_cascade),
    "unit_hydrograph_moments": _rain(hc.calibration.unit_hydrograph_moments),
    "heterogeneity": _region(hc.regional.heterogeneity, 20),
    "discordancy": lambda x: hc.regional.discordancy(x.ravel(), groups=np.arange(x.size) % 8),
    **{
        name: _region(getattr(hc.regional, name))
        for name in ("sites", "growth_curve", "index_flood", "langbein_test")
    },
}


def numbers(result):
    """The numeric fields of a result, by name."""
    if not dataclasses.is_dataclass(result):
        return {"values": result}
    names = [field.name for field in dataclasses.fields(result) if not field.name.startswith("_")]
    found = {name: getattr(result, name) for name in names}
    for name in ("params", "criteria"):
        found |= getattr(result, name, {})
    return {
        name: value
        for name, value in found.items()
        if isinstance(value, np.ndarray | float | int) and np.asarray(value).dtype.kind in "fiub"
    }
