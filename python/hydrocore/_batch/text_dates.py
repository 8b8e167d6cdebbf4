"""Dates that are written as text."""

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


def parse_dates(texts: NDArray[Any]) -> NDArray[Any]:
    """Read dates of one format. Refuse any that could have the day or the month first."""
    texts = np.char.strip(texts.astype(str))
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
