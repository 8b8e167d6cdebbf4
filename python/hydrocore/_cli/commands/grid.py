"""``frequency`` and ``trend`` on a NetCDF file, a chunk at a time."""

import contextlib
import sys
from typing import Any

import numpy as np
import xarray as xr
from dask.array.core import normalize_chunks
from dask.diagnostics.progress import ProgressBar

import hydrocore as hc
from hydrocore._base.cautions import REASONS
from hydrocore.io._formats.cf.codes import are_codes, cause_and_remedy, could_be_codes
from hydrocore.io._formats.cf.variable import Variable, open_variable, reading
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._steps import step_of

from ..checks import count, year_options
from ..findings import Findings
from ..output.files import write_whole
from . import bulletin17c, frequency, trend

_SLIPS = 0.1  # of the values, as in a table
_MOST_PEAKS_A_YEAR = 1.5


def _chunked(variable: Variable, whole_series: bool) -> Any:
    """Return the measurements, not yet read, in chunks that suit the file or have whole series."""
    raw = variable.raw
    wanted = tuple(-1 if whole_series and dim == variable.dim else "auto" for dim in raw.dims)
    stored = None if whole_series else raw.encoding.get("chunksizes")
    sizes: Any = normalize_chunks
    chunks = sizes(wanted, raw.shape, dtype=np.dtype(float), previous_chunks=stored)
    return variable.decoded(raw.chunk(dict(zip(raw.dims, chunks, strict=True))))


def _measurements(findings: Findings, variable: Variable) -> Any:
    """Return the data, less any codes for no value that the file does not declare."""
    data, dim, negative = _chunked(variable, False), variable.dim, variable.may_be_negative
    # Whole series are slow to read from most files, so they are read only if there is a doubt.
    if findings.arguments.keep_suspect or not could_be_codes(data, negative).any():
        return data
    whole = _chunked(variable, True)
    codes = xr.apply_ufunc(
        are_codes,
        whole,
        kwargs={"may_be_negative": negative},
        input_core_dims=[[dim]],
        output_core_dims=[[dim]],
        dask="parallelized",
        output_dtypes=[bool],
    )
    found = xr.Dataset({"counts": codes.sum(dim), "least": whole.where(codes).min()}).compute()
    counts = found["counts"].values
    if not counts.any():
        return data
    cause, remedy = cause_and_remedy(found["least"].values)
    odd = np.count_nonzero(counts)
    if counts.size == 1 or (counts.sum() >= _SLIPS * data.size and 2 * odd > counts.size):
        raise ReadError(f"{cause}; {remedy}")
    where = f"{count(int(counts.sum()), 'such value')} in {odd} of {counts.size} series"
    findings.tell("warning", "", f"{cause}, and is read as missing ({where}); {remedy}")
    return whole.where(~codes)


def _tell_what_was_read(findings: Findings, variable: Variable) -> None:
    index = variable.raw.get_index(variable.dim)
    step, span = "1 year", f"{index.min()} to {index.max()}"
    if not variable.dated:
        span = count(index.size, "value")
    elif index.dtype.kind != "i":
        elapsed = np.asarray(index - index[0], "m8[s]")
        step = step_of(np.datetime64(0, "s") + elapsed) or "uneven length"
        span = " to ".join(time.isoformat().split("T")[0] for time in (index.min(), index.max()))
    what = variable.name + f" ({variable.quantity})" * (
        variable.quantity not in (None, variable.name)
    )
    unit = f" in {variable.unit}" * bool(variable.unit)
    series = variable.raw.size // index.size
    findings.tell("read", "", f"{what}{unit}, steps of {step}, {span}, {series} series")
    for note in variable.notes:
        findings.tell("warning", "", note)


def _frequency(findings: Findings, annual: Any, dim: str) -> Any:
    arguments = findings.arguments
    fit: Any
    settings: dict[str, Any]
    if bulletin17c.is_wanted(findings, False):
        fit, options = (
            hc.frequency.bulletin17c(
                annual, dim=dim, errors="ignore", **bulletin17c.overrides_of(findings)
            ),
            {},
        )
    else:
        settings = frequency.plain_options(findings) | ({"zeros": "mass"} if arguments.low else {})
        fit, options = (
            hc.fit(annual, dim=dim, **settings),
            {"tail": "lower" if arguments.low else "upper"},
        )
    result = fit.to_dataset().assign(
        return_level=fit.return_level(arguments.return_periods, **options)
    )
    if arguments.interval != "none":
        limits = fit.interval(
            arguments.return_periods,
            findings.level,
            errors="ignore",
            **options | ({"method": arguments.interval} if arguments.interval else {}),
        )
        result = result.assign(
            lower=limits.lower,
            upper=limits.upper,
            interval_status=limits.status,
            interval_cautions=limits.cautions,
        ).assign_attrs(level=findings.level, interval=limits.method)
    return result


