"""Tasker's (1980) weights of the sites in a regional regression."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import floats_of, per_value, to_columns
from hydrocore._batch.series import Series
from hydrocore.regression._linear import linear

# Of sampling error in the variance. Few sites say little of it, and too high a share narrows the
# limits more than too low a one, so the grid is closest at the low end.
_SHARES = np.sin(np.pi / 2 * ((np.arange(10) + 0.5) / 10) ** 2) ** 2


def _total(values: Any, series: Series) -> Any:
    """Add up each response's sites in order, so that its neighbours cannot change the sum."""
    return np.cumsum(to_columns(values, series), axis=0)[-1]


def tasker_weights(
    columns: dict[str, Floats], logs: Floats, record_length: ArrayLike, axis: int
) -> Floats:
    """Return 1 / (model error + sampling error / n), scaled to 1 for an average site.

    The share of sampling error is a mean over a grid, weighted by the restricted likelihood.
    """
    design = linear(columns, logs, weights=record_length, axis=axis, errors="ignore")._design
    series = design.series
    known = floats_of(series) + sum(design.columns.values())
    lengths = np.asarray(design.weights)
    used = ~np.isnan(known) & (lengths > 0)
    sampling = np.divide(1, lengths, out=np.zeros(used.shape), where=used)
    count, total = _total(1.0 * used, series), _total(sampling, series)
    sampling *= per_value(count / np.where(count, total, 1), series)

    def weights(share: Any) -> Floats:
        return np.where(used, 1 / (1 - share + share * sampling), 0)

    def restricted_loglik(share: float) -> Any:
        own = weights(share)
        fit = linear(columns, logs, weights=own, axis=axis, errors="ignore")._solution
        # The square of the root is the inverse of X'WX.
        root = np.linalg.slogdet(np.moveaxis(np.nan_to_num(fit.root), (0, 1), (-2, -1)))[1]
        log_weights = _total(np.log(np.where(used, own, 1)), series)
        return root + (log_weights - fit.df * np.log(fit.residual_squares)) / 2

    with np.errstate(divide="ignore", invalid="ignore"):
        loglik = np.array([restricted_loglik(share) for share in _SHARES])
        # Residuals that are all 0, or too few, favour no share.
        support = np.nan_to_num(np.exp(loglik - loglik.max(axis=0)), nan=1)
    share = sum(each * own for each, own in zip(_SHARES, support, strict=True)) / sum(support)
    return weights(per_value(share, series))
