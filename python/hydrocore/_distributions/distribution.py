"""A distribution with given parameters."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.limits import check_room
from hydrocore._base.origin import UPPER, Origin, Tail, check_annual, check_tail
from hydrocore._base.outputs import WHOLE, Axis, Kind, Output, declared, setting
from hydrocore._base.roles import (
    BROADCAST,
    BROADCAST_LEVELS,
    LEVELS,
    PERIODS,
    SERIES,
    ahead_of_batch,
)
from hydrocore._base.status import per_series
from hydrocore._base.trimming import trim_counts
from hydrocore._base.typing import Floats, PerSeries, Seed
from hydrocore._base.units import DATA, ONE, OTHER, Units
from hydrocore._base.workers import thread_count
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import Result
from hydrocore._distributions.families import (
    FAMILIES,
    ZERO_MASS,
    FamilyName,
    check_parameters,
    find_family,
)
from hydrocore._distributions.outputs import FAMILY, PARAMETERS, RETURN_LEVEL, RETURN_PERIOD
from hydrocore._distributions.periods import checked_periods
from hydrocore._distributions.saved import saved_parameters


def format_params(params: dict[str, Any]) -> str:
    """Write parameters briefly, for a repr."""
    return ", ".join(
        f"{name}=<array {value.shape}>" if np.ndim(value) else f"{name}={value:.6g}"
        for name, value in params.items()
    )


if TYPE_CHECKING:
    import xarray

_FEW = 64  # values of one distribution, which are not worth sharing among threads
_BY_THE_FIT = "multiply years by the peaks a year, or use the methods of a fit that has the rate"
_GAMMA_FORM = ("shape", "scale", "bound")
ORDER = Axis("order", start=1)
_LEVEL = Output("quantile", units=DATA)


def _density(dist: Any, _: Any) -> Output:
    return Output("density", units=ONE if FAMILIES[dist.name].discrete else DATA**-1)


def _gamma_units(dist: Any, name: Any) -> Units:
    return ONE if name == "shape" else OTHER if FAMILIES[dist.name].logarithmic else DATA


def ratio_units(count: int) -> list[Units]:
    """Return the units of λ1, λ2, τ3, ..."""
    return [DATA if order < 2 else ONE for order in range(count)]


@result
class Distribution(Result):
    """A distribution, or an array of them, as `distribution` and `Fit.dist` return it.

    Arguments broadcast against the parameters, as they do in `scipy.stats`. A NaN in either
    gives NaN.

    Attributes
    ----------
    name : str
        The family.
    params : dict
        The parameters by name.
    """

    name: str = setting()
    params: dict[str, Any] = declared(PARAMETERS)
    _workers: int | None = setting(default=None)
    _origin: Origin | None = setting(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"Distribution({self.name!r}, {format_params(self.params)})"

    @property
    @gives(Output(kind=Kind.BATCH_SHAPE))
    def batch_shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to."""
        return np.broadcast_shapes(*map(np.shape, self.params.values()))

    @property
    @gives(FAMILY)
    def _family(self) -> str:
        return self.name

    @property
    def _model(self) -> tuple[str, bool]:
        return self.name, ZERO_MASS in self.params

    def _evaluate(self, function: _core.Function, argument: Floats) -> PerSeries:
        inputs = [argument, *self.params.values()]
        small = argument.size < _FEW and not any(getattr(each, "ndim", 0) for each in inputs[1:])
        workers = thread_count(self._workers, small)
        return per_series(_core.evaluate(self._model, function, inputs, workers))

    def _at(self, function: _core.Function, name: str, argument: ArrayLike) -> PerSeries:
        found: Any = _core.evaluate_one(self._model, self.params, function._value_, argument)
        return self._evaluate(function, float_array(name, argument)) if found is None else found

    def _property(self, wanted: _core.Property) -> "_core._Properties":
        inputs = list(self.params.values())
        return _core.property(self._model, wanted, inputs, thread_count(self._workers))

    @answers(_density, x=BROADCAST_LEVELS)
    def pdf(self, x: ArrayLike) -> PerSeries:
        """Return the density; for a discrete family, or at a mass at zero, the probability."""
        return self._at(_core.Function.pdf, "x", x)

    @answers(Output("log density", units=OTHER), x=BROADCAST_LEVELS)
    def logpdf(self, x: ArrayLike) -> PerSeries:
        """Return the logarithm of the density; -inf outside the support."""
        return self._at(_core.Function.logpdf, "x", x)

    @answers(_density, x=BROADCAST_LEVELS)
    def pmf(self, x: ArrayLike) -> PerSeries:
        """Return P(X = x) for a discrete family."""
        if not FAMILIES[self.name].discrete:
            raise ValueError(f"{self.name} is continuous; use pdf")
        return self.pdf(x)

    @answers(Output("probability of not exceeding"), x=BROADCAST_LEVELS)
    def cdf(self, x: ArrayLike) -> PerSeries:
        """Return P(X ≤ x)."""
        return self._at(_core.Function.cdf, "x", x)

    @answers(Output("probability of exceeding"), x=BROADCAST_LEVELS)
    def sf(self, x: ArrayLike) -> PerSeries:
        """Return P(X > x), to full relative accuracy where `cdf` rounds to 1."""
        return self._at(_core.Function.sf, "x", x)

    @answers(_LEVEL, q=BROADCAST)
    def ppf(self, q: ArrayLike) -> PerSeries:
        """Return the quantile, the inverse of `cdf`; NaN outside [0, 1]."""
        return self._at(_core.Function.ppf, "q", q)

    @answers(_LEVEL, q=BROADCAST)
    def isf(self, q: ArrayLike) -> PerSeries:
        """Return the value exceeded with probability q; NaN outside [0, 1]."""
        return self._at(_core.Function.isf, "q", q)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the level that is passed with probability 1 / T.

        Parameters
        ----------
        return_period : array_like
            T, greater than 1; in years for an annual series.
        tail : {"upper", "lower"}, default "upper"
            "upper" for floods, "lower" for low flows.

        Returns
        -------
        float or ndarray
            The axes of `return_period` come first, then the batch axes.

        Examples
        --------
        >>> hc.distribution("gumbel", loc=[0, 10], scale=1).return_level([10, 100]).round(2)
        array([[ 2.25, 12.25],
               [ 4.6 , 14.6 ]])
        """
        periods = checked_periods(self._ahead_of_batch("return_period", return_period))
        check_annual(self._origin, _BY_THE_FIT)
        return self._quantile(1 / periods, tail)

    def _quantile(self, probability: Floats | float, tail: Tail) -> PerSeries:
        check_choice("tail", tail, ("upper", "lower"))
        tail = check_tail(self._origin, tail)
        function = _core.Function.isf if tail == "upper" else _core.Function.ppf
        return self._at(function, "probability", probability)

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return 1 / P(X > x), or for the lower tail 1 / P(X ≤ x).

        Parameters
        ----------
        x : array_like
            Levels. Their axes come first in the result, then the batch axes. For one level a
            series, give labelled levels, or use ``1 / dist.sf(x)``, which broadcasts.
        tail : {"upper", "lower"}, default "upper"

        Examples
        --------
        >>> round(hc.distribution("gumbel", loc=0, scale=1).return_period(4.6))
        100
        """
        check_annual(self._origin, _BY_THE_FIT)
        return self._values_between(x, tail)

    def _values_between(self, x: ArrayLike, tail: Tail) -> PerSeries:
        """Return the mean number of values from one that passes x to the next."""
        check_choice("tail", tail, ("upper", "lower"))
        tail = check_tail(self._origin, tail)
        function = _core.Function.sf if tail == "upper" else _core.Function.cdf
        probability = self._evaluate(function, self._ahead_of_batch("x", x))
        with np.errstate(divide="ignore", over="ignore"):
            return per_series(np.divide(1.0, probability))

    def _ahead_of_batch(self, name: str, values: Any) -> Floats:
        dimensions = max(getattr(value, "ndim", 0) for value in self.params.values())
        return ahead_of_batch(name, values, dimensions)

    @answers(Output("random value", units=DATA, whole=True))
    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> PerSeries:
        """Draw random values, by inverting the distribution function.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result, to which the parameters must broadcast; by default theirs.
        rng : int or Generator, optional
            A seed gives the same values on any number of threads.

        Examples
        --------
        >>> hc.distribution("gev", loc=[1, 2, 3], scale=1, shape=0.1).rvs((50, 3), rng=0).shape
        (50, 3)
        """
        batch = self.batch_shape
        shape = batch if size is None else size
        check_room("size", 2 * math.prod(np.ravel(shape).tolist()))
        uniform = np.random.default_rng(rng).random(shape)
        if np.broadcast_shapes(uniform.shape, batch) != uniform.shape:
            raise ValueError(f"size must end in the shape of the parameters, {batch}; got {size}")
        np.maximum(uniform, 2.0**-54, out=uniform)  # 0 would give the bound
        return self._evaluate(_core.Function.draw, uniform)

    @answers(Output("bound", units=DATA))
    def support(self) -> tuple[PerSeries, PerSeries]:
        """Return the lower and upper bound."""
        bounds = self._property(_core.Property.support)
        return per_series(bounds.lower), per_series(bounds.upper)

    @answers(Output("mean", units=DATA))
    def mean(self) -> PerSeries:
        """Return the mean; infinite if the tail is too heavy."""
        return per_series(self._property(_core.Property.moments).mean)

    @answers(Output("variance", units=DATA**2))
    def var(self) -> PerSeries:
        """Return the variance; infinite if the tail is too heavy."""
        return per_series(self._property(_core.Property.moments).variance)

    @answers(Output("standard deviation", units=DATA))
    def std(self) -> PerSeries:
        """Return the standard deviation."""
        return per_series(self.var() ** 0.5)

    @answers(Output("skewness"))
    def skew(self) -> PerSeries:
        """Return the coefficient of skewness; NaN if it does not exist."""
        return per_series(self._property(_core.Property.moments).skew)

    @answers(Output("kurtosis"))
    def kurtosis(self, *, excess: bool = True) -> PerSeries:
        """Return the kurtosis, by default less the normal's 3; NaN if it does not exist."""
        return per_series(self._property(_core.Property.moments).kurtosis + (0 if excess else 3))

    @answers(Output("median", units=DATA))
    def median(self) -> PerSeries:
        """Return the median."""
        return self.ppf(0.5)

    @answers(Output("entropy", units=OTHER))
    def entropy(self) -> PerSeries:
        """Return the entropy -E[ln f(X)], in nats; NaN with a mass at zero."""
        return per_series(self._property(_core.Property.entropy).entropy)

    @answers(Output("L-moment", (ORDER,), DATA))
    def lmoments(self, nmom: int = 4, *, trim: int | tuple[int, int] = 0) -> Floats:
        """Return λ1, λ2, ..., with shape ``(nmom,) + batch shape``.

        They need a finite mean, unless `trim` leaves out enough of the smallest and largest
        values (Elamir and Seheult 2003). Those that do not exist are infinite or NaN.

        Examples
        --------
        >>> hc.distribution("exponential", scale=12).lmoments().round(9)
        array([12.,  6.,  2.,  1.])
        """
        nmom = whole_number("nmom", nmom, 1, _core.highest_order)
        counts = trim_counts(trim)
        if any(counts):
            self._require_continuous("trim")
        inputs = list(self.params.values())
        return _core.family_lmoments(self._model, nmom, counts, inputs, thread_count(self._workers))

    @answers(lambda _, given: Output("L-moment ratio", (ORDER,), ratio_units(given["nmom"])))
    def lmoment_ratios(self, nmom: int = 4, *, trim: int | tuple[int, int] = 0) -> Floats:
        """Return λ1, λ2, τ3, ..., with shape ``(nmom,) + batch shape``."""
        values = self.lmoments(nmom, trim=trim)
        values[2:] /= values[1:2]
        return values

    @answers(Output("weighted moment", units=OTHER), i=BROADCAST, j=BROADCAST, k=BROADCAST)
    def weighted_moment(self, i: ArrayLike, j: ArrayLike = 0, k: ArrayLike = 0) -> PerSeries:
        """Return M(i, j, k) = E[X^i F^j (1 - F)^k], for i > 0; NaN if the integral diverges.

        Examples
        --------
        >>> round(hc.distribution("exponential", scale=1).weighted_moment(1, 0, 1), 9)
        0.25
        """
        self._require_continuous("weighted_moment")
        orders = [float_array(name, value) for name, value in (("i", i), ("j", j), ("k", k))]
        if (orders[0] <= 0).any():
            raise ValueError("i must be positive")
        inputs, workers = [*orders, *self.params.values()], thread_count(self._workers)
        return per_series(_core.family_weighted_moment(self._model, inputs, workers))

    @answers(Output("{} of the gamma form", units=_gamma_units))
    def gamma_form(self) -> dict[str, PerSeries]:
        """Return the `shape`, `scale` and `bound` of a Pearson III, or of its log10 x.

        They are 4 / skew², std skew / 2 and mean - 2 std / skew. With a negative skew the scale is
        negative, and the bound is an upper one.

        Examples
        --------
        >>> hc.distribution("pearson3", mean=100, std=20, skew=1).gamma_form()
        {'shape': 4.0, 'scale': 10.0, 'bound': 60.0}
        """
        if "skew" not in self.params:
            raise ValueError(f"gamma_form needs a pearson3 or a logpearson3; got {self.name!r}")
        mean, std, skew = np.broadcast_arrays(*list(self.params.values())[:3])
        with np.errstate(divide="ignore"):
            values = 4 / skew**2, std * skew / 2, mean - 2 * std / skew
        return dict(zip(_GAMMA_FORM, map(per_series, values), strict=True))

    def _require_continuous(self, subject: str) -> None:
        if FAMILIES[self.name].discrete:
            raise ValueError(f"{subject} needs a continuous family; got {self.name!r}")

    @answers(WHOLE)
    def to_scipy(self) -> Any:
        """Return the same distribution as a frozen one of `scipy.stats`.

        Where SciPy lacks the family, it is a subclass of `rv_continuous` that calls hydrocore.
        """
        from scipy import stats

        from hydrocore._distributions.scipy_family import freeze

        family, values = FAMILIES[self.name], self.params.values()
        if ZERO_MASS not in self.params:
            if family.scipy_twin:
                return family.scipy_twin(stats, *values)
            if family.form and family.form.in_scipy:
                return getattr(stats, family.form.name)(*family.form.convert(*values))
        return freeze(self)


