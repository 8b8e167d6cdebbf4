"""Lining up two gauges' records by their years."""

from typing import Any

import numpy as np

from hydrocore._base.declared import view_of
from hydrocore._base.status import warn
from hydrocore._batch.series import Series
from hydrocore._batch.spacing import times_along
from hydrocore._batch.times import DAY, read_dates
from hydrocore._labels.cube import library_of
from hydrocore._labels.matching import on_all_rows

_ANNUAL = 100 * DAY  # a row for each year of either gauge is further apart than this


def _possible_starts(annual: Any) -> set[int]:
    """Return the months, from 0, in which the years may begin, going by the extremes' dates."""
    found = annual.status == 0
    if not found.any():
        return set(range(12))
    year, month = np.divmod(read_dates(annual.dates[found]).months, 12)
    is_early = year < annual.years[np.nonzero(found)[0]]
    starts = range(month[~is_early].max(initial=0) + 1, month[is_early].min(initial=12) + 1)
    return {start % 12 for start in starts}


def _check_same_years(*pair: Any) -> None:
    if all(hasattr(each, "left_out") for each in pair):
        first, second = map(_possible_starts, pair)
        if first and second and not first & second:
            raise ValueError(
                "the two records' years begin in different months; use one start_month"
            )


def check_dates(series: Series, time: Any) -> None:
    """Refuse the dates of annual peaks, which would pair only the floods of the very same day."""
    calendar = None if time is None else times_along(series, time).calendar
    if calendar is None or not calendar.months.size:
        return
    is_annual = np.ptp(calendar.seconds) > _ANNUAL * series.longest
    if is_annual and np.ptp(calendar.months % 12):
        raise ValueError("the records have the dates of their peaks; label them by year instead")


def on_all_years(arguments: dict[str, Any]) -> None:
    """Give two labelled records the years of both."""
    pair = [arguments[name] for name in ("short", "index")]
    views = [view_of(each) for each in pair]
    annual = [view.plain if view else each for view, each in zip(views, pair, strict=True)]
    if not any(view and view.lazy for view in views):
        _check_same_years(*annual)
    elif all(hasattr(type(each), "left_out") for each in annual):
        warn(
            "lazy annual series do not show when their years begin; if both have one start_month, "
            "give their .values",
            UserWarning,
        )
    pair = [each.values if view_of(each) and hasattr(each, "years") else each for each in pair]
    libraries = {library_of(each) for each in pair}
    if libraries == {"pandas", "xarray"} or any(hasattr(each, "left_out") for each in pair):
        raise ValueError(
            "to be lined up by year, both records must be of pandas, or both of xarray"
        )
    arguments["short"], arguments["index"] = on_all_rows(*pair)


def by_their_years(short: Any, index: Any) -> tuple[Any, Any]:
    """Line up two bare annual series."""
    _check_same_years(short, index)
    years = np.union1d(short.years, index.years)
    pair = [np.full((years.size, *each.values.shape[1:]), np.nan) for each in (short, index)]
    for values, each in zip(pair, (short, index), strict=True):
        values[np.searchsorted(years, each.years)] = each.values
    return pair[0], pair[1]
