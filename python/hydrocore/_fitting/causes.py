"""The cause and the remedy of a failed fit, in words."""

from hydrocore._batch.status import CAUSES, Status
from hydrocore._distributions.families import Family

_NO_SOLUTION = {
    "lmoments": "no {family} has these L-moments: its L-skewness lies strictly between -1 and 1",
    "moments": "no {family} has these moments",
    "mle": "the likelihood has no maximum inside the range of the parameters",
}


def explain_fit(family: Family, method: str, status: Status) -> str:
    """Say why a series has this status, and what to do."""
    count = len(family.parameters)
    if status == Status.TOO_FEW:
        return f"{family.name} needs at least {count} values; use a longer record"
    if status == Status.NO_SOLUTION:
        cause = _NO_SOLUTION[method].format(family=family.name)
        if count > 2:
            cause += ", or the series has only two distinct values"
        remedy = 'L-moments (method="lmoments") or ' if method == "mle" else ""
        return f"{cause}; try {remedy}a family with fewer parameters"
    return CAUSES[status]
