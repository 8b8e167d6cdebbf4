"""What a name, a label or a unit says of the quantity that is measured."""

import re
from typing import NamedTuple

from hydrocore.io._tables.names import normalise

FLOW, STAGE, PRECIPITATION, TEMPERATURE = "flow", "stage", "precipitation", "temperature"
_CUBED = r"(?:3|³|\^3|\*\*3|\ufffd|ï¿½)"
_A_SECOND = r"[ ._]?(?:/ ?s(?:ec)?|s(?:-1|\^-1|\*\*-1|⁻¹)?)"
_FLOW_UNITS = {
    "m3/s": rf"m{_CUBED}{_A_SECOND}|cumecs?|cms|cubic met(?:er|re)s? per second",
    "cfs": rf"ft{_CUBED}{_A_SECOND}|cfs|cubic feet per second",
    "l/s": r"l ?(?:/ ?s|s-1)",
    "ML/d": r"ml/d(?:ay)?",
}
_LENGTHS = {"m", "cm", "ft", "feet", "masl", "m aod", "maod"}
_LONG_UNIT = re.compile(r"inch|feet|masl|maod|\w*(met|lit)(re|er)|deg")
_WORDS = {
    TEMPERATURE: r"temp\w*|t(?:max|min|avg|mean)|°c",
    STAGE: r"stage|level|height|ht|wl|elevation|wasserstand|niveau|nivel|hauteur|cota",
    PRECIPITATION: r"precip\w*|prcp|rain\w*|rr|pr|niederschlag|pluie|chuva",
    FLOW: r"(?:stream|peak)?flows?|discharge|runoff|q|qmax|qobs"
    r"|abfluss|durchfluss|d[eé]bit|caudal|vaz[aã]o",
}
_USGS_PARAMETERS = {
    "00060": (FLOW, "cfs"),
    "00065": (STAGE, "ft"),
    "00045": (PRECIPITATION, "in"),
    "00010": (TEMPERATURE, "°C"),
}


class Measured(NamedTuple):
    """A quantity and its unit; None for what is not known."""

    quantity: str | None = None
    unit: str | None = None

    def filled_from(self, other: "Measured") -> "Measured":
        """Take what is not known from another account, unless that is of something else."""
        if None not in (self.quantity, other.quantity) and self.quantity != other.quantity:
            return self
        return Measured(self.quantity or other.quantity, self.unit or other.unit)


def flow_unit(text: str) -> str | None:
    """Find a unit of discharge in any text, and give its usual spelling."""
    for unit, spelling in _FLOW_UNITS.items():
        if re.search(rf"(?<![a-z\d])(?:{spelling})(?![a-z\d]|[ /·.]*km)", text.lower()):
            return unit
    return None


def of_unit(unit: str) -> Measured:
    """Say what a unit tells."""
    if usual := flow_unit(unit):
        return Measured(FLOW, usual)
    return Measured(STAGE if normalise(unit) in _LENGTHS else None, unit or None)


def measured_by(text: str) -> Measured:
    """Read a name or a description. A unit outranks a word: "Peak flow (m)" is a stage."""
    words = normalise(text)
    if words == "peak va":
        return Measured(FLOW, "cfs")
    if known := [_USGS_PARAMETERS[word] for word in words.split() if word in _USGS_PARAMETERS]:
        return Measured(*known[0])
    bracketed = re.search(r"[(\[]([^)\]]{1,20})[)\]]", text)
    unit = bracketed[1] if bracketed else None
    if usual := flow_unit(text):
        return Measured(FLOW, unit if unit and flow_unit(unit) and unit.isascii() else usual)
    if unit and unit.isalpha() and len(unit) > 3 and not _LONG_UNIT.match(unit.lower()):
        unit = None  # a remark, such as "(daily)"
    named = (kind for kind, own in _WORDS.items() if re.search(rf"\b(?:{own})\b", words))
    quantity = next(named, None)
    if unit and quantity in (None, FLOW) and of_unit(unit).quantity == STAGE:
        quantity = STAGE
    return Measured(quantity, unit)


def is_plain_name(text: str) -> bool:
    """Tell whether a name is a quantity and no more, as "flow" is and "Q_RR" is not."""
    words = normalise(re.sub(r"[(\[].*[)\]]", "", text))
    return any(re.fullmatch(own, words) for own in _WORDS.values())
