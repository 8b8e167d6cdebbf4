"""Tests of whether a fitted distribution suits its data."""

from collections.abc import Collection
from typing import Literal, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import check_choice, seed_of, whole_number
from hydrocore._base.cautions import Caution, cautions_of, flagged, warn_of_cautions
from hydrocore._base.limits import MOST_RESAMPLES
from hydrocore._base.roles import SERIES
from hydrocore._base.status import Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Errors, Floats, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import Progress, progress_bar
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.result import Fit
from hydrocore.significance._result import HypothesisTest

TESTS = ("kolmogorov_smirnov", "anderson_darling", "chi_square", "ppcc")
MEASURES = (*TESTS, "rme", "rae")


_COARSE = {
    Caution.TIES: "the record is rounded too coarsely for the chi-square's classes, and the test "
    "misses its size; try anderson_darling"
}


class Measured(NamedTuple):
    """Statistics and p-values by name, and for each series the rest."""

    statistics: dict[str, Floats]
    pvalues: dict[str, Floats]
    failed: Floats
    """The count of failed refits."""
    too_coarse: Floats
    """1 if the rounding is too coarse for the chi-square."""


def measure_fit(
    fit: Fit,
    wanted: Collection[str],
    classes: int,
    draws: tuple[int, int],
    workers: int,
    progress: Progress,
) -> Measured:
    """Measure how well a fit suits its data."""
    if not isinstance(fit, Fit):
        raise TypeError(
            f"fit must be the result of hc.fit for a named family; got {type(fit).__name__}"
        )
    if FAMILIES[fit.family].discrete or fit._plan.zeros or (fit._record and fit._record.companions):
        raise ValueError(
            "these tests need a continuous family, with no censoring, weights or mass at zero; "
            "for zero flows, test a fit of the positive values"
        )
    asked = [_core.FitStatistic[name] for name in wanted]
    out = _core.test_fit(*fit._for_core(workers, progress), asked, classes, draws)
    pvalues = {each.name: out.pvalues[each] for each in asked if each.name in TESTS}
    statistics = {each.name: out.statistics[each] for each in asked}
    return Measured(statistics, pvalues, out.failed, out.too_coarse)


@batched(fit=SERIES)
def goodness_of_fit(
    fit: Fit,
    test: Literal[
        "anderson_darling", "kolmogorov_smirnov", "chi_square", "ppcc"
    ] = "anderson_darling",
    *,
    classes: int | None = None,
    resamples: int = 999,
    rng: Seed = 0,
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> HypothesisTest:
    """Test a fit against its own data, allowing for the estimated parameters.

    The p-value is the share of samples, drawn from the fit and fitted again by the same method,
    that fit worse (Stute, González Manteiga and Presedo Quindimil 1993). They are weighted
    towards the observed shape, and rounded as the data are if the data have ties.

    Parameters
    ----------
    fit : Fit or CovariateFit
        Of a continuous family. With covariates, the test is of the standardised residuals.
    test : {"anderson_darling", "kolmogorov_smirnov", "chi_square", "ppcc"}
        "ppcc" is the correlation of the sorted values with the fitted quantiles at Cunnane's
        positions, in logarithms for the log families. In "anderson_darling", a value beyond a
        fitted bound counts as having the probability 1e-12.
    classes : int, optional
        For "chi_square": the number of equally likely classes. By default about 2 n^0.4.
    resamples : int, default 999
    rng : int or Generator, default 0
    errors, workers, progress
        As in `hc.fit`.

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.3).rvs(80, rng=0)
    >>> hc.significance.goodness_of_fit(hc.fit(x, "normal")).pvalue
    0.001
    """
    check_choice("test", test, TESTS)
    check_errors(errors)
    if hasattr(fit, "_for_tests_of_fit"):
        fit = fit._for_tests_of_fit()
    if classes is not None and test != "chi_square":
        raise ValueError('classes applies to the test "chi_square"')
    count = 0 if classes is None else whole_number("classes", classes, 2, 10_000)
    draws = whole_number("resamples", resamples, 19, MOST_RESAMPLES), seed_of(rng)
    with progress_bar(progress, test) as show:
        statistics, pvalues, failed, too_coarse = measure_fit(
            fit, [test], count, draws, thread_count(workers), show
        )
    codes = np.where(np.isnan(pvalues[test]) & fit.ok, Status.NOT_CONVERGED, Status.OK).astype(
        np.uint8
    )
    report(
        codes,
        errors,
        "omit",
        test,
        lambda _: "most simulated samples could not be fitted; try another method",
    )
    flags = flagged(
        {Caution.TIES: (too_coarse > 0) & (test == "chi_square") & (codes == Status.OK)}
    )
    warn_of_cautions(flags, f"the {test} test", errors, _COARSE)
    return HypothesisTest(
        test,
        per_series(statistics[test]),
        per_series(pvalues[test]),
        fit.n,
        statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        alternative="less" if test == "ppcc" else "greater",
        failed=per_series(failed.astype(np.int64)),
        groups=fit.groups,
        _cautions=cautions_of(flags),
    )
