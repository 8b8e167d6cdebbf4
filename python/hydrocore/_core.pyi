import enum
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._batch.series import Series
from hydrocore._typing import Codes, Floats, Indices

_Results: TypeAlias = tuple[Indices, Codes, Floats]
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

class Method(enum.Enum):
    lmoments = 0
    moments = 1
    mle = 2

def available_levels() -> list[str]: ...
def active_level() -> str: ...
def select_level(name: str, /) -> None: ...
def find_runs(labels: NDArray[Any], /) -> Indices: ...
def lmoments(
    series: Series, count: int, position: _Position, ratios: bool, low: int, high: int, /
) -> _Results: ...
def pwm(series: Series, count: int, position: _Position, exceedance: bool, /) -> _Results: ...
def autocorrelation(series: Series, last_lag: int, partial: bool, /) -> _Results: ...
def evaluate(
    family: str, function: Function, inputs: Sequence[ArrayLike], workers: int, /
) -> Floats: ...
def property(
    family: str, wanted: Property, inputs: Sequence[ArrayLike], workers: int, /
) -> Floats: ...
def family_lmoments(
    family: str, count: int, inputs: Sequence[ArrayLike], workers: int, /
) -> Floats: ...
def fit(
    series: Series, family: str, count: int, method: Method, ddof: float, /
) -> tuple[Indices, Codes, Floats, NDArray[np.bool_], Floats, Floats]: ...
def log_likelihood(series: Series, family: str, parameters: Sequence[ArrayLike], /) -> _Results: ...
