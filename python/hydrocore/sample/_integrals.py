"""Moments of a function that can be called, by adaptive quadrature."""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np

from hydrocore._base.status import FitError, Status
from hydrocore._base.typing import Floats

_DISTANCES = 2.0 ** np.arange(-30, 51)
_TOLERANCE = 1e-8


class Integrals:
    """The integrals of (x - a)^r f(x) between the first and the last of some points.

    Quadrature over a wide range misses a peak, or a tail, that is not of size 1. So the range is
    cut at doubling distances from its point nearest 0, and each piece is integrated alone. It can
    also miss a jump near the end of a piece, so two different sets of cuts must agree.
    """

    def __init__(self, f: Callable[[float], float], points: Floats) -> None:
        self.f = functools.cache(lambda x: float(f(x)))
        self.limits = points[0], points[-1]
        self.anchor = anchor = np.clip(0.0, *self.limits)
        distances = _DISTANCES[1e-6 * abs(anchor) < _DISTANCES]
        offsets = np.concatenate([-distances[::-1], [0], distances])
        self.cuts = [np.append(points, anchor + stretch * offsets) for stretch in (1, math.sqrt(2))]

    def _piece(self, start: float, end: float, about: float, order: int) -> tuple[float, float]:
        """Return the integral over one piece, and its error."""
        from scipy import integrate

        unit = abs(start) if math.isinf(end) else 1.0

        def integrand(u: float) -> float:
            height = self.f(u * unit)
            if math.isnan(height):
                raise FloatingPointError
            return height and height * (u * unit - about) ** order * unit

        low, high = sorted((start / unit, end / unit))
        try:
            value, error, _, *message = integrate.quad(
                integrand, low, high, epsabs=1e-290, epsrel=1e-11, limit=200, full_output=True
            )
        except (OverflowError, FloatingPointError):
            return math.nan, math.nan
        # Extrapolation can give a divergent integral a finite value and a small error.
        return value, max(error, abs(value)) if "divergent" in str(message) else error

    def _pieces(self, cuts: Floats, about: float, order: int) -> Floats:
        """Return a row of integrals and a row of their errors."""
        cuts = np.unique(cuts.clip(*self.limits))
        pieces: list[tuple[float, float]] = []
        for side in cuts[cuts >= self.anchor].tolist(), cuts[cuts <= self.anchor][::-1].tolist():
            for start, end in itertools.pairwise(side):
                piece = self._piece(start, end, about, order)
                # Far beyond where a formula has died out, its parts may overflow.
                if not (math.isnan(piece[0]) and start != side[0] and pieces[-1][0] == 0):
                    pieces.append(piece)
        return np.array(pieces).T

    def __call__(self, about: float, order: int) -> float:
        """Return one integral, or raise if it cannot be trusted."""
        # A cut where the integrand changes sign keeps a piece from cancelling to nothing.
        values, errors = self._pieces(np.append(self.cuts[0], about), about, order)
        others = self._pieces(self.cuts[1], about, order)[0]
        error = errors.sum() + abs(values.sum() - others.sum())
        if not error <= _TOLERANCE * np.abs(values).sum() < math.inf:
            raise FitError(
                f"the integral for the moment of order {order} did not converge; it may not exist, "
                "or x may need the points where f starts, ends, jumps or peaks",
                Status.NOT_CONVERGED,
            )
        return float(values.sum())
