"""The sites of a region, summarised by their L-moments."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result, view_of
from hydrocore._base.origin import PARTIAL, Origin, origin_of
from hydrocore._base.outputs import Axis, axis_labels, output, setting
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Dim, Errors, Floats, Indices
from hydrocore._base.units import DATA
from hydrocore._batch.members import derived
from hydrocore._batch.result import Result
from hydrocore._distributions.distribution import ORDER
from hydrocore._labels.cube import has_labels, is_dataset, library_of
from hydrocore._labels.view import unlabelled
from hydrocore.regional._alignment import in_order_of, site_labels
from hydrocore.regional._years import shared_years, table_of_array, table_of_records
from hydrocore.sample._lmoments import lmoment_ratios

_COLUMNS = {
    "n": ("n",),
    "mean": ("mean", "l1", "l_1"),
    "t": ("t", "lcv", "t2", "t_2"),
    "t3": ("t3", "t_3"),
    "t4": ("t4", "t_4"),
    "t5": ("t5", "t_5"),
}
_NAMES = ("name", "names", "site", "siteid", "site_no", "station")


def _site_names(found: Any) -> Any:
    return found.names if hasattr(found, "names") else found.sites.names


SITE = Axis("site", _site_names)


@result
class Sites(Result):
    """A table of site L-moments. A site with NaN takes no part in the analysis.

    Attributes
    ----------
    n : ndarray
        The record lengths.
    mean, t : ndarray
        The mean and the L-CV.
    t3, t4, t5 : ndarray
        The ratios. Only the Wakeby needs the last.
    names : ndarray

    Examples
    --------
    >>> table = hc.regional.Sites([30, 10], [80, 9], [0.2, 0.6], [0.1, 0.5], [0.1, 0.1])
    >>> table.average[:3].round(6)
    array([1. , 0.3, 0.2])
    """

    n: Indices = output("record length", SITE)
    mean: Floats = output("mean", SITE, units=DATA)
    t: Floats = output("L-CV", SITE)
    t3: Floats = output("L-skewness", SITE)
    t4: Floats = output("L-kurtosis", SITE)
    t5: Floats = output("fifth L-moment ratio", SITE, default=None)
    names: NDArray[Any] = axis_labels(SITE, default=None)
    _origin: Origin | None = setting(default=None, kw_only=True)
    # Known only for records with years: where each site has a value, and how alike the sites are.
    _present: NDArray[np.bool_] | None = output(
        "whether the site has a value",
        Axis("record_year"),
        SITE,
        in_table=False,
        default=None,
        kw_only=True,
    )
    _correlation: float | None = setting(default=None, kw_only=True)

    def _check(self) -> None:
        given = {
            name: in_order_of(site_labels(self.n), name, getattr(self, name)) for name in _COLUMNS
        }
        size = np.size(self.n)
        columns = {
            name: float_array(name, np.full(size, np.nan) if value is None else value).copy()
            for name, value in given.items()
        }
        names = np.arange(size) if self.names is None else np.asarray(self.names)
        if any(column.shape != (size,) for column in (*columns.values(), names)):
            raise ValueError("each column must have one value for each site")
        n, mean, t, t3, t4, _ = columns.values()
        used = ~np.isnan(mean + t + t3 + t4)
        sound = (
            (n >= 4)
            & (n <= 100_000)
            & (n == np.floor(n))
            & (mean > 0)
            & (t > 0)
            & (np.abs(t3) <= 1 + 1e-9)
            & np.isfinite(mean + t + t4)
        )
        if (used & ~sound).any():
            raise ValueError(
                f"a site needs 4 to 100,000 values, a positive mean and L-CV, and t3 within ±1; "
                f"check {names[used & ~sound].tolist()}"
            )
        if not used.any():
            raise ValueError("there is no site with L-moments")
        for name, column in (
            columns | {"n": np.nan_to_num(n).astype(np.int64), "names": names}
        ).items():
            object.__setattr__(self, name, column)

    def __len__(self) -> int:
        return self.n.size

    def __repr__(self) -> str:
        columns = [getattr(self, name)[:200] for name in ("names", *_COLUMNS)]
        return format_table(["site", *_COLUMNS], zip(*columns, strict=True))

    @property
    @derived("whether the site takes part", SITE)
    def used(self) -> NDArray[np.bool_]:
        """Whether each site takes part."""
        return np.asarray(~np.isnan(self.mean + self.t + self.t3 + self.t4))

    @property
    def _years(self) -> list[list[int]]:
        """The years of each used site, from 0. Records with none overlap as far as they can."""
        lengths, present = self.n[self.used], self._present
        if present is None or not np.array_equal(np.sum(present, axis=0), self.n * self.used):
            return [list(range(n)) for n in lengths]
        return [np.flatnonzero(column).tolist() for column in present.T[self.used]]

    @property
    def _ratios(self) -> Floats:
        return np.array([self.t, self.t3, self.t4, self.t5])[:, self.used]

    @property
    @derived("regional L-moment ratio", ORDER)
    def average(self) -> Floats:
        """The regional 1, L-CV, τ3, τ4 and τ5, weighted by record length."""
        return np.append(1.0, np.average(self._ratios, axis=1, weights=self.n[self.used]))


def _table(x: Any) -> Sites | None:
    keys = {str(key).lower(): key for key in x}
    found = {
        name: next((x[keys[key]] for key in spellings if key in keys), None)
        for name, spellings in _COLUMNS.items()
    }
    if found["n"] is None or found["t"] is None:
        return None
    missing = [name for name in ("mean", "t3", "t4") if found[name] is None]
    if missing:
        raise ValueError(f"the table of sites has no column {missing[0]}")
    index = getattr(x, "index", None)
    columns: Any = found | {"names": next((x[keys[key]] for key in _NAMES if key in keys), index)}
    return Sites(**columns)


def _from_records(
    x: Any,
    names: Any,
    errors: Errors,
    origin: Origin | None,
    by_year: Callable[[], Floats | None],
    **layout: Any,
) -> Sites:
    labelled = lmoment_ratios(x, 4, errors=errors, full_output=True, **layout).compute()
    found, view = unlabelled(labelled), view_of(labelled)
    # A long table with one column of values has a batch axis of length 1.
    if np.ndim(found.n) == 0 or np.size(found.n) != len(found.n):
        raise ValueError(
            "x must hold the records of one region: an array of (year, site), or a column with "
            "groups="
        )
    mean, spread, t3, t4 = found.values.reshape(4, -1)
    t5 = np.asarray(lmoment_ratios(x, 5, errors="ignore", **layout)).reshape(5, -1)[4]
    if names is None:
        index = view and view.layout.indexes.get(view.layout.batch[0])
        names = found.groups if index is None else np.asarray(index)
    with np.errstate(divide="ignore"):
        region = Sites(found.n.ravel(), mean, spread / mean, t3, t4, t5, names, _origin=origin)
    table = None if origin in PARTIAL else by_year()
    if table is None:
        return region
    present, correlation = shared_years(table.reshape(len(table), len(region)), region.used)
    return replace(region, _present=present, _correlation=correlation)


def sites(
    x: Any,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    errors: Errors = None,
) -> Sites:
    """Summarise a region. Every function of `hc.regional` takes the result, or what this takes.

    Parameters
    ----------
    x : array_like, dict or DataFrame
        Records: an array of (year, site) with NaN for gaps, a long column with `groups`, or a dict
        of records by site. Or a table with the columns n, mean, t, t3, t4, and optionally t5 and
        name. The rows of an array or frame are taken to be years; a long column, or the records of
        a dict, have years if they are labelled with years or dates.
    axis, dim, groups, errors
        As in `hc.fit`. A site that is too short or constant is left out, with a warning.

    Examples
    --------
    >>> hc.regional.sites({"a": [3, 5, 4, 9], "b": [20, 35, 22, 60, 41]}).n
    array([4, 5])
    """
    if isinstance(x, Sites):
        return x
    origin = origin_of(x) or Origin.from_attrs(getattr(x, "attrs", {}))
    is_grid = library_of(x) == "xarray" and not is_dataset(x)
    if is_grid or view_of(x) or dim is not None or (groups is not None and has_labels(x)):
        by_year = partial(table_of_array, x, axis, dim, groups)
        return _from_records(
            x,
            None,
            errors,
            origin,
            by_year,
            dim=dim,
            groups=groups,
            **({"axis": axis} if axis else {}),
        )
    names = getattr(x, "groups", None) if not hasattr(x, "keys") else None
    if hasattr(x, "keys") and getattr(x, "ndim", 2) == 2:
        if table := _table(x):
            return table
        names, records = list(x), [float_array(str(name), x[name]) for name in x]
        by_year = partial(table_of_records, x, records)
        x, groups, axis = (
            np.concatenate([np.append(each, np.nan) for each in records]),
            np.repeat(np.arange(len(names)), [each.size + 1 for each in records]),
            0,
        )
    else:
        x = np.asanyarray(x) if hasattr(x, "__array__") else x
        by_year = partial(table_of_array, x, axis, None, groups)
    return _from_records(x, names, errors, origin, by_year, axis=axis, groups=groups)
