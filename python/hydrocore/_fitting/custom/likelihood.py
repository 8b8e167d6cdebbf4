"""Maximum likelihood without derivatives, and the check that the result is a maximum."""

import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hydrocore._base.status import FitError, Status
from hydrocore._base.typing import Floats
from hydrocore._fitting.custom.density import ACCURACY
from hydrocore._fitting.custom.models import Model
from hydrocore._fitting.custom.search import chart, starts

Objective = Callable[[Floats], float]
# The step of the differences, in standard errors.
_STEP = 0.005


def _climb(model: Model, x: Floats, theta: Floats) -> Floats:
    """Get near a maximum by the simplex method, which takes -inf in its stride."""
    from scipy.optimize import minimize

    parameters, size = chart(model, x, theta), theta.size
    simplex = 0.2 * np.eye(size + 1, size, -1)
    options: Any = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-5, "maxfev": 300 * size}

    def cost(u: Floats) -> float:
        return -model.loglik(x, parameters(u))

    result = minimize(cost, np.zeros(size), method="Nelder-Mead", options=options)
    return parameters(result.x)


def _axis_step(loglik: Objective, theta: Floats, step: Floats) -> Floats:
    """Rescale a step along one parameter to about `_STEP` standard errors."""
    top = loglik(theta)
    for _ in range(30):
        drop = 2 * top - loglik(theta + step) - loglik(theta - step)
        factor = np.clip(_STEP / np.sqrt(max(drop, 1e-300)), 0.1, 10)
        if 0.5 < factor < 2:
            break
        step = step * factor
    return step


def _differences(loglik: Objective, theta: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """Return the gradient and minus the Hessian, in units of the rows of `steps`."""
    top = loglik(theta)
    ahead, behind = (np.array([loglik(theta + s) for s in way * steps]) for way in (1, -1))
    curvature = np.diag(2 * top - ahead - behind)
    for i, j in itertools.combinations(range(theta.size), 2):
        both = 2 * top - loglik(theta + steps[i] + steps[j]) - loglik(theta - steps[i] - steps[j])
        curvature[i, j] = curvature[j, i] = (both - curvature[i, i] - curvature[j, j]) / 2
    return (ahead - behind) / 2, curvature


def _summit(loglik: Objective, theta: Floats, sizes: Floats) -> tuple[Floats, Floats] | None:
    """Finish by Newton's method; return a smooth interior maximum and its covariance, or None.

    This works in the parameters themselves: in coordinates without bounds, a likelihood that
    rises all the way to a bound would look level.
    """
    steps = np.array([_axis_step(loglik, theta, step) for step in np.diag(1e-3 * sizes)])
    for _ in range(15):
        (slope, fine), (wide_slope, wide) = (_differences(loglik, theta, k * steps) for k in (1, 2))
        if not np.isfinite([fine, wide]).all():
            return None
        gradient, curvature = (8 * slope - wide_slope) / 6, (16 * fine - wide) / 12
        values, vectors = np.linalg.eigh(curvature)
        if values[0] <= 0:
            return None
        axes = (vectors / np.sqrt(values)).T @ steps  # each is one standard error long
        move = gradient @ vectors / np.sqrt(values)
        distance = float(np.linalg.norm(move))
        # At a corner or on a ridge, the curvature depends on the step.
        smooth = np.abs(wide / 4 - fine).max() < 0.05 * values[0]
        if distance < 1e-5 and smooth and values[-1] < 2 * values[0]:
            return theta + move @ axes, axes.T @ axes
        least = loglik(theta) - 1e-9
        trials = (theta + 0.5**k * move @ axes for k in range(10))
        theta = next((trial for trial in trials if loglik(trial) >= least), theta)
        steps = _STEP * axes
    return None


def _require_density(model: Model, x: Floats, theta: Floats) -> None:
    mass = model.mass(x, theta)
    if not abs(mass - 1) < 10 * ACCURACY:
        where = ", ".join(f"{name}={value:.6g}" for name, value in model.params(theta).items())
        total = "has no finite integral" if np.isnan(mass) else f"integrates to {mass:.6g}"
        raise FitError(
            f"the function {total} at {where}, and a likelihood needs a density at every value "
            "of the parameters; divide it by its integral, or check support="
        )


def by_likelihood(model: Model, x: Floats) -> tuple[Floats, Floats]:
    """Return the highest interior maximum that a few starts reach, and its covariance."""
    loglik = partial(model.loglik, x)
    guesses = list(itertools.islice((t for t in starts(model, x) if loglik(t) > -np.inf), 3))
    if not guesses:
        raise FitError(
            "the density is zero or infinite at some value for every start that was tried; "
            "check the record, start= and fixed=",
            Status.OUT_OF_SUPPORT,
        )
    summits = []
    for theta in guesses:
        for _ in range(2):  # a simplex that has collapsed gets further afresh
            theta = _climb(model, x, theta)
            if summit := _summit(loglik, theta, model.sizes(x, theta)):
                summits.append(summit)
                break
    if not summits:
        _require_density(model, x, max(guesses, key=loglik))
        raise FitError(
            "no smooth maximum of the likelihood was found inside the range of the parameters: it "
            "may rise to a bound, have a corner, or not depend on them all; try "
            'method="moments", another start=, or fixed=, as for a lower bound "loc"'
        )
    theta, cov = max(summits, key=lambda summit: loglik(summit[0]))
    _require_density(model, x, theta)
    return theta, cov
