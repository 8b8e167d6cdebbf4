"""Lay out one site's design floods as text."""

import math
from collections.abc import Mapping, Sequence

from hydrocore._readers import Peak

from .checks import count

_SIGNIFICANT_DIGITS = 4


def describe_record(site: str, fitted: list[Peak], *, usgs: bool) -> str:
    text = count(len(fitted), "annual peak")
    if years := [peak.year for peak in fitted if peak.year is not None]:
        text += f", {'water years ' if usgs else ''}{min(years)} to {max(years)}"
    return f"Site {site}: {text}" if site else text


def describe_fit(distribution: str, method: str, params: Mapping[str, float]) -> str:
    values = ", ".join(f"{name} {value:.6g}" for name, value in params.items())
    return f"{distribution} by {method}: {values}"


def flood_table(periods: Sequence[float], floods: Sequence[float], flood_heading: str) -> str:
    decimals = max(map(_decimals, floods))
    rows = [("Return period (years)", "Annual chance (%)", flood_heading)] + [
        (f"{period:.10g}", f"{100 / period:.4g}", f"{flood:.{decimals}f}")
        for period, flood in zip(periods, floods, strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def _decimals(value: float) -> int:
    if value == 0 or not math.isfinite(value):
        return 0
    return max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(value))))
