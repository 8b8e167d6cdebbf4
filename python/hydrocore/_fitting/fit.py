"""Fitting a family to data."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import cautions_of
from hydrocore._base.origin import TROUGHS, origin_at, origin_of
from hydrocore._base.positions import PlottingPosition
from hydrocore._base.roles import BOUNDS, EXTREMES, LEVEL_PER_SERIES, PER_SERIES, PER_VALUE
from hydrocore._base.status import check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import Record, keep
from hydrocore._batch.result import Result
from hydrocore._batch.series import as_series
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, FamilyName, MethodName
from hydrocore._distributions.periods import checked_rate
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.companions import companions_of, hidden_up_to
from hydrocore._fitting.custom.fit import fit_custom
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.peaks import terms_of_peaks
from hydrocore._fitting.plan import Plan, make_plan, plain_plan
from hydrocore._fitting.result import Fit, covariance_names
from hydrocore._fitting.single import fit_single
from hydrocore._fitting.tables import Tabulated, as_sample, fit_table
from hydrocore._fitting.troughs import TroughFit

_METHODS = get_args(MethodName)
_ABOVE_ZERO = 5e-324


def run_fit(
    record: Record,
    plan: Plan,
    held: list[Floats],
    errors: Errors,
    workers: int | None,
    rate: ArrayLike | None = None,
    progress: bool = False,
    source: Any = None,
) -> Fit:
    """Fit data whose arguments have been checked. The `source` says what kind they are."""
    series, names = record.series, plan.parameters
    arguments = plan, len(names), held, record.full_companions()
    if progress:
        with progress_bar(progress, "fit") as show:
            out = _core.fit(series._replace(progress=show), *arguments)
    else:
        out = _core.fit(series, *arguments)
    codes, values = out.status, out.parameters
    rate, origin = checked_rate(rate, codes.shape), origin_of(source)
    groups = getattr(source, "groups", None) if origin and series.labels is None else series.labels
    report(
        codes,
        errors,
        series.nan_policy,
        f"{plan.family} by {plan.method}",
        partial(explain_fit, plan, origin=origin),
    )
    values.flags.writeable = False
    params = dict(zip(names, values if codes.ndim else values.tolist(), strict=True))
    loglik, cov = None, None
    if plan.method == "mle":
        out.loglik[codes != 0] = np.nan
        loglik = per_series(out.loglik)
        cov = dict(zip(covariance_names(names), out.covariance, strict=True))
    extent = Extent.of_rows(out.extent)
    if plan.zeros:
        extent = extent._replace(censored_below=per_series(np.full(codes.shape, _ABOVE_ZERO)))
    return Fit(
        dist=Distribution(plan.family, params, workers, _origin=origin_at(rate, origin)),
        n=per_series(out.n),
        status=statuses(codes),
        excludes_data=per_series(out.excludes_data),
        _plan=plan,
        _record=record,
        _cov=cov,
        rate=rate,
        _loglik=loglik,
        _groups=groups,
        _extent=extent,
        _cautions=cautions_of(out.cautions),
    )


@batched(
    x=EXTREMES,
    fixed=LEVEL_PER_SERIES,
    censored=BOUNDS,
    weights=PER_VALUE,
    rate=PER_SERIES,
    threshold=LEVEL_PER_SERIES,
)
def fit(
    x: ArrayLike | Tabulated,
    family: FamilyName | Callable[..., Any],
    method: MethodName = "lmoments",
    *,
    fixed: Mapping[str, ArrayLike] | None = None,
    zeros: Literal["mass"] | None = None,
    censored: tuple[ArrayLike | None, ArrayLike | None] | Literal["classes"] | None = None,
    shape_prior: Literal["geophysical"] | tuple[float, float] | None = None,
    trim: int | tuple[int, int] | None = None,
    space: Literal["log", "real"] | None = None,
    ddof: int | None = None,
    plotting_position: PlottingPosition | None = None,
    weights: ArrayLike | None = None,
    variant: Literal[1, 2] | None = None,
    threshold: ArrayLike | None = None,
    rate: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> Fit:
    """Fit a distribution to one series, or to each of many.

    Parameters
    ----------
    x : array_like or FrequencyTable
        One series, or an array of them. A table is fitted by "moments" or "mle", with its
        values at the middles of their classes.
    family : str
        See `distribution` for the families and their parameters. A SciPy distribution
        goes to `fit_custom`, and gives a `CustomFit`.
    method : str, default "lmoments"
        "lmoments" (also "pwm") matches the unbiased sample L-moments (Hosking 1990), and
        "moments" the mean, standard deviation and skew; both are solved to rounding.
        "mle" finds the highest local maximum of the likelihood. "least_squares" regresses the
        sorted values on the quantiles at their plotting positions. "mixed_moments" is Rao's
        (1980) method for "logpearson3", and "entropy" solves Singh's (1998) constraints.
        "partial_pwm" matches the probability-weighted moments above a `threshold` (Wang 1990).
    fixed : dict, optional
        Parameters to hold, each a number or an array of the batch shape.
    zeros : "mass", optional
        Give zeros a probability of their own, `p_zero`, and fit the family to the rest.
    censored : (low, high), optional
        For "mle": each gap in `x` is a value known to lie between these bounds, which broadcast
        to `x`. None or infinity is an open end, and NaN bounds leave a gap missing. For a table,
        "classes" says that each value is known only to lie in its class.
    shape_prior : "geophysical" or (a, b), optional
        For the "gev" by "mle": shape + 1/2 has a Beta(a, b) prior. "geophysical" is the (9, 6)
        of Martins and Stedinger (2000), with mean shape 0.1.
    trim : int or (int, int), optional
        For "lmoments": match those trimmed of the smallest and largest values. ``(eta, 0)`` is
        Wang's (1997) LH-moments.
    space : {"log", "real"}, optional
        For "lognormal" and "logpearson3": match statistics of the logarithms or of the values.
        The default is "log", except for the lognormal's untrimmed L-moments.
    ddof : {1, 0}, optional
        For moments: the variance divides by n - ddof. The default is 1, and for a table 0.
    plotting_position : str or (a, b), default "cunnane"
        For "least_squares"; see `pwm` for the names.
    weights : array_like, optional
        For "least_squares": one for each value of `x`.
    variant : {1, 2}, default 1
        For "mixed_moments": match the variance of the values (1) or of their logarithms (2).
    threshold : array_like, optional
        For "partial_pwm": values at or below it are censored. One number, or one for each series.
    rate : array_like, optional
        The number of values a year, if that is not 1, so that return periods are in years.
        Peaks from `peaks_over_threshold` bring their rate, and fix the `loc` of a "gpd".
    {batch}
    {progress}

    Returns
    -------
    Fit
        For a "gpd" of peaks below a threshold, a `TroughFit`.

    Examples
    --------
    >>> peaks = hc.distribution("gev", loc=1000, scale=300, shape=0.1).rvs((50, 20, 30), rng=1)
    >>> hc.fit(peaks, "gev", method="mle").return_level([10, 100]).shape
    (2, 20, 30)

    Two values lie below a detection limit of 0.5:

    >>> hc.fit([np.nan, np.nan, 0.7, 1.1, 2.6, 4.0], "lognormal", "mle", censored=(None, 0.5)).n
    6
    """
    check_errors(errors)
    if (
        type(x) is np.ndarray
        and type(family) is str
        and type(method) is str
        and type(nan_policy) is str
        and fixed is zeros is censored is shape_prior is trim is space is ddof is None
        and plotting_position
        is weights
        is variant
        is threshold
        is rate
        is groups
        is workers
        is None
        and (type(axis), axis, nan_policy, progress is False) == (int, 0, "omit", True)
        and x.ndim == 1
        and method in _METHODS
        and (single := fit_single(x, family, method)) is not None
    ):
        return single
    spec = FAMILIES.get(family) if isinstance(family, str) else None
    troughs: Any = None
    if origin_of(x) == TROUGHS and isinstance(x, Result) and spec and spec.loc_is_threshold:
        troughs = x
        x = troughs.excesses
    fixed, rate = terms_of_peaks(x, spec, fixed, rate)
    options: dict[str, Any] = {
        "fixed": fixed,
        "zeros": zeros,
        "censored": censored,
        "shape_prior": shape_prior,
        "trim": trim,
        "space": space,
        "ddof": ddof,
        "plotting_position": plotting_position,
        "weights": weights,
        "variant": variant,
        "threshold": threshold,
        "rate": rate,
    }
    options = {name: value for name, value in options.items() if value is not None}
    if isinstance(x, Tabulated) and method == "mle":
        _refuse("a frequency table", options.keys() - {"fixed", "censored", "shape_prior"}, groups)
        values, bounds = as_sample(x, options.pop("censored", None))
        found = fit(
            values, family, method, censored=bounds, errors=errors, workers=workers, **options
        )
        return replace(found, _groups=getattr(x, "groups", None)) if spec else found
    if isinstance(x, Tabulated):
        _refuse("a frequency table", options.keys() - {"fixed", "space", "ddof"}, groups)
        return fit_table(
            x, family, method, ddof, space, fixed=fixed, errors=errors, workers=workers
        )
    if callable(family):
        _refuse("your own distribution", options.keys() - {"fixed", "ddof", "rate"}, None)
        shared: Any = {"axis": axis, "groups": groups, "nan_policy": nan_policy, "errors": errors}
        return cast(Fit, fit_custom(cast(Any, x), family, method, **options, **shared))
    check_choice("method", method, _METHODS)
    if options or not isinstance(family, str):
        plan, held = make_plan(family, method, **options)
    else:
        plan, held = plain_plan(family, method), []
    series = as_series(x, axis, groups, nan_policy, workers)
    if threshold is None:
        record = keep(series, companions_of(series, weights, censored))
    else:
        record = keep(*hidden_up_to(series, threshold))
    found = run_fit(record, plan, held, errors, workers, rate, progress, x)
    if troughs is None:
        return found
    return cast(
        Fit, TroughFit(found, troughs.threshold, found.n, found.status, _cautions=found.cautions)
    )


def _refuse(subject: str, names: set[str], groups: ArrayLike | None) -> None:
    if names or groups is not None:
        raise ValueError(f"{min(names, default='groups')} does not apply to {subject}")
