"""The values of a fit with covariates, carried to one distribution."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hydrocore import _core
from hydrocore._base.status import statuses
from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import floats_of, per_value
from hydrocore._batch.record import Record
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.fit import run_fit
from hydrocore._fitting.plan import make_plan
from hydrocore._fitting.result import Fit
from hydrocore.frequency._covariates.limits import unchanged_record
from hydrocore.frequency._covariates.model import distribution_at

if TYPE_CHECKING:
    from hydrocore.frequency._covariates.result import CovariateFit

_REDUCED = {"gev": "gumbel", "gumbel": "gumbel", "gpd": "exponential", "glo": "logistic"}


def _own_distributions(fit: "CovariateFit", record: Record) -> Distribution:
    """Return that of each value; in a point process, given that it is over the threshold."""
    series = record.series
    params = {name: per_value(fit.params[name], series) for name in fit._estimated_names}
    if fit._has_threshold:
        params["loc"] = np.zeros(())
    values = dict(zip(sum(fit._with_slopes, ()), record.companions, strict=True))
    dist = distribution_at(fit.family, fit._with_slopes, params, values)
    if not fit._is_process:
        return dist
    loc, scale, shape = dist.params.values()
    threshold = per_value(fit.stationary.params["loc"], series)
    return Distribution(
        "gpd", {"loc": threshold, "scale": scale + shape * (threshold - loc), "shape": shape}
    )


def _carried(fit: "CovariateFit", record: Record, own: Distribution, to: Distribution) -> Floats:
    x = floats_of(record.series)
    if fit._is_process:
        x = np.where(x > own.params["loc"], x, np.nan)
    below, above = own.cdf(x), own.sf(x)
    return np.where(below < 0.5, to.ppf(below), to.isf(above))


def _standard(name: str, shape: Any = 0.0) -> Distribution:
    names = FAMILIES[name].parameters
    values = (0.0, 1.0, shape) if len(names) > 1 else (1.0,)
    return Distribution(name, dict(zip(names, values, strict=False)))


def standardised(fit: "CovariateFit") -> Floats:
    """Carry out `CovariateFit.residuals`."""
    record, reduced = unchanged_record(fit), _REDUCED.get(fit.stationary.family, "normal")
    return _carried(fit, record, _own_distributions(fit, record), _standard(reduced))


def fit_of_residuals(fit: "CovariateFit") -> Fit:
    """Fit the values again, once they are all carried to the family's member of their mean shape.

    A test of that fit allows for the constants that were estimated. Slopes need no further
    allowance in a long record (Pierce and Kopecky 1979).
    """
    record, logarithms = unchanged_record(fit), FAMILIES[fit.family].logarithms
    series, own = record.series, _own_distributions(fit, record)
    name = logarithms.parent if logarithms else fit.stationary.family
    shapes = list(own.params.values())[-1] + 0 * floats_of(series)
    mean_shape = _core.describe(series._replace(values=shapes, mask=None), 1).mean
    values = _carried(fit, record, own, _standard(name, per_value(mean_shape, series)))
    carried = Record(series._replace(values=values, mask=None, nan_policy="omit"), (), False)
    plan, held = make_plan(name, "mle", fixed={"loc": 0} if name == "gpd" else None)
    found = run_fit(carried, plan, held, "ignore", series.workers)
    codes = np.where(fit.ok, found.status, fit.status).astype(np.uint8)
    return replace(found, status=statuses(codes), _groups=fit.groups)
