"""The data that a fit keeps, for what it computes on demand."""

import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.declared import storable
from hydrocore._base.typing import Floats
from hydrocore._batch.series import Series

COPY_UP_TO_BYTES = 1 << 20


@storable
class Record(NamedTuple):
    """A copy of small data, or a reference to large data."""

    series: Series
    companions: tuple[Floats, ...]
    borrowed: bool
    """Whether the caller could still change it."""

    def full_companions(self) -> list[Floats]:
        """Return the weights or censoring bounds in the shape of the data."""
        shape = self.series.values.shape
        return [np.broadcast_to(array, shape) for array in self.companions]


def _borrow(array: NDArray[Any]) -> NDArray[Any]:
    """Return a view, which keeps its shape and type whatever the caller does to the array."""
    view = owner = array.view()
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    if owner is not view:
        # NumPy will not move the memory of an array that has a weak reference, even when told
        # not to check. This one lasts as long as the view.
        weakref.finalize(view, id, weakref.ref(owner))
    return view


def keep(series: Series, companions: tuple[Floats, ...]) -> Record:
    """Keep the data of a fit."""
    values, mask = series.values, series.mask
    if any(array.nbytes > COPY_UP_TO_BYTES for array in (values, *companions)):
        views = Series(_borrow(values), None if mask is None else _borrow(mask), *series[2:])
        return Record(views, tuple(map(_borrow, companions)), True)
    return copied(series, companions)


def copied(series: Series, companions: tuple[Floats, ...]) -> Record:
    """Keep a copy of the data, however large."""
    values, mask = series.values, series.mask
    copy = Series(values.copy(), None if mask is None else mask.copy(), *series[2:])
    return Record(copy, tuple(map(np.copy, companions)), False)