def distribution(name: "FamilyName | xarray.Dataset", /, **params: ArrayLike) -> Distribution:
    """Make a distribution from its parameters.

    Parameters
    ----------
    name : str or Dataset
        A Dataset from `to_dataset` gives the family, and any parameters not given.
        The families, by their
        parameters:

        - `loc`, `scale`: "normal", "logistic", "gumbel", "gumbel_min"
        - `scale`: "exponential"; with `shape`: "gamma", "weibull"
        - `mu`, `sigma` of ln x: "lognormal"
        - `loc`, `scale`, `shape`: "weibull3", "gev", "gpd", "glo", "gno" (also "lognormal3");
          with `h`: "kappa"
        - `mean`, `std`, `skew`: "pearson3"
        - `mean_log10`, `std_log10`, `skew`: "logpearson3"
        - or for those two, the `shape`, `scale` and `bound` of `Distribution.gamma_form`
        - `loc`, `alpha`, `beta`, `gamma`, `delta`: "wakeby"
        - `loc`, `scale`, `lower_shape`, `upper_shape`: "gld"
        - `n`, `p`: "binomial"; `p`: "geometric"; `rate`: "poisson"

        In "gev", "gpd", "glo", "gno" and "kappa" a positive shape is a heavier upper tail: it is
        minus Hosking's k, and minus the c of SciPy's `genextreme`.
    **params : array_like
        Numbers, or arrays that broadcast together. NaN marks a missing distribution. A
        continuous family also takes `p_zero`, the probability of a mass at zero.

    Examples
    --------
    >>> dist = hc.distribution("gev", loc=1000, scale=300, shape=0.1)
    >>> round(dist.isf(0.01), 1)
    2752.3
    """
    if hasattr(name, "attrs"):
        family, origin, saved = saved_parameters(name, params)
        return _distribution(family, origin, saved)
    return _distribution(name, None, params)


