"""The units of a result, as powers of those of its inputs."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

_TERM = re.compile(r"([^\W\d_]+|%)(?:\^|\*\*)?(-?\d+)?")
_PLAIN_DIGITS = str.maketrans("¹²³⁻", "123-")
_SECONDS_IN = {
    name: seconds
    for names, seconds in (
        ("s sec second", 1),
        ("min minute", 60),
        ("h hr hour", 3600),
        ("d day", 86_400),
    )
    for name in names.split()
}


@dataclass(frozen=True)
class Units:
    """A product of powers of symbols. Each symbol stands for the units of one input."""

    powers: tuple[tuple[str, int], ...] = ()

    def __mul__(self, other: "Units") -> "Units":
        powers = Counter(dict(self.powers))
        powers.update(dict(other.powers))
        return Units(tuple((symbol, power) for symbol, power in powers.items() if power))

    def __pow__(self, exponent: int) -> "Units":
        return Units(tuple((symbol, power * exponent) for symbol, power in self.powers))

    def __truediv__(self, other: "Units") -> "Units":
        return self * other**-1

    def written(self, stated: Mapping[str, str]) -> str | None:
        """Write these units out; None for a pure number, or if an input's are not stated."""
        stated = {HOUR_SYMBOL: "h", **stated}
        texts = [(stated.get(symbol), power) for symbol, power in self.powers]
        if not texts or not all(text for text, _ in texts):
            return None
        if len(texts) == 1 and texts[0][1] == 1:
            return texts[0][0]
        total = Units()
        for text, power in texts:
            total *= _parse(str(text)) ** power
        terms = (name if power == 1 else f"{name}{power}" for name, power in total.powers)
        return " ".join(terms) or "1"


def symbol(name: str) -> Units:
    """Return the units of the input of this name."""
    return Units(((name, 1),))


def column_symbol(name: str) -> str:
    """Return the symbol of a regressor or covariate."""
    return f"column {name}"


def per_column(name: str) -> Units:
    """Return the units of a coefficient's divisor."""
    return symbol(column_symbol(name)) ** -1


DATA_SYMBOL, TIME_SYMBOL, YEAR_SYMBOL = "data", "time", "year"
ONE = Units()
DATA = symbol(DATA_SYMBOL)
TIME = symbol(TIME_SYMBOL)
YEARS = symbol(YEAR_SYMBOL)
HOUR_SYMBOL = "hour"
HOURS = symbol(HOUR_SYMBOL)
ASKED_SYMBOL = "asked"
ASKED = symbol(ASKED_SYMBOL)
"""Of a result's field: those of what the result was asked for."""
OTHER = symbol("other")
"""Changes with the data's units, but not as a power of them: a log-likelihood, for instance."""


def _parse(text: str) -> Units:
    """Read "m3 s-1", "m^3/s" and the like. Anything else is one opaque factor."""
    total = Units()
    for place, part in enumerate(text.translate(_PLAIN_DIGITS).split("/")):
        for word in re.split(r"[\s.·]+|(?<!\*)\*(?!\*)", part.strip()):
            if term := _TERM.fullmatch(word):
                total *= symbol(term[1]) ** (int(term[2] or 1) * (-1 if place else 1))
            elif word != "1":
                return symbol(f"({text})")
    return total


def same_units(first: str, second: str) -> bool:
    """Say whether two texts spell the same units."""
    return first == second or set(_parse(first).powers) == set(_parse(second).powers)


def per_time(text: str) -> tuple[str, int] | None:
    """Split units such as "mm/h" into the amount and the seconds that it is per; None if not."""
    text = re.sub(r"[{}()]", "", re.sub(r"\s+per\s+", "/", text))
    text = re.sub(r"(?<=day)s|(?<=hour)s|(?<=minute)s|(?<=second)s", "", text)
    count = re.search(r"(?<=/)\s*(\d+)\s*", text)  # as in mm/3h
    powers = _parse(text[: count.start()] + text[count.end() :] if count else text).powers
    times = [name for name, power in powers if power == -1 and name.lower() in _SECONDS_IN]
    if len(times) != 1:
        return None
    rest = (name if power == 1 else f"{name}{power}" for name, power in powers if name != times[0])
    return " ".join(rest), _SECONDS_IN[times[0].lower()] * (int(count[1]) if count else 1)
