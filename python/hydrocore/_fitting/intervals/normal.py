"""Limits that lie a number of standard errors either side of the estimate."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.target import Target, normal_deviate


def delta_stderr(
    function: Callable[[dict[str, Any]], Floats], params: Mapping[str, Any], cov: Floats
) -> Floats:
    """Return the standard error of a function of the parameters, by central differences."""
    slopes = []
    with np.errstate(over="ignore"):  # only where a variance is NaN already
        for i, name in enumerate(params):
            step = 1e-4 * np.sqrt(cov[i, i])
            up, down = (function({**params, name: params[name] + sign * step}) for sign in (1, -1))
            slopes.append((up - down) / (2 * np.where(step > 0, step, 1)))
        pairs = np.ndindex(len(slopes), len(slopes))
        return np.asarray(np.sqrt(sum(slopes[i] * cov[i, j] * slopes[j] for i, j in pairs)))


def delta_limits(dist: Distribution, cov: Floats, target: Target) -> tuple[Floats, Floats]:
    """Apply the delta method to a likelihood fit."""
    stderr = delta_stderr(
        lambda params: target.of(Distribution(dist.name, params)), dist.params, cov
    )
    estimate, half = target.of(dist), normal_deviate(target.level) * stderr
    return estimate - half, estimate + half


def frequency_factor_limits(
    dist: Distribution, n: Any, target: Target, printed_skew: float | None = None
) -> tuple[Floats, Floats]:
    """Use the standard error of mean + K std, for a fit by moments (Kite 1977)."""
    logarithms = FAMILIES[dist.name].logarithms
    name = logarithms.parent if logarithms else dist.name
    plain = Distribution(
        name, dict(zip(FAMILIES[name].parameters, dist.params.values(), strict=True))
    )
    mean, std, g = plain.mean(), plain.std(), plain.skew()
    estimate = target.of(plain)
    k = (estimate - mean) / std
    variance = (
        1 + (g if printed_skew is None else printed_skew) * k + (plain.kurtosis() + 2) / 4 * k**2
    )
    if "skew" in plain.params:  # K also depends on the estimated skew
        up, down = (
            target.of(Distribution(name, {"mean": 0, "std": 1, "skew": g + h}))
            for h in (1e-4, -1e-4)
        )
        slope = (up - down) / 2e-4
        variance += 3 * k * slope * (g + g**3 / 4) + 3 * slope**2 * (2 + 3 * g**2 + 5 * g**4 / 8)
    half = normal_deviate(target.level) * std * np.sqrt(variance / np.maximum(n, 1))
    if logarithms is None:
        return estimate - half, estimate + half
    return logarithms.base ** (estimate - half), logarithms.base ** (estimate + half)
