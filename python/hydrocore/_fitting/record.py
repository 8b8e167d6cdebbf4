"""The data that a fit keeps, for what it computes on demand."""

from typing import NamedTuple

import numpy as np

from hydrocore._batch.series import Series
from hydrocore._typing import Floats

_COPY_UP_TO_BYTES = 1 << 20
_PROBES = 1024


def _probe(series: Series) -> bytes:
    values = series.values
    places = np.linspace(0, values.size - 1, _PROBES).astype(np.int64)
    return bytes(values[np.unravel_index(places, values.shape)].astype(np.float64).tobytes())


class Record(NamedTuple):
    """A copy of small data; a reference to large data, with a few values to notice a change."""

    series: Series
    companions: tuple[Floats, ...]
    probe: bytes | None

    def read(self) -> Series:
        """Return the data, unless it is seen to have changed."""
        if self.probe is not None and self.probe != _probe(self.series):
            raise RuntimeError(
                "the array was changed after it was fitted; fit it again, or fit a copy"
            )
        return self.series

    def full_companions(self) -> list[Floats]:
        """Return the weights or censoring bounds in the shape of the data."""
        return [np.broadcast_to(array, self.series.values.shape) for array in self.companions]


def keep(series: Series, companions: tuple[Floats, ...]) -> Record:
    """Keep the data of a fit."""
    values, mask = series.values, series.mask
    if companions:
        companions = tuple(a.copy() if a.nbytes <= _COPY_UP_TO_BYTES else a for a in companions)
    if values.nbytes > _COPY_UP_TO_BYTES:
        return Record(series, companions, _probe(series))
    copy = Series(values.copy(), None if mask is None else mask.copy(), *series[2:])
    return Record(copy, companions, None)
