"""A short way for the commonest call: one short record of floats, with no options."""

import functools
from typing import Any

from hydrocore import _core
from hydrocore._base.cautions import Caution
from hydrocore._base.status import Status
from hydrocore._batch.record import COPY_UP_TO_BYTES, Record
from hydrocore._batch.series import Series
from hydrocore._distributions.distribution import Distribution
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.plan import plain_plan
from hydrocore._fitting.result import Fit, covariance_names

_NO_CAUTION = Caution(0)
_OK = Status.OK
_make: Any = tuple.__new__  # a named tuple's own constructor takes three times as long


@functools.cache
def _prepared(family: str, method: str) -> tuple[Any, ...]:
    plan = plain_plan(family, method)
    names = plan.parameters
    return plan, _core.fitter(plan, len(names)), names, covariance_names(names)


def fit_single(x: Any, family: str, method: str) -> Fit | None:
    """Return what the general way would, or None if it is needed, as it is to report a failure."""
    if x.nbytes > COPY_UP_TO_BYTES:
        return None
    plan, run, names, pairs = _prepared(family, method)
    found = run(x)
    if found is None:
        return None
    values, n, excludes_data, cautions, least, largest, loglik, covariance = found
    params = dict(zip(names, values))  # noqa: B905, as the keyword costs more than the rest
    series = _make(Series, (x.copy(), None, 0, None, "omit", 1, None))
    fit: Fit = Fit._of_fields(
        {
            "_groups": None,
            "dist": Distribution._of_fields(
                {"name": family, "params": params, "_workers": None, "_origin": None}
            ),
            "n": n,
            "status": _OK,
            "excludes_data": excludes_data,
            "_plan": plan,
            "_record": _make(Record, (series, (), False)),
            "_cov": dict(zip(pairs, covariance, strict=True)) if covariance else None,
            "rate": None,
            "_loglik": loglik if covariance else None,
            "_doubt": None,
            "_extent": _make(Extent, (least, largest, None, None)),
            "_cautions": Caution(cautions) if cautions else _NO_CAUTION,
        }
    )
    return fit
