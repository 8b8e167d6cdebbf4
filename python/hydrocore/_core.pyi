import enum
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, type_check_only

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.typing import Codes, Floats, Indices

# Named tuples of higher layers, which the core reads by attribute.
_Series: TypeAlias = Any
_Plan: TypeAlias = Any
_Order: TypeAlias = Any

_Model: TypeAlias = tuple[str, bool]
_Draws: TypeAlias = tuple[int, int]
_Inputs: TypeAlias = Sequence[ArrayLike]
_Skew: TypeAlias = tuple[SkewUse, Floats, Floats]
_Position: TypeAlias = tuple[float, float] | None

version: str
highest_order: int
most_covariates: int
most_draws: int
most_trimmed: int
run_by_intervals: int

class Function(enum.Enum):
    logpdf = 0
    pdf = 1
    cdf = 2
    sf = 3
    ppf = 4
    isf = 5
    draw = 6

class Property(enum.Enum):
    support = 0
    moments = 1
    entropy = 2

class Separation(enum.Enum):
    lyne_hollick = 0
    eckhardt = 1
    ukih = 2

class ArimaMethod(enum.Enum):
    mle = 0
    css = 1
    moments = 2

class ArimaOutput(enum.Enum):
    residuals = 0
    filled = 1
    correlations = 2

class Correlogram(enum.Enum):
    autocovariance = 0
    acf = 1
    pacf = 2
    serial_correlation = 3
    pacf_by_least_squares = 4

class Dependence(enum.Enum):
    none = 0
    hamed_rao = 1
    yue_wang = 2
    prewhiten = 3
    trend_free = 4
    hirsch_slack = 5
    auto = 6

class FitStatistic(enum.Enum):
    kolmogorov_smirnov = 0
    anderson_darling = 1
    chi_square = 2
    ppcc = 3
    rme = 4
    rae = 5

class Method(enum.Enum):
    lmoments = 0
    moments = 1
    mle = 2
    least_squares = 3
    mixed_moments = 4
    entropy = 5
    points = 6
    partial_pwm = 7

class Objective(enum.Enum):
    errors = 0
    kge = 1
    rme = 2
    rae = 3
    hmle = 4

class SkewUse(enum.Enum):
    station = 0
    bulletin = 1
    peakfq = 2
    hec_ssp = 3
    regional = 4

# Results are namespaces of arrays. Each ends in the batch shape, so it is 0-d for one value of one
# series.
@type_check_only
class _Batch:
    n: Indices
    status: Codes

@type_check_only
class _Value(_Batch):
    value: Floats

@type_check_only
class _Values(_Batch):
    values: Floats

@type_check_only
class _Counts(_Batch):
    edges: Floats
    counts: Floats

@type_check_only
class _Description(_Batch):
    min: Floats
    max: Floats
    mean: Floats
    median: Floats
    mode: Floats
    variance: Floats
    std: Floats
    cv: Floats
    skew: Floats
    kurtosis: Floats
    kurtosis_coefficient: Floats
    stderr_mean: Floats
    stderr_std: Floats
    stderr_skew: Floats
    lcv: Floats

@type_check_only
class _Properties:
    # Only those of the `Property` that was asked for.
    lower: Floats
    upper: Floats
    mean: Floats
    variance: Floats
    skew: Floats
    kurtosis: Floats
    entropy: Floats

@type_check_only
class _Fit(_Batch):
    # The last two are for the likelihood method alone; the covariance is packed.
    parameters: Floats
    excludes_data: NDArray[np.bool_]
    cautions: NDArray[np.uint16]
    extent: Floats
    loglik: Floats
    covariance: Floats

@type_check_only
class _Likelihood(_Batch):
    loglik: Floats

@type_check_only
class _Limits:
    lower: Floats
    upper: Floats

@type_check_only
class _ProfileLimits(_Limits):
    at_end: Floats

@type_check_only
class _BootstrapLimits(_Limits):
    failed: Floats

