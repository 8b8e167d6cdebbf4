"""Runs of a user's model, in which a failure is a row of NaN."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hydrocore._base.arguments import float_array
from hydrocore._base.typing import Floats
from hydrocore._labels.matching import rows_like


class Runner:
    """Calls the model, and counts its runs."""

    def __init__(
        self,
        model: Callable[..., Any],
        names: tuple[str, ...] | None,
        observed: Any,
        vectorized: bool,
    ) -> None:
        self.model, self.names, self.vectorized = model, names, vectorized
        self.observed, self.length = observed, len(observed)
        self.first_error: Exception | None = None

    def _call(self, parameters: Floats) -> Floats | None:
        try:
            with np.errstate(all="ignore"):
                flows = (
                    self.model(parameters.copy())
                    if self.names is None
                    else self.model(**dict(zip(self.names, parameters.copy(), strict=True)))
                )
        except Exception as error:
            self.first_error = self.first_error or error
            return None
        if flows is None:
            return None
        array, shape = (
            float_array(
                "the model's result", rows_like("the model's result", flows, self.observed)
            ),
            (self.length, *parameters.shape[1:]),
        )
        if array.shape != shape and not (array.ndim == 0 and np.isnan(array)):
            raise ValueError(
                f"the model must return flows of shape {shape}, warm-up included; got {array.shape}"
            )
        return np.broadcast_to(array, shape)

    def __call__(self, parameters: Floats) -> Floats:
        """Return flows of shape (time, sets) for parameters of shape (parameters, sets)."""
        count = parameters.shape[1]
        together = self._call(parameters) if self.vectorized else None
        if together is not None:
            return together
        flows = np.full((count, self.length), np.nan)
        for i in range(count):  # also after a vectorised run fails, so that only the culprits lose
            alone = self._call(parameters[:, i : i + 1] if self.vectorized else parameters[:, i])
            if alone is not None:
                flows[i] = alone.ravel()
        return flows.T
