"""Type aliases."""

import datetime
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Codes: TypeAlias = NDArray[np.uint8]
if TYPE_CHECKING:

    class PerSeries(np.ndarray[Any, Any], float):  # type: ignore[misc]
        """A scalar for one series, an array for a batch, and labelled if the input was.

        A type checker cannot tell which, so this passes as a float or an array, with any label.
        """

        def __getattr__(self, name: str) -> Any: ...

else:
    PerSeries = Any
Errors: TypeAlias = Literal["raise", "warn", "ignore"] | None
NanPolicy: TypeAlias = Literal["omit", "propagate", "raise"]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
Span: TypeAlias = float | str | datetime.timedelta | np.timedelta64
Dim: TypeAlias = Hashable | Sequence[Hashable] | None