@type_check_only
class _FitTests:
    statistics: dict[FitStatistic, Floats]
    pvalues: dict[FitStatistic, Floats]
    too_coarse: Floats
    failed: Floats

@type_check_only
class _Extremes(_Batch):
    values: Floats
    places: Floats
    windows: Floats

@type_check_only
class _Peaks(_Batch):
    count: Floats
    values: Floats
    places: Floats

@type_check_only
class _Clusters(_Batch):
    by_intervals: Floats
    run: Floats
    exceedances: Floats
    clusters: Floats

@type_check_only
class _CovariateFit(_Batch):
    coefficients: Floats
    loglik: Floats
    covariance: Floats
    extents: Floats
    cautions: NDArray[np.uint16]

@type_check_only
class _Posterior(_Batch):
    proposal: Floats
    medians: Floats
    draws: Floats
    effective: Floats
    extent: Floats
    cautions: NDArray[np.uint16]

@type_check_only
class _Counted(_Batch):
    count: Floats
    values: Floats

@type_check_only
class _Sums(_Batch):
    total: Floats
    least: Floats

@type_check_only
class _Baseflow(_Batch):
    baseflow: Floats
    sums: Floats

@type_check_only
class _Idf(_Batch):
    parameters: Floats
    unit: Floats
    loglik: Floats
    information: Floats
    scores: Floats

@type_check_only
class _ArimaFit(_Batch):
    coefficients: Floats
    covariance: Floats
    sigma2: Floats
    loglik: Floats
    terms: Floats

@type_check_only
class _ArimaRows:
    # Only those of the `ArimaOutput` that was asked for.
    residuals: Floats
    mean: Floats
    variance: Floats
    acf: Floats
    pacf: Floats

@type_check_only
class _Forecast:
    mean: Floats
    variance: Floats

@type_check_only
class _Predictive(_Forecast):
    lower: Floats
    upper: Floats
    effective_draws: Floats

@type_check_only
class _Kendall(_Batch):
    s: Floats
    variance: Floats
    tau: Floats
    exact_tail: Floats
    exact_point: Floats
    slope: Floats
    lower: Floats
    upper: Floats
    intercept: Floats
    df: Floats
    lag_one: Floats
    adjacent: Floats
    cautions: Floats

@type_check_only
class _Pettitt(_Batch):
    statistic: Floats
    index: Floats
    mean_before: Floats
    mean_after: Floats
    untied_share: Floats

@type_check_only
class _TurningPoints(_Batch):
    turns: Floats
    count: Floats

@type_check_only
class _KruskalWallis(_Batch):
    statistic: Floats
    df: Floats

@type_check_only
class _Regression(_Batch):
    coefficients: Floats
    root: Floats
    centres: Floats
    lows: Floats
    highs: Floats
    residual_squares: Floats
    total_squares: Floats
    free: Floats

@type_check_only
class _Score(_Batch):
    # Only those of the `Objective` that was asked for.
    rms_error: Floats
    mean_error: Floats
    observed_mean: Floats
    observed_std: Floats
    correlation: Floats
    std_ratio: Floats
    mean_ratio: Floats
    value: Floats
    lam: Floats

@type_check_only
class _FloodFit(_Batch):
    mean_log10: Floats
    std_log10: Floats
    skew: Floats
    station_skew: Floats
    station_skew_mse: Floats
    threshold: Floats
    low_outliers: Floats
    extent: Floats
    dry_share: Floats
    cautions: Floats
    pvalues: Floats

@type_check_only
class _FloodLimits(_Batch):
    lower: Floats
    upper: Floats

@type_check_only
class _Regions:
    ratios: Floats
    scatter: Floats
    means: Floats

