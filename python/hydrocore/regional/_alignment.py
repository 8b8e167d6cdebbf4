"""Matching values to sites by their labels."""

from typing import Any

import numpy as np

from hydrocore._labels.cube import library_of


def site_labels(value: Any, axis: int = 0) -> Any:
    """Return the pandas index of one axis of a labelled array, or None."""
    if library_of(value) == "pandas":
        return value.axes[axis] if hasattr(value, "axes") else None
    labelled = library_of(value) == "xarray" and bool(value.dims)
    return value.get_index(value.dims[axis]) if labelled else None


def in_order_of(sites: Any, name: str, value: Any) -> Any:
    """Put the rows of a labelled array, or of each in a dict, in the order of the sites.

    They stay as they are if either side has only the row numbers for labels.
    """
    if hasattr(value, "keys") and not hasattr(value, "ndim"):
        return {key: in_order_of(sites, str(key), value[key]) for key in value}
    own = site_labels(value)
    if own is None or sites is None or np.array_equal(own, sites):
        return value
    places = own.get_indexer(sites) if own.is_unique else np.full(len(sites), -1)
    if (places >= 0).all():
        return getattr(value, "iloc", value)[places]
    if any(np.array_equal(labels, np.arange(len(sites))) for labels in (own, sites)):
        return value
    raise ValueError(
        f"{name} needs one row for the site {np.asarray(sites)[places < 0][0]!r}; align the "
        "labels, or pass a plain array to go by position"
    )
