"""Whether the labels of an axis are times, by the evidence of their kind, name and values."""

import enum
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hydrocore._base.outputs import Axis
from hydrocore._base.roles import Role
from hydrocore._base.status import warn
from hydrocore._batch.text_dates import looks_like_a_date, spelt_dates
from hydrocore._batch.times import FOLLOWING, Times, read_times
from hydrocore._labels.cube import Cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.step_times import times_in_attrs

_YEAR_NAMES = re.compile(r".*(year|jahr).*|wy|yr|ann[eé]e|a[nñ]o|anno")
_TIME_NAMES = re.compile(r"(.*[_ ])?(time|date|day|hour|minute|week|month)s?([_ ].*)?|t|y+m+d*")
_YEAR_IN_TEXT = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)")
_FIRST_YEAR, _LAST_YEAR = 1500, 2500


class Evidence(enum.IntEnum):
    """How sure it is that labels are times."""

    NONE = 0
    NAMED_NUMBERS = 1
    LIKE_YEARS = 2
    NAMED_TIMES = 3
    NAMED_YEARS = 4
    DATES = 5


def weigh(labels: Any, name: Hashable) -> tuple[Evidence, Times | None]:
    """Read labels as times, if they can be."""
    word = str(name).lower()
    if labels.dtype.kind in "bmc" or (not len(labels) and labels.dtype.kind != "M"):
        return Evidence.NONE, None
    try:
        times = read_times(labels)
    except (TypeError, ValueError):
        return Evidence.NONE, None
    if times.calendar is not None:
        return Evidence.DATES, times
    low, high = np.fmin.reduce(times.numbers), np.fmax.reduce(times.numbers)
    like_years = bool(_FIRST_YEAR <= low <= high <= _LAST_YEAR)
    named = _YEAR_NAMES.fullmatch(word) or _TIME_NAMES.fullmatch(word)
    if named and (dates := spelt_dates(times.numbers)) is not None:
        return Evidence.DATES, read_times(dates)
    if _YEAR_NAMES.fullmatch(word):
        return Evidence.NAMED_YEARS, times._replace(in_years=True)
    if _TIME_NAMES.fullmatch(word):
        return Evidence.NAMED_TIMES, times._replace(in_years=like_years)
    if like_years:
        return Evidence.LIKE_YEARS, times._replace(in_years=name is None)
    # Numbers with no name are only the rows' own.
    return (Evidence.NONE, None) if name is None else (Evidence.NAMED_NUMBERS, times)


def _with_months(levels: dict[Any, Any]) -> Iterator[tuple[Hashable, Any]]:
    """Make dates of levels that are a year, a month and perhaps a day."""
    named = {str(name).lower(): np.asarray(level) for name, level in levels.items()}
    year, month = named.get("year"), named.get("month")
    if year is not None and month is not None and {year.dtype.kind, month.dtype.kind} <= set("iu"):
        dates = (12 * (year.astype(np.int64) - 1970) + month - 1).astype("M8[M]").astype("M8[D]")
        day = named.get("day", np.ones(1, int))
        yield "date", dates + (day.astype(np.int64) - 1 if day.dtype.kind in "iu" else 0)


def _candidates(layout: Layout, dim: Hashable) -> Iterator[tuple[Hashable, Any, Evidence]]:
    """Yield each set of labels along an axis, with the least evidence that it needs."""
    index = layout.indexes.get(dim)
    if index is not None and index.nlevels == 1:
        yield index.name, index, Evidence.NAMED_NUMBERS
    elif index is not None:
        levels = [index.get_level_values(place) for place in range(index.nlevels)]
        yield from ((level.name, level, Evidence.LIKE_YEARS) for level in levels)
        for name, dates in _with_months({level.name: level for level in levels}):
            yield name, dates, Evidence.DATES
    for name, coord in layout.coords.items():
        if coord.dims == (dim,) and name != dim:
            yield name, coord.values, Evidence.NAMED_TIMES


def best_times(
    layout: Layout, dim: Hashable, keys: Sequence[Any] = ()
) -> tuple[Evidence, Times | None, Hashable]:
    """Find the likeliest times along an axis. The keys of the groups are never among them."""
    best: tuple[Evidence, Times | None, Hashable] = Evidence.NONE, None, None
    for name, labels, needed in _candidates(layout, dim):
        if any(np.array_equal(labels, key) for key in keys):
            continue
        evidence, times = weigh(labels, name)
        if evidence >= needed and evidence > best[0]:
            best = evidence, times, name
        if evidence is Evidence.DATES:
            break
    return best


def times_of_steps(
    index: Any, axis: Axis | None, attrs: Mapping[Any, Any], layout: Layout
) -> Times | None:
    """Read labels that number the steps after the data, with any times that their array carries."""
    if index is None or axis is None or index.name != axis.name or index.dtype.kind not in "iuf":
        return None
    steps = np.asarray(index, float) - (axis.start or 0)
    if not (np.isfinite(steps) & (steps >= 0) & (steps == np.floor(steps))).all():
        return None
    places = steps.astype(np.int64)
    carried = times_in_attrs(attrs, places)
    times = FOLLOWING if carried is None else read_times(layout.time_index(carried))
    return times._replace(from_labels=True, steps=places)


def _may_mislead(index: Any) -> bool:
    """Say whether labels that were not read as times suggest another order, or other steps."""
    if index.dtype.kind == "m":
        steps = np.diff(np.asarray(index))
        return bool((steps != steps[0]).any() or steps[0] <= np.timedelta64(0, "s"))
    if not isinstance(index[0], str) or not _YEAR_IN_TEXT.search(index[0]):
        return isinstance(index[0], str) and looks_like_a_date(index[0])
    years = [_YEAR_IN_TEXT.search(str(label)) for label in index]
    steps = np.diff([int(year[0]) for year in years if year])
    shuffled = all(years) and bool(((steps < 0) | (steps > 1)).any())
    return shuffled or looks_like_a_date(index[0])


def _warn_of_unread_times(index: Any) -> None:
    if index is not None and len(index) > 1 and _may_mislead(index):
        warn(
            f"labels such as {str(index[0])!r} look like dates or times, but have no one sure "
            "reading, so the rows are taken to be in order at equal steps; convert them to years, "
            "or with pandas.to_datetime",
            UserWarning,
        )


def times_from_labels(layout: Layout, keys: Sequence[Any], role: Role) -> Times | None:
    """Return the times of the sample axis, with a warning where that is a guess that matters."""
    found = {dim: best_times(layout, dim, keys) for dim in layout.pooled or (layout.sample,)}
    dim = max(found, key=lambda each: found[each][0])
    evidence, times, name = found[dim]
    if times is None:
        _warn_of_unread_times(layout.indexes.get(dim))
        return None
    if evidence < Evidence.NAMED_TIMES:
        used = evidence is Evidence.LIKE_YEARS or not role.in_sequence
        steps = np.diff(times.numbers)
        if (steps < 0 if role.order_only else steps != 1).any():
            labels = "the row labels" if name is None else f"the labels {name!r}"
            warn(
                f"{labels} may or may not give the order of time and its steps, and are "
                f"{'' if used else 'not '}taken to; "
                'name them "year" or "time", give time=, or drop them to go by position',
                UserWarning,
            )
        if not used:
            return None
    if layout.pooled:
        rows = Cube(np.arange(layout.sizes[dim]), (dim,))
        times = times.taken(layout.pool(rows, (layout.sample,)).values)
    return times._replace(from_labels=True)
