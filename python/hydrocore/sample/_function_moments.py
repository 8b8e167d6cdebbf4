"""The moments of a continuous or discrete function about any point."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.outputs import Axis, Output
from hydrocore._base.roles import OTHER_SERIES, PER_SERIES, Role, Use
from hydrocore._base.status import CAUSES, Status, check_errors, first_failure, report
from hydrocore._base.typing import Dim, Errors, Floats
from hydrocore._base.units import OTHER
from hydrocore._batch.calls import batched
from hydrocore.sample._classes import share_batch, total
from hydrocore.sample._integrals import Integrals
from hydrocore.sample._tables import FrequencyTable

_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "f, x or about has a missing or infinite value; fill the gaps",
    Status.NO_SOLUTION: "the area is 0 or a moment overflows; check f, and x for its range",
}


class _Sums:
    """The same as `Integrals` for ordinates, exactly."""

    def __init__(self, f: Floats, x: Floats, kind: str) -> None:
        self.f, self.x, self.kind = f, x, kind

    def __call__(self, about: Any, order: int) -> Floats:
        f, x = self.f, self.x
        if self.kind == "discrete":
            return total(_times_power(f, x - about, order))
        width, start = np.diff(x, axis=0), x[:-1] - about
        left, rise = (f, 0.0) if self.kind == "steps" else (f[:-1], np.diff(f, axis=0))
        # Gauss-Legendre is exact for the polynomial on each interval.
        nodes, weights = np.polynomial.legendre.leggauss((order + 3) // 2)
        terms = sum(
            _times_power(weight * (left + node * rise), start + node * width, order)
            for node, weight in zip((nodes + 1) / 2, weights / 2, strict=True)
        )
        return total(terms * width)


def _times_power(factor: Floats, base: Floats, order: int) -> Floats:
    for _ in range(order):
        factor = factor * base
    return factor


def _sums(f: ArrayLike, x: ArrayLike | None, kind: str) -> _Sums:
    heights = float_array("f", f)
    needed = (len(heights) if heights.ndim else 0) + (kind == "steps")
    points = np.arange(float(needed)) if x is None else float_array("x", x)
    heights, points = share_batch("f and x", heights, points)
    if len(points) != needed:
        raise ValueError(f"x must have {needed} points for kind={kind!r}; got {len(points)}")
    if kind != "discrete" and (needed < 2 or np.any(points[1:] < points[:-1])):
        raise ValueError(f"x must be two or more rising points for kind={kind!r}")
    return _Sums(heights, points, kind)


def _integrals(f: Callable[[float], float], x: ArrayLike | None) -> Integrals:
    points = float_array("x", (-np.inf, np.inf) if x is None else x)
    if points.ndim != 1 or points.size < 2 or not np.all(points[1:] > points[:-1]):
        raise ValueError("x must be the rising limits of the integral, with any points between")
    return Integrals(f, points)


@batched(
    Output("moment", (Axis("order", start=0),), OTHER),
    f=OTHER_SERIES,
    x=Role(Use.LEADING),
    about=PER_SERIES,
)
def function_moments(
    f: ArrayLike | FrequencyTable | Callable[[float], float],
    x: ArrayLike | None = None,
    order: int = 4,
    *,
    about: ArrayLike | Literal["mean"] = 0.0,
    normalize: bool = True,
    kind: Literal["discrete", "linear", "steps"] | None = None,
    dim: Dim = None,
    errors: Errors = None,
) -> Floats:
    """Compute the moments M_r = ∫ (x - a)^r f(x) dx, or Σ (x - a)^r f, for r from 0 to an order.

    Parameters
    ----------
    f : array_like, FrequencyTable or callable
        Ordinates or counts on the first axis, any further axes being batch axes; a table, for its
        counts at its midpoints; or a function of one number, which is integrated to about 1e-8.
    x : array_like, optional
        Where the ordinates lie, by default at 0, 1, 2, ... For a function, the limits of the
        integral, by default infinite, and between them points beside any jump or narrow peak.
    order : int, default 4
        The highest order.
    about : array_like or "mean", default 0
        The point a, or one for each series. "mean" gives the central moments.
    normalize : bool, default True
        Divide by the area, so that M_0 is 1.
    kind : {"discrete", "linear", "steps"}, optional
        What ordinates stand for: masses at the points (the default); a curve that is straight
        between them, as a hydrograph; or a height over each interval, as a hyetograph, for which x
        has one point more than f. With a kind, a function is evaluated at x for its ordinates.
    dim : str, optional
        For a DataArray, the dimension of the ordinates.
    errors : {"raise", "warn", "ignore"}, optional
        For ordinates with a gap, or an area of 0 to divide by. By default one series raises, and a
        batch warns. An integral that does not converge always raises `FitError`.

    Returns
    -------
    ndarray
        Shape ``(order + 1,) + batch shape``.

    Examples
    --------
    >>> hc.sample.function_moments([0, 6, 0], [0, 1, 3], 1, kind="linear", normalize=False).round(6)
    array([ 9., 12.])
    >>> hc.sample.function_moments(lambda t: np.exp(-t / 3), [0, np.inf], 3).round(6)
    array([  1.,   3.,  18., 162.])
    """
    check_errors(errors)
    order = whole_number("order", order, 0, 100)
    if kind is not None:
        check_choice("kind", kind, ("discrete", "linear", "steps"))
    if isinstance(f, FrequencyTable):
        if x is not None or kind not in (None, "discrete"):
            raise TypeError("x and kind must be left out with a FrequencyTable")
        x, f = f.midpoints, f.counts
    moment: Any
    usable: Any
    if callable(f) and kind is None:
        moment, shape, usable = _integrals(f, x), (), np.True_
    else:
        if callable(f):
            if x is None or kind == "steps":
                raise TypeError('a function with a kind needs x, and cannot be "steps"')
            f = np.vectorize(f, otypes=[float])(float_array("x", x))
        moment = sums = _sums(f, x, kind or "discrete")
        usable = np.isfinite(sums.f).all(axis=0) & np.isfinite(sums.x).all(axis=0)
        shape = usable.shape

    with np.errstate(all="ignore"):
        area = np.asarray(moment(0.0, 0))
        if isinstance(about, str):
            check_choice("about", about, ("mean",))
            point = moment(0.0, 1) / area if order else np.zeros(shape)
        else:
            point = float_array("about", about)
            if point.ndim and point.shape != shape:
                raise ValueError(f"about must be one number or have the batch shape {shape}")
            usable = usable & np.isfinite(point)
        centre = np.where(np.isfinite(point), point, 0.0)[()]
        moments = np.array([area, *(moment(centre, r) for r in range(1, order + 1))])
        if normalize:
            moments /= area
    solved = np.isfinite(point) & np.isfinite(moments).all(axis=0)
    if isinstance(moment, Integrals):
        solved &= moments.any()  # otherwise the quadrature never met the function
    codes = first_failure([~usable, ~solved], [Status.OUT_OF_SUPPORT, Status.NO_SOLUTION])
    report(codes, errors, "omit", "function_moments", _CAUSES.__getitem__)
    return np.where(codes, np.nan, moments)
