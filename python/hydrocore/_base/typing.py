"""Type aliases."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Codes: TypeAlias = NDArray[np.uint8]
# A scalar for one series and an array for a batch; a type checker cannot tell which.
PerSeries: TypeAlias = Any
Errors: TypeAlias = Literal["raise", "warn", "ignore"] | None
NanPolicy: TypeAlias = Literal["omit", "propagate", "raise"]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
