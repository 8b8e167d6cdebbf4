import inspect
from pathlib import Path

import pytest

from support.api import api_facts, pinned_facts, public_members

RELEASED = Path(__file__).parents[1] / "promises" / "release_1" / "public_api.txt"
# The value is still taken; None now estimates it.
REPLACED_DEFAULTS = {"hc.regional.GrowthCurve.interval(correlation) defaults to 0.0"}


def test_no_pinned_fact_is_lost():
    assert pinned_facts() - set(api_facts()) == REPLACED_DEFAULTS


def test_every_new_fact_is_pinned():
    assert sorted(set(api_facts()) - pinned_facts()) == [], "run tests/support/api.py"


def test_no_new_argument_is_required():
    """A required argument is one that has no default among the facts."""
    released = pinned_facts(RELEASED)
    new = [fact for fact in set(api_facts()) - released if fact.endswith(")") and "*" not in fact]
    defaulted = {fact.partition(" defaults to ")[0] for fact in api_facts() if "defaults" in fact}
    assert [
        fact for fact in new if fact.partition("(")[0] in released and fact not in defaulted
    ] == []


def test_the_pin_holds_all_that_was_released():
    assert sorted(pinned_facts(RELEASED) - pinned_facts()) == []


def test_every_public_function_has_an_example():
    lacking = [
        name
        for name, member in public_members().items()
        if inspect.isfunction(member) and ">>>" not in member.__doc__
    ]
    assert not lacking


@pytest.mark.parametrize("name", ["dim", "groups", "nan_policy", "errors", "workers", "progress"])
def test_shared_options_are_keywords_with_one_default(name):
    functions = filter(inspect.isfunction, public_members().values())
    found = [inspect.signature(function).parameters.get(name) for function in functions]
    assert len({(each.kind, each.default) for each in found if each}) == 1
