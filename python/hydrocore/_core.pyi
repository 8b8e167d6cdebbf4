import enum
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.typing import Codes, Floats, Indices
from hydrocore._batch.series import Series
from hydrocore._fitting.plan import Plan

_Results: TypeAlias = tuple[Indices, Codes, Floats]
_Model: TypeAlias = tuple[str, bool]
_Draws: TypeAlias = tuple[int, int]
_Inputs: TypeAlias = Sequence[ArrayLike]
_Position: TypeAlias = tuple[float, float] | None

version: str
highest_order: int
most_covariates: int
most_trimmed: int

class Function(enum.Enum):
    logpdf = 0
    pdf = 1
    cdf = 2
    sf = 3
    ppf = 4
    isf = 5

class Property(enum.Enum):
    support = 0
    moments = 1
    entropy = 2

def available_levels() -> list[str]: ...
def active_level() -> str: ...
def select_level(name: str, /) -> None: ...
def find_runs(labels: NDArray[Any], /) -> Indices: ...
def lmoments(
    series: Series, count: int, position: _Position, ratios: bool, low: int, high: int, /
) -> _Results: ...
def pwm(series: Series, count: int, position: _Position, exceedance: bool, /) -> _Results: ...
def partial_pwm(series: Series, count: int, threshold: Floats, /) -> _Results: ...
def weighted_moment(series: Series, i: float, j: float, k: float, /) -> _Results: ...
def describe(series: Series, ddof: float, /) -> _Results: ...
def boxcox_lambda(series: Series, /) -> _Results: ...
def frequency_table(
    series: Series, least_sizes: Sequence[int], edges: Sequence[float], /
) -> tuple[Indices, Codes, Floats, Floats]: ...
def correlogram(series: Series, kind: int, last_lag: int, /) -> _Results: ...
def cross_correlation(series: Series, other: ArrayLike, last_lag: int, /) -> _Results: ...
def evaluate(model: _Model, function: Function, inputs: _Inputs, workers: int, /) -> Floats: ...
def property(model: _Model, wanted: Property, inputs: _Inputs, workers: int, /) -> Floats: ...
def family_lmoments(
    model: _Model, count: int, trim: tuple[int, int], inputs: _Inputs, workers: int, /
) -> Floats: ...
def family_weighted_moment(model: _Model, inputs: _Inputs, workers: int, /) -> Floats: ...
def fit(
    series: Series, plan: Plan, count: int, held: _Inputs, companions: _Inputs, /
) -> tuple[Indices, Codes, Floats, NDArray[np.bool_], Floats, Floats]: ...
def match(plan: Plan, count: int, inputs: _Inputs, workers: int, /) -> Floats: ...
def log_likelihood(series: Series, model: _Model, parameters: _Inputs, /) -> _Results: ...
def profile_interval(series: Series, fit: Any, targets: Any, correction: float, /) -> Floats: ...
def bootstrap_interval(
    series: Series, fit: Any, targets: Any, draws: _Draws, parametric: bool, accelerated: bool, /
) -> Floats: ...
def simulate_fits(
    plan: Plan, parameters: _Inputs, n: int, draws: _Draws, workers: int, /
) -> Floats: ...
def test_fit(series: Series, fit: Any, wanted: int, classes: int, draws: _Draws, /) -> Floats: ...
def period_extremes(
    series: Series, largest: bool, window: int, leads: Indices, ticks: Indices, /
) -> _Results: ...
def threshold_peaks(
    series: Series,
    threshold: Floats,
    times: ArrayLike,
    decluster: bool,
    separation: float,
    trough: float,
    longest_gap: float,
    room: int,
    /,
) -> _Results: ...
def fit_covariates(
    series: Series, family: str, of_loc: _Inputs, of_log_scale: _Inputs, stationary: _Inputs, /
) -> tuple[Indices, Codes, Floats, Floats, Floats]: ...
def fit_arima(
    series: Series, order: Any, regressors: _Inputs, method: int, /
) -> tuple[Indices, Codes, Floats, Floats, Floats]: ...
def apply_arima(
    series: Series,
    order: Any,
    regressors: _Inputs,
    coefficients: _Inputs,
    output: int,
    length: int,
    /,
) -> Floats: ...
def simulate_arima(
    series: Series,
    order: Any,
    regressors: _Inputs,
    coefficients: _Inputs,
    sigma: ArrayLike,
    length: int,
    count: int,
    seed: int,
    /,
) -> Floats: ...
def count_transitions(
    series: Series, states: int, edges: _Inputs, /
) -> tuple[Indices, Codes, Floats, Floats]: ...
def walk_chains(cumulative: Floats, uniform: Floats, /) -> Indices: ...
def kendall(
    series: Series,
    time: ArrayLike | None,
    season: ArrayLike | None,
    period: int,
    dependence: int,
    last_lag: int,
    exact_up_to: int,
    normal_deviate: float | None,
    /,
) -> _Results: ...
def pettitt(series: Series, /) -> _Results: ...
def turning_points(series: Series, /) -> _Results: ...
def kruskal_wallis(series: Series, classes: ArrayLike, count: int, /) -> _Results: ...
def regress(
    series: Series,
    columns: _Inputs,
    weights: ArrayLike | None,
    covariance: Floats | None,
    intercept: bool,
    included: _Inputs,
    nonnegative: bool,
    total: float | None,
    /,
) -> tuple[Indices, Codes, Floats, Floats, Floats, Floats, Floats, Floats]: ...
def score(
    series: Series,
    objective: int,
    observed: ArrayLike,
    expected: ArrayLike | None,
    shared: bool,
    offset: float,
    lowest: ArrayLike,
    highest: ArrayLike,
    /,
) -> _Results: ...
def fit_bulletin17c(
    series: Series, records: Any, skew: Any, threshold: ArrayLike, pvalues: int, /
) -> _Results: ...
def bulletin17c_limits(
    series: Series,
    records: Any,
    skew: Any,
    fitted: _Inputs,
    probabilities: Sequence[float],
    level: float,
    /,
) -> _Results: ...
def hirsch_stedinger(series: Series, records: Any, rows: int, /) -> Floats: ...
def simulate_region(
    family: str,
    parameters: Sequence[Sequence[float]],
    lengths: Sequence[int],
    correlation: float,
    simulations: int,
    seed: int,
    orders: int,
    with_means: bool,
    workers: int,
    progress: Any,
    /,
) -> Floats: ...
