"""The ways of writing a date. Each pattern suits both Python's `re` and Arrow's RE2."""

import functools
import re

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
LATEST_YEAR = 2500  # larger numbers are more likely a spreadsheet's day counts
_NAME = rf"(?:{'|'.join(MONTH_NAMES)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_ZONE = r" ?(?P<zone>[a-z]{1,4})? ?(?P<offset>[-+]\d\d(?::?\d\d)?)?"
CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>[ap]m)?" + _ZONE
)
SPELLINGS = [
    *(
        rf"^{_WEEKDAY}{spelling}(?:,?[ t]+{CLOCK})?$"
        for spelling in (
            rf"(?P<year>\d{{4}})[-/. ](?P<month>\d\d?|{_NAME})[-/. ]{_DAY}",
            r"(?:wy ?)?(?P<year>\d{4})(?:[.,]0+)?",
            r"(?P<year>\d{4})[-/](?:\d{4}|1[3-9]|[2-9]\d)",
            rf"(?P<year>\d{{4}})[-/](?P<month>\d\d?|{_NAME})",
            r"(?P<year>\d{4})(?P<month>[01]\d)(?P<day>[0-3]\d)",
            rf"{_DAY}[-./ ]*(?P<month>{_NAME})[-/, ]*(?P<year>\d{{4}}|\d\d)",
            rf"(?P<month>{_NAME})[- ](?:{_DAY}(?:[,-] ?| ))?(?P<year>\d{{4}})",
            r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
            *(
                rf"(?P<first>\d\d?){mark} ?(?P<second_part>\d\d?){mark} ?(?P<year>\d{{4}}|\d\d)"
                for mark in ("/", r"\.", "-")
            ),
        )
    ),
    r"^(?P<year>\d{4})-(?P<month>\d\d)-(?P<day>\d\d)[ t](?P<hour>\d\d)$",
    r"^(?P<year>1[6-9]\d\d|2\d{3})(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])[ t/]?"
    r"(?P<hour>[01]\d|2[0-4])(?P<minute>[0-5]\d)?(?P<second>[0-5]\d)?$",
]
_COMPILED = [re.compile(spelling, re.ASCII) for spelling in SPELLINGS]
_CLOCK = re.compile(CLOCK, re.ASCII)


@functools.lru_cache(1 << 14)
def parts_of(cell: str) -> dict[str, str] | None:
    """Return the named parts of a year or a date; None for anything else."""
    for spelling in _COMPILED if 3 < len(cell) < 60 else ():
        match = spelling.fullmatch(cell.lower())
        if match and int(match["year"]) <= LATEST_YEAR:
            return {name: text for name, text in match.groupdict().items() if text}
    return None


def is_date(cell: str) -> bool:
    """Tell whether the cell is a four-digit year, or spelled like a date."""
    return parts_of(cell) is not None


def is_clock(cell: str) -> bool:
    """Tell whether the cell is a time of day."""
    return bool(_CLOCK.fullmatch(cell.lower()))


def year_in(cell: str) -> int | None:
    """Return the year of a date, whatever its day and month; 2000 for one of two digits."""
    parts = parts_of(cell)
    return None if parts is None else int(parts["year"]) if len(parts["year"]) == 4 else 2000
