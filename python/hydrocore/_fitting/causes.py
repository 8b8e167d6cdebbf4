"""The cause and the remedy of a failed fit, in words."""

from hydrocore._base.status import CAUSES, Status
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.plan import Plan

_FEWER = "a family with fewer parameters"
_NO_SOLUTION = {
    "lmoments": f"no {{family}} has these L-moments{{limit}}; try {_FEWER}",
    "moments": f"no {{family}} has these moments{{limit}}; try {_FEWER}",
    "mle": "the likelihood has no maximum inside the range of the parameters{limit}; "
    f'try L-moments (method="lmoments") or {_FEWER}',
    "points": "no {family} passes through these points; they must rise with the probability",
}
_OTHER_METHODS = 'the equations have no solution{limit}; try L-moments (method="lmoments")'
_SPECIAL = {
    ("kappa", "lmoments"): "no kappa has these L-moments: t4 must lie below the generalised "
    "logistic's bound (1 + 5 t3^2) / 6, and clear of the lower bound (5 t3^2 - 1) / 4; "
    "try glo or gev",
    ("wakeby", "lmoments"): "no wakeby has these five L-moments; try gpd, which matches three",
    ("weibull3", "lmoments"): "a weibull3 needs an L-skewness between -0.1699 and 1; try gev",
    (
        "weibull3",
        "moments",
    ): "a weibull3 needs a skew above -1.1395, and three distinct values; try gev",
    (
        "binomial",
        "moments",
    ): 'n needs a variance below the mean; give fixed={"n": trials} or try poisson',
    (
        "binomial",
        "mle",
    ): 'n needs a variance below the mean; give fixed={"n": trials} or try poisson',
}


def _outside(plan: Plan) -> str:
    family = FAMILIES[plan.family]
    if family.discrete:
        return f"a value is not a whole number within the range of the {family.name}"
    if plan.zeros:
        return (
            'a value is negative or infinite, or outside a fixed bound; zeros="mass" is for flows'
        )
    if family.logarithmic or (plan.knows_lower_bound and not plan.held):
        also = ", or hc.frequency.bulletin17c" if family.name == "logpearson3" else ""
        return (
            f'a value is zero, negative or infinite; for years of zero flow use zeros="mass"{also}'
        )
    if plan.held:
        return "a value is infinite, or outside the bounds that the fixed parameters set"
    weights = ", or lacks a weight" if plan.method == "least_squares" else ""
    return f"a value is infinite{weights}; replace it by NaN if it is missing"


def explain_fit(plan: Plan, status: Status) -> str:
    """Say why a series has this status, and what to do."""
    if status == Status.TOO_FEW:
        count = max(plan.free_count, 2) + sum(plan.trim)
        kind = "values above zero" if plan.zeros else "values"
        return f"this fit of {plan.family} needs at least {count} {kind}; use a longer record"
    if status == Status.OUT_OF_SUPPORT:
        return _outside(plan)
    if status == Status.NO_SOLUTION:
        limit = (
            ", or there are only two distinct values or one wild one (mask any missing-value code)"
            if plan.free_count > 2
            else ""
        )
        general = _NO_SOLUTION.get(plan.method, _OTHER_METHODS).format(
            family=plan.family, limit=limit
        )
        return _SPECIAL.get((plan.family, plan.method), general)
    return CAUSES[status]
