"""From a table of USGS peaks to what Bulletin 17C needs to know of each year."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hydrocore._base.status import warn
from hydrocore.io._options import ReadError, ReadWarning, as_keywords
from hydrocore.io._records import runs

_DROPPED = {"3": "a dam failure", "O": "an opportunistic measurement"}
_REGULATED = {"6": "regulation", "C": "changes to the basin"}


def _station(
    table: Any, settings: dict[str, Any], keep_regulated: bool, tell: Callable[[str], None]
) -> dict[str, Any]:
    peaks = table[table.value.notna()]
    if peaks.year.duplicated().any():
        raise ReadError(
            f"Bulletin 17C takes one peak a year, but {runs(peaks.year[peaks.year.duplicated()])} "
            f"has more"
        )
    spans = settings.get("thresholds", [])
    known = [
        *peaks.year,
        *(year for span in spans for year in span[:2]),
        *(entry[0] for name in ("intervals", "peaks") for entry in settings.get(name, [])),
    ]
    first, last = (
        settings.get("first_year", min(known, default=0)),
        settings.get("last_year", max(known, default=0)),
    )
    if not (abs(first) <= 20_000 and first <= last <= 20_000):
        raise ReadError(f"the years cannot run from {first:g} to {last:g}")
    years = np.arange(int(first), int(last) + 1)
    if outside := set(peaks.year) - set(years):
        tell(f"peaks outside the specified years are left out ({runs(outside)})")
    peaks = peaks.set_index("year").reindex(years)
    flow, codes = (
        peaks.value.to_numpy(float).copy(),
        [set(str(each).split(",")) for each in peaks.codes.fillna("")],
    )

    def coded(code: str) -> Any:
        return np.array([code in each for each in codes])

    low, high = np.where(coded("8"), flow, np.nan), np.where(coded("4"), flow, np.nan)
    seen_from, seen_up_to, historic = np.zeros(years.size), np.full(years.size, np.inf), coded("7")
    for start, end, lower, upper in spans:
        within = (years >= start) & (years <= end)
        seen_from[within], seen_up_to[within] = lower, upper
    if historic.any() and not spans:
        gauged = ~np.isnan(flow) & ~historic
        period = (
            ~gauged
            & (years >= years[historic][0])
            & (years <= max(years[historic][-1], years[gauged.argmax()]))
        )
        seen_from[period] = flow[historic].min()
        tell(
            f"no perception threshold is given, so the smallest historic peak, "
            f"{flow[historic].min():g}, stands for {runs(years[period])}"
        )
    for code, cause in (
        _DROPPED | ({} if keep_regulated or settings.get("keep_regulated") else _REGULATED)
    ).items():
        if (dropped := coded(code)).any():
            tell(
                f"{dropped.sum()} peak(s) with code {code} ({cause}) are left out "
                f"({runs(years[dropped])})" + "; --keep-regulated keeps them" * (code in _REGULATED)
            )
            flow[dropped], low[dropped], high[dropped], seen_from[dropped] = (
                np.nan,
                np.nan,
                np.nan,
                0,
            )
    for year, value in settings.get("peaks", []):
        flow[years == year], low[years == year], high[years == year] = value, np.nan, np.nan
    for year, lower, upper in settings.get("intervals", []):
        low[years == year], high[years == year] = lower, upper
    return {
        "years": years,
        "peaks": flow,
        "low": low,
        "high": high,
        "seen_from": seen_from,
        "seen_up_to": seen_up_to,
        "historic": historic,
    }


def _options(settings: dict[str, Any]) -> dict[str, Any]:
    skew = settings.get("skew", "weighted" if "regional_skew" in settings else "station")
    if skew != "station" and not {"regional_skew", "skew_stderr"} <= settings.keys():
        raise ReadError(f"a {skew} skew needs GenSkew and SkewSE in the specification")
    tested = (
        settings.get("outliers", "fixed" if settings.get("low_outlier_threshold") else "test")
        == "test"
    )
    return {
        "skew": skew,
        "weighting": settings.get("weighting", "bulletin"),
        "regional_skew": settings.get("regional_skew", np.nan),
        "regional_skew_mse": settings.get("skew_stderr", np.nan) ** 2,
        "low_outlier_threshold": np.nan if tested else settings.get("low_outlier_threshold", 0),
    }


def station_arguments(
    table: Any, site: str, keep_regulated: bool, tell: Callable[[str], None]
) -> dict[str, Any]:
    """Return the years of one site, and its arguments."""
    settings = table.attrs.get("specification", {}).get(site, {})
    found = _station(table, settings, keep_regulated, tell)
    found |= {
        "intervals": (found.pop("low"), found.pop("high")),
        "perception": (found.pop("seen_from"), found.pop("seen_up_to")),
    }
    return found | _options(settings)


def _warn(site: str, note: str) -> None:
    warn(f"site {site}: " * bool(site) + as_keywords(note), ReadWarning)


def bulletin17c_arguments(table: Any, *, keep_regulated: bool = False) -> dict[str, Any]:
    """Return the arguments of `hc.frequency.bulletin17c` for annual peaks from `read`.

    They follow the peak codes and any PeakFQ specification. Codes 4 and 8 become intervals. Peaks
    with codes 3 and O are left out with a warning, and so are 6 and C unless `keep_regulated`.
    Several sites become groups.

    Examples
    --------
    >>> table = hc.io.read("examples/annual_discharge.csv")
    >>> hc.frequency.bulletin17c(**hc.io.bulletin17c_arguments(table)).n
    36
    """
    if table.attrs.get("kind", "annual") != "annual":
        raise ValueError("the table must hold annual peaks with their years")
    sites = {
        site: station_arguments(own, site, keep_regulated, partial(_warn, site))
        for site, own in table.groupby("site")
    }
    each = list(sites.values())
    if len({(own["skew"], own["weighting"]) for own in each}) != 1:
        raise ValueError(
            "the sites differ in how their skew is weighted; pass the rows of one at a time"
        )
    if len(each) == 1:
        return {name: value for name, value in each[0].items() if name != "years"}
    joined = {
        name: np.concatenate([own[name] for own in each], axis=-1)
        for name in ("peaks", "historic", "intervals", "perception")
    }
    joined |= {
        name: np.array([own[name] for own in each])
        for name in ("regional_skew", "regional_skew_mse", "low_outlier_threshold")
    }
    groups = np.repeat(list(sites), [own["years"].size for own in each])
    return (
        joined
        | {name: tuple(joined[name]) for name in ("intervals", "perception")}
        | {"skew": each[0]["skew"], "weighting": each[0]["weighting"], "groups": groups}
    )
