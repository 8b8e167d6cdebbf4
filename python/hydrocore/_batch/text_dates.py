"""Dates that are written as text, or spelt in digits."""

import contextlib
import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ISO = re.compile(r"-?\d{4,}-\d\d(-\d\d([T ].*)?)?")
_ZONED = re.compile(r".*:\d\d(\.\d+)?\s?(Z|[+-]\d\d(:?\d\d)?)")
_DAYS = (
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d.%m.%Y",
    "%Y/%m/%d",
    "%Y-%m-%d",
    "%Y%m%d",
    "%d-%b-%Y",
    "%d %b %Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%B %d, %Y",
)
_FORMATS = (
    *(day + hour for day in _DAYS for hour in ("", " %H:%M", " %H:%M:%S")),
    *("%b %Y", "%B %Y", "%b-%Y", "%m/%Y", "%Y/%m"),
)


def looks_like_a_date(text: str) -> bool:
    """Say whether a reader would take this for a date, even one that cannot be parsed."""
    return bool(re.match(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,})[-/. ]\d\d", text.strip()))


def spelt_dates(numbers: NDArray[np.float64]) -> NDArray[Any] | None:
    """Read numbers such as 198710 or 19871001 as dates, if all can be."""
    known = ~np.isnan(numbers)
    digits = numbers[known]
    if not digits.size or not 150_001 <= digits[0] <= 25_001_231 or (digits % 1).any():
        return None
    digits = digits if digits[0] > 999_999 else 100 * digits + 1
    if digits.min() < 15_000_101 or digits.max() > 25_001_231:
        return None
    year, month, day = (
        each.astype(int) for each in (digits // 1e4, digits // 100 % 100, digits % 100)
    )
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    dates = np.full(numbers.shape, np.datetime64("NaT", "s"))
    dates[known] = months.astype("M8[D]") + (day - 1)
    valid = (month >= 1) & (month <= 12) & (dates[known].astype("M8[M]") == months)
    return dates if valid.all() else None


def _span_two_years(texts: NDArray[Any]) -> bool:
    """Say whether each is like 2001/02, which by itself could be a February."""
    spans = (re.fullmatch(r"(\d{4})[-/](\d\d)", text) for text in texts)
    return texts.size > 1 and all(
        span and (int(span[1]) + 1) % 100 == int(span[2]) for span in spans
    )


def parse_dates(texts: NDArray[Any]) -> NDArray[Any]:
    """Read dates of one format. Refuse any that could have the day or the month first."""
    texts = np.char.strip(texts.astype(str))
    if _span_two_years(texts):
        raise ValueError(f"time must hold dates or years; {str(texts[0])!r} spans two years")
    with contextlib.suppress(ValueError):
        if _ZONED.fullmatch(texts[0]):
            return np.array([datetime.datetime.fromisoformat(text) for text in texts])
        if _ISO.fullmatch(texts[0]):
            return texts.astype("M8[s]")
    readings: list[Any] = []
    for form in _FORMATS:
        # Without separators, only a fixed width tells a date from any other number.
        if form != "%Y%m%d" or re.fullmatch(r"[12]\d{7}", texts[0]):
            with contextlib.suppress(ValueError):
                readings.append([datetime.datetime.strptime(text, form) for text in texts])
    if not readings:
        raise ValueError(f"time must hold dates, such as 1987-10-01; got {str(texts[0])!r}")
    if any(reading != readings[0] for reading in readings):
        raise ValueError(
            f"time must hold dates of one reading, but {str(texts[0])!r} could have the day or the "
            "month first; convert them with pandas.to_datetime and a format"
        )
    return np.array(readings[0], "M8[s]")
