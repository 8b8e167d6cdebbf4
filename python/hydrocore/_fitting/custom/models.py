"""What the estimators need of a model: a user's density, or a distribution of SciPy's."""

import inspect
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._fitting.custom.density import Density, moments
from hydrocore._fitting.custom.functions import Interval, evaluate, interval
from hydrocore._fitting.custom.quadrature import mesh

_MOST_GUESSES = 300
# None is a whole number, so that a parameter which must be one is noticed.
_SHAPES = (0.3, 0.05, 0.7, 1.5, 2.5, 4.5, 10.5, 40.5, -0.1, -0.4, -1.5)


def _combinations(choices: Sequence[Sequence[float]]) -> Floats:
    """Return every combination, or a repeatable sample of them, with the first choices first."""
    if np.prod([float(len(options)) for options in choices]) <= _MOST_GUESSES:
        return np.array(list(itertools.product(*choices)))
    rng = np.random.default_rng(0)
    return np.transpose([[each[0], *rng.choice(each, _MOST_GUESSES)] for each in choices])


def _named(argument: str, value: Mapping[str, Any] | None) -> dict[str, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise TypeError(f"{argument} must be a dict by parameter name; got {value!r}")
    return dict(value or {})


def _numbers(argument: str, value: Mapping[str, Any] | None) -> dict[str, float]:
    named = _named(argument, value)
    for name, number in named.items():
        if np.ndim(number) or np.asarray(number).dtype.kind not in "fiu" or not np.isfinite(number):
            raise ValueError(f"{argument}[{name!r}] must be one finite number; got {number!r}")
    return {name: float(number) for name, number in named.items()}


class Model(ABC):
    """A family with some parameters fixed. `theta` holds the others, in the order of `free`."""

    def __init__(
        self, names: list[str], start: dict[str, float], fixed: dict[str, float], bounds: Any
    ) -> None:
        bounds = _named("bounds", bounds)
        for argument, given in (("start", start), ("fixed", fixed), ("bounds", bounds)):
            if unknown := [name for name in given if name not in names]:
                raise ValueError(f"{argument} may name {', '.join(names)}; got {unknown[0]!r}")
        self.names, self.start, self.fixed = names, start, fixed
        self.free = [name for name in names if name not in fixed]
        if not self.free:
            raise ValueError("fixed must leave a parameter to fit")
        limits = [interval(f"bounds[{n!r}]", bounds.get(n, (None, None))) for n in self.free]
        self.low, self.high = np.transpose(limits)
        for name, (low, high) in zip(self.free, limits, strict=True):
            if name in start and not low < start[name] < high:
                raise ValueError(f"start[{name!r}] must lie strictly between its bounds")

    def params(self, theta: Floats) -> dict[str, Any]:
        """Return all the parameters by name."""
        values = dict(zip(self.free, theta, strict=True)) | self.fixed
        return {name: values[name] for name in self.names}

    def allows(self, theta: Floats) -> bool:
        """Say whether the parameters lie inside their bounds."""
        return bool(((theta > self.low) & (theta < self.high)).all())

    def loglik(self, x: Floats, theta: Floats) -> float:
        """Return the log-likelihood, or -inf where it is not a finite number."""
        value = float(self.log_density(x, theta).sum()) if self.allows(theta) else np.nan
        return value if np.isfinite(value) else -np.inf

    def sizes(self, x: Floats, theta: Floats) -> Floats:
        """Return a large change of each parameter."""
        return np.where(theta == 0, min(1.0, x.std()), np.abs(theta))

    def mass(self, x: Floats, theta: Floats) -> float:
        """Return the integral of the density; NaN if it diverges."""
        return 1.0

    @abstractmethod
    def admits(self, x: Floats) -> bool:
        """Say whether the model may take these values."""

    @abstractmethod
    def log_density(self, x: Floats, theta: Floats) -> Floats:
        """Return ln f at each value."""

    @abstractmethod
    def guesses(self, x: Floats) -> Floats:
        """Return starting values, a set to a row."""

    @abstractmethod
    def summary(self, x: Floats, theta: Floats, count: int) -> Floats:
        """Return the first `count` of mean, variance, skew and excess kurtosis."""

    @abstractmethod
    def freeze(self, x: Floats, theta: Floats) -> Any:
        """Return the distribution."""


def _log_of(function: Callable[..., Any], params: dict[str, Any], x: Floats) -> Floats:
    return np.log(evaluate(function, x, **params))


class OwnModel(Model):
    """A function f(x, **params)."""

    def __init__(
        self, function: Callable[..., Any], start: Any, fixed: Any, bounds: Any, support: Any
    ) -> None:
        start, fixed = _numbers("start", start), _numbers("fixed", fixed)
        if not start:
            raise TypeError('a density needs start=, a guess at each parameter: {"scale": 100}')
        try:
            inspect.signature(function).bind(0.0, **(start | fixed))
        except TypeError as error:
            raise TypeError(f"start and fixed must name the parameters of model: {error}") from None
        super().__init__(list(start | fixed), start, fixed, bounds)
        self.function = function
        self.support: Interval = interval("support", (None, None) if support is None else support)

    def _at(self, theta: Floats) -> Callable[[Floats], Floats]:
        return partial(_log_of, self.function, self.params(theta))

    def _edges(self, x: Floats) -> Floats:
        return mesh(self.support, np.quantile(x, [0, 0.5, 1]), float(x.std()))

    def admits(self, x: Floats) -> bool:
        return bool(x.min() >= self.support[0] and x.max() <= self.support[1])

    def log_density(self, x: Floats, theta: Floats) -> Floats:
        return self._at(theta)(x)

    def guesses(self, x: Floats) -> Floats:
        # A start may be in other units: try each parameter as a scale, rate, variance or location.
        s = x.std()
        starts = [self.start[name] for name in self.free]
        return _combinations([(v, v * s, v / s, v * s * s, x.mean()) for v in starts])

    def mass(self, x: Floats, theta: Floats) -> float:
        return float(moments(self._at(theta), self._edges(x), 0)[0])

    def summary(self, x: Floats, theta: Floats, count: int) -> Floats:
        values = moments(self._at(theta), self._edges(x), count)[1:]
        for i in range(2, count):
            values[i] = values[i] / values[1] ** ((i + 1) / 2) - 3 * (i == 3)
        return values

    def freeze(self, x: Floats, theta: Floats) -> Density:
        return Density(self._at(theta), self.support, self._edges(x))


class ScipyModel(Model):
    """A continuous or discrete distribution of `scipy.stats`."""

    def __init__(self, family: Any, start: Any, fixed: Any, bounds: Any) -> None:
        self.family, self.discrete = family, hasattr(family, "pmf")
        self.shapes: list[str] = (family.shapes or "").replace(",", " ").split()
        start, fixed = _numbers("start", start), _numbers("fixed", fixed)
        if self.discrete:
            fixed.setdefault("loc", 0.0)
        names = [*self.shapes, "loc"] + ([] if self.discrete else ["scale"])
        super().__init__(names, start, fixed, bounds)
        if (start | fixed).get("scale", 1) <= 0:
            raise ValueError("scale must be positive")
        # SciPy does not publish the ranges of its shapes, so see which values it takes.
        trials = self._valid_shapes(fixed, start, ())
        if not len(trials):
            raise ValueError(
                f"no valid {', '.join(self.shapes)} found for {family.name}; check fixed= and "
                "start=. A parameter that must be a whole number has to be fixed"
            )
        for i, name in enumerate(self.free):
            if name == "scale":
                self.low[i] = max(self.low[i], 0)
            elif name in self.shapes:
                taken = trials[:, self.shapes.index(name)]
                if taken.min() > 0 and start.get(name, 1) > 0:
                    self.low[i] = max(self.low[i], 0)

    def _valid_shapes(
        self, held: dict[str, float], near: dict[str, float], extra: Sequence[float]
    ) -> Floats:
        choices = []
        for name in self.shapes:
            own = [near[name] * (1 + 1e-9)] if name in near else []
            if name in self.free:
                i = self.free.index(name)
                low, high = float(self.low[i]), float(self.high[i])
                own += [v for v in (*extra, *_SHAPES) if low < v < high]
                own += [v for v in (low / 2 + high / 2, low + 0.5, high - 0.5) if low < v < high]
            choices.append([held[name]] if name in held else own)
        shapes = _combinations(choices)
        with np.errstate(all="ignore"):
            bound = self.family.support(*shapes.T)[0]
        return np.asarray(shapes[~np.isnan(np.broadcast_to(bound, len(shapes)))])

    def admits(self, x: Floats) -> bool:
        return not self.discrete or not ((x - self.fixed["loc"]) % 1).any()

    def log_density(self, x: Floats, theta: Floats) -> Floats:
        function = self.family.logpmf if self.discrete else self.family.logpdf
        return np.asarray(function(x, **self.params(theta)))

    def sizes(self, x: Floats, theta: Floats) -> Floats:
        return np.where(np.array(self.free) == "loc", x.std(), np.maximum(np.abs(theta), 0.5))

    def guesses(self, x: Floats) -> Floats:
        given = self.start | self.fixed
        mean = abs(x.mean() - given.get("loc", 0)) + 0.01
        rows = []
        for shapes in self._valid_shapes(given, {}, (mean, 1 / mean) if self.discrete else ()):
            values = dict(zip(self.shapes, shapes, strict=True))
            if not self.discrete:
                values["loc"], values["scale"] = self._place(x, shapes, given)
            rows.append([values[name] for name in self.free])
        return np.reshape(rows, (-1, len(self.free)))

    def _place(self, x: Floats, shapes: Floats, given: dict[str, float]) -> tuple[float, float]:
        """Match quantiles with a location and a scale, then bring every value inside."""
        levels = [0.2, 0.5, 0.8]
        z, q = self.family.ppf(levels, *shapes), np.quantile(x, levels)
        low, high = self.family.support(*shapes)
        if "loc" in given:
            scale = (np.abs(q - given["loc"]).sum() or x.std()) / np.abs(z).sum()
        else:
            scale = (q[2] - q[0] or x.std()) / (z[2] - z[0])
        loc = given.get("loc", q[1] - given.get("scale", scale) * z[1])
        if "loc" in given:
            reach = [(end - loc) / at for end, at in ((x.min(), low), (x.max(), high)) if at]
            return loc, given.get("scale", max(scale, 1.05 * max(reach, default=0)))
        margin = np.ptp(x) / x.size
        scale = given.get("scale", max(scale, (np.ptp(x) + 2 * margin) / (high - low)))
        return min(max(loc, x.max() + margin - scale * high), x.min() - margin - scale * low), scale

    def summary(self, x: Floats, theta: Floats, count: int) -> Floats:
        return np.array(self.family.stats(**self.params(theta), moments="mvsk"[:count]), ndmin=1)

    def freeze(self, x: Floats, theta: Floats) -> Any:
        return self.family(**self.params(theta))


def as_model(model: Any, start: Any, fixed: Any, bounds: Any, support: Any) -> Model:
    """Check the arguments that describe a model."""
    from scipy import stats

    if isinstance(model, stats.rv_continuous | stats.rv_discrete):
        if support is not None:
            raise ValueError("support is for a density function; a SciPy distribution has its own")
        return ScipyModel(model, start, fixed, bounds)
    if not callable(model) or isinstance(model, type):
        raise TypeError(
            "model must be a density f(x, **params), or a SciPy distribution without its "
            f"parameters, such as scipy.stats.gamma; got {model!r}"
        )
    return OwnModel(model, start, fixed, bounds, support)
