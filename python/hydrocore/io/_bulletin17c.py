"""From a table of USGS peaks to what Bulletin 17C needs to know of each year."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hydrocore._base.status import warn
from hydrocore.io._options import ReadError, ReadWarning, as_keywords

_DROPPED = {"3": "a dam failure", "O": "an opportunistic measurement"}
_REGULATED = {"6": "regulation", "C": "changes to the basin"}


def _runs(years: Any) -> str:
    from hydrocore.io._cells.faults import runs  # it loads Arrow, which `import hydrocore` must not

    return runs(years)


def _coded(peaks: Any, code: str) -> Any:
    return peaks.codes.fillna("").astype(str).str.contains(f"(?:^|,){code}(?:,|$)").to_numpy(bool)


def _period(peaks: Any, settings: dict[str, Any], tell: Callable[[str], None]) -> Any:
    """Return the years of the analysis. As in PeakFQ 8, the perception thresholds set them."""
    spans, found = settings.get("thresholds", []), peaks.year.to_numpy(int)
    given = [entry[0] for name in ("intervals", "peaks") for entry in settings.get(name, [])]
    known, gauged = [year for span in spans for year in span[:2]], found[~_coded(peaks, "7")]
    # Thresholds that miss the whole gauged record can only be meant to add a historic period.
    whole = bool(spans) and bool(((gauged >= min(known)) & (gauged <= max(known))).any())
    if not whole:
        known += [*found, *given]
    start, end = min(known, default=0), max(known, default=0)
    first, last = settings.get("first_year", start), settings.get("last_year", end)
    if not (abs(first) <= 20_000 and first <= last <= 20_000):
        raise ReadError(f"the years cannot run from {first:g} to {last:g}; correct the settings")
    years = np.arange(int(first), int(last) + 1)
    if (outside := np.setdiff1d([*found, *given], years)).size:
        tell(f"peaks outside the specified years are left out ({_runs(outside)})")
    if whole:
        bare = np.intersect1d(found, years)
        for span in spans:
            bare = bare[(bare < span[0]) | (bare > span[1])]
        if bare.size:
            tell(f"no perception threshold covers {_runs(bare)}, so it is taken as 0")
    return years


def _perception(
    years: Any, flow: Any, historic: Any, spans: list[list[float]], tell: Callable[[str], None]
) -> tuple[Any, Any]:
    """Return the flows between which each year's peak would have been recorded."""
    seen_from, seen_up_to = np.zeros(years.size), np.full(years.size, np.inf)
    for start, end, lower, upper in spans:
        within = (years >= start) & (years <= end)
        seen_from[within], seen_up_to[within] = lower, upper
    if historic.any() and not spans:
        gauged = ~np.isnan(flow) & ~historic
        last = max(years[historic][-1], years[gauged.argmax()])
        period = ~gauged & (years >= years[historic][0]) & (years <= last)
        seen_from[period] = flow[historic].min()
        tell(
            f"no perception threshold is given, so the smallest historic peak, "
            f"{flow[historic].min():g}, stands for {_runs(years[period])}"
        )
    return seen_from, seen_up_to


