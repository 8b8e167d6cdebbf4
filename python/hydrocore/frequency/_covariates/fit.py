"""Extremes whose distribution changes with covariates, such as time or global temperature."""

from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import cautions_of
from hydrocore._base.roles import COLUMNS, EXTREMES, PER_SERIES
from hydrocore._base.status import check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.alignment import gaps_of, named_columns, per_value
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import Record, keep
from hydrocore._batch.series import Series, as_series
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.fit import run_fit
from hydrocore._fitting.peaks import terms_of_peaks
from hydrocore._fitting.plan import make_plan
from hydrocore._fitting.result import Fit
from hydrocore.frequency._covariates.model import (
    PARTS,
    CovariateFamily,
    Names,
    coefficient_names,
    model_for_core,
    start_of,
)
from hydrocore.frequency._covariates.result import COVARIATE_CAUSES, CovariateFit

Covariates = Mapping[str, ArrayLike] | None


def _threshold_terms(threshold: Any, of_loc: Mapping[str, Floats]) -> dict[str, Floats]:
    names = ["loc", *(f"loc_{name}" for name in of_loc)]
    terms = threshold if isinstance(threshold, Mapping) else {"loc": threshold}
    if threshold is None or set(terms) != set(names):
        raise ValueError(
            "a gpd's location is its threshold, which is not estimated: give threshold= a "
            f"value for each of {names}"
        )
    return {name: float_array("threshold", terms[name]) for name in names}


def with_covariates(
    series: Series, given: Sequence[Covariates], fewest: int
) -> tuple[Series, list[dict[str, Floats]]]:
    """Read the covariates of each part, and make a gap of each value that lacks one."""
    columns = [named_columns(part, each, series) for part, each in zip(PARTS, given, strict=True)]
    if not fewest <= sum(map(len, columns)) <= _core.most_covariates:
        raise ValueError(
            f"loc, log_scale, shape and factor must have from {fewest} to {_core.most_covariates} "
            "covariates in all"
        )
    unknown = np.isnan(sum(0 * column for own in columns for column in own.values()))
    if np.any(unknown):
        series = series._replace(mask=gaps_of(series) | unknown)
    return series, columns


def _check_parts(family: str, shape: Any, factor: Any) -> None:
    spec = FAMILIES[family]
    if shape and len(spec.parameters) < 3:
        raise ValueError(f"a {family} has no shape")
    if factor and spec.logarithmic:
        raise ValueError(f"for a {family}, covariates in loc already multiply every level")
    if factor and spec.loc_is_threshold:
        raise ValueError("factor would move a gpd's threshold; use log_scale, or point_process")


