"""What all results share: tables, datasets, and being a Dask collection."""

import dataclasses
import functools
import operator
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.cautions import Caution, cautions_of, in_words
from hydrocore._base.declared import Declared, result
from hydrocore._base.outputs import SETTING, Output, axis_labels
from hydrocore._base.status import Status, per_series
from hydrocore._base.typing import PerSeries
from hydrocore._batch.members import gives
from hydrocore._labels import export
from hydrocore._labels.variables import names_in
from hydrocore._labels.view import any_view

if TYPE_CHECKING:
    import pandas
    import xarray

COUNT = Output("number of values")
STATUS = Output("status", flags=Status)
CAUTIONS = Output("cautions", flags=Caution)


def _bytes_in(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    if dataclasses.is_dataclass(value):
        value = vars(value)
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
    return sum(map(_bytes_in, parts))


def _flattened(blocks: Any) -> list[Any]:
    return (
        [each for item in blocks for each in _flattened(item)]
        if type(blocks) in (list, tuple)
        else [blocks]
    )


def _computed(view: Any, blocks: Any) -> Any:
    found = iter(blocks)
    return view.rebuilt(
        _flattened(next(found)) if each.lazy else each.value for each in view.views()
    )


def _persisted(view: Any, graph: Any, rename: Any = None) -> Any:
    def kept(blocks: Any) -> Any:
        rebuild, arguments = blocks.tasks.__dask_postpersist__()
        return blocks._replace(tasks=rebuild(graph, *arguments, rename=rename))

    return view.rebuilt(kept(each.value) if each.lazy else each.value for each in view.views())


class Result(Declared):
    """A frozen record of named fields."""

    if not TYPE_CHECKING:
        __iter__ = None  # or Python would try to iterate by __getitem__

    def __sizeof__(self) -> int:  # Dask budgets its memory by this
        return object.__sizeof__(self) + _bytes_in(self)

    def __getitem__(self, variable: Hashable) -> Self:
        """Return the result of one variable, if this is the result of a Dataset."""
        if variable not in (names_in(self) or ()):
            raise KeyError(f"this is not the result of a Dataset that has {variable!r}")
        found: Self = vars(self)["_view"].results[variable]
        return found

    def to_frame(self) -> "pandas.DataFrame":
        """Return a pandas DataFrame: a row for each series, and for each thing asked of it.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 6], [4, 9]], "gumbel").to_frame()[["n", "status"]]
               n status
        dim_0
        0      3     OK
        1      3     OK
        """
        frame: pandas.DataFrame = export.to_frame(any_view(self.compute()))
        return frame

    def to_dataset(self, data: bool = False) -> "xarray.Dataset":
        """Return an xarray Dataset that can be saved as NetCDF or Zarr, and that `hc.load` opens.

        Parameters
        ----------
        data : bool, default False
            Keep the data too, for what needs them: residuals, tests of fit, and limits by profile
            likelihood or from the data's own resamples.

        Examples
        --------
        >>> saved = hc.fit([310, 520, 415, 980, 640], "gumbel").to_dataset()
        >>> round(hc.load(saved).return_level(100))
        1481
        """
        dataset: xarray.Dataset = export.to_dataset(any_view(self), bool(data))
        return dataset

    def compute(self, **options: Any) -> Self:
        """Return a lazy result in memory, and any other as it is. The options are Dask's."""
        return self._through_dask("compute", options)

    def persist(self, **options: Any) -> Self:
        """Compute a lazy result and keep its chunks, so that later reads do not repeat the work."""
        return self._through_dask("persist", options)

    def _through_dask(self, verb: str, options: dict[str, Any]) -> Self:
        if not self._tasks():
            return self
        import dask

        found: Self = getattr(dask, verb)(self, traverse=False, **options)[0]
        return found

    def _tasks(self) -> list[Any]:
        view = vars(self).get("_view")
        return [each.value.tasks for each in view.views() if each.lazy] if view else []

    def __dask_graph__(self) -> Any:
        if not (tasks := self._tasks()):
            return None
        from dask.highlevelgraph import HighLevelGraph

        return HighLevelGraph.merge(*(each.__dask_graph__() for each in tasks))

    def __dask_tokenize__(self) -> Any:
        from dask.base import normalize_token

        if self._tasks():
            return self.__dask_layers__()
        view = vars(self).get("_view")
        held = (
            [(each.value, each.layout) for each in view.views()]
            if view
            else [getattr(self, name) for name in self._OUTPUTS]
        )
        return type(self).__name__, normalize_token(held)

    def __dask_keys__(self) -> list[Any]:
        return [each.__dask_keys__() for each in self._tasks()]

    def __dask_layers__(self) -> tuple[str, ...]:
        return tuple(each.name for each in self._tasks())

    def __dask_postcompute__(self) -> Any:
        return functools.partial(_computed, vars(self)["_view"]), ()

    def __dask_postpersist__(self) -> Any:
        return functools.partial(_persisted, vars(self)["_view"]), ()

    @property
    def __dask_scheduler__(self) -> Any:
        return next((each.__dask_scheduler__ for each in self._tasks()), None)

    @property
    def __dask_optimize__(self) -> Any:
        return next((each.__dask_optimize__ for each in self._tasks()), None)


@result
class Grouped(Result):
    """A result whose series may be the groups of a long table."""

    _groups: NDArray[Any] | None = axis_labels(default=None, kw_only=True)

    @property
    @gives(SETTING)
    def groups(self) -> NDArray[Any] | None:
        """The sorted labels along the first batch axis, if ``groups=`` was given."""
        return self._groups


class AsArray(Result):
    """A result that NumPy, and any batched function, takes as one of its fields."""

    _ARRAY: ClassVar[str] = "values"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        values = getattr(self, self._ARRAY)
        return np.array(values, dtype) if copy else np.asarray(values, dtype)


class WithStatus(Result):
    """A result that has a `Status` for each series."""

    if TYPE_CHECKING:

        @property
        def status(self) -> Any: ...

    @property
    @gives(Output("whether the status is OK", like="status"))
    def ok(self) -> PerSeries:
        """Whether each status is `OK`."""
        return per_series(self.status == Status.OK)

    @property
    @gives(dataclasses.replace(CAUTIONS, like="status"))
    def cautions(self) -> PerSeries:
        """The `Caution` flags of each series. No caution applies to this kind of result."""
        return cautions_of(np.zeros(np.shape(self.status), np.uint16))


class WithCautions(WithStatus):
    """A result whose answers may be doubtful. Its last field is `_cautions`, as `CAUTIONS`."""

    if TYPE_CHECKING:

        @property
        def _cautions(self) -> Any: ...

    @property
    @gives(dataclasses.replace(CAUTIONS, like="status", column="cautions"))
    def cautions(self) -> PerSeries:
        """The `Caution` flags of each series; 0 for none."""
        flags, shape = self._cautions, np.shape(self.status)
        return cautions_of(flags if np.shape(flags) == shape else np.full(shape, flags, np.uint16))


def place_in(found: WithStatus, index: int | tuple[int, ...]) -> tuple[int, ...]:
    """Check the position of one series of a bare result."""
    place = index if isinstance(index, tuple) else (index,)
    if len(place) != np.ndim(found.status):
        raise ValueError(f"index must pick one series of the batch {np.shape(found.status)}")
    return tuple(map(operator.index, place))


def explained(
    found: WithStatus, index: int | tuple[int, ...], causes: Callable[[Status], str]
) -> str:
    """Put one series' cautions in words, a line each, or else its status."""
    place = place_in(found, index)
    doubts = in_words(np.asarray(found.cautions)[place])
    return "\n".join(doubts) or causes(Status(int(np.asarray(found.status)[place])))
