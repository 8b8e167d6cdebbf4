"""The density of greatest entropy under constraints on its averages."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, output
from hydrocore._base.status import CAUSES, FitError, Status
from hydrocore._base.typing import Floats
from hydrocore._base.units import OTHER
from hydrocore._fitting.custom.density import Density
from hydrocore._fitting.custom.functions import Interval, evaluate, interval
from hydrocore._fitting.custom.multipliers import Exponent, find_multipliers


@result
class MaximumEntropy(Density):
    """The density exp(-λ0 - λ1 g1(x) - ... - λm gm(x)), as `maximum_entropy` returns it.

    Its methods `pdf`, `logpdf`, `cdf`, `sf`, `ppf`, `isf`, `rvs`, `support`, `mean`, `var`, `std`
    and `entropy` are those of a `Distribution`. It pickles if the constraint functions do.

    Attributes
    ----------
    multipliers : ndarray
        λ0, λ1, ..., λm.
    values : ndarray
        The averages of g1, ..., gm.
    """

    multipliers: Floats = output("Lagrange multiplier", Axis("multiplier", start=0), units=OTHER)
    values: Floats = output("average of the constraint", Axis("constraint", start=1), units=OTHER)

    def entropy(self) -> float:
        """Return the entropy in nats, λ0 + Σ λi E[gi(X)]."""
        return float(self.multipliers[0] + self.multipliers[1:] @ self.values)


def _averages(
    functions: Sequence[Callable[..., ArrayLike]], data: ArrayLike, support: Interval
) -> Floats:
    x = float_array("data", data)
    if x.ndim != 1:
        raise ValueError(f"data must be one record; got shape {x.shape}")
    x = x[~np.isnan(x)]
    if x.size == 0:
        raise FitError(CAUSES[Status.TOO_FEW], Status.TOO_FEW)
    rows = np.array([evaluate(function, x) for function in functions]).reshape(-1, x.size)
    bad = (x < support[0]) | (x > support[1]) | np.isinf(x) | ~np.isfinite(rows).all(axis=0)
    if bad.any():
        raise FitError(
            f"the value {x[bad][0]:g} lies outside the support, or a constraint is not finite "
            "there; check the record and support=",
            Status.OUT_OF_SUPPORT,
        )
    return np.asarray(rows.mean(axis=1))


def maximum_entropy(
    constraints: Sequence[Callable[..., ArrayLike]],
    values: ArrayLike | None = None,
    support: tuple[float | None, float | None] = (None, None),
    *,
    data: ArrayLike | None = None,
) -> MaximumEntropy:
    """Find the density of greatest entropy that has the given averages.

    It is f(x) = exp(-λ0 - Σ λi gi(x)), where λ0 = ln ∫ exp(-Σ λi gi(x)) dx, and the other
    multipliers minimise the convex function λ0 + Σ λi E[gi(X)].

    Parameters
    ----------
    constraints : sequence of callable
        The functions gi(x), linearly independent. That f integrates to 1 goes without saying.
    values : array_like, optional
        The average of each function.
    support : (float, float), default the whole line
        None or infinity is no limit.
    data : array_like, optional
        In place of `values`, a record to take the averages from. Missing values are left out.

    Returns
    -------
    MaximumEntropy

    Raises
    ------
    FitError
        If no density has these averages, or none of those that do has the greatest entropy.

    Examples
    --------
    Knowing only the mean of a positive variable gives the exponential distribution:

    >>> dist = hc.maximum_entropy([lambda x: x], [4.0], support=(0, None))
    >>> dist.multipliers.round(6)  # ln 4 and 1 / 4
    array([1.386294, 0.25    ])
    """
    functions = tuple(constraints) if np.iterable(constraints) else None
    if functions is None or not all(map(callable, functions)):
        raise TypeError("constraints must be a list of functions of x")
    limits = interval("support", support)
    if (values is None) == (data is None) and (functions or data is not None):
        raise TypeError("give either values, one for each constraint, or data")
    if data is not None:
        targets = _averages(functions, data, limits)
    else:
        targets = np.array(float_array("values", [] if values is None else values), ndmin=1)
        if targets.shape != (len(functions),) or not np.isfinite(targets).all():
            raise ValueError(
                f"values must be {len(functions)} finite numbers, one for each constraint; "
                "give a record as data="
            )
    start = Exponent(functions, targets, np.zeros(targets.size))
    exponent, edges = find_multipliers(start, limits)
    zeroth = exponent.constant - exponent.multipliers @ targets
    return MaximumEntropy(exponent, limits, edges, np.append(zeroth, exponent.multipliers), targets)
