"""The public API as a set of facts. `python tests/support/api.py` adds new ones to the pin."""

import argparse
import ast
import dataclasses
import enum
import inspect
import re
from pathlib import Path

import hydrocore as hc
from hydrocore._cli.arguments import build_parser
from hydrocore._distributions.families import FAMILIES
from hydrocore.io._options import ReadOptions

PIN = Path(__file__).parents[1] / "api" / "public_api.txt"


def public_members():
    modules = [hc, *filter(inspect.ismodule, (getattr(hc, name) for name in hc.__all__))]
    return {
        f"{module.__name__}.{name}".replace("hydrocore", "hc"): getattr(module, name)
        for module in modules
        for name in module.__all__
        if not inspect.ismodule(getattr(module, name))
    }


def _argument_facts(path, function):
    parameters = inspect.signature(function).parameters
    for place, each in enumerate(each for name, each in parameters.items() if name != "self"):
        if each.name.startswith("_"):
            continue
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        name = f"{path}({stars}{each.name})"
        yield name
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} is at {place}"
        if each.default is not each.empty:
            yield f"{name} defaults to {each.default!r}"


def _class_facts(path, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name} = {member.value}" for member in kind)
        return
    if issubclass(kind, Exception):
        for base in kind.__mro__[1:]:
            yield f"{path} is a {base.__name__}"
            if base.__module__ == "builtins":
                break
        return
    fields = (
        [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    fields = [name for name in fields or getattr(kind, "_fields", ()) if not name.startswith("_")]
    yield from (f"{path}.{name} is field {place}" for place, name in enumerate(fields))
    for name in sorted(name for name in {*dir(kind), *fields} if not name.startswith("_")):
        yield f"{path}.{name}"
        if inspect.isfunction(getattr(kind, name, None)):
            yield from _argument_facts(f"{path}.{name}", getattr(kind, name))


def _command_facts():
    (commands,) = (
        action
        for action in build_parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    for name, parser in commands.choices.items():
        for flag, action in parser._option_string_actions.items():
            yield f"hydrocore {name} {flag}"
            yield from (f"hydrocore {name} {flag} {choice}" for choice in action.choices or ())


def _option_probes():
    """Calls that refuse an unknown string, with a message that lists the known ones."""
    x = hc.distribution("gumbel", loc=5, scale=1).rvs(40, rng=0)
    frequency, series, tests = hc.frequency, hc.timeseries, hc.significance
    line = hc.regression.linear(range(40), x)
    trending = frequency.fit_covariates(x, loc={"t": range(40)}, rate=2)
    return {
        "family": lambda word: hc.fit(x, word),
        "method": lambda word: hc.fit(x, "gev", word),
        "zeros": lambda word: hc.fit(x, "gamma", zeros=word),
        "shape_prior": lambda word: hc.fit(x, "gev", "mle", shape_prior=word),
        "space": lambda word: hc.fit(x, "lognormal", space=word),
        "nan_policy": lambda word: hc.fit(x, "gev", nan_policy=word),
        "errors": lambda word: hc.fit(x, "gev", errors=word),
        "tail": lambda word: hc.fit(x, "gev").return_level(10, word),
        "likelihood interval": lambda word: hc.fit(x, "gev", "mle").interval(10, method=word),
        "peaks interval": lambda word: hc.fit(x, "gev", "mle", shape_prior=(2, 2), rate=2).interval(
            9, method=word
        ),
        "covariate interval": lambda word: trending.interval(9, {"t": 0}, method=word),
        "covariate test": trending.test,
        "compare likelihood": lambda word: frequency.compare(x, likelihood=word),
        "moment interval": lambda word: hc.fit(x, "gumbel", "moments").interval(10, method=word),
        "custom method": lambda word: hc.fit_custom(x, None, word),
        "scipy_family": lambda word: hc.scipy_family("gev").fit(x, method=word),
        "plotting_position": lambda word: frequency.plotting_positions(5, word),
        "pwm kind": lambda word: hc.pwm(x, kind=word),
        "classes": lambda word: hc.sample.frequency_table(x, word),
        "function kind": lambda word: hc.sample.function_moments(x, kind=word),
        "compare by": lambda word: frequency.compare(x, by=word),
        "factor method": lambda word: frequency.frequency_factor(9, "pearson3", method=word),
        "covariate family": lambda word: frequency.fit_covariates(x, word),
        "17C skew": lambda word: frequency.bulletin17c(x, skew=word),
        "17C weighting": lambda word: frequency.bulletin17c(x, weighting=word),
        "pacf method": lambda word: hc.pacf(x, method=word),
        "band method": lambda word: series.acf_band(x, 9, method=word),
        "portmanteau kind": lambda word: series.portmanteau(x, kind=word),
        "arima method": lambda word: series.arima(x, (1, 0, 0), method=word),
        "arima criterion": lambda word: series.select_arima(x, criterion=word),
        "correction": lambda word: hc.trend.mann_kendall(x, correction=word),
        "seasonal correction": lambda word: hc.trend.mann_kendall(x, season=4, correction=word),
        "alternative": lambda word: tests.t_test(x, alternative=word),
        "test of fit": lambda word: tests.goodness_of_fit(None, word),
        "prediction kind": lambda word: line.predict(3, kind=word),
        "objective": lambda word: hc.calibration.calibrate(None, x, [(0, 1)], word),
        "rain_kind": lambda word: hc.calibration.nash_cascade(x, x, rain_kind=word),
        "paper": lambda word: hc.plot.frequency_curve(hc.fit(x, "gev"), paper=word),
    }


def _option_facts():
    for name, probe in _option_probes().items():
        try:
            probe("?")
        except ValueError as error:
            words = ast.literal_eval(re.search(r"one of ('.*'); got", str(error))[1] + ",")
        else:
            raise AssertionError(f"the option {name} took an unknown string")
        yield from (f"option {name}: {word}" for word in words)


def api_facts():
    for path, member in public_members().items():
        yield path
        if inspect.isclass(member):
            yield from _class_facts(path, member)
        elif callable(member):
            yield from _argument_facts(path, member)
    yield from _argument_facts("hc.io.read options", ReadOptions)
    for name, family in FAMILIES.items():
        yield f"family {name}: {' '.join(family.parameters)}"
        yield from (f"family {name} by {method}" for method in family.methods)
    yield from _option_facts()
    yield from _command_facts()


def pinned_facts(path=PIN):
    return set(path.read_text("utf-8").splitlines())


if __name__ == "__main__":
    PIN.write_text(
        "".join(f"{fact}\n" for fact in sorted({*pinned_facts(), *api_facts()})), "utf-8"
    )
