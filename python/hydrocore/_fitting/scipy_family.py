"""Adapters for libraries that expect SciPy's distributions."""

from typing import Any


def scipy_family(family: str, *, free_loc: bool = False) -> Any:
    """Return a continuous family as a `scipy.stats.rv_continuous` with hydrocore's estimators.

    Its `fit` is ours, and `lmom_fit` has the interface that xclim, xhydro and pyextremes expect of
    lmoments3. Parameters are in SciPy's order and signs: a GEV's `c` is minus our shape. A series
    that cannot be fitted gives NaN and a `FitWarning`.

    Those libraries call it once a series. For a grid, `hc.fit` is far faster.

    Parameters
    ----------
    family : str
    free_loc : bool, default False
        "gamma", "lognormal", "exponential" and "weibull" start at 0, so by default their fits hold
        `loc` there, whereas SciPy's distributions of those names estimate it. Results such as the
        SPI differ accordingly. If True, `lmom_fit`, and `fit` unless it has `floc`, estimate it
        too, by way of "pearson3", "gno", "gpd" with shape 0 and "weibull3". A record that these
        cannot take, such as one of negative skew for the first two, gives NaN and a `FitWarning`.

    Examples
    --------
    >>> gev = hc.scipy_family("gev")
    >>> gev.name, list(gev.lmom_fit([310, 520, 415, 980, 640]))
    ('genextreme', ['c', 'loc', 'scale'])
    >>> hc.scipy_family("exponential", free_loc=True).fit([3, 4, 8])[0]
    3.0
    """
    from hydrocore._fitting.scipy_adapter import make

    return make(family, free_loc)
