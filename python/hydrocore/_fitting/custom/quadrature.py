"""Integration over panels that cover every scale, so that no units need be known."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.typing import Floats
from hydrocore._fitting.custom.functions import Function, Interval

_EPS = float(np.finfo(np.float64).eps)
_ORDER = 16
# With this ratio between panels, the rule integrates a power of the distance to rounding.
_RATIO = 4.0
_MOST_PANELS = 4000
_TOLERANCE = 1e-11


@cache
def _rule(closed: bool) -> tuple[Floats, Floats]:
    """Gauss-Legendre on [0, 1], or Gauss-Lobatto, whose end points see a step that it misses."""
    from numpy.polynomial import legendre

    x, weights = legendre.leggauss(_ORDER)
    if closed:
        polynomial = legendre.Legendre.basis(_ORDER)
        x = np.concatenate(([-1], polynomial.deriv().roots(), [1]))
        weights = 2 / (_ORDER * (_ORDER + 1) * polynomial(x) ** 2)
    return (x + 1) / 2, weights / 2


def nodes(low: Floats, high: Floats, closed: bool = False) -> tuple[Floats, Floats]:
    """Return the points and weights of each panel, along a new last axis."""
    x, weights = _rule(closed)
    width = (high - low)[..., None]
    return np.minimum(low[..., None] + width * x, high[..., None]), width * weights


def integrate(function: Function, low: Floats, high: Floats, closed: bool = False) -> Floats:
    """Integrate over each panel."""
    x, weights = nodes(low, high, closed)
    return np.asarray((function(x) * weights).sum(axis=-1))


def mesh(support: Interval, anchors: ArrayLike, scale: float) -> Floats:
    """Return edges of panels that shrink towards the anchors and the ends of the support."""
    low, high = support
    points = np.unique(np.append(anchors, support))
    points = points[np.isfinite(points) & (points >= low) & (points <= high)]
    steps = scale * _RATIO ** np.arange(-330.0, 100.0)
    steps = steps[(steps > 1e-300) & (steps < 1e300)]
    limits = np.concatenate(([low], points[:-1] / 2 + points[1:] / 2, [high]))
    edges = [points]
    for point, left, right in zip(points, limits[:-1], limits[1:], strict=True):
        near = steps[steps > (_EPS / 4 * abs(point) if point in support else 1e-9 * scale)]
        around = point + np.concatenate((-near, near))
        edges.append(around[(around > left) & (around < right)])
    result = np.unique(np.concatenate(edges))
    return np.asarray(result[(result > low) & (result < high)])


class Panels(NamedTuple):
    """The integrals of some functions, a row each, over the panels between `edges`."""

    edges: Floats
    parts: Floats
    error: Floats
    """For each function, as a share of the integral of its size. It is large if that diverges."""


def refine(functions: Function, edges: Floats) -> Panels:
    """Halve panels until each is accurate beside the tail that lies beyond it."""
    low, high = edges[:-1], edges[1:]
    parts, check = integrate(functions, low, high), integrate(functions, low, high, True)
    for _ in range(64):
        size = np.abs(parts)
        total = size.sum(axis=1, keepdims=True)
        tail = np.minimum(size.cumsum(axis=1), size[:, ::-1].cumsum(axis=1)[:, ::-1])
        rounding = 4 * _EPS * np.maximum(-low, high) / (high - low) * size
        allowed = _TOLERANCE * np.maximum(tail, 1e-18 * total) + rounding
        middle = low / 2 + high / 2
        rough = (np.abs(parts - check) > allowed).any(axis=0) & (middle > low) & (middle < high)
        if not rough.any() or low.size > _MOST_PANELS:
            break
        edges = np.sort(np.concatenate((edges, middle[rough])))
        low, high = edges[:-1], edges[1:]
        copies = 1 + rough
        new = np.repeat(rough, copies)
        parts, check = np.repeat(parts, copies, axis=1), np.repeat(check, copies, axis=1)
        parts[:, new] = integrate(functions, low[new], high[new])
        check[:, new] = integrate(functions, low[new], high[new], True)
    # The outermost panels stand for what lies beyond them.
    error = np.abs(parts - check).sum(axis=1) + np.abs(parts[:, [0, -1]]).sum(axis=1)
    return Panels(edges, parts, error / np.abs(parts).sum(axis=1))
