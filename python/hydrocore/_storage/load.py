"""Opening a saved result."""

import os
from typing import TYPE_CHECKING, Any

from hydrocore._labels import encoding
from hydrocore._labels.cube import is_dataset
from hydrocore._labels.loading import loaded
from hydrocore._storage.format_1 import migrated

if TYPE_CHECKING:
    import xarray


def load(source: "str | os.PathLike[str] | xarray.Dataset") -> Any:
    """Open what a result's `to_dataset` saved, as the result that it was.

    It gives the same levels and forecasts, and the same limits where those need no data. For the
    rest, save it with ``to_dataset(data=True)``.

    Parameters
    ----------
    source : path or Dataset
        A NetCDF file or a Zarr store, which is read into memory; or a Dataset, perhaps cut to some
        of its series. A chunked Dataset gives a lazy result.

    Returns
    -------
    result
        Of the class that was saved, with the same kind of labels.

    Examples
    --------
    >>> fit = hc.fit([310, 520, 415, 980, 640], "gev", fixed={"shape": 0.1})
    >>> again = hc.load(fit.to_dataset())
    >>> again.fixed, again.return_level(100) == fit.return_level(100)
    (('shape',), True)
    """
    saved: Any = source
    if isinstance(source, str | os.PathLike):
        import xarray

        engine = "zarr" if os.path.isdir(source) else None
        saved = xarray.load_dataset(source, engine=engine, decode_timedelta=False)
    elif not is_dataset(source):
        raise TypeError(f"source must be a path or a Dataset; got {type(source).__name__}")
    if "hydrocore_format" not in saved.attrs:
        raise ValueError("this was not saved by to_dataset: it has no attribute hydrocore_format")
    return migrated(saved) if encoding.format_of(saved.attrs) == 1 else loaded(saved)
