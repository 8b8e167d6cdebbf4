"""A standardised index: its fit for each calendar month, and its values."""

from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.cautions import Caution, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result, storable, view_of
from hydrocore._base.outputs import Axis, Output, axis_labels, declared, output, setting
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES, Role, Use
from hydrocore._base.status import CAUSES, Status, check_errors, first_failure, report
from hydrocore._base.typing import Codes, Dim, Errors, Floats, Indices, NanPolicy
from hydrocore._base.units import DATA, per_time
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, returning
from hydrocore._batch.result import CAUTIONS, AsArray, Grouped, WithCautions
from hydrocore._batch.series import Series, as_series
from hydrocore._distributions.families import FAMILIES
from hydrocore._distributions.outputs import PARAMETERS
from hydrocore._labels.cube import library_of
from hydrocore.drought._sums import Monthly, by_calendar_month, monthly

IndexMethod = Literal[
    "gamma_thom", "gamma_mle", "gamma_lmoments", "pearson3_lmoments", "glo_lmoments"
]
ZeroRule = Literal["classic", "stagge"]

_TIME = Axis("time", lambda index: index.time)
_SCALE = Axis(
    "scale",
    lambda index: index._rules.scales if index._rules.has_scale_axis else None,
    units="month",
    optional=True,
)
_BY_MONTH = (Axis("month", start=1), _SCALE)
_TERMS = Role(Use.LEADING, in_data_units=True, axis=Axis("term"))
MONTH_CAUSES = CAUSES | {
    Status.TOO_FEW: "the calibration years have too few sums, or too few above zero, in a calendar "
    "month; use a longer period or scale, or lower min_count",
    Status.OUT_OF_SUPPORT: "a value is infinite or negative; replace codes by NaN, and clip a "
    "model's small negative values at 0",
    Status.NO_SOLUTION: "no member of the family has these L-moments; try a gamma",
}
_REASONS = {
    Caution.EXCLUDES_DATA: "a sum lies beyond the bound of its month's distribution, or is the "
    'first zero there, so its index is infinite; give clip=, or for zeros zeros="stagge"'
}


@storable
class IndexRules(NamedTuple):
    """How an index is made."""

    name: str
    method: str
    scales: tuple[int, ...]
    has_scale_axis: bool
    zeros: str | None
    """None for a water balance."""
    clip: float | None
    min_coverage: float
    step: int = 0
    """Of the fitted record, in seconds; 0 for a monthly one."""

    @property
    def family(self) -> str:
        """The name of the family."""
        return self.method.split("_")[0]

    def monthly(self, series: Series, time: Any) -> Monthly:
        """Take the monthly values of a record."""
        return monthly(series, time, self.name == "ssi", self.zeros is None, self.min_coverage)


class MonthFits(NamedTuple):
    """Each of shape (calendar month, scale) + batch shape."""

    params: list[Floats]
    n: Any
    zeros: Any
    status: Any


