"""The times of numbered steps, as attributes that travel with a table.

They are plain text, which pandas can copy, compare and write to Parquet.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hydrocore._base.outputs import Axis, Moments

_TIMES, _CALENDAR = "step_times", "step_calendar"
_NUMBERS, _LOCAL, _UNIVERSAL = "none", "local", "UTC"


def times_as_attrs(axes: Sequence[Axis] | None) -> dict[str, str]:
    """Write the times of the axis that has any, from its first step."""
    times = next((axis.times for axis in axes or () if axis.times is not None), None)
    if times is None:
        return {}
    values = np.asarray(times.values)
    if values.dtype == object:
        calendar, words = values[0].calendar, [date.isoformat() for date in values]
    else:
        words = values.astype(str).tolist()
        dated = values.dtype.kind == "M"
        calendar = _NUMBERS if not dated else _UNIVERSAL if times.universal else _LOCAL
    return {_TIMES: " ".join(words), _CALENDAR: calendar}


def time_attrs_in(attrs: Mapping[Any, Any]) -> dict[str, str]:
    """Pick out what `times_as_attrs` wrote."""
    found = {key: attrs.get(key) for key in (_TIMES, _CALENDAR)}
    texts = {key: text for key, text in found.items() if isinstance(text, str)}
    return texts if len(texts) == len(found) else {}


def _model_date(word: str, calendar: str) -> Any:
    import cftime

    year, month, day, hour, minute, second = map(int, re.split(r"(?<=\d)\D", word)[:6])
    return cftime.datetime(year, month, day, hour, minute, second, calendar=calendar)


def times_in_attrs(attrs: Mapping[Any, Any], places: Any) -> Moments | None:
    """Read the times of these steps, counted from 0, if the attributes have them all."""
    if not (found := time_attrs_in(attrs)):
        return None
    words, calendar = np.array(found[_TIMES].split()), found[_CALENDAR]
    if places.max(initial=0) >= words.size:
        return None
    if calendar == _NUMBERS:
        return Moments(words[places].astype(float))
    if calendar in (_LOCAL, _UNIVERSAL):
        return Moments(words[places].astype("M8[s]"), calendar == _UNIVERSAL)
    return Moments(np.array([_model_date(word, calendar) for word in words[places]]))
