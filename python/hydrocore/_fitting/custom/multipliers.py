"""The Lagrange multipliers of a maximum-entropy density, by Newton's method on the dual."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.status import FitError, Status
from hydrocore._base.typing import Floats
from hydrocore._fitting.custom.density import ACCURACY, exp_or_zero
from hydrocore._fitting.custom.functions import Interval, evaluate
from hydrocore._fitting.custom.quadrature import mesh, nodes, refine

_INFEASIBLE = "no density on this support has these averages; check the values and support="
_NO_MAXIMUM = (
    "no density of greatest entropy was found. On an infinite support there may be none: bound "
    "it, or add a constraint that holds the tails. Otherwise centre the constraints, as in "
    "(x - mean)**2, and put a pole of the density at 0"
)


@dataclass(frozen=True, eq=False)
class Exponent:
    """ln f = -constant - Σ λi (gi(x) - value i), a form that cancels less than λ0 does."""

    functions: tuple[Callable[..., ArrayLike], ...]
    values: Floats
    multipliers: Floats
    constant: float = 0.0

    def excesses(self, x: Floats) -> Floats:
        """Return gi(x) - value i, a row for each constraint."""
        rows = [evaluate(g, x) - mean for g, mean in zip(self.functions, self.values, strict=True)]
        return np.reshape(rows, (len(rows), *x.shape))

    def __call__(self, x: Floats) -> Floats:
        """Return ln f(x)."""
        used = self.multipliers != 0
        terms = np.tensordot(self.multipliers[used], self.excesses(x)[used], 1)
        return np.asarray(-self.constant - terms)


def _landmarks(exponent: Exponent, support: Interval) -> Floats:
    """Find where each function takes its average, which is all that is known of the units."""
    found: list[float] = []
    origin = float(np.clip(0, *support))
    for _ in range(2):  # the second pass looks closely around what the first found
        edges = mesh(support, [origin, *found], 1.0)
        x = nodes(edges[:-1], edges[1:])[0].ravel()
        found = []
        for i, row in enumerate(exponent.excesses(x)):
            crossings = np.flatnonzero(
                np.sign(row[:-1]) * np.where(row[1:] == 0, -row[:-1], row[1:]) < 0
            )
            for j in crossings[np.argsort(np.abs(x[crossings] - origin))[:4]]:
                low, high = x[j], x[j + 1]
                for _zoom in range(8):
                    fine = np.linspace(low, high, 65)
                    crossed = np.sign(exponent.excesses(fine)[i]) != np.sign(row[j])
                    k = max(1, int(crossed.argmax()))
                    low, high = fine[k - 1], fine[k]
                found.append(high)
            if crossings.size == 0:
                found.append(x[np.argmin(np.nan_to_num(np.abs(row), nan=np.inf))])
    return np.unique(found)


def _spreads(exponent: Exponent, support: Interval, marks: Floats, scale: float) -> Floats:
    """Return a generous size for each constraint, having checked that they are usable."""
    origin = np.clip(0, *support)
    low, high = np.clip([origin - 2 * scale, origin + 2 * scale], *support)
    cuts = np.unique(np.append(marks, [low, high]))
    rows = exponent.excesses(nodes(cuts[:-1], cuts[1:])[0].ravel())
    if np.isnan(rows).any():
        raise ValueError("constraints must be defined on the whole support; narrow support=")
    rows = rows[:, np.isfinite(rows).all(axis=0)]
    sizes = np.array([np.median(np.abs(row[row != 0])) if row.any() else 1.0 for row in rows])
    basis = np.vstack((np.ones(rows.shape[1]), rows / sizes[:, None]))
    if np.linalg.matrix_rank(basis / np.abs(basis).max(axis=0)) <= len(rows):
        raise ValueError("constraints must be linearly independent, and none of them constant")
    return sizes


def _dual(z: Floats, base: Floats, multipliers: Floats) -> tuple[float, Floats]:
    """Return ln Σ exp(base - λ z), and each point's share of the sum."""
    logs = base - multipliers @ z
    top = logs.max()
    shares = np.exp(logs - top)
    return top + np.log(shares.sum()), shares / shares.sum()


