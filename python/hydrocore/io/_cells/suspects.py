"""Values that are more likely codes for no value than measurements."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.faults import Fault
from hydrocore.io._cells.labels import Labels

FILL_MAGNITUDE = 1e20  # the smallest fill value in common use in gridded data
_NINES = [float(f"{'9' * whole}.{'9' * more}") for whole in range(2, 12) for more in range(5)]
NEGATIVE_CODES = [-32768.0, -32767.0, *(-value for value in _NINES)]
# These could well be flows, and so must be far above the rest.
_COMMON_NUMBERS = [999.0, 8888.0, 32767.0, 65535.0, 88888.0]
POSITIVE_CODES = [*_COMMON_NUMBERS, *(value for value in _NINES if value > 999)]


def _stands_out(code: float, own: Floats) -> bool:
    """Say whether a usual code lies far above the rest of its site, or keeps coming."""
    others = own[(own != code) & (own >= 0)]
    largest, count = others.max(initial=0.0), np.count_nonzero(own == code)
    if code in _COMMON_NUMBERS:
        return bool(code > 2 * largest)
    spread = largest - others.min(initial=largest)
    return bool(code - largest > spread / 2 or count >= max(3, own.size / 50))


def _floors(negatives: Floats, owners: NDArray[np.int32]) -> Floats:
    """Return, for each negative value, how low the measurements of its own site go.

    Many different negative values are measurements, such as levels; a code repeats.
    """
    order = np.lexsort((negatives, owners))
    value, owner = negatives[order], owners[order]
    is_new = np.r_[True, (value[1:] != value[:-1]) | (owner[1:] != owner[:-1])]
    distinct, counts = value[is_new], np.bincount(owner[is_new])
    third_lowest = distinct.take(np.cumsum(counts) - counts + 2, mode="clip")
    return np.asarray(np.where(counts > 4, third_lowest, 0.0)[owners])


def suspect_rows(values: Floats, sites: Labels, may_be_negative: bool = False) -> NDArray[np.intp]:
    """Find the stray negative values, the fill values, and the nines that stand out at a site."""
    rows = np.flatnonzero((values < 0) | (values >= 999))
    rare = values[rows]
    odd = np.abs(rare) >= FILL_MAGNITUDE
    if (low := rare < 0).any():
        floors = np.minimum(_floors(rare[low], sites.places[rows[low]]), -10 * may_be_negative)
        odd[low] |= (rare[low] < 10 * floors) | np.isin(rare[low], NEGATIVE_CODES)
    nines = np.flatnonzero(np.isin(rare, POSITIVE_CODES) & ~odd)
    if nines.size:
        owners = sites.places[rows[nines]]
        concerned = np.flatnonzero(np.isin(np.arange(len(sites.names)), owners)[sites.places])
        concerned = concerned[np.argsort(sites.places[concerned], kind="stable")]
        by_site = np.split(values[concerned], np.flatnonzero(np.diff(sites.places[concerned])) + 1)
        for site, own in zip(np.unique(owners), by_site, strict=True):
            at_site = nines[owners == site]
            for code in np.unique(rare[at_site]):
                odd[at_site[rare[at_site] == code]] = _stands_out(code, own[~np.isnan(own)])
    return rows[odd]


def explain_suspect(value: float) -> tuple[str, str]:
    """Return the cause and the remedy."""
    code = f"{value:.15g}"
    remedy = f"leave it out with --missing={code!r}, or if it is a measurement give --keep-suspect"
    return f"{code} looks like a missing-value code", remedy


def suspects(
    values: Floats, sites: Labels, stated: Collection[float] = (), may_be_negative: bool = False
) -> Fault | None:
    """Make the suspect values NaN. Return those that are not `stated` in the file's header."""
    rows = suspect_rows(values, sites, may_be_negative)
    unstated = rows[~np.isin(values[rows], list(stated))]
    fault = Fault(unstated, *explain_suspect(values[unstated[0]])) if unstated.size else None
    values[rows] = np.nan
    return fault
