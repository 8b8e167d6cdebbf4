"""``frequency`` and ``trend`` on a NetCDF file, a chunk at a time."""

import contextlib
import sys
from typing import Any

import numpy as np
import xarray as xr
from dask.diagnostics.progress import ProgressBar

import hydrocore as hc
from hydrocore._base.cautions import REASONS

from ..checks import count, year_options
from ..findings import Findings
from ..output.files import write_whole
from . import bulletin17c, frequency, trend

_CODES = (-9999, -999, -99, -999.9, -32768, 9999, 99999)


def _variable(findings: Findings, dataset: Any) -> tuple[Any, str]:
    arguments = findings.arguments
    dated = [
        dim for dim, index in dataset.indexes.items() if len(index) and hasattr(index[0], "year")
    ]
    dim = arguments.date_column or next(
        iter(dated + [name for name in ("year", "time") if name in dataset.dims]), None
    )
    if dim not in dataset.dims:
        raise ValueError(
            f"name the time dimension with --date-column, from {', '.join(map(str, dataset.dims))}"
        )
    names = [
        str(name)
        for name, each in dataset.data_vars.items()
        if dim in each.dims and each.dtype.kind in "fiu"
    ]
    name = arguments.column or (names[0] if len(names) == 1 else None)
    if name not in names:
        raise ValueError(f"choose the variable with --column, from {', '.join(names)}")
    if dim not in dated and dataset.sizes[dim] >= 365 and dim != "year":
        raise ValueError(
            f"{dim} has no dates, and is too long to be annual; give it units such as 'days since "
            f"1990-01-01'"
        )
    try:
        return dataset[name].where(
            ~dataset[name].isin([float(code) for code in arguments.missing])
        ).assign_attrs(dataset[name].attrs) if arguments.missing else dataset[name], str(dim)
    except ValueError:
        raise ValueError("--missing must be a number, for NetCDF") from None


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
        or arguments.format
        or arguments.plot
        or arguments.report
        or arguments.site
    ):
        raise ValueError(
            "NetCDF is for frequency and trend, with --output FILE.nc and no other form"
        )
    with xr.open_dataset(arguments.file, chunks="auto") as dataset:
        data, dim = _variable(findings, dataset)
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
        if series != "values" and density > 2:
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
        extent = data.min(), data.max()
        bar: Any = ProgressBar
        with (
            bar(out=sys.stderr)
            if findings.wants_progress(data.size // 50_000)
            else contextlib.nullcontext()
        ):
            result, incomplete, extent = dask.compute(result, incomplete, extent)  # type: ignore[attr-defined, no-untyped-call]
    for value in () if arguments.keep_suspect else map(float, extent):
        if round(value, 1) in _CODES or abs(value) >= 9e19:
            raise ValueError(
                f"{value:g} looks like a missing-value code; leave it out with --missing, or use "
                f"it with --keep-suspect"
            )
    _tell_counts(findings, result, int(incomplete))
    with write_whole(arguments.output) as partial:
        result.drop_encoding().assign_attrs(
            source=f"{data.name} of {arguments.file.name}, {series}"
        ).to_netcdf(partial)
