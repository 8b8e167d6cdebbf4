"""``hydrocore arima``: a model of each site, and its forecast."""

from typing import Any

import numpy as np

import hydrocore as hc
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.times import read_times

from ..checks import count, tell_gaps, without_repeats
from ..findings import Findings, Section
from ..output.text import figures

_LONGEST = 10_000_000


def _at_equal_steps(rows: Any) -> tuple[Any, Any]:
    """Return the values with NaN for absent times, and those times in years."""
    if rows.attrs["kind"] == "undated":
        return rows.value.to_numpy(), None
    rows = rows[rows.value.notna()]
    if len(rows) < 3:
        raise ValueError("the record is too short")
    if rows.attrs["kind"] == "annual":
        ticks, years = rows.year.to_numpy(np.int64), rows.year.to_numpy(float)
    else:
        dates, years = rows.date.to_numpy(), read_times(rows.date.to_numpy()).years()
        monthly = np.diff(np.sort(dates)).min() >= np.timedelta64(28, "D")
        ticks = dates.astype("M8[M]" if monthly else "M8[s]").astype(np.int64)
    steps = np.diff(np.sort(ticks))
    places, rest = np.divmod(ticks - ticks.min(), max(steps.min(), 1))
    if rest.any() or not steps.all() or places.max() > min(20 * len(rows), _LONGEST):
        raise ValueError("the dates are not at equal steps; resample the record")
    values = np.full(places.max() + 1, np.nan)
    values[places] = rows.value
    return values, np.linspace(years.min(), years.max(), values.size)


def _run_site(findings: Findings, site: str, rows: Any) -> None:
    arguments, (values, years) = findings.arguments, _at_equal_steps(rows)
    if arguments.log and (values <= 0).any():
        raise ValueError("--log needs positive values")
    x, seasonal = np.log(values) if arguments.log else values, arguments.seasonal_order
    model = (
        hc.timeseries.arima(x, arguments.order, seasonal)
        if arguments.order
        else hc.timeseries.select_arima(x, seasonal_order=seasonal).best
    )
    lags = min(max(10, 2 * (seasonal[3] if seasonal else 0)), int(model.n) // 3)
    pvalue = model.portmanteau(lags).pvalue if lags > model._order.arma_count else np.nan
    if pvalue < 0.05:
        findings.tell(
            "warning",
            site,
            f"the residuals are correlated (Ljung-Box p = {pvalue:.2g}); try a higher or a "
            f"seasonal order",
        )
    gaps, noun = int(np.isnan(x).sum()), "logarithm" if arguments.log else "value"
    lines = [
        f"Site {site}: " * bool(site)
        + f"ARIMA{model._order} of {count(x.size - gaps, noun)}, with {count(gaps, 'gap')}",
        f"sigma2 {model.sigma2:.6g}, log-likelihood {model.loglik:.6g}, AIC {model.aic:.6g}, "
        f"Ljung-Box p {pvalue:.3g}",
    ]
    cells = [
        [name, f"{value:.6g}", f"{model.stderr[name]:.4g}"] for name, value in model.params.items()
    ]
    findings.sections.append(
        Section(
            site,
            lines,
            ["Term", "Estimate", "Standard error"],
            cells,
            lambda ax: hc.plot.correlogram(model.residuals, ax=ax).set_ylabel(
                "Autocorrelation of the residuals"
            ),
        )
    )
    shared = {"site": site, "model": f"ARIMA{model._order}"}
    scores = {
        "sigma2": model.sigma2,
        "loglik": model.loglik,
        "aic": model.aic,
        "ljung_box_pvalue": pvalue,
    }
    findings.records += [
        shared | {"term": name, "estimate": value, "stderr": model.stderr.get(name, np.nan)}
        for name, value in (model.params | scores).items()
    ]
    if arguments.forecast:
        ahead = model.forecast(arguments.forecast, findings.level)
        mean, lower, upper = (
            np.exp(part) if arguments.log else part
            for part in (ahead.mean, ahead.lower, ahead.upper)
        )
        cells = [
            [str(step), *row]
            for step, row in enumerate(
                zip(*(figures(part, mean) for part in (mean, lower, upper)), strict=True), 1
            )
        ]
        header = [
            "Step",
            "Median" if arguments.log else "Forecast",
            f"Lower {100 * findings.level:g}%",
            f"Upper {100 * findings.level:g}%",
        ]
        label = "ln " * arguments.log + (rows.attrs["units"] or rows.attrs["column"])
        findings.sections.append(
            Section(
                site,
                [],
                header,
                cells,
                lambda ax: hc.plot.forecast(
                    model, arguments.forecast, level=findings.level, time=years, ylabel=label, ax=ax
                ),
            )
        )
        findings.records += [
            shared
            | {
                "term": "forecast",
                "step": i + 1,
                "estimate": mean[i],
                "lower": lower[i],
                "upper": upper[i],
            }
            for i in range(mean.size)
        ]


def run(findings: Findings, table: Any) -> None:
    """Model each site. Sites differ in their steps and orders, so they are taken in turn."""
    tell_gaps(findings, table)
    if table.attrs["kind"] != "undated":
        table = without_repeats(
            findings, table, "year" if table.attrs["kind"] == "annual" else "date"
        )
    findings.title, findings.data, sites = "ARIMA model", table, table.groupby("site", sort=False)
    findings.method = (
        "The exact Gaussian likelihood, with absent times as gaps. Moving-average terms are added. "
        + "The order is the best by AIC up to (2, 0, 2). " * (not findings.arguments.order)
        + "Limits of forecasts take the coefficients as known."
    )
    with progress_bar(findings.wants_progress(len(table) // 200), "arima") as show:
        for i, (site, rows) in enumerate(sites):
            try:
                _run_site(findings, site, rows)
            except ValueError as error:
                findings.tell("error", site, str(error))
            if show:
                show((i + 1) / len(sites))
