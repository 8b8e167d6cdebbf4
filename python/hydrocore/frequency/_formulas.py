"""Closed formulas of frequency analysis: frequency factors, risk and return periods."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.origin import Tail
from hydrocore._base.outputs import SETTING
from hydrocore._base.roles import OTHER_SERIES
from hydrocore._base.status import per_series, warn
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._batch.calls import batched
from hydrocore._distributions.distribution import distribution
from hydrocore._distributions.families import FamilyName, find_family
from hydrocore._fitting.given import fit_moments


def _above(name: str, value: ArrayLike, bound: float) -> Floats:
    array = float_array(name, value)
    if (array <= bound).any():
        raise ValueError(f"{name} must be greater than {bound}")
    return array


def frequency_factor(
    return_period: ArrayLike,
    family: FamilyName = "gumbel",
    *,
    skew: ArrayLike | None = None,
    cv: ArrayLike | None = None,
    method: Literal["exact", "wilson_hilferty"] = "exact",
    tail: Tail = "upper",
) -> PerSeries:
    """Return the K of Chow's (1951) equation: level = mean + K std.

    Parameters
    ----------
    return_period : array_like
        Its axes come first in the result, then those of `skew` or `cv`.
    family : str, default "gumbel"
        Any that can be fitted by moments. For "logpearson3", K and the skew are those of the
        logarithms. For "lognormal" they are those of the values (Chow 1954).
    skew : array_like, optional
        For a family of three parameters.
    cv : array_like, optional
        The coefficient of variation, for "lognormal", "gamma" and "weibull".
    method : {"exact", "wilson_hilferty"}, default "exact"
        For Pearson III, the second is K = (2 / g)((1 + g z / 6 - g² / 36)³ - 1), which is poor
        beyond a skew g of ±1.
    tail : {"upper", "lower"}, default "upper"

    Examples
    --------
    >>> round(hc.frequency.frequency_factor(100), 4)
    3.1367
    >>> hc.frequency.frequency_factor(100, "pearson3", skew=[0, 1]).round(4)
    array([2.3263, 3.0226])
    """
    spec = find_family(family)
    if spec.logarithms and "skew" in spec.parameters:
        spec = find_family(spec.logarithms.parent)
    check_choice("method", method, ("exact", "wilson_hilferty")[: 1 + ("skew" in spec.parameters)])
    # With no location, the second parameter is set by the ratio of the spread to the mean.
    by_cv = len(spec.parameters) == 2 and not (spec.location or spec.discrete)
    needs = {"skew": len(spec.parameters) > 2, "cv": by_cv}
    for name, value in (("skew", skew), ("cv", cv)):
        if needs[name] == (value is None):
            raise TypeError(
                f"the frequency factor of {spec.name} "
                f"{'needs' if needs[name] else 'takes no'} {name}="
            )
    if spec.discrete:
        raise ValueError(f"family must be continuous; got {family!r}")
    if method == "wilson_hilferty" and skew is not None:
        g = float_array("skew", skew)
        if (np.abs(g) > 2).any():
            warn('the Wilson-Hilferty factor is far out beyond a skew of ±2; use method="exact"')
        z = distribution("normal", loc=np.zeros(g.shape), scale=1).return_level(return_period, tail)
        u = z / 6 - g / 36  # the cube is expanded, so that g = 0 needs no case of its own
        return per_series(2 * u * (3 + g * u * (3 + g * u)))
    std = 1.0 if cv is None else _above("cv", cv, 0)
    level = fit_moments(spec.name, mean=1.0, std=std, skew=skew).return_level(return_period, tail)
    return per_series((level - 1) / std)


@batched(SETTING, return_period=OTHER_SERIES, years=OTHER_SERIES)
def risk(return_period: ArrayLike, years: ArrayLike) -> PerSeries:
    """Return 1 - (1 - 1/T)^years, the chance that the T-year level is passed in a design life.

    Examples
    --------
    >>> round(hc.frequency.risk(100, 30), 4)
    0.2603
    """
    periods, life = _above("return_period", return_period, 1), _above("years", years, 0)
    return per_series(np.asarray(-np.expm1(life * np.log1p(-1 / periods))))


@batched(SETTING, risk=OTHER_SERIES, years=OTHER_SERIES)
def design_return_period(risk: ArrayLike, years: ArrayLike) -> PerSeries:
    """Return 1 / (1 - (1 - risk)^(1 / years)), the return period with this risk in a design life.

    Examples
    --------
    >>> round(hc.frequency.design_return_period(0.1, 50))
    475
    """
    chance, life = _above("risk", risk, 0), _above("years", years, 0)
    if (chance >= 1).any():
        raise ValueError("risk must be less than 1")
    return per_series(np.asarray(-1 / np.expm1(np.log1p(-chance) / life)))


def annual_return_period(partial_duration: ArrayLike) -> PerSeries:
    """Convert the mean time between peaks into the return period of annual maxima.

    T = 1 / (1 - exp(-1 / partial_duration)), for peaks that come at random (Langbein 1949).

    Examples
    --------
    >>> round(hc.frequency.annual_return_period(1), 3)
    1.582
    """
    return per_series(
        np.asarray(-1 / np.expm1(-1 / _above("partial_duration", partial_duration, 0)))
    )


def partial_duration_return_period(annual: ArrayLike) -> PerSeries:
    """Return -1 / ln(1 - 1 / annual), the inverse of `annual_return_period`.

    Examples
    --------
    >>> round(hc.frequency.partial_duration_return_period(2), 3)
    1.443
    """
    return per_series(np.asarray(-1 / np.log1p(-1 / _above("annual", annual, 1))))