def _station(
    table: Any, settings: dict[str, Any], keep_regulated: bool, tell: Callable[[str], None]
) -> dict[str, Any]:
    peaks = table[table.value.notna()]
    if peaks.year.duplicated().any():
        raise ReadError(
            f"Bulletin 17C takes one peak a year, but {_runs(peaks.year[peaks.year.duplicated()])} "
            f"has more"
        )
    years = _period(peaks, settings, tell)
    peaks = peaks.set_index("year").reindex(years)
    flow, historic = peaks.value.to_numpy(float).copy(), _coded(peaks, "7").copy()
    low, high = (np.where(_coded(peaks, code), flow, np.nan) for code in "84")
    seen_from, seen_up_to = _perception(years, flow, historic, settings.get("thresholds", []), tell)

    # A peak or an interval of the specification replaces the file's peak, and so its codes.
    replaced = np.zeros(years.size, bool)
    exact = [[year, value, value] for year, value in settings.get("peaks", [])]
    for year, lower, upper in exact + settings.get("intervals", []):
        at = years == year
        replaced |= at
        if lower == upper:
            flow[at], low[at], high[at] = lower, np.nan, np.nan
        else:
            low[at], high[at] = lower, upper

    dropped = (low == 0) & np.isinf(high) | np.isinf(seen_from) & (replaced | ~np.isnan(flow))
    if (excluded := dropped & ~np.isnan(flow)).any():
        tell(f"peaks that the specification excludes are left out ({_runs(years[excluded])})")
    regulated = {} if keep_regulated or settings.get("keep_regulated") else _REGULATED
    for code, cause in (_DROPPED | regulated).items():
        if (coded := _coded(peaks, code) & ~replaced).any():
            tell(
                f"{coded.sum()} peak(s) with code {code} ({cause}) are left out "
                f"({_runs(years[coded])})" + "; --keep-regulated keeps them" * (code in _REGULATED)
            )
            dropped |= coded
    flow[dropped] = low[dropped] = high[dropped] = np.nan
    seen_from[dropped], seen_up_to[dropped], historic[dropped] = 0, np.inf, False
    return {
        "years": years,
        "peaks": flow,
        "historic": historic,
        "intervals": (low, high),
        "perception": (seen_from, seen_up_to),
    }


def _options(settings: dict[str, Any]) -> dict[str, Any]:
    skew = settings.get("skew", "weighted" if "regional_skew" in settings else "station")
    if skew != "station" and not {"regional_skew", "skew_stderr"} <= settings.keys():
        raise ReadError(f"a {skew} skew needs GenSkew and SkewSE in the specification")
    threshold = settings.get("low_outlier_threshold")
    outliers = settings.get("outliers", "fixed" if threshold else "test")
    if outliers == "fixed" and threshold is None:
        raise ReadError("LOType FIXED needs LoThresh in the specification")
    stderr = settings.get("skew_stderr", np.nan) if "regional_skew" in settings else np.nan
    return {
        "skew": skew,
        "weighting": settings.get("weighting", "bulletin"),
        "regional_skew": settings.get("regional_skew", np.nan),
        "regional_skew_mse": stderr**2,
        "low_outlier_threshold": {"test": np.nan, "fixed": threshold, "none": 0}[outliers],
    }


def station_arguments(
    table: Any, site: str, keep_regulated: bool, tell: Callable[[str], None]
) -> dict[str, Any]:
    """Return the years of one site, and its arguments."""
    settings = table.attrs.get("specification", {}).get(site, {})
    if "fault" in settings:
        raise ReadError(settings["fault"])
    return _station(table, settings, keep_regulated, tell) | _options(settings)


def _warn(site: str, note: str) -> None:
    warn(f"site {site}: " * bool(site) + as_keywords(note), ReadWarning)


def bulletin17c_arguments(table: Any, *, keep_regulated: bool = False) -> dict[str, Any]:
    """Return the arguments of `hc.frequency.bulletin17c` for annual peaks from `read`.

    They follow the peak codes and any PeakFQ specification. Codes 4 and 8 become intervals. Peaks
    with codes 3 and O are left out with a warning, and so are 6 and C unless `keep_regulated`.
    Several sites become groups, less any whose settings cannot be followed, with a warning.

    Examples
    --------
    >>> table = hc.io.read("examples/annual_discharge.csv")
    >>> hc.frequency.bulletin17c(**hc.io.bulletin17c_arguments(table)).n
    36
    """
    if table.attrs.get("kind", "annual") != "annual":
        raise ValueError("the table must hold annual peaks with their years")
    sites, faults = {}, {}
    for site, own in table.groupby("site"):
        try:
            sites[site] = station_arguments(own, site, keep_regulated, partial(_warn, site))
        except ReadError as error:
            faults[site] = error
    if faults and not sites:
        raise next(iter(faults.values()))
    for site, fault in faults.items():
        _warn(site, f"left out: {fault}")
    each = list(sites.values())
    if len({(own["skew"], own["weighting"]) for own in each}) != 1:
        raise ValueError(
            "the sites differ in how their skew is weighted; pass the rows of one at a time"
        )
    if len(each) == 1 and not faults:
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
