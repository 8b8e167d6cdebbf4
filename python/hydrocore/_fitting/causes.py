"""The cause and the remedy of a failed fit, in words."""

from hydrocore._base.origin import PEAKS, Origin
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
FEW_PEAKS = (
    "too few peaks lie over the threshold; lower it, or raise it if the flow never falls below it"
)
_OTHER_METHODS = 'the equations have no solution{limit}; try L-moments (method="lmoments")'


def _outside(plan: Plan) -> str:
    family = FAMILIES[plan.family]
    if family.discrete:
        return f"a value is not a whole number within the range of the {family.name}"
    if plan.zeros:
        return (
            'a value is negative or infinite, or outside a fixed bound; zeros="mass" is for flows'
        )
    if family.logarithmic or (plan.knows_lower_bound and not plan.held):
        also = f", or {family.zero_remedy}" if family.zero_remedy else ""
        return (
            f'a value is zero, negative or infinite; for years of zero flow use zeros="mass"{also}'
        )
    if plan.held:
        return "a value is infinite, or outside the bounds that the fixed parameters set"
    weights = ", or lacks a weight" if plan.method == "least_squares" else ""
    return f"a value is infinite{weights}; replace it by NaN if it is missing"


def explain_fit(plan: Plan, status: Status, origin: Origin | None = None) -> str:
    """Say why a series has this status, and what to do."""
    if status == Status.TOO_FEW:
        count = max(plan.free_count, 2) + sum(plan.trim)
        if origin == PEAKS:
            return f"{FEW_PEAKS}. This fit of {plan.family} needs at least {count}"
        if plan.method == "partial_pwm":
            return f"this fit of {plan.family} needs over {count} values above the threshold"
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
        return FAMILIES[plan.family].no_solution.get(plan.method, general)
    return CAUSES[status]
