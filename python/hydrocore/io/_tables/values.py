"""Which column holds the values, and which their codes."""

import re
from collections.abc import Collection

from hydrocore.io._cells.spellings import MONTH_NAMES
from hydrocore.io._options import ReadError
from hydrocore.io._quantities import FLOW, PRECIPITATION, STAGE, is_plain_name, measured_by
from hydrocore.io._tables import contents
from hydrocore.io._tables.names import (
    date_part,
    is_site_label,
    names_date,
    names_flag,
    names_key,
    names_kind,
    names_record_keeping,
    names_year,
    normalise,
)
from hydrocore.io._tables.table import Table

# Peaks, then daily means, then any flow.
_USGS_FLOWS = ("peak va", r"(.* )?00060 (00003|mean)", r"(.* )?00060( \d+| \w+)?")
_CODES = re.compile(r"peak cd|sym(bol)?|flags?|codes?|qualifiers?|quality( code)?")
_VALUE_WORDS = re.compile(r"\b(values?|peak|amax)\b")
_DEPTH = re.compile(r"^mm|^in|km")
_PLACE = re.compile(r"lat(itude)?|lon(g|gitude)?|[xy]|area|elev")


def _is_bookkeeping(name: str) -> bool:
    """Tell whether a name says that its column holds something other than measurements."""
    roles = (names_flag, names_kind, names_year, names_date, names_record_keeping, names_key)
    plain = re.sub(r"[(\[].*[)\]]", "", name)
    is_part = date_part(name) in ("month", "day", "doy")
    return any(role(plain) for role in roles) or is_part or normalise(name) in ("time", "peak tm")


def _as_sites(table: Table, numeric: list[int], may_be_wide: bool) -> tuple[int, ...]:
    names = [table.names[column] for column in numeric]
    if not may_be_wide or len(set(names) - {""}) < len(names):
        raise ReadError("--wide needs a different heading for each column, and no column of sites")
    return tuple(numeric)


def _by_name(table: Table, free: list[int], measured: list[int]) -> list[int]:
    """Take the columns of the first kind of name that any has. A flag's name counts for nothing."""
    quantities = {i: measured_by(table.names[i]).quantity for i in free}
    others = [i for i in measured if quantities[i] != STAGE]
    flows = [
        i
        for i in free
        if quantities[i] == FLOW
        # A dry river's flows can be a few whole numbers too.
        and (i in measured or is_plain_name(table.names[i]) or not others)
    ]
    if (
        len(flows) == 1
        and flows[0] not in measured
        and contents.present(table, flows[0])
        and others
    ):
        return flows + others if normalise(table.names[flows[0]]) == "q" else flows
    units = [measured_by(table.names[i]).unit for i in flows]
    if flows and all(unit and _DEPTH.search(unit) for unit in units):
        # A depth of runoff does not outrank what could be the discharge.
        return sorted({*flows, *(i for i in others if not quantities[i])})
    plain = [
        i for i in measured if _VALUE_WORDS.search(normalise(table.names[i])) and not quantities[i]
    ]
    rain = [i for i in measured if quantities[i] == PRECIPITATION]
    unnamed = [i for i in measured if not quantities[i]]
    is_weather = len(unnamed) < len(measured) - len(rain)
    return (
        [i for i in flows if i in measured]
        or flows
        or plain
        or (rain if is_weather else [])
        or measured
    )


def find_values(
    table: Table, taken: Collection[int | None], may_be_wide: bool, wide: bool, notes: list[str]
) -> tuple[int, ...]:
    """Return the column of values; or several, if each is a site."""
    columns = [i for i in range(len(table.names)) if i not in taken]
    free = [i for i in columns if not _is_bookkeeping(table.names[i])] or [
        i for i in columns if measured_by(table.names[i]).quantity
    ]
    for pattern in _USGS_FLOWS:
        if usgs := [i for i in free if re.fullmatch(pattern, normalise(table.names[i]))]:
            free = usgs
            break
    numeric = [i for i in free if contents.holds_numbers(table, i)]
    sites = [i for i in free if is_site_label(table.names[i])]
    labelled = may_be_wide and len(sites) > 1 and set(numeric) <= set(sites)
    if (wide or labelled) and numeric:
        blank = (i for i in free if table.names[i] and not contents.present(table, i))
        return _as_sites(table, sorted({*numeric, *blank}), may_be_wide)

    unlike = (contents.looks_like_flag, contents.is_constant, contents.numbers_the_rows)
    passed = [i for i in numeric if any(test(table, i) for test in unlike)]
    placed = [i for i in numeric if _PLACE.fullmatch(normalise(table.names[i]))]
    measured = [i for i in numeric if i not in passed and i not in placed]
    candidates = _by_name(table, free, measured or numeric)
    if len(candidates) == 1:
        chosen = table.names[candidates[0]]
        is_evident = measured_by(chosen).quantity or _VALUE_WORDS.search(normalise(chosen))
        doubtful = [i for i in passed if i != candidates[0] and contents.looks_like_flag(table, i)]
        if (
            doubtful
            and not is_evident
            and not all(contents.is_constant(table, i) for i in doubtful)
        ):
            notes.append(
                f"{table.label(candidates[0])} is read as the values, and "
                f"{table.listing(doubtful)} as flags; --column chooses another"
            )
        return (candidates[0],)
    if not candidates:
        raise ReadError(f"no column of flows among {table.listing()}; choose one with --column")
    could_be_sites = may_be_wide and not any(
        normalise(table.names[i])[:3] in MONTH_NAMES
        or measured_by(table.names[i]).quantity not in (None, FLOW)
        for i in candidates
    )
    hint = ", or pass --wide if each is a site" * could_be_sites
    if table.comma_separated and not any(table.names):
        hint = ", or pass --delimiter ';' if the commas are part of the numbers"
    raise ReadError(
        f"the flow could be any of {table.listing(candidates)}; choose with --column{hint}"
    )


def find_codes(table: Table, value: int, taken: Collection[int | None]) -> int | None:
    """Find the column of remarks on the values: one named after them, or else a general one."""
    free = [i for i in range(len(table.names)) if i not in taken and i != value]
    own = set(normalise(table.names[value]).split())
    for i in free:
        words = set(normalise(table.names[i]).split())
        is_flag = names_flag(table.names[i]) or (
            words - own == {"q"} and contents.looks_like_flag(table, i)
        )
        if own and own < words and is_flag:
            return i
    general = [i for i in free if _CODES.fullmatch(normalise(table.names[i]))]
    beside = [
        i
        for i in free
        if i == value + 1 and not table.names[i] and contents.looks_like_flag(table, i)
    ]
    return next(iter(general + beside), None)