def available_levels() -> list[str]: ...
def active_level() -> str: ...
def select_level(name: str) -> None: ...
def find_runs(labels: NDArray[Any]) -> Indices: ...
def lmoments(
    series: _Series, count: int, position: _Position, ratios: bool, low: int, high: int
) -> _Values: ...
def pwm(series: _Series, count: int, position: _Position, exceedance: bool) -> _Values: ...
def partial_pwm(series: _Series, count: int, threshold: Floats) -> _Values: ...
def weighted_moment(series: _Series, i: float, j: float, k: float) -> _Value: ...
def describe(series: _Series, ddof: float) -> _Description: ...
def boxcox_lambda(series: _Series) -> _Value: ...
def frequency_table(
    series: _Series, least_sizes: Sequence[int], edges: Sequence[float]
) -> _Counts: ...
def correlogram(series: _Series, kind: Correlogram, last_lag: int) -> _Values: ...
def cross_correlation(series: _Series, other: ArrayLike, last_lag: int) -> _Values: ...
def evaluate(model: _Model, function: Function, inputs: _Inputs, workers: int) -> Floats: ...
def evaluate_one(model: _Model, parameters: Any, function: int, at: Any) -> float | None: ...
def fitter(plan: _Plan, count: int) -> Callable[[Any], tuple[Any, ...] | None]: ...
def property(model: _Model, wanted: Property, inputs: _Inputs, workers: int) -> _Properties: ...
def family_lmoments(
    model: _Model, count: int, trim: tuple[int, int], inputs: _Inputs, workers: int
) -> Floats: ...
def family_weighted_moment(model: _Model, inputs: _Inputs, workers: int) -> Floats: ...
def fit(series: _Series, plan: _Plan, count: int, held: _Inputs, companions: _Inputs) -> _Fit: ...
def match(plan: _Plan, count: int, inputs: _Inputs, workers: int) -> Floats: ...
def log_likelihood(series: _Series, model: _Model, parameters: _Inputs) -> _Likelihood: ...
def profile_interval(
    series: _Series, fit: Any, targets: Any, profiling: tuple[float, _Inputs, bool]
) -> _ProfileLimits: ...
def bootstrap_interval(
    series: _Series, fit: Any, targets: Any, draws: _Draws, parametric: bool, accelerated: bool
) -> _BootstrapLimits: ...
def parametric_interval(
    plan: _Plan,
    parameters: _Inputs,
    n: ArrayLike,
    targets: Any,
    draws: _Draws,
    workers: int,
    progress: Any,
) -> _BootstrapLimits: ...
def simulate_fits(
    plan: _Plan, parameters: _Inputs, n: int, draws: _Draws, workers: int
) -> Floats: ...
def test_fit(
    series: _Series, fit: Any, wanted: Sequence[FitStatistic], classes: int, draws: _Draws
) -> _FitTests: ...
def period_extremes(
    series: _Series, largest: bool, window: int, leads: Indices, ticks: Indices
) -> _Extremes: ...
def threshold_peaks(series: _Series, threshold: Floats, rules: Any, room: int) -> _Peaks: ...
def threshold_for_count(series: _Series, count: Floats, rules: Any) -> _Value: ...
def extremal_index(series: _Series, threshold: Floats, rules: Any) -> _Clusters: ...
def sample_quantiles(
    series: _Series, probabilities: _Inputs, position: tuple[float, float]
) -> _Values: ...
def fit_covariates(series: _Series, model: Any, stationary: _Inputs) -> _CovariateFit: ...
def covariate_limits(
    series: _Series,
    model: Any,
    coefficients: _Inputs,
    at: _Inputs,
    targets: Any,
    profiling: Any,
) -> _Limits: ...
def design_life_limits(
    series: _Series, model: Any, years: Any, totals: Any, adds_chances: bool, profiling: Any
) -> Floats: ...
def attribution_limits(
    series: _Series, model: Any, climates: Any, event: Floats, targets: Any, profiling: Any
) -> Floats: ...
def summarise_posterior(series: _Series, model: Any) -> _Posterior: ...
def posterior_quantiles(
    series: _Series, model: Any, targets: Any, shares: Sequence[float]
) -> _Values: ...
def predictive_levels(series: _Series, model: Any, targets: Any) -> _Values: ...
def predictive_chances(series: _Series, model: Any, levels: _Inputs, upper: bool) -> _Values: ...
def sample_posterior(series: _Series, model: Any, size: int) -> _Values: ...
def normal_scores(model: _Model, inputs: _Inputs, workers: int) -> Floats: ...
def runs_below(series: _Series, threshold: Floats, room: int) -> _Counted: ...
def sum_values(series: _Series) -> _Sums: ...
def separate_baseflow(
    series: _Series, method: Separation, constant: Floats, bfi_max: Floats, count: int
) -> _Baseflow: ...
def sliding_totals(
    series: _Series, windows: Sequence[int], leads: Indices, ticks: Indices
) -> _Counted: ...
def fit_idf(series: _Series, model: Any) -> _Idf: ...
def idf_limits(series: _Series, model: Any, parameters: _Inputs, targets: Any) -> Floats: ...
def fit_arima(
    series: _Series, order: _Order, regressors: _Inputs, method: ArimaMethod
) -> _ArimaFit: ...
def apply_arima(
    series: _Series,
    order: _Order,
    regressors: _Inputs,
    coefficients: _Inputs,
    output: ArimaOutput,
    length: int,
) -> _ArimaRows: ...
def arima_state(
    series: _Series, order: _Order, regressors: _Inputs, coefficients: _Inputs
) -> Floats: ...
def forecast_arima(
    order: _Order, coefficients: ArrayLike, state: ArrayLike, steps: int, workers: int
) -> _Forecast: ...
def predictive_arima(
    series: _Series,
    order: _Order,
    regressors: _Inputs,
    coefficients: _Inputs,
    sigma: ArrayLike,
    coming: ArrayLike,
    steps: int,
    tail: float,
) -> _Predictive: ...
def simulate_arima(
    series: _Series,
    order: _Order,
    regressors: _Inputs,
    coefficients: _Inputs,
    sigma: ArrayLike,
    length: int,
    count: int,
    seed: int,
) -> Floats: ...
def count_transitions(series: _Series, states: int, edges: _Inputs) -> _Counts: ...
def walk_chains(cumulative: Floats, uniform: Floats) -> Indices: ...
def kendall(
    series: _Series,
    time: ArrayLike | None,
    season: ArrayLike | None,
    step: ArrayLike | None,
    period: int,
    dependence: Dependence,
    last_lag: int,
    exact_up_to: int,
    normal_deviate: float | None,
) -> _Kendall: ...
def pettitt(series: _Series) -> _Pettitt: ...
def turning_points(series: _Series) -> _TurningPoints: ...
def kruskal_wallis(series: _Series, classes: ArrayLike, count: int) -> _KruskalWallis: ...
def regress(
    series: _Series,
    columns: _Inputs,
    weights: ArrayLike | None,
    covariance: Floats | None,
    intercept: bool,
    included: _Inputs,
    nonnegative: bool,
    total: float | None,
) -> _Regression: ...
def score(
    series: _Series,
    objective: Objective,
    observed: ArrayLike,
    expected: ArrayLike | None,
    shared: bool,
    offset: float,
    lowest: ArrayLike,
    highest: ArrayLike,
) -> _Score: ...
def fit_bulletin17c(
    series: _Series, records: Any, skew: _Skew, threshold: ArrayLike, pvalues: int
) -> _FloodFit: ...
def bulletin17c_limits(
    series: _Series,
    records: Any,
    skew: _Skew,
    fitted: _Inputs,
    probabilities: Sequence[float],
    level: float,
) -> _FloodLimits: ...
def hirsch_stedinger(series: _Series, records: Any, rows: int) -> Floats: ...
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
) -> _Regions: ...
def simulate_parents(
    family: str,
    parameters: Sequence[Sequence[float]],
    years: Sequence[Sequence[int]],
    correlation: float,
    estimated: bool,
    simulations: int,
    seed: int,
    with_means: bool,
    workers: int,
    progress: Any,
) -> Floats: ...
