"""Annual extremes of an array that is chunked along time: each chunk alone, then merged."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore._base.arguments import days_in
from hydrocore._base.status import CAUSES, Status, report
from hydrocore._base.tasks import Task, running
from hydrocore._batch.series import as_series
from hydrocore._batch.timeline import timeline
from hydrocore._batch.times import DAY, Times
from hydrocore._labels.blocks import Blocks, Chunks, add_layer, places, result_layer
from hydrocore._labels.cube import is_chunked
from hydrocore.frequency._extremes import AnnualSeries, extremes, step_remedy

_FAN_IN = 6


def _piece(
    largest: bool, axis: int, time: Any, step: int, options: dict[str, Any], *blocks: Any
) -> AnnualSeries:
    """Reduce the last block. Those before it lend the values that its first means need."""
    join: Any = np.ma.concatenate  # it keeps any masks
    values = blocks[0] if len(blocks) == 1 else join(blocks, axis)
    values = values[(slice(None),) * axis + (slice(-time.numbers.size, None),)]
    series = as_series(values, axis, None, options["nan_policy"], 1)
    return extremes(
        largest,
        series,
        time,
        options["start_month"],
        options["end_month"],
        options["days"],
        0.0,
        "ignore",
        step,
    )


def _merge(largest: bool, years: Any, *pieces: AnnualSeries) -> AnnualSeries:
    if years is None:
        years = np.unique(np.concatenate([piece.years for piece in pieces]))
    shape = (len(years), *pieces[0].values.shape[1:])
    values, coverage, status = (
        np.full(shape, np.nan),
        np.zeros(shape),
        np.full(shape, Status.TOO_FEW, np.uint8),
    )
    dates = np.full(shape, None).astype(pieces[0].dates.dtype)
    for piece in pieces:
        rows = np.searchsorted(years, piece.years)
        so_far = values[rows]
        leads = (piece.values > so_far if largest else piece.values < so_far) | np.isnan(so_far)
        values[rows], dates[rows] = (
            np.where(leads, piece.values, so_far),
            np.where(leads, piece.dates, dates[rows]),
        )
        coverage[rows] += piece.coverage
        empty = status[rows] == Status.TOO_FEW
        status[rows] = np.where(
            empty | (piece.status > np.maximum(status[rows], Status.TOO_FEW)),
            piece.status,
            status[rows],
        )
    return AnnualSeries(years, values, dates, coverage, status, None, _origin=pieces[0]._origin)


def _finish(
    largest: bool, years: Any, options: dict[str, Any], *pieces: AnnualSeries
) -> AnnualSeries:
    whole = _merge(largest, years, *pieces)
    # Shares that were added up can fall short by their rounding.
    whole.status[
        (whole.status == Status.OK) & (whole.coverage < options["min_coverage"] - 1e-12)
    ] = Status.TOO_FEW
    with running(Task(options["call"], False)):
        failed = whole.status * (whole.status != Status.TOO_FEW)
        report(
            failed, options["errors"], options["nan_policy"], "a year's extreme", CAUSES.__getitem__
        )
    whole.values[whole.status != 0], whole.dates[whole.status != 0] = np.nan, None
    return replace(
        whole, coverage=np.minimum(whole.coverage, 1) * (whole.status != Status.OUT_OF_SUPPORT)
    )


def in_pieces(largest: bool, arguments: dict[str, Any], chunks: Chunks) -> Blocks | None:
    """Return None if the record is not in order of time, has groups, or is of a season's means."""
    data, time, axis = arguments["x"].values, arguments["time"], arguments["axis"]
    if arguments["groups"] is not None or not is_chunked(data) or data.numblocks[axis] == 1:
        return None
    if not isinstance(time, Times) or (arguments["days"] and arguments["end_month"]):
        return None
    options = {
        name: arguments[name]
        for name in ("start_month", "end_month", "days", "min_coverage", "nan_policy", "errors")
    }
    blank = np.full([size if i == axis else 1 for i, size in enumerate(data.shape)], np.nan)
    empty = as_series(blank, axis, None, "omit", 1)
    year = (
        options[name] for name in ("start_month", "end_month", "days", "min_coverage", "errors")
    )
    template = extremes(largest, empty, time, *year)
    options["days"] = days_in("days", options["days"])
    grouping, _, _, step = timeline(
        empty,
        time,
        step_remedy(options["min_coverage"], options["days"]),
    )
    if grouping.order is not None:
        return None
    lead, edges = (
        (options["days"] * DAY // step - 1 if options["days"] else 0),
        np.cumsum([0, *data.chunks[axis]]),
    )
    spans = [
        (i, max(edges[i] - lead, 0), edges[i + 1])
        for i in range(len(edges) - 1)
        if edges[i + 1] > edges[i]
    ]
    tasks = {}
    for number, (last, start, stop) in enumerate(spans):
        reduce = functools.partial(
            _piece, largest, axis, time.taken(slice(start, stop)), step, options
        )
        sources = range(int(np.searchsorted(edges, start, "right")) - 1, last + 1)
        for place in places(chunks):
            tasks[number, *place] = (
                reduce,
                *((data.name, *place[:axis], i, *place[axis:]) for i in sources),
            )
    ones, count = [(1,) * len(sizes) for sizes in chunks.values()], len(spans)
    level = add_layer("annual-piece", tasks, [data], [(1,) * count, *ones])

    def inputs(first: int, place: tuple[int, ...]) -> list[Any]:
        return [(level.name, i, *place) for i in range(first, min(first + _FAN_IN, count))]

    while count > _FAN_IN:
        merge, firsts = functools.partial(_merge, largest, None), range(0, count, _FAN_IN)
        tasks = {
            (number, *place): (merge, *inputs(first, place))
            for number, first in enumerate(firsts)
            for place in places(chunks)
        }
        level, count = (
            add_layer("annual-merge", tasks, [level], [(1,) * len(firsts), *ones]),
            len(firsts),
        )
    finish = functools.partial(_finish, largest, template.years, options | {"call": level.name})
    return Blocks(
        result_layer(
            "annual",
            {place: (finish, *inputs(0, place)) for place in places(chunks)},
            [level],
            chunks,
        ),
        chunks,
        template,
    )
