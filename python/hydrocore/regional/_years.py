"""Which years the sites share, and how alike their values are in them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import view_of
from hydrocore._base.origin import PARTIAL, origin_of
from hydrocore._base.roles import SERIES
from hydrocore._base.typing import Dim, Floats, Indices
from hydrocore._batch.data import Data
from hydrocore._batch.label_times import Evidence, best_times
from hydrocore._batch.sources import read_source
from hydrocore._batch.times import Times, read_times
from hydrocore._labels.cube import has_labels, is_dataset, library_of

# Months from 0, the usual starts of a year first.
_FIRST_MONTHS = (0, 9, 3, 6, 8, 10, 1, 2, 4, 5, 7, 11)


def _by_year(values: Floats, months: Floats, owners: Indices, count: int) -> Floats | None:
    """Lay values out as (year, site), by a kind of year in which no site has two."""
    known = ~np.isnan(values)
    values, months, owners = values[known], months[known], owners[known]
    if np.isnan(months).any():
        return None
    for first in _FIRST_MONTHS:
        years, rows = np.unique((months - first) // 12, return_inverse=True)
        if np.unique(rows * count + owners).size == values.size:
            table = np.full((years.size, count), np.nan)
            table[rows, owners] = values
            return table
    return None


def _months(evidence: Evidence, times: Times | None) -> Floats | None:
    """Count months from year 0, if the labels are dates or years."""
    if times is None or not (times.in_years or evidence is Evidence.LIKE_YEARS):
        return None
    if times.calendar is None:
        return np.floor(12 * times.numbers)
    return np.where(np.isnan(times.numbers), np.nan, times.calendar.months)


def _months_of_record(record: Any) -> Floats | None:
    if origin_of(record) in PARTIAL:
        return None
    if hasattr(type(record), "left_out"):  # an AnnualSeries
        return _months(Evidence.LIKE_YEARS, read_times(np.asarray(record.years)))
    if not has_labels(record) or record.ndim != 1:
        return None
    layout = read_source(record, True)[1]
    return _months(*best_times(layout, layout.data[0])[:2])


def table_of_records(x: Any, records: list[Floats]) -> Floats | None:
    """Return the columns of a frame, or a dict of dated records, as (year, site); else None."""
    if library_of(x) == "pandas" or (is_dataset(x) and len(x.sizes) == 1):
        return np.column_stack(records)
    months = [found for name in x if (found := _months_of_record(x[name])) is not None]
    if len(months) < len(records):
        return None
    owners = np.repeat(np.arange(len(records)), [each.size for each in records])
    return _by_year(np.concatenate(records, None), np.concatenate(months), owners, len(records))


def table_of_array(x: Any, axis: int = 0, dim: Dim = None, groups: Any = None) -> Floats | None:
    """Return an array, or a long column that is labelled with years, as (year, site); else None."""
    if not has_labels(x) and view_of(x) is None:
        return None if groups is not None else np.moveaxis(float_array("x", x), axis, 0)
    arguments = {"x": x, "axis": axis or None, "dim": dim, "groups": groups}
    data = Data({"x": SERIES}, arguments, ("axis", "dim", "groups"))
    if not data.is_array:
        return None
    layout = data.layout
    values = float_array("x", np.asarray(layout.pool(data.values, layout.data).values))
    if groups is None:
        return np.moveaxis(values, layout.data.index(layout.sample), 0)
    months = _months(*best_times(layout, layout.sample, data.keys)[:2])
    if months is None:
        return None
    grouping = arguments["groups"]
    return _by_year(values.ravel(), months, grouping.numbers(), grouping.labels.size)


def shared_years(table: Floats, used: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], float]:
    """Return where each site has a value, and the mean correlation of two sites in one year.

    It is that of the normal scores, pooled over every pair of values that share a year.
    """
    from scipy import special, stats

    present = ~np.isnan(table) & used
    values, known = table[:, used], present[:, used]
    n = known.sum(axis=0)
    ranks = stats.rankdata(np.where(known, values, np.inf), axis=0)
    scores = special.ndtri(np.where(known, (ranks - 0.375) / (n + 0.25), 0.5))
    scores -= known * scores.sum(axis=0) / n
    scores /= np.sqrt((scores**2).sum(axis=0) / n)
    squares = (scores**2).sum(axis=1)
    products = np.sum(scores.sum(axis=1) ** 2 - squares)
    greatest = np.sum((known.sum(axis=1) - 1) * squares)
    r = float(np.clip(products / greatest, 0, 1)) if greatest else 0.0
    # Ranks keep about 1 - 1 / n of a weak correlation.
    return present[present.any(axis=1)], float(r / (1 - (1 - r**2) / n.mean()))