def _moments_of_gamma(shape: Floats, scale: Floats, bound: Floats) -> tuple[Floats, ...]:
    if np.any(shape <= 0) or np.any(scale == 0):
        raise ValueError("shape must be positive, and scale must not be 0")
    root = np.sqrt(shape)
    return bound + shape * scale, np.abs(scale) * root, 2 * np.sign(scale) / root


@batched(params=SERIES)
def _distribution(name: Any, origin: Origin | None, params: dict[str, Any]) -> Distribution:
    family = find_family(name)
    if "skew" in family.parameters and params.keys() - {ZERO_MASS} == set(_GAMMA_FORM):
        moments = _moments_of_gamma(*(float_array(key, params[key]) for key in _GAMMA_FORM))
        rest = {key: value for key, value in params.items() if key == ZERO_MASS}
        params = dict(zip(family.parameters, moments, strict=True)) | rest
    names = family.parameters + (ZERO_MASS,) * (ZERO_MASS in params and not family.discrete)
    if set(params) != set(names):
        raise TypeError(
            f"{family.name} takes the parameters {', '.join(family.parameters)}; "
            f"got {', '.join(params) or 'none'}"
        )
    arrays = {key: float_array(key, params[key]).copy() for key in names}
    try:
        np.broadcast_shapes(*(values.shape for values in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {values.shape}" for key, values in arrays.items())
        raise ValueError(f"the parameters must broadcast together; got {shapes}") from None
    check_parameters(family, arrays)
    return Distribution(
        family.name, {key: per_series(values) for key, values in arrays.items()}, _origin=origin
    )
