"""Fits to given statistics: L-moments, moments, or points of the distribution function."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.limits import MOST_STEPS
from hydrocore._base.origin import Origin, origin_of
from hydrocore._base.roles import LEVEL_PER_SERIES, OTHER_SERIES, SERIES, Role, Use
from hydrocore._base.status import (
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, Floats
from hydrocore._base.workers import thread_count
from hydrocore._batch.calls import batched
from hydrocore._distributions.distribution import ORDER, Distribution
from hydrocore._distributions.families import FAMILIES, FamilyName, find_family
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.plan import Plan, make_plan
from hydrocore._fitting.result import Fit

_BY_ORDER = Role(Use.SERIES, in_data_units=True, axis=ORDER, in_sequence=True, remembered=True)


def _statistics_needed(plan: Plan) -> int:
    family = FAMILIES[plan.family]
    if family.discrete or any(plan.trim):
        return max(plan.free_count, 1)
    if plan.knows_lower_bound:
        return 2 if "shape" in family.parameters and "shape" not in plan.fixed else 1
    shapes = [name for name in family.parameters[2:] if name not in plan.fixed]
    return len(family.parameters) if shapes else 2


def _match(
    plan: Plan,
    statistics: Sequence[Floats],
    held: list[Floats],
    errors: Errors,
    workers: int | None,
    n: ArrayLike = 0,
    origin: Origin | None = None,
) -> Fit:
    check_errors(errors)
    padding = [np.zeros(())] * (0 if plan.method == "points" else 5 - len(statistics))
    values = _core.match(
        plan, len(plan.parameters), [*statistics, *padding, *held], thread_count(workers)
    )
    spread = statistics[1] if plan.method != "points" and len(statistics) > 1 else 1.0
    causes = {
        Status.CONSTANT: spread == 0,
        Status.MISSING: np.isnan(np.broadcast_arrays(*statistics)).any(axis=0),
        Status.NO_SOLUTION: np.isnan(values[0]) | (spread < 0),
    }
    codes = first_failure(list(causes.values()), list(causes))
    values = np.where(codes == Status.OK, values, np.nan)
    report(
        codes, errors, "propagate", f"{plan.family} by {plan.method}", partial(explain_fit, plan)
    )
    params = dict(zip(plan.parameters, map(per_series, values), strict=True))
    counts = per_series(np.broadcast_to(n, codes.shape))
    excludes = per_series(np.zeros(codes.shape, bool))
    return Fit(
        Distribution(plan.family, params, workers, _origin=origin),
        counts,
        statuses(codes),
        excludes,
        plan,
    )


@batched(lmoments=_BY_ORDER, fixed=LEVEL_PER_SERIES)
def fit_lmoments(
    lmoments: ArrayLike,
    family: FamilyName,
    *,
    ratios: bool = False,
    fixed: Mapping[str, ArrayLike] | None = None,
    trim: int | tuple[int, int] | None = None,
    space: Literal["log", "real"] | None = None,
    dim: Dim = None,
    errors: Errors = None,
    workers: int | None = None,
) -> Fit:
    """Find the distribution that has the given L-moments (Hosking 1990).

    Parameters
    ----------
    lmoments : array_like
        λ1, λ2, λ3, ... on the first axis, as `lmoments` returns them; any further axes are a
        batch. For "logpearson3" they are those of log10 x. Spare orders are ignored.
    family : str
    ratios : bool, default False
        The rows are λ1, λ2, τ3, ..., as `lmoment_ratios` returns them.
    fixed, trim, space, dim, errors, workers
        As in `fit`.

    Returns
    -------
    Fit
        It has no data: `n` is 0 and `loglik` is NaN.

    Examples
    --------
    >>> hc.fit_lmoments([1.0, 0.25, 0.2], "glo", ratios=True).dist
    Distribution('glo', loc=0.919362, scale=0.233872, shape=0.2)
    """
    plan, held = make_plan(family, "lmoments", fixed=fixed, trim=trim, space=space)
    rows, needed = float_array("lmoments", lmoments), _statistics_needed(plan)
    if rows.ndim == 0 or len(rows) < needed:
        raise ValueError(
            f"lmoments must have at least {needed} orders on its first axis for this fit"
        )
    with np.errstate(all="ignore"):
        statistics = [
            row if ratios or r < 2 else row / rows[1] for r, row in enumerate(rows[:needed])
        ]
    return _match(plan, statistics, held, errors, workers, origin=origin_of(lmoments))


@batched(mean=SERIES, std=SERIES, skew=OTHER_SERIES, n=OTHER_SERIES, fixed=LEVEL_PER_SERIES)
def fit_moments(
    family: FamilyName,
    *,
    mean: ArrayLike,
    std: ArrayLike | None = None,
    skew: ArrayLike | None = None,
    n: ArrayLike = 0,
    fixed: Mapping[str, ArrayLike] | None = None,
    space: Literal["log", "real"] | None = None,
    errors: Errors = None,
    workers: int | None = None,
) -> Fit:
    """Find the distribution that has the given mean, standard deviation and skew.

    Parameters
    ----------
    family : str
        One of up to three parameters.
    mean, std, skew : array_like
        As many as the family needs. Arrays broadcast to a batch.
    n : array_like, optional
        The length of the record that they came from.
    space : {"real", "log"}, default "real"
        For "lognormal" and "logpearson3": whether these are moments of the values (Chow 1954,
        Bobée 1975), or of their logarithms, natural and to base 10 respectively.
    fixed, errors, workers
        As in `fit`.

    Returns
    -------
    Fit
        It has no data, so `loglik` is NaN.

    Examples
    --------
    >>> hc.fit_moments("gumbel", mean=665.37, std=346.9).dist
    Distribution('gumbel', loc=509.247, scale=270.477)
    """
    if space is None and find_family(family).logarithmic:
        space = "real"
    plan, held = make_plan(family, "moments", fixed=fixed, space=space)
    statistics = []
    for name, value in (("mean", mean), ("std", std), ("skew", skew))[: _statistics_needed(plan)]:
        if value is None:
            raise TypeError(f"this fit of {plan.family} needs {name}=")
        statistics.append(float_array(name, value))
    lengths = float_array("n", n)
    if not ((lengths >= 0) & (lengths <= MOST_STEPS) & (lengths == np.floor(lengths))).all():
        raise ValueError(f"n must be a whole number from 0 to {MOST_STEPS}")
    return _match(plan, statistics, held, errors, workers, lengths.astype(np.int64))


@batched(x=SERIES, probability=Role(Use.LEADING), fixed=LEVEL_PER_SERIES)
def match_points(
    x: ArrayLike,
    probability: ArrayLike,
    family: FamilyName,
    *,
    exceedance: bool = False,
    fixed: Mapping[str, ArrayLike] | None = None,
    dim: Dim = None,
    errors: Errors = None,
    workers: int | None = None,
) -> Fit:
    """Find the distribution that passes through given points: F(x[i]) = probability[i].

    Parameters
    ----------
    x, probability : array_like
        One point for each free parameter, on the first axis. Any further axes are a batch.
    family : str
        A continuous family of up to three parameters.
    exceedance : bool, default False
        The probabilities are P(X > x), not P(X ≤ x).
    fixed, dim, errors, workers
        As in `fit`.

    Returns
    -------
    Fit
        It has no data: `n` is 0 and `loglik` is NaN.

    Examples
    --------
    >>> fit = hc.match_points([2000, 2250], [0.02, 0.01], "gumbel", exceedance=True)
    >>> round(fit.dist.sf(2500), 5)
    0.00499
    """
    plan, held = make_plan(family, "points", fixed=fixed)
    values, given = np.atleast_1d(float_array("x", x), float_array("probability", probability))
    if not len(values) == len(given) == plan.free_count:
        raise ValueError(
            f"x and probability must have {plan.free_count} points on their first axis, one for "
            f"each free parameter; got {len(values)} and {len(given)}"
        )
    if ((given <= 0) | (given >= 1)).any():
        raise ValueError("probability must lie strictly between 0 and 1")
    below, above = (1 - given, given) if exceedance else (given, 1 - given)
    return _match(plan, [*values, *below, *above], held, errors, workers)
