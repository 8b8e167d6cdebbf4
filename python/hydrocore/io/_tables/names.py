"""What a column's name says of its content."""

import functools
import re

_YEAR_WORDS = {"year", "years", "yr", "wy", "wateryear", "jahr", "annee", "année", "año"}
_DATE_WORDS = {"date", "datetime", "dt", "timestamp", "datum", "fecha"}
_FLOW_WORDS = {"discharge", "flow", "streamflow", "peak", "peakflow", "q", "qmax", "amax", "cfs"}
_NOT_FLOW_WORDS = {
    "cd",
    "symbol",
    "sym",
    "qualifier",
    "unit",
    "units",
    "code",
    "flag",
    "quality",
    "tm",
    "time",
    "stage",
    "height",
    "ht",
    "level",
}
_SITE = re.compile(
    r"(usgs )?(site|station|stn|gauge|gage|river|catchment|basin|location)"
    r" ?(no|nr|num|number|id|code|name)?|staid"
)


@functools.lru_cache(1 << 12)
def normalise(name: str) -> str:
    """Drop case and punctuation, so that "Peak_VA" and "peak va" are one name."""
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def names_year(name: str) -> bool:
    words = normalise(name).split()
    # year_last_pk is the USGS column for "highest since", and "m3/year" is a unit.
    return bool(_YEAR_WORDS.intersection(words)) and not ({"last", "per"} & {*words} or "/" in name)


def names_date(name: str) -> bool:
    return bool(_DATE_WORDS.intersection(normalise(name).split()))


def names_flow(name: str) -> bool:
    words = set(normalise(name).split())
    if names_year(name) or names_date(name):
        return False
    return bool(words & _FLOW_WORDS) and not words & _NOT_FLOW_WORDS


def names_site(name: str) -> bool:
    return bool(_SITE.fullmatch(normalise(name)))


def is_site_label(name: str) -> bool:
    """Tell whether a heading is itself a site, such as 03335500, 04JD005 or Station B."""
    words = normalise(name)
    return bool(
        re.fullmatch(r"(usgs |q )?[a-z]{0,3}\d[a-z\d]{2,}\d|(site|station|gauge|gage) ?\w+", words)
    ) and not names_site(name)


def unit_in(name: str) -> str | None:
    """Find a unit in brackets, or the one that a USGS column has."""
    if re.fullmatch(r"peak va|.*00060( \d+)?", normalise(name)):
        return "cfs"
    found = re.search(r"[(\[]([^)\]]{1,20})[)\]]", name)
    return found[1] if found else None
