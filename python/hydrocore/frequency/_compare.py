"""Choice among families."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, seed_of, whole_number
from hydrocore._base.cautions import Caution
from hydrocore._base.declared import result
from hydrocore._base.limits import MOST_RESAMPLES
from hydrocore._base.outputs import Output, named_axis, output, setting
from hydrocore._base.roles import EXTREMES, PER_SERIES
from hydrocore._base.status import Status, check_errors, per_series, report
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries, Seed
from hydrocore._base.units import ONE, OTHER, Units
from hydrocore._base.workers import thread_count
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, derived
from hydrocore._batch.progress import part, progress_bar
from hydrocore._batch.result import Result
from hydrocore._distributions.families import FAMILIES, FamilyName, MethodName
from hydrocore._fitting.fit import fit, run_fit
from hydrocore._fitting.peaks import terms_of_peaks
from hydrocore._fitting.plan import make_plan
from hydrocore._fitting.result import Fit
from hydrocore.significance._fit_tests import MEASURES, TESTS, measure_fit

_CRITERIA = ("aic", "bic", *MEASURES)
_FLOOD_FAMILIES: tuple[FamilyName, ...] = (
    "gumbel",
    "gev",
    "glo",
    "gno",
    "pearson3",
    "logpearson3",
    "lognormal",
)


_FAMILY = named_axis("family", "families")


def _criterion_units(_: Any, name: Any) -> Units:
    return ONE if name in MEASURES else OTHER


@result
class Comparison(Result):
    """How well each family fits. For one series, the repr is a table with the best first.

    Attributes
    ----------
    families : tuple of str
    fits : dict of Fit
    criteria : dict of ndarray
        "aic", "bic", "kolmogorov_smirnov", "anderson_darling", "chi_square", "ppcc", "rme" and
        "rae", each of shape ``(families,) + batch shape``; NaN where a fit failed.
    pvalues : dict of ndarray
        The same for the four tests.
    failed : ndarray
        How many simulated samples of each family could not be fitted.
    by : str
        The criterion of `best`.
    """

    families: tuple[str, ...] = setting()
    fits: dict[str, Fit] = output()
    criteria: dict[str, Floats] = output("{}", _FAMILY, units=_criterion_units, column="{}")
    pvalues: dict[str, Floats] = output("p-value of {}", _FAMILY, column="{}_pvalue")
    failed: NDArray[np.int64] = output("number of simulated samples that failed", _FAMILY)
    by: str = setting()
    _no_maximum: Any = output(
        "whether the likelihood has no maximum", _FAMILY, default=None, kw_only=True
    )

    def __repr__(self) -> str:
        if self.failed.ndim > 1:
            return f"Comparison({self.families}, shape={self.failed.shape[1:]}, by={self.by!r})"
        shown = [self.criteria[name] for name in ("aic", "bic", "rme", "rae")] + [
            self.pvalues[name] for name in TESTS
        ]
        rows = (
            [
                self.families[i],
                *(column[i] for column in shown),
                _state(self.fits[self.families[i]]),
            ]
            for i in np.argsort(self.ranks())
        )
        table = format_table(
            ["family", "AIC", "BIC", "RME", "RAE", "p KS", "p AD", "p chi2", "p PPCC", "status"],
            rows,
            5,
        )
        if not np.any(self._no_maximum):
            return table
        names = ", ".join(np.array(self.families)[self._no_maximum])
        note = f"The likelihood has no maximum for {names}; AIC and BIC are of the fit as it is."
        return f"{table}\n{note}"

    @answers(Output("rank", (_FAMILY,)))
    def ranks(self, by: str | None = None) -> NDArray[Any]:
        """Return each family's rank from 1, the best, by a criterion; failed fits come last.

        A test ranks by its statistic, which does not charge for parameters as AIC and BIC do.
        """
        by = self.by if by is None else by
        check_choice("by", by, _CRITERIA)
        order = np.argsort(self.criteria[by] * (-1 if by == "ppcc" else 1), axis=0, kind="stable")
        return np.asarray(np.argsort(order, axis=0) + 1)

    @property
    @derived("best family", column="best")
    def best(self) -> PerSeries:
        """The name of the first family for each series; "" if none could be ranked."""
        names = np.array(self.families)[self.ranks().argmin(axis=0)]
        return per_series(np.where(np.isfinite(self.criteria[self.by]).any(axis=0), names, ""))


def _likeliest(given: Fit, workers: int | None) -> Fit:
    """Fit the same model by likelihood; return the given fit if there is no such method."""
    family = FAMILIES[given.family]
    needs_threshold = family.loc_is_threshold and "loc" not in given.fixed
    if given.method == "mle" or "mle" not in family.methods or needs_threshold:
        return given
    plan, held = make_plan(
        given.family, "mle", fixed=dict(zip(given.fixed, given._held, strict=True))
    )
    return run_fit(given._data(), plan, held, "ignore", workers)


def _state(fit: Fit) -> Any:
    return Caution(int(fit.cautions)).name if fit.cautions else Status(int(fit.status)).name


@batched(x=EXTREMES, families=PER_SERIES)
def compare(
    x: ArrayLike,
    families: Sequence[FamilyName] | Mapping[FamilyName, Mapping[str, Any]] = _FLOOD_FAMILIES,
    method: MethodName = "lmoments",
    *,
    by: str = "aic",
    likelihood: Literal["maximum", "fitted"] = "maximum",
    resamples: int = 499,
    rng: Seed = 0,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Fit several families, and rank them.

    With Q the sorted values and C the fitted quantiles at Cunnane's positions,
    RME = sqrt(Σ((Q - C) / Q)²) / n, with n outside the root, and RAE = Σ|(Q - C) / C| / n.
    The tests are those of `hc.significance.goodness_of_fit`.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    families : sequence of str, or dict
        A dict gives each name further arguments of `hc.fit`, such as ``fixed``.
        By default gumbel, gev, glo, gno, pearson3, logpearson3 and lognormal.
    method : str, default "lmoments"
    by : str, default "aic"
        The criterion that picks the best.
    likelihood : {"maximum", "fitted"}, default "maximum"
        That of AIC and BIC: the highest that each family reaches, as those criteria require; or
        that of the fit by `method`, which is -inf if its bound leaves out one value. The second
        also serves where a family's likelihood has no maximum.
    resamples : int, default 499
        For the p-values. They take nearly all the time; 0 leaves them NaN.
    rng : int or Generator, default 0
    {batch}
    {progress}

    Returns
    -------
    Comparison
        A series counts as failed only if no family fits it.

    Examples
    --------
    >>> x = hc.distribution("gumbel", loc=100, scale=30).rvs(200, rng=0)
    >>> hc.frequency.compare(x, ["normal", "gumbel", "gev"], "mle", by="bic").best
    'gumbel'
    """
    check_choice("by", by, _CRITERIA)
    check_choice("likelihood", likelihood, ("maximum", "fitted"))
    check_errors(errors)
    if isinstance(families, str) or not len(families):
        raise TypeError("families must be a list of one or more names")
    draws = whole_number("resamples", resamples, 0, MOST_RESAMPLES), seed_of(rng)
    shared: Any = {"axis": axis, "groups": groups, "nan_policy": nan_policy, "workers": workers}
    extras = families if isinstance(families, Mapping) else {name: {} for name in families}
    for name in extras:
        terms_of_peaks(x, FAMILIES.get(name), None, None)  # refuses what does not suit them
    fits: dict[str, Fit] = {
        name: fit(x, name, **{"method": method, **own}, errors="ignore", **shared)
        for name, own in extras.items()
    }
    first = next(iter(fits.values()))
    codes = np.where(
        np.any([each.ok for each in fits.values()], axis=0), Status.OK, first.status
    ).astype(np.uint8)
    report(codes, errors, nan_policy, "every family", first._explain_status)
    with progress_bar(progress, "compare") as show:
        measured = [
            measure_fit(each, MEASURES, 0, draws, thread_count(workers), part(show, i, len(fits)))
            for i, each in enumerate(fits.values())
        ]
    statistics, pvalues, failed, _ = zip(*measured, strict=True)
    likeliest = [
        _likeliest(each, workers) if likelihood == "maximum" else each for each in fits.values()
    ]
    criteria = {
        name: np.array(
            [
                np.where(own.ok, np.fmin(getattr(own, name), getattr(best, name)), np.nan)
                for own, best in zip(fits.values(), likeliest, strict=True)
            ]
        )
        for name in ("aic", "bic")
    }
    criteria |= {name: np.array([each[name] for each in statistics]) for name in MEASURES}
    tests = {name: np.array([each[name] for each in pvalues]) for name in TESTS}
    lacking = [
        np.greater(own.ok, best.ok) for own, best in zip(fits.values(), likeliest, strict=True)
    ]
    return Comparison(
        tuple(fits),
        fits,
        criteria,
        tests,
        np.array(failed, np.int64),
        by,
        _no_maximum=np.array(lacking),
    )