def fit_model(
    family: str,
    record: Record,
    names: Names,
    stationary: Fit,
    errors: Errors,
    progress: bool,
    *,
    threshold: Mapping[str, Floats] | None = None,
    steps_a_year: Any = None,
    cautions: Any = 0,
) -> CovariateFit:
    """Fit data whose arguments have been checked. `steps_a_year` makes it a point process."""
    estimated = ((), *names[1:]) if threshold else names
    process = () if steps_a_year is None else (stationary.params["loc"], steps_a_year)
    with progress_bar(progress, "fit") as show:
        out = _core.fit_covariates(
            record.series._replace(progress=show),
            model_for_core(family, record, estimated, process),
            start_of(stationary, bool(process)),
        )
    task = "the point process" if process else f"{family} with covariates"
    codes = out.status
    if process:  # without a stationary fit it has no threshold, and so would seem to lack values
        codes = np.where(stationary.status, stationary.status, codes).astype(np.uint8)
    report(codes, errors, record.series.nan_policy, task, COVARIATE_CAUSES.__getitem__)

    values, extent = out.coefficients, Extent.of_rows(out.extents[:2])
    cov = out.covariance.reshape(len(values), *values.shape)
    if threshold:  # its coefficients take the place of loc, with no variance
        values = np.array([*(values[0] + term for term in threshold.values()), *values[1:]])
        places = [0] * len(threshold) + list(range(1, len(cov)))
        cov = cov[places][:, places]
    return CovariateFit(
        params=dict(zip(coefficient_names(family, names), map(per_series, values), strict=True)),
        cov=cov,
        loglik=per_series(out.loglik),
        n=stationary.n if process else per_series(out.n),
        status=statuses(codes),
        stationary=stationary,
        _covariates=names,
        _slopes=sum(map(len, estimated)),
        _record=record,
        _extent=extent._replace(censored_below=process[0]) if process else extent,
        _ranges=tuple(map(Extent.of_rows, np.split(out.extents, len(out.extents) // 2)[1:])),
        _steps_a_year=steps_a_year,
        _cautions=cautions_of(np.where(out.status, 0, out.cautions | cautions).astype(np.uint16)),
    )


@batched(
    x=EXTREMES,
    loc=COLUMNS,
    log_scale=COLUMNS,
    shape=COLUMNS,
    factor=COLUMNS,
    threshold=PER_SERIES,
    rate=PER_SERIES,
)
def fit_covariates(
    x: ArrayLike,
    family: CovariateFamily = "gev",
    *,
    loc: Covariates = None,
    log_scale: Covariates = None,
    shape: Covariates = None,
    factor: Covariates = None,
    threshold: ArrayLike | Mapping[str, ArrayLike] | None = None,
    rate: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> CovariateFit:
    """Fit by likelihood, with parameters that are linear in covariates (Coles 2001).

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    family : {"gev", "gumbel", "gpd", "glo", "lognormal", "logpearson3"}, default "gev"
        For the last two, loc, scale and shape are the mean, standard deviation and skew of the
        logarithms: natural ones for the "lognormal", and to base 10 for the "logpearson3".
    loc, log_scale, shape : dict, optional
        Covariates by name, at most 8 in all. Each has a value for each position on the sample
        axis, or broadcasts to `x`. A value whose covariate is missing counts as missing.
    factor : dict, optional
        Covariates g that multiply loc and scale together by exp(β g), so that every level changes
        by the same share, as rainfall does with warming.
    threshold : array_like or dict, optional
        The location of a "gpd", unless `x` is from `peaks_over_threshold`. With covariates in
        `loc`, a dict of its coefficients, such as ``{"loc": 30, "loc_year": 0.1}``.
    rate : array_like, optional
        As in `hc.fit`.
    {batch}
    {progress}

    Returns
    -------
    CovariateFit

    Examples
    --------
    >>> year = np.arange(80)
    >>> x = hc.distribution("gumbel", loc=100 + 0.5 * year, scale=20).rvs(rng=0)
    >>> fit = hc.frequency.fit_covariates(x, "gumbel", loc={"year": year})
    >>> bool(fit.likelihood_ratio.pvalue < 0.01)
    True
    >>> fit.return_level([10, 100], at={"year": [0, 40, 80]}).shape
    (2, 3)
    """
    check_choice("family", family, get_args(CovariateFamily))
    check_errors(errors)
    fixed, rate = terms_of_peaks(x, FAMILIES[family], None, rate)
    if fixed and threshold is None:
        threshold = fixed["loc"]
    series = as_series(x, axis, groups, nan_policy, workers)
    series, columns = with_covariates(series, (loc, log_scale, shape, factor), fewest=1)
    _check_parts(family, *columns[2:])

    given: dict[str, Floats] = {}
    if family == "gpd":
        given = _threshold_terms(threshold, columns[0])
        line = sum(
            per_value(term, series) * column
            for term, column in zip(
                given.values(), (np.ones(()), *columns[0].values()), strict=True
            )
        )
        series = series._replace(values=series.values - line)
    elif threshold is not None:
        raise ValueError('threshold applies to the family "gpd"')
    record = keep(series, tuple(each for own in columns[bool(given) :] for each in own.values()))
    stationary = run_fit(
        record._replace(companions=()),
        *make_plan(family, "mle", fixed={"loc": 0} if given else None),
        "ignore",
        workers,
        rate,
        source=x,
    )
    names = tuple(map(tuple, columns))
    return fit_model(family, record, names, stationary, errors, progress, threshold=given)
