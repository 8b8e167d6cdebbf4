"""Bias, spread and robustness of estimators, by simulation."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.limits import MOST_STEPS, check_room
from hydrocore._base.origin import Tail
from hydrocore._base.typing import Floats, Seed
from hydrocore._batch.progress import part, progress_bar
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import MethodName, find_family
from hydrocore._fitting.fit import fit
from hydrocore.montecarlo._result import Study

_VALUES_AT_ONCE = 1 << 21


def _named(items: Any, name_of: Any, argument: str) -> dict[str, Any]:
    named = dict(items) if isinstance(items, Mapping) else {name_of(item): item for item in items}
    if not named or len(named) != len(items):
        raise ValueError(
            f"{argument} must be one or more, with different names; a dict gives them names"
        )
    return named


def _estimator_name(estimator: Any) -> str:
    if isinstance(estimator, tuple):
        return " by ".join(estimator)
    return str(getattr(estimator, "__name__", estimator))


def _estimates(
    estimator: Any,
    x: Floats,
    parent: Distribution,
    levels: Mapping[str, Any],
    tail: Tail,
    workers: int | None,
) -> dict[str, Any]:
    """Return the estimates by name, and under "" whether each trial was fitted."""
    options: Any = {"errors": "ignore", "workers": workers}
    if isinstance(estimator, str):
        result = fit(x, find_family(parent.name).name, cast(MethodName, estimator), **options)
    elif isinstance(estimator, tuple):
        result = fit(x, *estimator, **options)
    elif isinstance(estimator, Mapping):
        result = fit(x, **{"family": parent.name, **estimator}, **options)
    else:
        result = estimator(x)
    if isinstance(result, Mapping):
        found = {name: float_array(name, value) for name, value in result.items()}
    else:
        dist: Any = getattr(result, "dist", result)
        found = {name: dist.return_level(period, tail) for name, period in levels.items()}
        found |= dist.params if dist.name == parent.name else {}
    if any(np.shape(value) != x.shape[1:] for value in found.values()):
        raise ValueError("an estimator must give one estimate for each column of its argument")
    return found | {"": ~np.isnan(list(found.values())).any(axis=0)}


def _mean_and_error(values: Floats) -> tuple[Floats, Floats, Any]:
    count = np.count_nonzero(~np.isnan(values), axis=-1)
    mean = np.nansum(values, axis=-1) / count
    return (
        mean,
        np.sqrt(np.nansum((values - mean[..., None]) ** 2, axis=-1) / (count - 1) / count),
        count,
    )


def _summary(errors: Floats) -> Floats:
    """Reduce errors with the axes (quantity, estimator, trial) to the eight measures."""
    bias, bias_error, count = _mean_and_error(errors)
    se = bias_error * np.sqrt(count)
    variance_error = _mean_and_error((errors - bias[..., None]) ** 2)[1]
    mse, mse_error, _ = _mean_and_error(errors**2)
    own, first = errors**2 + 0 * errors[:, :1], errors[:, :1] ** 2 + 0 * errors
    paired = _mean_and_error(own)[0]
    efficiency = _mean_and_error(first)[0] / paired
    efficiency_error = _mean_and_error(first - efficiency[..., None] * own)[1] / paired
    rmse = np.sqrt(mse)
    return np.array(
        [
            bias,
            se,
            rmse,
            efficiency,
            bias_error,
            variance_error / (2 * se),
            mse_error / (2 * rmse),
            efficiency_error,
        ]
    )


def study(
    parents: Distribution | Sequence[Distribution] | Mapping[str, Distribution],
    estimators: Sequence[Any] | Mapping[str, Any],
    sizes: int | Sequence[int] = 50,
    *,
    return_periods: ArrayLike = (100,),
    tail: Tail = "upper",
    trials: int = 10_000,
    relative: bool = True,
    rng: Seed = None,
    workers: int | None = None,
    progress: bool = False,
) -> Study:
    """Measure estimators on samples from known distributions. All get the same samples.

    For a quantity a: BIAS = (E[â] - a) / |a|, SE = sd(â) / |a| and RMSE = sqrt(E[(â - a)²]) / |a|.

    Parameters
    ----------
    parents : Distribution, or a list or dict of them
        Each with scalar parameters. Several show how robust an estimator is.
    estimators : list or dict
        Each is a method, for the parent's own family; a pair (family, method); a dict of
        arguments of `hc.fit`; or a function. A function takes samples of shape (n, trials), and
        returns a `Fit`, a `Distribution`, or a dict of estimates by the quantities' names.
    sizes : int or sequence of int, default 50
        Several show whether an estimator is consistent.
    return_periods : array_like, default (100,)
        The levels to study, besides the parameters.
    tail : {"upper", "lower"}, default "upper"
    trials : int, default 10000
    relative : bool, default True
        If False, errors are not divided by the true value.
    rng : int or Generator, optional
    workers, progress
        As in `hc.fit`.

    Returns
    -------
    Study

    Examples
    --------
    >>> parent = hc.distribution("gumbel", loc=100, scale=30)
    >>> result = hc.montecarlo.study(parent, ["moments", "mle"], [20, 80], rng=0)
    >>> result.quantities, result.most_robust()[-1].tolist()
    (('loc', 'scale', 'T=100'), ['mle', 'mle'])
    """
    check_choice("tail", tail, ("upper", "lower"))
    parent_of = _named(
        [parents] if isinstance(parents, Distribution) else parents,
        lambda dist: getattr(dist, "name", ""),
        "parents",
    )
    if not all(
        isinstance(dist, Distribution) and not dist.batch_shape for dist in parent_of.values()
    ):
        raise TypeError("parents must be distributions with scalar parameters")
    estimator_of = _named(
        [estimators] if isinstance(estimators, str) else estimators, _estimator_name, "estimators"
    )
    lengths = tuple(whole_number("sizes", size, 2, MOST_STEPS) for size in np.atleast_1d(sizes))
    trials, generator = whole_number("trials", trials, 2, 10_000_000), np.random.default_rng(rng)
    levels = {
        f"T={period:g}": period for period in float_array("return_periods", return_periods).ravel()
    }
    quantities = (
        *dict.fromkeys(name for dist in parent_of.values() for name in dist.params),
        *levels,
    )

    check_room("trials", 5 * trials * len(quantities) * len(estimator_of))
    measures = np.empty((8, len(quantities), len(estimator_of), len(parent_of), len(lengths)))
    failures = np.zeros(measures.shape[2:], np.int64)
    cases = list(itertools.product(enumerate(parent_of.values()), enumerate(lengths)))
    with progress_bar(progress, "study") as show:
        for number, ((p, parent), (s, n)) in enumerate(cases):
            known = parent.params | {
                name: parent.return_level(period, tail) for name, period in levels.items()
            }
            truth = np.array([known.get(name, np.nan) for name in quantities])[:, None, None]
            values = np.full((len(quantities), len(estimator_of), trials), np.nan)
            width = max(_VALUES_AT_ONCE // n, 1)
            for start in range(0, trials, width):
                part(part(show, number, len(cases)), start, trials)
                x = parent.rvs((min(width, trials - start), n), generator).T
                x.flags.writeable = False
                for e, estimator in enumerate(estimator_of.values()):
                    found = _estimates(estimator, x, parent, levels, tail, workers)
                    failures[e, p, s] += np.count_nonzero(~found[""])
                    for q, name in enumerate(quantities):
                        values[q, e, start : start + width] = np.where(
                            found[""], found.get(name, np.nan), np.nan
                        )
            with np.errstate(invalid="ignore", divide="ignore"):
                measures[..., p, s] = _summary(
                    (values - truth) / (np.where(truth, np.abs(truth), np.nan) if relative else 1)
                )
    return Study(
        quantities,
        tuple(estimator_of),
        tuple(parent_of),
        lengths,
        trials,
        *measures,
        failures=failures,
    )  # type: ignore[misc]
