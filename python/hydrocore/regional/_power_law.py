"""Floods as a power law of catchment characteristics."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import output
from hydrocore._base.roles import POINT, Role, Use
from hydrocore._base.status import per_series
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import OTHER
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import Result
from hydrocore._fitting.intervals.result import Interval
from hydrocore.regional._alignment import in_order_of, site_labels
from hydrocore.regional._weights import tasker_weights
from hydrocore.regression import _stepwise as selection
from hydrocore.regression._design import split_columns
from hydrocore.regression._estimates import PREDICTION, Band
from hydrocore.regression._linear import Regression, linear

CHARACTERISTICS = Role(Use.POINTS, axis=POINT)


def _logs(name: str, values: ArrayLike) -> Floats:
    array = float_array(name, values)
    if (array <= 0).any():
        raise ValueError(
            f"{name} must be positive; for a share that can be 0, add a constant such as 1"
        )
    return np.log10(array)


@result
class PowerLaw(Result):
    """The law flood = coefficient Π characteristic^exponent.

    Attributes
    ----------
    regression : Regression
        The fit in log10, with its tests; a `Stepwise` if the columns were chosen.
    """

    regression: Regression = output()

    def __repr__(self) -> str:
        if np.ndim(self.coefficient):
            return f"PowerLaw({tuple(self.exponents)}, shape={self.coefficient.shape})"
        terms = "".join(f" * {name}^{value:.4g}" for name, value in self.exponents.items())
        return f"PowerLaw({self.coefficient:.4g}{terms}, standard error {self.stderr_percent:.1f}%)"

    @property
    @derived("coefficient", units=OTHER, column="coefficient")
    def coefficient(self) -> PerSeries:
        """The constant factor."""
        return per_series(10 ** self.regression.coef[0])

    @property
    @derived("exponent of {}", column="{}_exponent")
    def exponents(self) -> dict[str, PerSeries]:
        """The exponents of the characteristics that were used, by name."""
        return {
            name: value
            for name, value in list(self.regression.params.items())[1:]
            if self.regression._shows(name)
        }

    @property
    @derived("standard error in per cent", column="stderr_percent")
    def stderr_percent(self) -> PerSeries:
        """The standard error of estimate at an average site, 100 sqrt(exp((s ln 10)²) - 1)."""
        variance = (np.log(10) * self.regression.sigma) ** 2 / self.regression._usual_weight
        return per_series(100 * np.sqrt(np.expm1(variance)))

    @answers(PREDICTION, characteristics=CHARACTERISTICS)
    def predict(
        self, characteristics: Any, level: float = 0.95, kind: Band = "prediction"
    ) -> Interval:
        """Return the median flood at new sites, with limits, as `Regression.predict` does."""
        if hasattr(characteristics, "keys") and getattr(characteristics, "ndim", 2) == 2:
            logs: Any = {
                name: _logs(name, characteristics[name])
                for name in characteristics
                if str(name) in self.exponents
            }
        else:
            logs = _logs("characteristics", characteristics)
        found = self.regression.predict(logs, level, kind)
        lower, estimate, upper = (per_series(10**limit) for limit in found)
        return replace(found, lower=lower, estimate=estimate, upper=upper)


def power_law(
    characteristics: Any,
    floods: ArrayLike,
    *,
    record_length: ArrayLike | None = None,
    model_error: bool = True,
    covariance: ArrayLike | None = None,
    stepwise: bool = False,
    enter: float = 0.05,
    remove: float = 0.10,
    names: Sequence[str] | None = None,
    axis: int = 0,
    errors: Errors = None,
) -> PowerLaw:
    """Fit log10 flood = log10 b + Σ a[i] log10 x[i] across sites.

    Parameters
    ----------
    characteristics : array_like or dict
        Positive columns such as area and slope, as x is in `hc.regression.linear`.
    floods : array_like
        A value for each site along `axis`. Other axes, such as return period, are a batch. If it
        has labels, other labelled arguments are matched to them.
    record_length : array_like, optional
        Weight the sites by it. A site's variance is a model error, plus a sampling error in
        proportion to 1 / record_length (Tasker 1980); the residuals give their shares.
    model_error : bool, default True
        False leaves it out, so that the weights are in proportion to `record_length`. The limits
        are then too narrow unless the law is exact.
    covariance : array_like, optional
        Instead, that of the errors in the logarithms, up to a factor.
    stepwise : bool, default False
        Choose among the characteristics, with `enter` and `remove` as in `hc.regression.stepwise`.
    names, axis, errors
        As in `hc.regression.linear`.

    Examples
    --------
    >>> hc.regional.power_law({"area": [10, 45, 120, 800]}, [21, 55, 130, 410])
    PowerLaw(4.328 * area^0.6868, standard error 10.0%)
    """
    sites = site_labels(floods, axis)
    characteristics = in_order_of(sites, "characteristics", characteristics)
    record_length = in_order_of(sites, "record_length", record_length)
    if hasattr(covariance, "columns"):
        covariance = in_order_of(
            sites, "covariance", in_order_of(sites, "covariance", covariance).T
        )
    columns = {
        name: _logs(name, values) for name, values in split_columns(characteristics, names).items()
    }
    if record_length is not None and (float_array("record_length", record_length) < 0).any():
        raise ValueError("record_length must not be negative")
    logs, weights = _logs("floods", floods), record_length
    if record_length is not None and model_error:
        weights = tasker_weights(columns, logs, record_length, axis)
    options: Any = {
        "weights": weights,
        "covariance": covariance,
        "axis": axis,
        "errors": errors,
    }
    if stepwise:
        return PowerLaw(selection.stepwise(columns, logs, enter=enter, remove=remove, **options))
    return PowerLaw(linear(columns, logs, **options))
