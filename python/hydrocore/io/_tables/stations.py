"""What a table tells of its stations."""

import re
from typing import Any

import numpy as np

from hydrocore.io._cells.labels import Labels
from hydrocore.io._cells.numbers import number_in
from hydrocore.io._tables.preamble import Preamble
from hydrocore.io._tables.table import Table

_STATION_COLUMNS = {
    "name": r"(station |site )?(name|nm)",
    "latitude": r"lat(itude)?|dec lat va",
    "longitude": r"lon(g|gitude)?|dec long va",
}


def stations_of(table: Table, sites: Labels, about: Preamble) -> dict[str, dict[str, Any]]:
    """Gather each site's name and place, from the text above the table or from its columns."""
    stations = about.listed_stations()
    if len(sites.names) == 1 and not stations and (facts := about.station()):
        stations[sites.names[0]] = facts
    patterns = _STATION_COLUMNS
    if table.named("monitoring location id".__eq__):
        patterns = patterns | {"latitude": "y", "longitude": "x"}
    for fact, pattern in patterns.items():
        for column in table.named(re.compile(pattern).fullmatch)[:1]:
            first = np.unique(sites.places, return_index=True)[1]
            for site, cell in zip(sites.names, table.cells(column, first), strict=True):
                if (value := cell if fact == "name" else number_in(cell)) not in (None, ""):
                    stations.setdefault(site, {})[fact] = value
    return stations
