"""Adapters for libraries that expect SciPy's distributions."""

from typing import Any


def scipy_family(family: str) -> Any:
    """Return a continuous family as a `scipy.stats.rv_continuous` with hydrocore's estimators.

    Its `fit` is ours, and `lmom_fit` has the interface that xclim, xhydro and pyextremes expect of
    lmoments3. Parameters are in SciPy's order and signs: a GEV's `c` is minus our shape. A series
    that cannot be fitted gives NaN and a `FitWarning`.

    Those libraries call it once a series. For a grid, `hc.fit` is far faster.

    Examples
    --------
    >>> gev = hc.scipy_family("gev")
    >>> gev.name, list(gev.lmom_fit([310, 520, 415, 980, 640]))
    ('genextreme', ['c', 'loc', 'scale'])
    """
    from hydrocore._fitting.scipy_adapter import make

    return make(family)