@result
class DroughtIndex(Grouped, WithCautions, AsArray):
    """A standardised index, with the distribution of each calendar month.

    With several scales, each array has an axis for them after its first.

    Attributes
    ----------
    time : ndarray
        Every month from the first to the last.
    values : ndarray
        Shape ``(months,) + batch shape``. It is NaN where the sum lacks a month, or where its
        calendar month has no fit.
    params : dict
        The parameters of each calendar month, January first.
    n, n_zeros : ndarray
        The number of sums that each was calibrated on, and how many of those were zero.
    status : ndarray
        For each calendar month.
    name, method : str
    calibration : (int, int)
        The first and the last year.
    """

    time: NDArray[Any] = axis_labels(_TIME)
    values: Floats = output("standardised index", _TIME, _SCALE)
    params: dict[str, Floats] = declared(replace(PARAMETERS, axes=_BY_MONTH, in_table=False))
    n: Indices = output("number of sums", *_BY_MONTH, in_table=False)
    n_zeros: Indices = output("number of sums that are zero", *_BY_MONTH, in_table=False)
    status: Codes = output("status", *_BY_MONTH, flags=Status, in_table=False)
    name: str = setting()
    method: str = setting()
    calibration: tuple[int, int] = setting()
    _rules: IndexRules = setting()
    _cautions: Any = declared(replace(CAUTIONS, axes=_BY_MONTH), default=0, kw_only=True)

    def __repr__(self) -> str:
        scales = ", ".join(map(str, self._rules.scales))
        failed = np.count_nonzero(self.status)
        return (
            f"DroughtIndex({self.name}-{scales}, method={self.method!r}, "
            f"calibration={self.calibration}, shape={self.values.shape}"
            f"{f', no fit for {failed} calendar months' * bool(failed)}{in_repr(self.cautions)})"
        )

    @property
    def _family(self) -> str:
        return self._rules.family

    @answers(Output("term of the fit", (Axis("term"),), DATA))
    def _terms(self) -> Floats:
        """Put all that the fit consists of along one axis, so that it can be lined up by label."""
        arrays = np.array([*self.params.values(), self.n, self.n_zeros, self.status], float)
        rows = len(arrays) * 12 * len(self._rules.scales)
        return arrays.reshape(rows, *arrays.shape[2 + self._rules.has_scale_axis :])

    @returning(Output())
    def apply(
        self,
        x: ArrayLike,
        time: ArrayLike | None = None,
        *,
        axis: int | None = None,
        dim: Dim = None,
        groups: ArrayLike | None = None,
        nan_policy: NanPolicy = "omit",
        errors: Errors = None,
        workers: int | None = None,
    ) -> "DroughtIndex":
        """Put other data, such as a scenario or the latest months, on this index's scale.

        Parameters
        ----------
        x, time
            As in the fit, in the same units and for the same series. Labelled data are matched by
            their labels, and may have further dimensions, such as the members of an ensemble.
        axis, dim, groups, nan_policy, errors, workers
            As in the fit.

        Returns
        -------
        DroughtIndex
            With the new values, and the same distributions.

        Examples
        --------
        >>> months = np.arange("1980-01", "2020-01", dtype="datetime64[M]")
        >>> rain = hc.distribution("gamma", scale=30, shape=2).rvs(months.size, rng=0)
        >>> drier = hc.drought.spi(rain, 3, months).apply(0.8 * rain, months)
        >>> round(float(np.nanmean(drier.values)), 1)
        -0.6
        """
        fitted = self if (view := view_of(self)) is None else view.views()[0].plain
        if (
            np.ndim(x) == 1
            and groups is None
            and fitted.status.ndim > 1 + fitted._rules.has_scale_axis
        ):
            raise ValueError(
                "x is one series, and the index was fitted to several; give it with its label, as "
                "a table of one column or with groups="
            )
        shared: Any = {
            "groups": groups,
            "nan_policy": nan_policy,
            "errors": errors,
            "workers": workers,
        }
        shared |= {name: each for name, each in (("axis", axis), ("dim", dim)) if each is not None}
        terms: Any = self._terms()
        own_groups = self.groups if view is None else None
        if library_of(terms) == "pandas" and terms.index.nlevels > 1:  # groups, and columns too
            x = _in_order_of(terms.columns, x, time, groups)
            terms, own_groups = fitted._terms(), fitted.groups
        return _apply(x, time, terms, fitted._rules, fitted.calibration, own_groups, **shared)


def _in_order_of(columns: Any, table: Any, time: Any, groups: Any) -> Any:
    """Put the columns of a long table in the order of the fitted ones."""
    keys = (time, *(groups if isinstance(groups, list) else [groups]))
    named = [key for key in keys if isinstance(key, str) and key in getattr(table, "columns", ())]
    if groups is None or set(getattr(table, "columns", ())) != {*columns, *named}:
        raise ValueError(f"x must be a table with groups=, and the columns {list(columns)}")
    return table[[*named, *columns]]


