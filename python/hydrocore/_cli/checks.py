"""Which peaks are fitted, and what a hydrologist should know about the record."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from hydrocore._readers import Peak

_HISTORIC = "7"
_SHORT_RECORD = 20
_RUNS_TO_LIST = 12
_CODE_WARNINGS = {
    "56": "affected by regulation or diversion (code 5 or 6)",
    "C": "affected by urbanisation or other changes to the basin (code C)",
    "3": "caused by a dam failure (code 3)",
    "48": "censored (code 4 or 8) but fitted as exact",
    "O": "measured outside the systematic record (code O)",
}


def is_fitted(peak: Peak) -> bool:
    """Leave historic peaks out: they were recorded for being large, so they bias a plain fit."""
    return not math.isnan(peak.flow) and _HISTORIC not in peak.codes


def omissions(peaks: list[Peak]) -> Iterator[str]:
    """Describe the rows of one site that are not fitted."""
    if empty := [peak for peak in peaks if math.isnan(peak.flow)]:
        yield f"{count(len(empty), 'row')} without a flow ({_lines(empty)})"
    if historic := [peak for peak in peaks if not math.isnan(peak.flow) and not is_fitted(peak)]:
        yield f"{count(len(historic), 'historic peak')} with code 7 ({_lines(historic)})"


def record_warnings(fitted: list[Peak]) -> Iterator[str]:
    """Describe what makes the fit of one site's peaks doubtful."""
    if 0 < len(fitted) < _SHORT_RECORD:
        yield f"short record of {count(len(fitted), 'peak')}; rare floods are very uncertain"
    for codes, meaning in _CODE_WARNINGS.items():
        if coded := [peak for peak in fitted if not peak.codes.isdisjoint(codes)]:
            yield f"{count(len(coded), 'peak')} {meaning} ({_lines(coded)})"
    if zeros := [peak for peak in fitted if peak.flow == 0]:
        yield (
            f"{count(len(zeros), 'peak')} of zero fitted ({_lines(zeros)}); "
            "pass --missing 0 if zero means no record"
        )
    years = Counter(peak.year for peak in fitted if peak.year is not None)
    if repeated := {year for year, times in years.items() if times > 1}:
        lines = _lines([peak for peak in fitted if peak.year in repeated])
        yield f"more than one peak in {_runs(repeated)} ({lines}); all are fitted"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def describe_lines(lines: list[int]) -> str:
    return f"{'line' if len(lines) == 1 else 'lines'} {_runs(lines)}"


def _lines(peaks: list[Peak]) -> str:
    return describe_lines([peak.line for peak in peaks])


def _runs(numbers: Iterable[int]) -> str:
    """Write 3, 4, 5, 9 as "3-5, 9"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    text = ", ".join(
        f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_RUNS_TO_LIST]
    )
    unlisted = sum(map(len, runs[_RUNS_TO_LIST:]))
    return f"{text} and {unlisted} more" if unlisted else text
