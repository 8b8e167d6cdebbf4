"""All the cases, and whether they leave out anything that the library offers."""

import dataclasses
import inspect

import hydrocore as hc
from hydrocore._distributions.families import FAMILIES

from . import classical, climate, fits, floods, rainfall, regional, series, trend

TOPICS = {
    "Fits": fits.CASES,
    "Covariates, Bulletin 17C and tests of fit": floods.CASES,
    "Posteriors and a changing climate": climate.CASES,
    "Rainfall curves": rainfall.CASES,
    "Regions": regional.CASES,
    "Trends": trend.CASES,
    "Time series": series.CASES,
    "Classical tests and regression": classical.CASES,
}
# These give the numbers of another name.
SAME_AS = {
    "hc.TroughFit.interval": "hc.Fit.interval",
    "hc.frequency.CovariateFit.likelihood_ratio": "hc.frequency.CovariateFit.test",
    "hc.frequency.compare": "hc.significance.goodness_of_fit",
}


def _states_a_level(annotation):
    """Say whether a result of this type has limits or a p-value."""
    if any(map(_states_a_level, getattr(annotation, "__args__", ()))):
        return True
    fields = dataclasses.fields(annotation) if dataclasses.is_dataclass(annotation) else ()
    return any(
        each.name in ("pvalue", "pvalues", "lower", "significant", "probability_ratio_lower")
        for each in fields
    )


def _public_callables():
    modules = [hc, *filter(inspect.ismodule, (getattr(hc, name) for name in hc.__all__))]
    for module in modules:
        for name in module.__all__:
            member, path = (
                getattr(module, name),
                f"{module.__name__}.{name}".replace("hydrocore", "hc"),
            )
            if inspect.isfunction(member):
                yield path, member
            for key, each in inspect.getmembers(member) if inspect.isclass(member) else ():
                each = getattr(each, "fget", each)
                if inspect.isfunction(each) and not key.startswith("_"):
                    yield f"{path}.{key}", each


def missing(topics=TOPICS):
    """List the public intervals and tests, and the families, that no case stands for."""
    cases = [case for own in topics.values() for case in own]
    subjects = {case.subject for case in cases}
    lacking = [
        path
        for path, function in _public_callables()
        if _states_a_level(inspect.signature(function).return_annotation)
        and SAME_AS.get(path, path) not in subjects
    ]
    named = " ".join(f"{case.label} {case.settings}" for case in cases)
    return lacking + [name for name in FAMILIES if f"`{name}`" not in named]
