"""What all results share."""

import dataclasses
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from hydrocore._base.status import Status
from hydrocore._base.typing import PerSeries


def _bytes_in(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    if dataclasses.is_dataclass(value):
        value = vars(value)
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
    return sum(map(_bytes_in, parts))


class Result:
    """A frozen record of named fields."""

    _UNPACKS_AS: ClassVar[tuple[str, ...]]

    def __sizeof__(self) -> int:  # Dask budgets its memory by this
        return object.__sizeof__(self) + _bytes_in(self)

    def to_frame(self) -> Any:
        """Return a pandas DataFrame: a row for each series, and for each thing asked of it.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 6], [4, 9]], "gumbel").to_frame()[["n", "status"]]
               n status
        dim_0
        0      3     OK
        1      3     OK
        """
        from hydrocore._labels.export import plain_context, to_frame

        return to_frame(self, plain_context(self))

    def to_dataset(self) -> Any:
        """Return an xarray Dataset that can be saved as NetCDF or Zarr.

        The status is a CF flag. `hc.distribution` makes a saved fit's distribution again.

        Examples
        --------
        >>> saved = hc.fit([310, 520, 415, 980, 640], "gumbel").to_dataset()
        >>> round(float(hc.distribution(saved).return_level(100)))
        1481
        """
        from hydrocore._labels.export import plain_context, to_dataset

        return to_dataset(self, plain_context(self))


class WithStatus(Result):
    """A result that has a `Status` for each series."""

    if TYPE_CHECKING:

        @property
        def status(self) -> PerSeries: ...

    @property
    def ok(self) -> PerSeries:
        """Whether each status is `OK`."""
        return self.status == Status.OK
