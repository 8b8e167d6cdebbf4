"""The posterior distribution of a family's parameters."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import seed_of, whole_number
from hydrocore._base.cautions import Caution, cautions_of, flagged
from hydrocore._base.origin import origin_at, origin_of
from hydrocore._base.roles import BOUNDS, EXTREMES, LEVEL_PER_SERIES, PER_SERIES
from hydrocore._base.status import check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, NanPolicy, Seed
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import copied
from hydrocore._batch.series import as_series
from hydrocore._distributions.families import FamilyName, find_family
from hydrocore._distributions.family import Family
from hydrocore._distributions.periods import checked_rate
from hydrocore._fitting.companions import companions_of
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.peaks import terms_of_peaks
from hydrocore._fitting.plan import Plan, make_plan
from hydrocore.bayes._priors import PriorTerms, prior_terms
from hydrocore.bayes._result import Posterior, Sampling, explain_posterior

_USUAL_EFFECTIVE = 1000
_FEWEST_DRAWS = 200
_NEAR_END = 0.65


def _check_model(family: Family, plan: Plan, rate: Any) -> None:
    given = {*family.whole_numbers, *(["loc"] if family.loc_is_threshold else [])}
    if not set(plan.fixed) >= given:
        raise ValueError(f"the posterior of a {family.name} needs fixed= to give {min(given)!r}")
    can_hold = given | (set() if family.discrete else {"shape", "skew"})
    if refused := set(plan.fixed) - can_hold:
        raise ValueError(
            f"a posterior can hold only a shape, a threshold or a number of trials; got "
            f"{min(refused)!r}"
        )
    if family.discrete and rate is not None:
        raise ValueError("rate needs a continuous family")


def _for_each_series(name: str, value: Any, shape: tuple[int, ...]) -> Any:
    try:
        return per_series(np.broadcast_to(value, shape).astype(np.float64))
    except ValueError:
        raise ValueError(
            f"each number of {name} must be one value, or have the batch shape {shape}; got "
            f"shape {np.shape(value)}"
        ) from None


@batched(
    x=EXTREMES, shape_prior=PER_SERIES, censored=BOUNDS, fixed=LEVEL_PER_SERIES, rate=PER_SERIES
)
def posterior(
    x: ArrayLike,
    family: FamilyName,
    *,
    shape_prior: str | tuple[Any, ...] = "flat",
    censored: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    fixed: Mapping[str, ArrayLike] | None = None,
    rate: ArrayLike | None = None,
    draws: int | None = None,
    rng: Seed = 0,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> Posterior:
    """Find the posterior of a family's parameters, by importance sampling.

    The posterior is the likelihood, times 1 / scale, times the prior on the shape. Draws come from
    a Student t that is matched to it, and are weighted, so there is no chain to tune.

    Parameters
    ----------
    x : array_like
        One series, or an array of them. Peaks from `peaks_over_threshold` bring their rate, and
        the threshold of a "gpd".
    family : str
        Any of up to three parameters; see `hc.distribution`.
    shape_prior : str or tuple, default "flat"
        Each number in it may be an array, with one value for each series.

        - "flat": uniform on (-1, 1), or for a skew on (-2, 2). For the "gamma" and "weibull" it
          is flat in ln shape, for the "weibull3" in 1 / shape, and for counts it is Jeffreys's.
        - "geophysical": shape + 1/2 is Beta(9, 6) (Martins and Stedinger 2000).
        - (a, b): shape + 1/2 is Beta(a, b). ("beta", a, b, low, high) has other ends.
        - ("normal", mean, std): for instance a regional skew, and the root of its mean square
          error. It is cut at the ends of the flat prior.
    censored : (low, high), optional
        As in `hc.fit`: each gap in `x` is a value between these bounds. For historic floods, list
        every year of their period, with NaN for those under the threshold.
    fixed : dict, optional
        The `loc` of a "gpd", the `n` of a "binomial", or a shape to hold.
    rate : array_like, optional
        The number of values a year. It is taken to have been counted, and so has a posterior too.
    draws : int, optional
        At least this many are taken, and more until half this number are effective. By default
        as many are taken as give 1,000 effective draws.
    rng : int or Generator, default 0
        The seed is fixed by default, so that a design value can be reproduced.
    {batch}
    {progress}

    Returns
    -------
    Posterior

    Examples
    --------
    >>> peaks = np.loadtxt("examples/annual_discharge.csv", delimiter=",", skiprows=1)[:, 1]
    >>> found = hc.bayes.posterior(peaks, "gev", shape_prior="geophysical")
    >>> round(found.return_level(100), -2), round(found.predictive_level(100), -2)
    (4700.0, 5000.0)
    """
    check_errors(errors)
    spec = find_family(family)
    if len(spec.parameters) > 3:
        raise ValueError(f"a posterior needs a family of up to 3 parameters; {spec.name} has more")
    fixed, rate = terms_of_peaks(x, spec, fixed, rate)
    plan, held = make_plan(family, "mle", fixed=fixed, censored=censored)
    _check_model(spec, plan, rate)
    kind, terms = prior_terms(spec, shape_prior, spec.parameters[-1] not in plan.fixed)
    if draws is None:
        sampling = Sampling(_USUAL_EFFECTIVE, _USUAL_EFFECTIVE, seed_of(rng))
    else:
        count = whole_number("draws", draws, _FEWEST_DRAWS, _core.most_draws // 4)
        sampling = Sampling(count, count // 2, seed_of(rng))

    series = as_series(x, axis, groups, nan_policy, workers)
    record, batch = copied(series, companions_of(series, None, censored)), series.batch_shape
    terms = PriorTerms(*(_for_each_series("shape_prior", each, batch) for each in terms))
    held = [_for_each_series("fixed", each, batch) for each in held]
    rate, origin = checked_rate(rate, batch), origin_of(x)
    with progress_bar(progress, "posterior") as show:
        model: Any = plan, held, record.full_companions(), terms, False, *sampling, []
        out = _core.summarise_posterior(record.series._replace(progress=show), model)
    report(
        out.status,
        errors,
        nan_policy,
        f"the posterior of {plan.family}",
        partial(explain_posterior, plan, origin=origin),
    )

    ok = out.status == 0
    medians = dict(zip(plan.parameters, out.medians, strict=True))
    for name, value in zip(plan.fixed, held, strict=True):
        medians[name] = np.where(ok, value, np.nan)
    # A family whose shape may well lie beyond the flat prior is judged more strictly.
    may_be_cut = kind == "flat" and not plan.fixed and spec.shape_range and spec.shape_range.widest
    flags = flagged(
        {Caution.AT_PRIOR_END: bool(may_be_cut) & (np.abs(out.medians[-1]) > _NEAR_END)},
        out.cautions,
    )
    return Posterior(
        params={name: per_series(np.asarray(each)) for name, each in medians.items()},
        n=per_series(out.n),
        status=statuses(out.status),
        draws=per_series(np.where(ok, out.draws, 0).astype(np.int64)),
        effective_draws=per_series(np.where(ok, out.effective, np.nan)),
        rate=rate,
        shape_prior=shape_prior if isinstance(shape_prior, str) else kind,
        _plan=plan,
        _prior=terms,
        _sampling=sampling,
        _proposal=out.proposal,
        _record=record,
        _extent=Extent.of_rows(np.where(ok, out.extent, np.nan)),
        _origin=origin_at(rate, origin),
        _groups=getattr(x, "groups", None) if origin and groups is None else series.labels,
        _cautions=cautions_of(np.where(ok, flags, np.uint16(0))),
    )
