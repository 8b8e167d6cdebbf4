"""The search for a model's best parameters."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, real_number, seed_of, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, output, setting
from hydrocore._base.status import FitError, Status, warn
from hydrocore._base.typing import Floats, Seed
from hydrocore._base.units import DATA, OTHER
from hydrocore._batch.progress import Progress, progress_bar
from hydrocore._batch.result import Result
from hydrocore._labels.cube import has_labels
from hydrocore.calibration import _objectives as objectives
from hydrocore.calibration._hmle import hmle
from hydrocore.calibration._runner import Runner

# Each turns a score into a loss that is 0 for a perfect fit.
_LOSSES: dict[str, Callable[[Any], Any]] = {
    "hmle": np.sqrt,
    "drms": np.abs,
    "nse": lambda score: np.sqrt(1 - score),
    "kge": lambda score: 1 - score,
    "rme": np.abs,
    "rae": np.abs,
}


@result
class Calibration(Result):
    """The best parameters that the search found.

    Attributes
    ----------
    params : ndarray or dict
        A dict if the bounds were one.
    objective : str
    value : float
        The objective after the warm-up.
    lam : float or None
        For "hmle".
    simulated : ndarray
        The model's flows, warm-up included.
    at_bound : tuple
        The names or positions of the parameters that lie on a bound, and "lam" if that does.
    converged : bool
    runs, failed : int
        The number of model runs, and of those that gave no score.
    """

    params: Any = output("parameter {}", Axis("parameter", start=0), units=OTHER, column="{}")
    objective: str = setting()
    value: float = output("objective", units=OTHER)
    lam: float | None = output("power of the weights")
    simulated: Floats = output(
        "simulated flow", Axis("position", start=0), units=DATA, in_table=False
    )
    at_bound: tuple[str | int, ...] = setting()
    converged: bool = output("whether the search settled")
    runs: int = output("number of runs")
    failed: int = output("number of runs that gave no score")

    def __repr__(self) -> str:
        items = self.params.items() if isinstance(self.params, dict) else enumerate(self.params)
        params = ", ".join(f"{name}: {value:.5g}" for name, value in items)
        lam = "" if self.lam is None else f", lam={self.lam:.4g}"
        flags = f", at_bound={self.at_bound}" * bool(self.at_bound) + ", converged=False" * (
            not self.converged
        )
        return (
            f"Calibration({{{params}}}, {self.objective}={self.value:.6g}{lam}, runs={self.runs}, "
            f"failed={self.failed}{flags})"
        )


class _Search:
    """The loss over the unit cube, and its minimum."""

    def __init__(self, loss_of: Callable[[Floats], Floats], count: int) -> None:
        self.loss_of, self.count, self.runs, self.failed = loss_of, count, 0, 0

    def loss(self, points: Floats) -> Any:
        losses = self.loss_of(points.reshape(self.count, -1))
        self.runs, self.failed = (
            self.runs + losses.size,
            self.failed + int(np.sum(~np.isfinite(losses))),
        )
        return np.where(np.isfinite(losses), losses, np.inf).reshape(points.shape[1:])

    def run(
        self, generations: int, population: int, tolerance: float, seed: int, show: Progress
    ) -> tuple[Floats, bool]:
        from scipy import optimize

        done, cube = iter(range(1, generations + 1)), [(0.0, 1.0)] * self.count

        def after_generation(point: Floats, convergence: float = 0) -> bool:
            generation = next(done)
            if show:
                show(min(max(generation / generations, np.nan_to_num(convergence)), 0.99))
            return generation >= 10 and self.failed == self.runs

        options: Any = {
            "maxiter": generations,
            "popsize": population,
            "tol": tolerance,
            "seed": np.random.default_rng(seed),
        }
        evolve: Any = optimize.differential_evolution
        try:
            with np.errstate(invalid="ignore", over="ignore"):
                found = evolve(
                    self.loss,
                    cube,
                    callback=after_generation,
                    polish=False,
                    vectorized=True,
                    updating="deferred",
                    **options,
                )
        except RuntimeError as error:  # SciPy hides what the loss raised behind its own error
            raise error.__cause__ or error from None
        # Towards a perfect fit the losses never agree in proportion, but the points do.
        return found.x, bool(found.success or np.ptp(found.population, axis=0).max() < 1e-6)


def calibrate(
    model: Callable[..., ArrayLike],
    observed: ArrayLike,
    bounds: Sequence[tuple[float, float]] | Mapping[str, tuple[float, float]],
    objective: str | Callable[[Floats, Floats], float] = "hmle",
    *,
    warmup: int = 0,
    vectorized: bool = False,
    generations: int = 1000,
    population: int = 15,
    tolerance: float = 1e-6,
    rng: Seed = 0,
    progress: bool = False,
    **options: Any,
) -> Calibration:
    """Fit a model's parameters by differential evolution (Storn and Price 1997).

    Under "hmle" each run is scored at its own best λ, so λ is fitted with the parameters. A run
    that raises, or gives NaN at an observed time, loses; if all do, `FitError` is raised.

    Parameters
    ----------
    model : callable
        Returns a flow for each time of `observed`. It takes an array of the parameters, or
        keywords if `bounds` is a dict.
    observed : array_like
        The record, with NaN in its gaps.
    bounds : sequence or dict of (low, high)
    objective : {"hmle", "drms", "nse", "kge", "rme", "rae"} or callable
        A function takes (observed, simulated) at the observed times, and is minimised.
    warmup : int, default 0
        The number of first times that are not scored.
    vectorized : bool, default False
        The model takes many sets at once: each parameter is an array over the sets, and the flows
        have shape (time, sets).
    generations : int, default 1000
        The most to run. A search that has not settled by then warns.
    population : int, default 15
        The number of sets in a generation, for each parameter.
    tolerance : float, default 1e-6
        Stop when a generation's scores agree to this share.
    rng : int or Generator, default 0
    progress : bool, default False
        Show a progress bar on standard error.
    **options
        For the objective, such as `lam`, `expected` and `offset` of `hmle`.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> days = np.arange(60)
    >>> flow = 80 * np.exp(-days / 12) * np.random.default_rng(0).normal(1, 0.02, 60)
    >>> bounds = {"start": (1, 500), "k": (1, 100)}
    >>> fit = hc.calibration.calibrate(lambda start, k: start * np.exp(-days / k), flow, bounds)
    >>> round(fit.params["start"]), round(fit.params["k"])
    (80, 12)
    """
    names = tuple(bounds) if isinstance(bounds, Mapping) else None
    limits = float_array("bounds", list(bounds.values()) if isinstance(bounds, Mapping) else bounds)
    if limits.shape[1:] != (2,) or not (
        np.isfinite(limits).all() and (limits[:, 0] <= limits[:, 1]).all()
    ):
        raise ValueError("bounds must be a finite (low, high) for each parameter")
    record = float_array("observed", observed).copy()
    if record.ndim != 1:
        raise ValueError("observed must be one series")
    record[: whole_number("warmup", warmup, 0, record.size - 1)] = np.nan
    low, width, present = limits[:, :1], np.diff(limits), ~np.isnan(record)

    def score(flows: Floats, errors: Any = "ignore") -> Any:
        if callable(objective):
            return np.array(
                [
                    objective(record[present], run, **options) if np.isfinite(run).all() else np.nan
                    for run in flows[present].T
                ],
                float,
            )
        if objective == "hmle":
            return hmle(record, flows, errors=errors, **options).value
        return getattr(objectives, objective)(record, flows, errors=errors, **options)

    if not callable(objective):
        check_choice("objective", objective, _LOSSES)
        score(
            np.where(present, record, 1) * 1.1, "raise"
        )  # faults of the record show before any run
    to_loss = np.asarray if callable(objective) else _LOSSES[objective]
    runner = Runner(model, names, observed if has_labels(observed) else record, vectorized)
    search = _Search(lambda points: to_loss(score(runner(low + width * points))), len(limits))
    with progress_bar(progress, "calibrate") as show:
        point, converged = search.run(
            whole_number("generations", generations, 1),
            whole_number("population", population, 1, 10_000),
            real_number("tolerance", tolerance, 0),
            seed_of(rng),
            show,
        )
    if search.failed == search.runs:
        cause = (
            "gave NaN or no usable flows"
            if runner.first_error is None
            else f"raised {runner.first_error!r}"
        )
        raise FitError(
            f"all {search.runs} runs failed: the model {cause}", Status.NO_SOLUTION
        ) from runner.first_error
    if not converged:
        warn(f"the search had not settled after {generations} generations; allow more")
    best = low + width * point[:, None]
    flows, keys = runner(best), names or range(len(limits))
    at_bound: list[Any] = [
        key
        for key, at, free in zip(keys, point, width, strict=True)
        if free and min(at, 1 - at) < 1e-4
    ]
    lam = None
    if objective == "hmle":
        found = hmle(record, flows[:, 0], **options)
        lam, at_bound = found.lam, at_bound + ["lam"] * found.at_bound
    params = best[:, 0] if names is None else dict(zip(names, best[:, 0].tolist(), strict=True))
    name = objective if isinstance(objective, str) else getattr(objective, "__name__", "objective")
    return Calibration(
        params,
        name,
        float(score(flows)[0]),
        lam,
        np.array(flows[:, 0]),
        tuple(at_bound),
        converged,
        search.runs,
        search.failed,
    )
