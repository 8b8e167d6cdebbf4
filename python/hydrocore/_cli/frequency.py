"""``hydrocore frequency``: annual peaks in, design floods out."""

import argparse
import math
import sys
from dataclasses import fields

import numpy as np

import hydrocore as hc
from hydrocore._readers import Peaks, ReadError, ReadOptions, read_peaks

from .checks import describe_lines, is_fitted, omissions, record_warnings
from .report import describe_fit, describe_record, flood_table

_OUTSIDE_BOUND = (
    "an observed peak lies beyond the bound of the fitted distribution; "
    "try --method mle or another --distribution"
)


def run(arguments: argparse.Namespace) -> bool:
    """Print each site's table, and return whether every site could be fitted."""
    peaks = _read(arguments)
    # Sites keep the order of the file. Rows left out go in as NaN, so that no site vanishes.
    rows = [(index, peak) for index, site in enumerate(peaks.sites.values()) for peak in site]
    fit = hc.fit(
        [peak.flow if is_fitted(peak) else math.nan for _, peak in rows],
        arguments.distribution,
        method=arguments.method,
        groups=[index for index, _ in rows],
        errors="ignore",
    )
    floods = np.asarray(fit.return_level(arguments.return_periods))
    ok, excludes_data = np.asarray(fit.ok), np.asarray(fit.excludes_data)
    heading = f"Flood ({peaks.unit or peaks.column})"

    if peaks.skipped_lines:
        _tell("left out", "", f"text that is not data ({describe_lines(peaks.skipped_lines)})")
    for index, (site, record) in enumerate(peaks.sites.items()):
        fitted = list(filter(is_fitted, record))
        if ok[index]:
            params = {name: np.asarray(values)[index] for name, values in fit.params.items()}
            if index:
                print()
            print(describe_record(site, fitted, usgs=peaks.usgs))
            print(describe_fit(arguments.distribution, arguments.method, params), end="\n\n")
            print(flood_table(arguments.return_periods, floods[:, index].tolist(), heading))
        for omission in omissions(record):
            _tell("left out", site, omission)
        if not ok[index]:
            _tell("error", site, fit.explain(index))
            continue
        for warning in record_warnings(fitted):
            _tell("warning", site, warning)
        if excludes_data[index]:
            _tell("warning", site, _OUTSIDE_BOUND)
    return bool(ok.all())


def _read(arguments: argparse.Namespace) -> Peaks:
    options = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    try:
        return read_peaks(arguments.file, ReadOptions(**options))
    except ReadError as error:
        raise ReadError(f"{arguments.file}: {error}") from None


def _tell(kind: str, site: str, message: str) -> None:
    sys.stdout.flush()  # keeps a message next to its table when both streams go to one file
    print(f"{kind}: {f'site {site}: ' if site else ''}{message}", file=sys.stderr)