def _scores(rules: IndexRules, sums: Floats, fits: MonthFits, workers: int) -> Floats:
    shares: list[Any] = []
    n = np.where(fits.status, np.nan, fits.n)
    with np.errstate(all="ignore"):
        if rules.zeros == "classic" and not fits.zeros.any():
            shares = [0.0, 0.0]  # the core reads a number faster than an array
        elif rules.zeros == "classic":
            shares = [fits.zeros / n] * 2
        elif rules.zeros == "stagge":
            shares = [fits.zeros / (n + 1), (fits.zeros + 1) / (2 * (n + 1))]
    return _core.normal_scores((rules.family, bool(shares)), [sums, *fits.params, *shares], workers)


def index_of(
    rules: IndexRules,
    record: Monthly,
    sums: Floats,
    fits: MonthFits,
    calibration: tuple[int, int],
    series: Series,
    errors: Errors,
) -> DroughtIndex:
    """Put sums on the scale of their calendar months' fits."""
    scores = _scores(rules, sums, fits, series.workers)
    flags = flagged({Caution.EXCLUDES_DATA: np.isinf(scores).any(axis=0)})
    if rules.clip is None:
        warn_of_cautions(flags, f"the {rules.name} of some calendar months", errors, _REASONS)
    else:
        np.clip(scores, -rules.clip, rules.clip, out=scores)
    lead = int(record.months[0] % 12)
    values = scores.reshape(12 * len(scores), *scores.shape[2:])[lead : lead + record.months.size]

    def shown(array: Any) -> Any:
        return array if rules.has_scale_axis else array[:, 0]

    return DroughtIndex(
        record.time,
        shown(values),
        dict(zip(FAMILIES[rules.family].parameters, map(shown, fits.params), strict=True)),
        shown(fits.n),
        shown(fits.zeros),
        shown(fits.status),
        rules.name,
        rules.method,
        calibration,
        rules,
        _groups=series.labels,
        _cautions=cautions_of(shown(flags)),
    )


def _note_a_rate(units: str, arguments: dict[str, Any]) -> str:
    arguments["is_rate"] = per_time(units) is not None
    return units


@batched(x=replace(SERIES, reads_units=_note_a_rate), time=SEQUENCE_TIMES, fitted_index=_TERMS)
def _apply(
    x: ArrayLike,
    time: ArrayLike | None,
    fitted_index: Any,
    rules: IndexRules,
    calibration: tuple[int, int],
    fitted_groups: Any,
    *,
    is_rate: bool = False,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> DroughtIndex:
    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    record, batch = rules.monthly(series, time), series.batch_shape
    if is_rate and record.step != rules.step and rules.name != "ssi":
        raise ValueError(
            "x is a rate at another time step than the fitted record's, so its sums mean something "
            "else; convert both to depths, or to one step"
        )
    if (
        fitted_groups is not None
        and series.labels is not None
        and not np.array_equal(fitted_groups, series.labels)
    ):
        raise ValueError("groups must be those that the index was fitted to")
    own = np.shape(fitted_index)[1:]
    try:
        table = np.reshape(
            fitted_index, (-1, 12, len(rules.scales), *[1] * (len(batch) - len(own)), *own)
        )
        *params, n, zeros, fitted = np.broadcast_to(table, (*table.shape[:3], *batch))
    except ValueError:
        raise ValueError(
            f"x has the batch shape {batch}, and the index was fitted to {own}"
        ) from None
    report(record.status, errors, nan_policy, f"the {rules.name}", MONTH_CAUSES.__getitem__)
    codes = first_failure([fitted != 0, record.status > 0], [np.nan_to_num(fitted), record.status])
    n, zeros = (np.nan_to_num(each).astype(np.int64) for each in (n, zeros))
    fits = MonthFits([each.copy() for each in params], n, zeros, codes)
    sums = by_calendar_month(record, np.array(rules.scales))
    return index_of(rules, record, sums, fits, calibration, series, errors)