def _direction(z: Floats, shares: Floats) -> tuple[Floats, float]:
    """Return Newton's step, and the square of the constraints' miss in standard deviations."""
    mean = z @ shares
    # A triangular factor of the covariance keeps the digits that forming it would lose.
    factor = np.asarray(np.linalg.qr((z.T - mean) * np.sqrt(shares[:, None]), mode="r"))
    try:
        whitened = np.linalg.solve(factor.T, mean)
        return np.asarray(np.linalg.solve(factor, whitened), float), float(whitened @ whitened)
    except np.linalg.LinAlgError:
        return mean, np.inf


def _newton(z: Floats, base: Floats, multipliers: Floats) -> Floats:
    """Minimise the dual, for as long as a step gains."""
    value, shares = _dual(z, base, multipliers)
    for _ in range(200):
        live = shares > 0
        step, decrement = _direction(z[:, live], shares[live])
        noise = 1e-14 * (1 + abs(value) + np.abs(multipliers) @ np.abs(z[:, live]) @ shares[live])
        if not max(1e-24, noise**2) < decrement < np.inf:
            break
        for length in 0.5 ** np.arange(40) / max(1.0, decrement**0.5):
            trial, trial_shares = _dual(z, base, multipliers + length * step)
            if trial <= value - 0.1 * length * decrement + noise:
                break
        else:
            break
        multipliers, value, shares = multipliers + length * step, trial, trial_shares
        if (multipliers @ z).min() > 0:  # a combination that is positive cannot average to 0
            raise FitError(_INFEASIBLE)
        if length * decrement < 1e-4 * noise:
            break
    return multipliers


@np.errstate(all="ignore")
def find_multipliers(exponent: Exponent, support: Interval) -> tuple[Exponent, Floats]:
    """Return the normalised log-density and its panels, or raise `FitError`."""
    marks = _landmarks(exponent, support)
    origin = float(np.clip(0, *support))
    width = support[1] - support[0]
    reach = np.abs(marks - origin).max(initial=0)
    scale = width if np.isfinite(width) else reach if reach > 1e-150 else 1.0
    sizes = _spreads(exponent, support, marks, scale)
    edges = mesh(support, np.append(marks, origin), scale)

    def tabulate() -> tuple[Floats, Floats]:
        x, weights = nodes(edges[:-1], edges[1:])
        z = exponent.excesses(x.ravel()) / sizes[:, None]
        usable = (np.abs(z) < 1e150).all(axis=0) & (weights.ravel() > 0)
        return z[:, usable], np.log(weights.ravel()[usable])

    z, base = tabulate()
    if ((z.min(axis=1) >= 0) | (z.max(axis=1) <= 0)).any():
        raise FitError(_INFEASIBLE)
    # Most multipliers give an infinite integral, and Newton's method stalls against them. A
    # factor exp(-penalty |z|²) makes every integral finite, and is taken away by degrees.
    scaled, squares = np.zeros(len(z)), (z * z).sum(axis=0)
    for penalty in 0.1 ** np.arange(17 if len(z) else 0):
        damped = base - penalty * squares
        if _dual(z, damped, scaled / 10)[0] < _dual(z, damped, scaled)[0] - 10:
            scaled = scaled / 10
        scaled = _newton(z, damped, scaled)
    # A multiplier that should be 0 may have the wrong sign, and let a tail grow.
    spread = np.sqrt(z * z @ _dual(z, base - 1e-16 * squares, scaled)[1])
    scaled[np.abs(scaled) * spread < 1e-10] = 0

    def terms(x: Floats) -> Floats:
        f = exp_or_zero(exponent(x))
        return np.concatenate(([f], np.where(f > 0, f * exponent.excesses(x), 0)))

    for attempt in range(6):
        exponent = replace(exponent, multipliers=scaled / sizes, constant=_dual(z, base, scaled)[0])
        edges, parts, error = refine(terms, edges)
        z, base = tabulate()
        miss = np.sqrt(_direction(z, _dual(z, base, scaled)[1])[1])
        if (error < ACCURACY).all() and miss < (ACCURACY if attempt > 1 else 1e-9):
            return replace(exponent, constant=exponent.constant + np.log(parts[0].sum())), edges
        scaled = _newton(z, base, scaled)
    raise FitError(_NO_MAXIMUM, Status.NO_SOLUTION)
