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
            r"(?P<year>1[89]\d\d|20\d\d)(?P<month>0[1-9]|1[0-2])",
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
_OTHER_MONTHS = {
    "jan": "ene|gen|jän",
    "feb": "f[eé]v",
    "mar": "mär|mrt|maa|març",
    "apr": "avr|abr",
    "may": "mai|mei|mag|maj",
    "jun": "juin|giu",
    "jul": "juil|lug",
    "aug": "ao[uû]|ago",
    "sep": "set",
    "oct": "okt|ott|out",
    "dec": "déc|dic|dez",
}
TRANSLATIONS = [
    (r" ?[年月년월] ?", "-"),
    (r"[日일]|-$", ""),
    (r"^(\d{4})\. ?(\d\d?)\. ?(\d\d?)\.?", r"\1-\2-\3"),
    (r"(\d)h(\d\d)", r"\1:\2"),
    (r" de ", " "),
    *((rf"(^|[^a-z])(?:{starts})[a-z]*", rf"\1{name}") for name, starts in _OTHER_MONTHS.items()),
]
"""What to replace, in turn, in a date of another language that has none of the spellings."""
_COMPILED = [re.compile(spelling, re.ASCII) for spelling in SPELLINGS]
_CLOCK = re.compile(CLOCK, re.ASCII)


def _matched(text: str) -> dict[str, str] | None:
    for spelling in _COMPILED:
        match = spelling.fullmatch(text)
        if match and int(match["year"]) <= LATEST_YEAR:
            return {name: part for name, part in match.groupdict().items() if part}
    return None


@functools.lru_cache(1 << 14)
def parts_of(cell: str) -> dict[str, str] | None:
    """Return the named parts of a year or a date; None for anything else."""
    if not 3 < len(cell) < 60:
        return None
    text = cell.lower()
    if (parts := _matched(text)) or not re.search(r"[^\d.,]|\d\.$", text):
        return parts
    for pattern, replacement in TRANSLATIONS:
        text = re.sub(pattern, replacement, text)
    return _matched(text)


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
