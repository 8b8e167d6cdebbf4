"""The method of moments, by solving its equations numerically."""

import itertools
from collections.abc import Callable

import numpy as np

from hydrocore._base.status import CAUSES, FitError, Status
from hydrocore._base.typing import Floats, Indices
from hydrocore._fitting.custom.models import Model
from hydrocore._fitting.custom.search import chart, starts

_NAMES = ("mean", "variance", "skew", "kurtosis")
MOST_MOMENTS = len(_NAMES)


def _sample_summary(x: Floats, ddof: int) -> Floats:
    from scipy import stats

    z = (x - x.mean()) / x.std()
    return np.array(
        [x.mean(), x.var(ddof=ddof), stats.skew(z, bias=False), stats.kurtosis(z, bias=False)]
    )


def _distance(summary: Floats, target: Floats) -> Floats:
    """Compare two summaries without units, and gently enough to steer from far away."""
    padded = np.append(summary, target[summary.size :])
    mean = np.arcsinh((padded[0] - target[0]) / np.sqrt(target[1]))
    shape = np.arcsinh(padded[2:]) - np.arcsinh(target[2:])
    return np.array([mean, np.log(padded[1] / target[1]), *shape])[: summary.size]


def _informative(model: Model, x: Floats, theta: Floats) -> Indices:
    """Return the lowest orders, from 0, that exist and depend on the parameters; one for each."""
    parameters, size = chart(model, x, theta), theta.size
    for count in range(size, MOST_MOMENTS + 1):
        here = np.append(model.summary(x, theta, max(count, 2)), [0, 0])[:MOST_MOMENTS]
        if not np.isfinite(here[1]):
            here[1] = x.var()
        moved = [model.summary(x, parameters(u), count) for u in 0.01 * np.eye(size)]
        changes = np.abs([_distance(summary, here) for summary in moved])
        orders = np.flatnonzero((changes > 1e-7).any(axis=0) & np.isfinite(here[:count]))
        if orders.size >= size or not np.isfinite(here[:count]).all():
            break
    return orders[:size]


def solve(
    model: Model, x: Floats, theta: Floats, equations: Callable[[Floats], Floats], tolerance: float
) -> Floats | None:
    """Return an isolated root of the equations, or None."""
    from scipy.optimize import least_squares

    parameters, size = chart(model, x, theta), theta.size

    def residuals(u: Floats) -> Floats:
        point = parameters(u)
        values = equations(point) if model.allows(point) else np.full(size, np.nan)
        return np.where(np.isfinite(values), values, 1e4)

    result = least_squares(
        residuals, np.zeros(size), "3-point", xtol=1e-13, ftol=1e-8, gtol=1e-14, max_nfev=100
    )
    if not np.abs(result.fun).max() < tolerance:
        return None
    jacobian = np.asarray(result.jac)
    lengths = np.linalg.norm(jacobian, axis=0)
    if lengths.min() < 1e-7 or np.linalg.cond(jacobian / lengths) > 1e7:
        return None
    return parameters(result.x)


def by_moments(model: Model, x: Floats, ddof: int) -> Floats:
    """Return parameters that give the sample's moments."""
    size, target = len(model.free), _sample_summary(x, ddof)
    # The mean cannot be matched more closely than it is rounded.
    tolerance = 1e-9 + 1e-14 * abs(x.mean()) / x.std()
    guesses = ((theta, _informative(model, x, theta)) for theta in starts(model, x))
    wanted = ""
    for guess, orders in itertools.islice((pair for pair in guesses if pair[1].size == size), 4):
        wanted = " and ".join(_NAMES[i] for i in orders)
        if x.size <= orders[-1]:
            raise FitError(CAUSES[Status.TOO_FEW], Status.TOO_FEW)

        def equations(theta: Floats, orders: Indices = orders) -> Floats:
            return _distance(model.summary(x, theta, orders[-1] + 1), target)[orders]

        if (theta := solve(model, x, guess, equations, tolerance)) is not None:
            return theta
    if not wanted:
        raise FitError(
            f"at every start, fewer than {size} of the first four moments are finite and depend "
            'on the parameters; check start= and support=, or try method="mle"'
        )
    raise FitError(
        f"no single set of parameters was found that gives the record's {wanted}; "
        'try another start=, fixed=, or method="mle"'
    )
