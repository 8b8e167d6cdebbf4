"""A distribution known only by its density."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import setting
from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats, PerSeries, Seed
from hydrocore._batch.result import Result
from hydrocore._fitting.custom.functions import Function, Interval
from hydrocore._fitting.custom.quadrature import integrate, refine

# The largest relative error of an integral that is taken to exist.
ACCURACY = 1e-6


def exp_or_zero(logs: Floats) -> Floats:
    """Exponentiate, with 0 where a formula broke down, as many do far out in a tail."""
    return np.exp(np.where(logs < np.inf, logs, -np.inf))


@np.errstate(all="ignore")
def moments(log_density: Function, edges: Floats, count: int) -> Floats:
    """Return ∫ f, ∫ x f, then the central moments to order `count`; NaN if they diverge."""

    def about(centre: float, orders: range, edges: Floats) -> tuple[Floats, Floats]:
        def terms(x: Floats) -> Floats:
            rows = [exp_or_zero(log_density(x))]
            for _ in orders[1:]:
                rows.append(rows[-1] * (x - centre))
            return np.array(rows)

        panels = refine(terms, edges)
        return np.where(panels.error < ACCURACY, panels.parts.sum(axis=1), np.nan), panels.edges

    raw, edges = about(0.0, range(2), edges)
    if count < 2:
        return raw[: count + 1]
    return np.concatenate((raw, about(raw[1], range(count + 1), edges)[0][2:]))


@result
class Density(Result):
    """A continuous distribution, computed from its density by quadrature."""

    _log_density: Function = setting()
    _support: Interval = setting()
    _edges: Floats = setting()

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Floats, float]:
        """Edges, the probabilities below and above each, and the integral of the function."""
        with np.errstate(all="ignore"):
            edges, parts, _ = refine(lambda x: exp_or_zero(self._log_density(x))[None], self._edges)
        below, above = np.append(0, parts.cumsum()), np.append(parts[0, ::-1].cumsum()[::-1], 0)
        return edges, below / below[-1], above / above[0], below[-1]

    def support(self) -> Interval:
        """Return the lower and upper bound."""
        return self._support

    @np.errstate(all="ignore")
    def logpdf(self, x: ArrayLike) -> PerSeries:
        """Return the logarithm of the density; -inf outside the support."""
        x = float_array("x", x)
        inside = (x >= self._support[0]) & (x <= self._support[1]) & np.isfinite(x)
        result = np.where(np.isnan(x), np.nan, -np.inf)
        logs = self._log_density(x[inside])
        result[inside] = np.where(np.isnan(logs), -np.inf, logs - np.log(self._table[3]))
        return per_series(result)

    def pdf(self, x: ArrayLike) -> PerSeries:
        """Return the probability density."""
        return per_series(np.exp(self.logpdf(x)))

    def _height(self, x: Floats) -> Floats:
        return exp_or_zero(self._log_density(x)) / self._table[3]

    @np.errstate(all="ignore")
    def _tail(self, x: Floats, upper: bool) -> Floats:
        edges, below, above, _ = self._table
        at = np.clip(np.nan_to_num(x), edges[0], edges[-1])
        if upper:
            i = np.searchsorted(edges, at)
            result = above[i] + integrate(self._height, at, edges[i])
        else:
            i = np.searchsorted(edges, at, side="right") - 1
            result = below[i] + integrate(self._height, edges[i], at)
        return np.where(np.isnan(x), np.nan, np.minimum(result, 1))

    def cdf(self, x: ArrayLike) -> PerSeries:
        """Return P(X ≤ x)."""
        return per_series(self._tail(float_array("x", x), False))

    def sf(self, x: ArrayLike) -> PerSeries:
        """Return P(X > x), accurate where `cdf` rounds to 1."""
        return per_series(self._tail(float_array("x", x), True))

    @np.errstate(all="ignore")
    def _invert(self, q: Floats, upper: bool) -> Floats:
        """Invert one tail by Newton's method, kept inside the panel that holds the answer."""
        edges, below, above, _ = self._table
        sign = -1 if upper else 1
        i = np.searchsorted(-above if upper else below, sign * q).clip(1, edges.size - 1)
        low, high = edges[i - 1], edges[i]
        x = low / 2 + high / 2
        for _step in range(100):
            excess = sign * (self._tail(x, upper) - q)
            low, high = np.where(excess < 0, x, low), np.where(excess > 0, x, high)
            newton, middle = x - excess / self._height(x), low / 2 + high / 2
            done = (np.abs(excess) <= 1e-13 * q) | (newton == x) | (middle == x)
            if done.all():
                break
            x = np.where(done, x, np.where((newton > low) & (newton < high), newton, middle))
        return np.asarray(x)

    def _quantile(self, below: Floats, above: Floats) -> PerSeries:
        result = np.select([below == 0, above == 0], list(self._support), np.nan)
        lower, upper = (below > 0) & (below <= above), (above > 0) & (above < below)
        result[lower] = self._invert(below[lower], False)
        result[upper] = self._invert(above[upper], True)
        return per_series(result)

    def ppf(self, q: ArrayLike) -> PerSeries:
        """Return the quantile, the inverse of `cdf`; NaN outside [0, 1]."""
        q = float_array("q", q)
        return self._quantile(q, np.asarray(1 - q))

    def isf(self, q: ArrayLike) -> PerSeries:
        """Return the value exceeded with probability q; NaN outside [0, 1]."""
        q = float_array("q", q)
        return self._quantile(np.asarray(1 - q), q)

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> PerSeries:
        """Draw random values, by inverting the distribution function."""
        return self.ppf(np.maximum(np.random.default_rng(rng).random(size), 2.0**-54))

    def _moment(self, order: int) -> float:
        edges, _, _, mass = self._table
        return float(moments(lambda x: self._log_density(x) - np.log(mass), edges, order)[order])

    def mean(self) -> float:
        """Return the mean; NaN if the tail is too heavy."""
        return self._moment(1)

    def var(self) -> float:
        """Return the variance; NaN if the tail is too heavy."""
        return self._moment(2)

    def std(self) -> float:
        """Return the standard deviation."""
        return float(np.sqrt(self.var()))
