"""The conventions of USGS tables."""

import re

from hydrocore.io._cells.labels import Labels
from hydrocore.io._tables.names import normalise
from hydrocore.io._tables.table import Table

# The codes of the older files that go with the words of the newer ones.
_PEAK_WORDS = {
    "MAXDAILY": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "URBAN": "C",
    "OPPORTUNISTIC": "O",
}


def peak_codes(flag: str) -> str:
    """Write a USGS peak's qualifiers as single codes, with commas between."""
    if words := re.findall(r"[A-Z]{5,}", flag.upper().replace("_", "")):
        known = (
            next((c for start, c in _PEAK_WORDS.items() if word.startswith(start)), word)
            for word in words
        )
        return ",".join(known)
    return ",".join(re.findall(r"B[DM]|\w", flag.upper()))


def site_in_name(name: str) -> str:
    """Return the site of a heading such as USGS:01589330:00060:00003."""
    found = re.fullmatch(r"USGS:(\d{8,15}):\d{5}.*", name)
    return found[1] if found else ""


def has_peaks(table: Table) -> bool:
    """Tell whether a table is one of annual peaks, of the older service or the newer."""
    names = set(map(normalise, table.names))
    return "peak va" in names or {"monitoring location id", "water year", "peak since"} <= names


def has_water_years(table: Table, sites: Labels) -> bool:
    """Tell whether the sites are the survey's own, whose years start in October."""
    if table.named({"agency cd", "peak va"}.__contains__):
        return True
    is_newer = table.named("monitoring location id".__eq__)
    return bool(is_newer) and all(name.startswith("USGS") for name in sites.names)