def _tell_counts(findings: Findings, result: Any, incomplete: int) -> None:
    if incomplete:
        findings.tell(
            "left out",
            "",
            f"{count(incomplete, 'incomplete year')} over all series; see --min-coverage",
        )
    for status in list(hc.Status)[1:]:
        if number := int((result.status == status).sum()):
            findings.tell(
                "warning" if (result.status == 0).any() else "error",
                "",
                f"{number} of {result.status.size} series have no result ({status.name})",
            )
    doubts = {
        "have a short record, of under 20 years": (result.n < 20)
        & (findings.arguments.command == "frequency")
    }
    if "interval_status" in result:
        doubts["have no limits"] = result.interval_status != 0
    cautions = result.cautions | result.get("interval_cautions", 0)
    doubts |= {
        f"have the caution {each.name}: {REASONS[each]}": cautions & each.value != 0
        for each in hc.Caution
    }
    doubts |= (
        {"have a trend at 5%, which the fit ignores": result.trend_pvalue < 0.05}
        if "trend_pvalue" in result
        else {}
    )
    for text, flags in doubts.items():
        if number := int((flags & (result.status == 0)).sum()):
            findings.tell("warning", "", f"{number} of {result.status.size} series {text}")


def run(findings: Findings) -> None:
    """Analyse every series of a variable, and write the results beside their coordinates."""
    import dask

    arguments = findings.arguments
    if (
        arguments.command not in ("frequency", "trend")
        or not arguments.output
        or arguments.output.suffix.lower() in (".csv", ".json")
        or arguments.format
        or arguments.plot
        or arguments.report
        or arguments.site
    ):
        raise ValueError(
            "NetCDF is for frequency and trend, with --output FILE.nc and no other form"
        )
    options = ReadOptions(
        column=arguments.column, date_column=arguments.date_column, missing=arguments.missing
    )
    with open_variable(arguments.file, options) as variable:
        if not variable.raw.get_index(variable.dim).is_unique:
            raise ReadError(
                f"a time of {variable.dim} comes more than once; give each step its own"
            )
        _tell_what_was_read(findings, variable)
        with reading():
            data, dim = _measurements(findings, variable), variable.dim
        years = np.array([getattr(label, "year", label) for label in data.get_index(dim)])
        density, low = np.unique(years, return_counts=True)[1].max(initial=1), arguments.low
        series = (
            trend.tested_series(findings, density)
            if arguments.command == "trend"
            else "minima"
            if low
            else "maxima"
        )
        tested, incomplete = data, 0
        finer = density > 2 or years.size > _MOST_PEAKS_A_YEAR * np.unique(years).size
        if series != "values" and finer:
            extremes = (
                hc.frequency.annual_minima if series == "minima" else hc.frequency.annual_maxima
            )
            annual: Any = extremes(
                data, dim=dim, errors="ignore", **year_options(findings, low, False)
            )
            tested, dim = annual.values, "year"
            incomplete = (tested.isnull() & tested.notnull().any("year")).sum()
        elif arguments.days is not None:
            raise ValueError("--days needs a daily record, and this one is annual")
        season = tested[dim].dt.month.values if getattr(arguments, "seasonal", False) else None
        test: Any = hc.trend.mann_kendall(
            tested,
            dim=dim,
            season=season,
            correction=getattr(arguments, "correction", None),
            level=findings.level,
            errors="ignore",
        )
        result = (
            test.to_dataset()
            if arguments.command == "trend"
            else _frequency(findings, tested, dim).assign(trend_pvalue=test.pvalue)
        )
        bar: Any = ProgressBar
        with (
            bar(out=sys.stderr)
            if findings.wants_progress(data.size // 50_000)
            else contextlib.nullcontext()
        ):
            result, incomplete = dask.compute(result, incomplete)  # type: ignore[attr-defined, no-untyped-call]
    _tell_counts(findings, result, int(incomplete))
    with write_whole(arguments.output) as partial:
        result.drop_encoding().assign_attrs(
            source=f"{data.name} of {arguments.file.name}, {series}"
        ).to_netcdf(partial)
