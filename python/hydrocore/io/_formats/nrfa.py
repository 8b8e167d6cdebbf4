"""Read annual maxima in the .AM format of the UK National River Flow Archive."""

import math
from collections import defaultdict
from collections.abc import Mapping

from hydrocore.io._dates import MONTH_NAMES, assign_years, parse_dates
from hydrocore.io._numbers import is_missing, parse_column, reject_suspect_values
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records, Row, describe_lines


def is_nrfa(lines: Mapping[int, str]) -> bool:
    """Tell whether the file has a block of annual maxima."""
    return any(text.strip(' ,\t"').casefold() == "[am values]" for text in lines.values())


def read_nrfa_lines(lines: Mapping[int, str], options: ReadOptions) -> Records:
    """Read the peaks. Those of rejected years become NaN."""
    blocks: dict[str, dict[int, list[str]]] = defaultdict(dict)
    block = ""
    for n, text in lines.items():
        cells = [cell.strip(' \t"') for cell in text.split(",")]
        if cells[0].startswith("["):
            block = cells[0].casefold()
        elif any(cells):
            blocks[block][n] = [*cells, "", ""]
    site = next((row[0] for row in blocks["[station number]"].values()), "")
    month = next(
        (
            row[2].casefold()[:3]
            for row in blocks["[am details]"].values()
            if row[0].casefold() == "year type"
        ),
        "oct",
    )
    start = MONTH_NAMES.index(month) + 1 if month in MONTH_NAMES else 1
    rejected = []
    for n, (first, last, *_) in blocks["[am rejected]"].items():
        if not all(len(year) == 4 and year.isdecimal() for year in (first, last)):
            raise ReadError(f"line {n}: expected the first and last rejected year")
        rejected.append(range(int(first), int(last) + 1))
    rows = blocks["[am values]"]
    dates = parse_dates({n: row[0] for n, row in rows.items()}, options)
    # The archive names a water year for the year in which it starts.
    years = dict(zip(dates, assign_years(list(dates.values()), start), strict=True))
    dropped = {
        n
        for n, year in years.items()
        if any(year - (start > 1) in span for span in rejected) and not options.keep_suspect
    }
    cells_kept = {
        n: row[1]
        for n, row in rows.items()
        if n not in dropped and not is_missing(row[1], options.missing)
    }
    values = parse_column(cells_kept, "point", comma_separated=True)
    if not options.keep_suspect:
        reject_suspect_values(values, cells_kept)
    found = [
        Row(site, date, values.get(n, math.nan), "rejected" * (n in dropped), n)
        for n, date in dates.items()
    ]
    notes = [
        f"peaks that the archive rejected are read as missing ({describe_lines(dropped)}); "
        f"--keep-suspect keeps them"
    ] * bool(dropped)
    return Records("nrfa", found, unit="m3/s", start_month=start, peaks=True, notes=notes)
