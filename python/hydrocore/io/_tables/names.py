"""What a column's name hints of its content. The contents have the last word."""

import functools
import re

_YEAR_WORDS = {
    "year",
    "years",
    "yr",
    "wy",
    "wateryear",
    "yyyy",
    "jahr",
    "annee",
    "année",
    "año",
    "ano",
}
_DATE_WORDS = {"date", "datetime", "datetimeutc", "dt", "timestamp", "datum", "fecha"}
_PLACE = (
    r"(site|station|stn|gauge|gage|river|catchment|basin|location"
    r"|messstelle|pegel|grdc|esta[cç][aãi][oó]n?)"
)
_KEY = r"(no|nr|num|number|nummer|id|code|c[oó]digo|name)"
_SITE = re.compile(rf"(usgs |monitoring )?{_PLACE}s? ?{_KEY}?|{_KEY} {_PLACE}|staid")
_FLAG = re.compile(
    r"\b(cd|sym|symbol|flags?|codes?|qualifiers?|qual\w*|qa|qc|grade|approval|remarks?|comments?)\b|status"
)
_PARTS = {
    "month": r"month|mon?|mnth|mm|monat|mois|m[eê]s",
    "day": r"day|dd|tag|jour|d[ií]a",
    "doy": r"doy|day of (the )?year|[jy] ?day|julian( day)?",
    "hour": r"hour|hr|hh",
    "minute": r"minute|min|mn",
}


@functools.lru_cache(1 << 12)
def normalise(name: str) -> str:
    """Drop case and punctuation, so that "Peak_VA" and "peak va" are one name."""
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def names_year(name: str) -> bool:
    """Tell whether a name is that of a year."""
    words = set(normalise(name).split())
    # year_last_pk is the USGS column for "highest since", and "m3/year" is a unit.
    others = {"last", "per", "since", "of", "mm"} & words or "/" in name
    return bool(_YEAR_WORDS & words) and not others


def names_water_year(name: str) -> bool:
    """Tell whether a year is said not to be the calendar's."""
    return bool(re.search(r"water|\bwy\b|hydro", normalise(name)))


def names_date(name: str) -> bool:
    """Tell whether a name is that of a date."""
    return bool(_DATE_WORDS.intersection(normalise(name).split()))


def names_record_keeping(name: str) -> bool:
    """Tell whether a date is said to be of the entry, and not of the value."""
    return bool(re.search(r"modif|updat|creat|since|last|retriev", normalise(name)))


def date_part(name: str) -> str | None:
    """Return "month", "day", "doy", "hour" or "minute", if the name is that of one."""
    return next(
        (part for part, words in _PARTS.items() if re.fullmatch(words, normalise(name))), None
    )


def names_site(name: str) -> bool:
    """Tell whether a name is that of a column of sites."""
    return bool(_SITE.fullmatch(normalise(name)))


def names_key(name: str) -> bool:
    """Tell whether a name is that of an identifier of some kind."""
    return bool(re.search(r"\b(id|no|nr)$", normalise(name)))


def names_flag(name: str) -> bool:
    """Tell whether a name is that of a column of remarks on the values."""
    return bool(_FLAG.search(normalise(name))) and not names_site(name) and not names_kind(name)


def names_kind(name: str) -> bool:
    """Tell whether a name is that of a column that says what each value is."""
    return bool(re.search(r"\b(param\w*|variable|element|units?|statistic)\b", normalise(name)))


def is_site_label(name: str) -> bool:
    """Tell whether a heading is itself a site, such as 03335500, 04JD005 or Station B."""
    label = r"(usgs |q )?[a-z]{0,3}\d[a-z\d]{2,}\d|(site|station|gauge|gage) ?\w+"
    return bool(re.fullmatch(label, normalise(name))) and not names_site(name)
