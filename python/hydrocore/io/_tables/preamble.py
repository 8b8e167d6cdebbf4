"""What the text above a table says of it."""

import re
from typing import Any

from hydrocore.io._cells.numbers import number_in
from hydrocore.io._quantities import Measured, flow_unit, measured_by, of_unit
from hydrocore.io._tables.names import normalise

_MOST_LINES = 300
_KEYS = {
    "site": r"grdc no|hzb nummer|sanr|stationsnummer|(station|site|gauge) (no|number)|staid",
    "other site": r"(station|site|gauge) (id|code)",
    "name": r"(station|site|gauge)( name)?|name|stationsname|messstelle|sname",
    "river": r"river|swater|gew\w* ?\w*sser",
    "latitude": r"(station )?lat(itude)?( dd)?",
    "longitude": r"(station )?lon(gitude)?( dd)?",
    "unit": r"(ts |datatype |c)?unit(s|symbol| of measure)?|einheit|unité|unidad",
    "quantity": r"(datatype )?parameter(type name)?|variable|data set content"
    r"|exportzeitreihe|cname",
}
_ZRXP_KEY = re.compile(r"(SANR|SNAME|SWATER|CNAME|CUNIT|RINVAL)(.*)")
_NO_VALUE = re.compile(
    r"(?:missing|no ?data|fill ?value|fehlwert|rinval)\D{0,40}?(-?\d+(?:[.,]\d+)?)"
)
_USGS_SITE = re.compile(r"#\s+[A-Z]+\s+(\d{8,15})\s+(\S.*?)\W*$")


def _pairs(line: str) -> list[tuple[str, str]]:
    """Split a line into keys and values, in whichever way it is written."""
    line = line.strip().lstrip("#")
    if "|*|" in line or ";*;" in line:
        fields = (_ZRXP_KEY.fullmatch(each) for each in re.split(r"\|\*\||;\*;", line))
        return [(each[1], each[2]) for each in fields if each and each[2] != "*"]
    if quoted := re.findall(r'"([^":]+): ([^"]*)"', line):
        return list(quoted)
    cells = [cell.strip(' "') for cell in re.split(r"[:=]\s*[;,\t]?|[;\t]|,", line, maxsplit=2)]
    # The second form is a group, a key and a value.
    return (
        [(cells[0], cells[1]), *[(" ".join(cells[:2]), cells[-1])] * (len(cells) > 2)]
        if cells[1:]
        else []
    )


class Preamble:
    """The lines above a table, with its header."""

    def __init__(self, lines: list[str]) -> None:
        self._all = lines
        self._lines = [
            line[:1000] for line in lines[:_MOST_LINES] + lines[_MOST_LINES:][-_MOST_LINES:]
        ]
        self._facts: dict[str, str] = {}
        for key, value in (pair for line in self._lines for pair in _pairs(line)):
            for fact, names in _KEYS.items():
                is_group = normalise(value) in ("id", "name")
                if value and not is_group and re.fullmatch(names, normalise(key)):
                    self._facts.setdefault(fact, value.strip(' ",;\t'))
        text = "\n".join(self._lines).lower()
        self.words = set(re.findall(r"[^\W\d_]{4,}", text))
        """A word in place of a value is no slip if it is explained here."""
        self._numbers = re.findall(r"(?<![\d.,])-?\d+(?:[.,]\d+)?", text)
        named = (code for code in _NO_VALUE.findall(text) if not 0 <= (number_in(code) or 0) < 999)
        self.missing = list(named)
        """The codes that are said to mean no value. A small number there is more likely a count."""

    @property
    def site(self) -> str:
        """The station's number, or nothing."""
        return self._facts.get("site") or self._facts.get("other site", "")

    def numbers(self) -> list[float]:
        """Return all its numbers, among which is any code for no value, in whatever language."""
        return [value for text in self._numbers if (value := number_in(text)) is not None]

    def decimal(self) -> str | None:
        """Return the decimal mark, if a code for no value shows it."""
        marks = {mark for code in self.missing for mark in ".," if mark in code}
        return {".": "point", ",": "comma"}[marks.pop()] if len(marks) == 1 else None

    def station(self) -> dict[str, Any]:
        """Return the name and the place, as far as they are given."""
        facts: dict[str, Any] = {k: self._facts[k] for k in ("name", "river") if k in self._facts}
        for name, largest in (("latitude", 90), ("longitude", 360)):
            value = number_in(self._facts.get(name, ""))
            facts |= {name: value} if value is not None and abs(value) <= largest else {}
        for line in self._lines if "name" not in facts else ():
            if found := re.search(r"of station (.+?) \(", line):
                facts["name"] = found[1]
        return facts

    def listed_stations(self) -> dict[str, dict[str, Any]]:
        """Return the names of a list of USGS sites."""
        found = (_USGS_SITE.match(line[:200]) for line in self._all)
        return {each[1]: {"name": each[2]} for each in found if each}

    def measured(self, column: str) -> Measured:
        """Say what a column holds: by a line that describes it, or else by the file as a whole."""
        described = re.compile(
            rf"(?<![\w]){re.escape(column)}\s+[:-]\s+(.*?)(?: in (\S.{{0,15}}))?\s*$"
        )
        found = next(filter(None, map(described.search, self._lines)), None) if column else None
        own = Measured(measured_by(found[1]).quantity, found[2]) if found else Measured()
        stated = of_unit(self._facts.get("unit", "")).filled_from(
            Measured(measured_by(self._facts.get("quantity", "")).quantity)
        )
        units = {unit for line in self._lines if (unit := flow_unit(line))}
        only = of_unit(units.pop()) if len(units) == 1 and not stated.unit else Measured()
        return own.filled_from(stated).filled_from(only)
