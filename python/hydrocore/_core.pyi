import enum
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._batch.series import Series
from hydrocore._fitting.plan import Plan
from hydrocore._typing import Codes, Floats, Indices

_Results: TypeAlias = tuple[Indices, Codes, Floats]
_Model: TypeAlias = tuple[str, bool]
_Inputs: TypeAlias = Sequence[ArrayLike]
_Position: TypeAlias = tuple[float, float] | None

version: str
highest_order: int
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
def autocorrelation(series: Series, last_lag: int, partial: bool, /) -> _Results: ...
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
