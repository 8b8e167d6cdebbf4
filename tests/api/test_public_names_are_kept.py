import inspect
from pathlib import Path

import pytest

from support.api import describe_api, public_members


def test_names_and_signatures_are_those_pinned():
    """A released line may gain options, but may never lose or change one."""
    pinned = Path(__file__).with_name("public_api.txt").read_text("utf-8")
    assert describe_api() == pinned.splitlines()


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
