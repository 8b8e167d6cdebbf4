"""Fitting intensity-duration-frequency curves to annual maxima."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import cautions_of
from hydrocore._base.declared import view_of
from hydrocore._base.roles import ROWS, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, Floats, Span
from hydrocore._batch.calls import batched
from hydrocore._distributions.families import MethodName
from hydrocore._labels.cube import library_of
from hydrocore.rainfall._curves import SEPARATE_MODELS, IdfCurves, fit_separately
from hydrocore.rainfall._durations import as_depth_units, distinct_hours, hours_in
from hydrocore.rainfall._joint import JOINT_MODELS, fit_jointly
from hydrocore.rainfall._sliding import SlidingMaxima

Model = Literal[
    "offset",
    "simple_scaling",
    "multiscaling",
    "offset_multiscaling",
    "offset_flattening",
    "offset_multiscaling_flattening",
    "gumbel",
    "gev",
]
_CAUSES = CAUSES | {
    Status.TOO_FEW: "there are too few years, or too few durations for the model; simple scaling "
    "needs two, and an offset three",
    Status.OUT_OF_SUPPORT: "a maximum is negative or infinite, or the maxima neither rise with "
    "duration as depths do nor fall as intensities do; check kind= and the order of the durations",
    Status.NO_SOLUTION: "the likelihood has no maximum, or no member of the family fits; try a "
    "simpler model",
}
_USUAL_PERIODS = (2, 10, 100)


class _Pooled(NamedTuple):
    """The durations of a table whose years and durations have been put along one axis."""

    hours: Floats


def _hours_of_labels(labels: Any, given: Any) -> Floats:
    """Read labels as durations. Given ones must be the same, unless the labels are only names."""
    units = str(getattr(labels, "attrs", {}).get("units", "h")).lower()
    factors = {"h": 1, "hr": 1, "hour": 1, "min": 1 / 60, "minute": 1 / 60, "d": 24, "day": 24}
    values = np.asarray(labels)
    if given is not None:
        hours = distinct_hours(given)
        ranks = values.dtype.kind in "fium" and hours.size == values.size
        if ranks and not np.array_equal(np.argsort(hours), np.argsort(values)):
            raise ValueError("durations are in another order than the labels of the maxima")
        return hours
    if values.dtype.kind in "fiu":
        check_choice("the unit of the durations", units.removesuffix("s"), factors)
        values = values * factors[units.removesuffix("s")]
    return distinct_hours(values)


def _as_table(arguments: dict[str, Any]) -> None:
    """Find the durations of labelled maxima, and pool them with the years."""
    table, given = arguments["maxima"], arguments.get("durations")
    if view_of(table) is not None or not library_of(table):
        return
    if library_of(table) == "pandas":
        if table.ndim != 2:
            raise ValueError("maxima must have a row for each year, and a column for each duration")
        arguments["durations"] = _hours_of_labels(table.columns, given)
        if "units" in table.attrs:
            as_depth_units(table.attrs["units"], arguments)
        arguments["maxima"] = table.to_numpy(float, na_value=np.nan)
        return
    dims = list(getattr(table, "dims", ()))
    named = [dim for dim in dims if "duration" in str(dim).lower() or table[dim].dtype.kind == "m"]
    years = (
        [arguments["dim"]] if arguments.get("dim") else [d for d in dims if d in ("year", "time")]
    )
    if len(named) != 1 or len(years) != 1:
        raise ValueError(
            'maxima must have one dimension named "duration", and one named "year" or "time" or '
            f"given as dim=; it has {tuple(dims)}"
        )
    arguments["durations"] = _Pooled(_hours_of_labels(table[named[0]], given))
    arguments["maxima"], arguments["dim"] = table.transpose(*years, *named, ...), [*years, *named]


def _intensities(values: Floats, hours: Floats, kind: str | None, per: Any) -> tuple[Floats, Any]:
    """Return the intensities an hour, and where the values are not what they are said to be."""
    if kind is not None:
        check_choice("kind", kind, ("depth", "intensity"))
    if per is not None and kind == "depth":
        raise ValueError('the maxima are intensities, by their units or per=, and kind is "depth"')
    hours = hours.reshape(-1, *[1] * (values.ndim - 2))
    # The evidence is whether the mean rises or falls from each duration to the next.
    is_usable = (values >= 0) & (values < np.inf)
    with np.errstate(all="ignore"):
        logs = np.log(values.sum(axis=0, where=is_usable) / is_usable.sum(axis=0))
        spans = np.broadcast_to(np.log(hours), logs.shape)
        known = np.isfinite(logs)
        offsets = np.where(
            known, spans - np.where(known, spans, 0).sum(axis=0) / known.sum(axis=0), 0
        )
        slope = (offsets * np.where(known, logs, 0)).sum(axis=0) / (offsets**2).sum(axis=0)
    is_depth = slope > -0.05 if kind is None and per is None else np.asarray(kind == "depth")
    is_wrong = np.where(is_depth, slope < -0.05, slope > 0.05) | (np.abs(slope) > 1.5)
    if kind is None and per is None and hours.size < 2:
        raise ValueError("one duration does not show what the maxima are; give kind=")
    unit = 1.0 if per is None else hours_in("per", per)
    return values / np.where(is_depth, hours, unit), is_wrong


@batched(maxima=replace(SERIES, reads_units=as_depth_units), durations=ROWS, before=_as_table)
def idf(
    maxima: Any,
    durations: Any = None,
    *,
    model: Model = "offset",
    kind: Literal["depth", "intensity"] | None = None,
    per: Span | None = None,
    method: MethodName | None = None,
    dim: Dim = None,
    errors: Errors = None,
    workers: int | None = None,
) -> IdfCurves:
    """Fit intensity-duration-frequency curves.

    In the duration-dependent GEV (Koutsoyiannis and others 1998) the intensity over d hours has the
    scale s = scale0 (d + theta)^-eta, the location loc_over_scale s, and one shape.

    Parameters
    ----------
    maxima : SlidingMaxima or array_like
        An array has the shape ``(years, durations) + batch shape``, with NaN where there is no
        value. A DataFrame has a column for each duration, and a DataArray a dimension "duration".
    durations : sequence, optional
        Numbers of hours, timedeltas, or texts such as "10min". Labelled maxima bring their own.
    model : str, default "offset"
        - "offset" is the model above, and "simple_scaling" has theta = 0.
        - "multiscaling" and "offset_multiscaling" add eta2 to the exponent of the scale alone.
        - "offset_flattening" adds tau ≥ 0 to s, and "offset_multiscaling_flattening" has both
          (Fauer and others 2021).
        - "gumbel" and "gev" fit each duration by itself. Their curves may cross.
    kind : {"depth", "intensity"}, optional
        What the maxima are. By default that is read from their units, or else from the values:
        depths rise with duration, and intensities fall.
    per : float or timedelta, default 1
        The hours that intensities are per.
    method : str, default "lmoments"
        For "gumbel" and "gev", as in `hc.fit`. The other models are fitted by likelihood.
    dim : str, optional
        For a DataArray, the dimension of the years.
    errors, workers
        As in `hc.fit`.

    Returns
    -------
    IdfCurves

    Examples
    --------
    >>> hours = np.array([0.25, 1, 6, 24])
    >>> storms = hc.distribution("gumbel", loc=20, scale=6).rvs((40, 4), rng=0)
    >>> curves = hc.rainfall.idf(storms * hours**0.3, hours, model="simple_scaling")
    >>> round(curves.params["eta"], 1), curves.depth([10, 100], [1, 2, 3]).shape
    (0.7, (2, 3))
    """
    check_errors(errors)
    check_choice("model", model, (*JOINT_MODELS, *SEPARATE_MODELS))
    if method is not None and model in JOINT_MODELS:
        check_choice(f"method, for the model {model!r},", method, ("mle",))
    groups, is_wrong = None, np.zeros((), bool)
    if isinstance(maxima, SlidingMaxima):
        if durations is not None or per is not None or kind is not None:
            raise ValueError("the result of sliding_maxima has its own durations, kind and per")
        intensities, hours, groups = maxima.intensity, maxima.durations, maxima.groups
    else:
        if durations is None:
            raise TypeError("durations= is needed, unless the maxima are labelled with theirs")
        values = float_array("maxima", maxima)
        if isinstance(durations, _Pooled):
            hours = durations.hours
            values = values.reshape(len(values) // hours.size, hours.size, *values.shape[1:])
        else:
            hours = distinct_hours(durations)
        if values.shape[1:2] != hours.shape:
            raise ValueError(
                f"maxima must have a row for each year, and a column for each of the {hours.size} "
                f"durations; got shape {values.shape}"
            )
        intensities, is_wrong = _intensities(values, hours, kind, per)

    if np.any(np.diff(hours) < 0):
        order = np.argsort(hours)
        intensities, hours = intensities[:, order], hours[order]
    is_wrong = is_wrong | (intensities < 0).any(axis=(0, 1))
    intensities = np.where(is_wrong, np.nan, intensities)
    fields: dict[str, Any] = {"cov": None, "_naive_cov": None, "loglik": None, "_cautions": 0}
    params: dict[str, Any]
    if model in JOINT_MODELS:
        joint = fit_jointly(model, intensities, hours, workers)
        params, codes = (
            {name: per_series(each) for name, each in joint.params.items()},
            joint.status,
        )
        fields |= {
            "cov": joint.sandwich,
            "_naive_cov": joint.naive,
            "loglik": per_series(joint.loglik),
        }
    else:
        each = fit_separately(model, method or "lmoments", intensities, workers)
        codes = first_failure(list(each.status > 0), list(each.status))
        params = {name: np.where(codes, np.nan, value) for name, value in each.params.items()}
        fields["_cautions"] = np.bitwise_or.reduce(each.cautions, axis=0)
    codes = first_failure([is_wrong, codes > 0], [Status.OUT_OF_SUPPORT, codes])
    report(codes, errors, "omit", f"the {model} curves", _CAUSES.__getitem__)
    curves = IdfCurves(
        params=params,
        durations=hours,
        n=per_series(np.asarray((~np.isnan(intensities)).any(axis=1).sum(axis=0))),
        model=model,
        method="mle" if model in JOINT_MODELS else method or "lmoments",
        status=statuses(codes),
        _intensities=intensities,
        _groups=groups,
        **fields,
    )
    chances = np.reshape(1 / np.array(_USUAL_PERIODS), (-1, *[1] * codes.ndim))
    flags = np.where(codes, np.uint16(0), curves._judge(chances))
    return replace(curves, _cautions=cautions_of(flags))
